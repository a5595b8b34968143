//! Reading the files that the arguments name.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use boxwood::dag::{ExprKind, operands_first};
use boxwood::lang::{self, Model, Warning};
use boxwood::result::{ReadError, Stored};
use boxwood::{Problem, ResumeError, Resumption, UnknownVariable};

use crate::args::Source;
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

impl Source {
    /// The model's file, unless the model is on the command line.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.model.as_deref()
    }

    /// What reports call the model.
    pub(crate) fn name(&self) -> String {
        self.path().map_or_else(|| "inline model".to_owned(), name)
    }

    /// Reads the model, and shows its warnings. `result` is any result that will be read next.
    pub(crate) fn read(&self, result: Option<&Path>) -> Result<Model, Failure> {
        let model = self.parse(result)?;
        self.warn(model.warnings(), model.problem());
        Ok(model)
    }

    /// Reads the model, and leaves its warnings to the caller.
    pub(crate) fn parse(&self, result: Option<&Path>) -> Result<Model, Failure> {
        let refuse = |reason: &str| Err(Failure::Usage(reason.to_owned()));
        let model = match (self.path(), &self.inline) {
            (None, Some(text)) => lang::parse_inline(text),
            (Some(path), None) if is_dash(path) && result.is_some_and(is_dash) => {
                return refuse("the model and the result cannot both come from standard input");
            }
            (Some(path), None) if is_dash(path) => lang::read(io::stdin(), &self.name()),
            (Some(path), None) if self.name().contains(['=', '<', '>']) && !path.exists() => {
                let name = self.name();
                return refuse(&format!("{name}: no such file; put -e before constraints"));
            }
            (Some(path), None) => lang::open(path),
            _ => return refuse("give the model either as a file or with -e, not both"),
        }?;
        Ok(model)
    }

    /// Shows the warnings that reading gave, and those that the problem itself deserves.
    pub(crate) fn warn(&self, warnings: &[Warning], problem: &Problem) {
        warnings.iter().for_each(|warning| note("warning", warning));
        warn_of_identities(problem, &self.name());
    }

    /// The model and the file that follows it. After `-e`, that file stands in the model's place.
    pub(crate) fn and_file(&self, second: Option<&Path>) -> Result<(Self, PathBuf), Failure> {
        let mut source = self.clone();
        let first = || source.model.take().filter(|_| self.inline.is_some());
        let file = second.map(Path::to_owned).or_else(first);
        let missing = || Failure::Usage("give the result file after the model".into());
        Ok((source, file.ok_or_else(missing)?))
    }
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

/// Reads a result from a file or from standard input.
pub(crate) fn result<T>(
    path: &Path,
    read: fn(Box<dyn Read>) -> Result<T, ReadError>,
) -> Result<T, Failure> {
    let stream: io::Result<Box<dyn Read>> = if is_dash(path) {
        Ok(Box::new(io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    (stream.map_err(ReadError::from).and_then(read))
        .map_err(|error| Failure::of_result(path, error))
}

/// Reads a result to go on from, and proves its boxes again.
pub(crate) fn resumption(path: &Path, problem: &Problem) -> Result<Resumption, Failure> {
    let stored = result(path, Stored::read)?;
    let resumption = Resumption::verified(problem, stored).map_err(|error| {
        let advice = match error {
            ResumeError::Refuted { .. } => {
                "\nSolutions may be missing from it too, so solve the model again without --resume."
            }
            _ => "",
        };
        Failure::of_result(path, format!("{error}{advice}"))
    })?;
    if let reopened @ 1.. = resumption.reopened() {
        let boxes = count(reopened, "stored box");
        note(
            "note",
            format_args!("searching again in {boxes} that could not be confirmed"),
        );
    }
    Ok(resumption)
}

pub(crate) fn no_such_variable(option: &str, name: &str, problem: &Problem) -> Failure {
    Failure::Usage(format!("{option}: {}", UnknownVariable::new(name, problem)))
}
