//! Reading the files that the arguments name.

use std::collections::BTreeSet;
use std::fs::File;
use std::io;
use std::path::Path;

use boxwood::Problem;
use boxwood::dag::{ExprKind, operands_first};
use boxwood::lang::{self, Model};
use boxwood::result::Stored;

use crate::failure::{Failure, note};
use crate::text::count;

/// Whether the path is `-`, which stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn name(path: &Path) -> String {
    if is_dash(path) {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

pub(crate) fn check_stdin(model: &Path, result: Option<&Path>) -> Result<(), Failure> {
    if is_dash(model) && result.is_some_and(is_dash) {
        return Err(Failure::Usage(
            "the model and the result cannot both come from standard input".into(),
        ));
    }
    Ok(())
}

/// Reads a model, and shows its warnings.
pub(crate) fn model(path: &Path) -> Result<Model, Failure> {
    let model = if is_dash(path) {
        lang::read(io::stdin(), &name(path))
    } else {
        lang::open(path)
    }?;
    model
        .warnings()
        .iter()
        .for_each(|warning| note("warning", warning));
    warn_of_identities(model.problem(), &name(path));
    Ok(model)
}

fn warn_of_identities(problem: &Problem, file: &str) {
    const LISTED: usize = 10;
    for &row in problem.identities().iter().take(LISTED) {
        let parts = operands_first([problem.constraints()[row].residual()]);
        let variables = parts.iter().filter_map(|part| match part.kind() {
            ExprKind::Var(var) => Some(var.id().index()),
            _ => None,
        });
        let names: Vec<String> = (variables.collect::<BTreeSet<_>>().into_iter())
            .map(|var| format!("`{}`", problem.variables()[var].name()))
            .collect();
        let subject = match names.len() {
            0 => "constants".to_owned(),
            1..=4 => names.join(", "),
            all => format!("{} and {} more", names[..3].join(", "), all - 3),
        };
        note(
            "warning",
            format_args!(
                "{file}: constraint {}, an equation in {subject}, is an identity: \
                it holds wherever it is defined, so it is left out",
                row + 1
            ),
        );
    }
    if let more @ 1.. = problem.identities().len().saturating_sub(LISTED) {
        let more = count(more, "more identity");
        note("warning", format_args!("{file}: {more} left out"));
    }
}

/// Reads a result, unless it is known to belong to another problem.
pub(crate) fn result(path: &Path, problem: &Problem) -> Result<Stored, Failure> {
    let refuse = |reason: String| Failure::Result {
        file: name(path),
        reason,
    };
    let stored = if is_dash(path) {
        Stored::read(io::stdin())
    } else {
        Stored::read(
            File::open(path).map_err(|error| refuse(format!("cannot read the result: {error}")))?,
        )
    };
    let stored = stored.map_err(|error| refuse(error.to_string()))?;
    stored
        .check_model(problem)
        .map_err(|error| refuse(error.to_string()))?;
    Ok(stored)
}

pub(crate) fn no_such_variable(option: &str, name: &str, problem: &Problem) -> Failure {
    let mut names: Vec<&str> = problem
        .variables()
        .iter()
        .take(13)
        .map(|variable| variable.name())
        .collect();
    if let Some(thirteenth) = names.get_mut(12) {
        *thirteenth = "...";
    }
    Failure::Usage(format!(
        "{option}: the model has no variable `{name}`; it has {}",
        names.join(", ")
    ))
}
