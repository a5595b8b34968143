//! `--project`, `--forall` and `--outliers`.

use boxwood::result::Roles;
use boxwood::{Lp, Problem, Quantifiers, Search, SearchError, Split, Strategy};

use crate::args::Solve;
use crate::failure::Failure;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Projection")]
pub(crate) struct Question {
    /// Pave only these variables, such as x,y; some values of the others must make a solution
    #[arg(long, value_name = "NAMES", value_parser = names)]
    project: Vec<Names>,
    /// Keep only the points that work for all values of these variables
    #[arg(long, value_name = "NAMES", value_parser = names)]
    forall: Vec<Names>,
    /// Let this many of the constraints fail
    #[arg(long, value_name = "Q")]
    outliers: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
struct Names(Vec<String>);

impl Question {
    /// What the options ask, which is nothing if none is given.
    pub(crate) fn quantifiers(&self) -> Quantifiers {
        let all = |lists: &[Names]| -> Vec<String> {
            lists.iter().flat_map(|list| list.0.clone()).collect()
        };
        Quantifiers::new()
            .project(all(&self.project))
            .for_all(all(&self.forall))
            .outliers(self.outliers.unwrap_or(0))
    }
}

/// The part of each variable, if the options or a result to resume ask for a projection.
pub(crate) fn roles(
    options: &Solve,
    problem: &Problem,
    resumed: Option<&Quantifiers>,
) -> Result<Option<Roles>, Failure> {
    let asked = options.question.quantifiers();
    let Some(asked) = Some(&asked)
        .filter(|&asked| *asked != Quantifiers::new())
        .or(resumed)
    else {
        return Ok(None);
    };
    let method = &options.method;
    let idle = [
        ("--strategy", method.strategy != Strategy::default()),
        ("--search", method.search != Search::default()),
        ("--split", method.split != Split::default()),
        ("--lp", method.lp != Lp::default()),
        ("--manifold-width", options.widths.manifold_width.is_some()),
        ("--max-solutions", options.max_solutions.is_some()),
    ];
    if let Some((option, _)) = idle.iter().find(|option| option.1) {
        return Err(Failure::Usage(format!(
            "{option} does not apply with --project, --forall or --outliers"
        )));
    }
    Ok(Some(asked.resolve(problem).map_err(SearchError::from)?))
}

/// Splits a list at its commas, but not at those within a name such as `A(1,2)`.
fn names(text: &str) -> Result<Names, &'static str> {
    let mut depth = 0;
    let names = text.split(|letter| {
        depth += i32::from(matches!(letter, '(' | '[')) - i32::from(matches!(letter, ')' | ']'));
        letter == ',' && depth == 0
    });
    let names: Vec<String> = names.map(|name| name.trim().to_owned()).collect();
    if names.iter().any(String::is_empty) {
        return Err("expected names with commas between them, such as x,y");
    }
    Ok(Names(names))
}

#[test]
fn a_name_may_hold_commas() {
    assert_eq!(names("x, A(1,2),b[0]").unwrap().0, ["x", "A(1,2)", "b[0]"]);
    assert!(
        ["", "x,", ",x", "x,,y"]
            .iter()
            .all(|text| names(text).is_err())
    );
}
