//! Tests of the whole solver.

mod constants;
mod curves;
mod endless;
mod faults;
mod long_runs;
#[cfg(all(feature = "files", feature = "verify"))]
mod optima;
mod planted;
mod published;
mod scales;
mod slices;
mod tails;

use boxwood::{Control, Paving, Problem, Solver};

fn load(name: &str) -> Problem {
    let path = format!("{}/../../models/{name}.mbx", env!("CARGO_MANIFEST_DIR"));
    boxwood::lang::open(path).unwrap().into_problem()
}

/// Bare constraints, whose variables are unbounded unless they say otherwise.
fn parse(text: &str) -> Problem {
    boxwood::lang::parse_inline(text).unwrap().into_problem()
}

/// The limit on boxes turns a search that would never end into a failure.
fn control() -> Control<'static> {
    Control::new().threads(1).max_boxes(20_000)
}

fn solve(problem: &Problem) -> Paving {
    Solver::new(problem).control(control()).solve().unwrap()
}
