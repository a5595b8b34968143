//! The readers, from the outside.

mod advice;
mod diff;
mod errors;
mod expressions;
mod files;
mod functions;
mod fuzz;
mod inline;
mod limits;
mod minibex;
mod nl;
mod programs;
mod realpaver;
mod realpaver04;

use boxwood_dag::Evaluator;
use boxwood_interval::Interval;
use boxwood_lang::{Error, Model, parse};

#[track_caller]
fn model(text: &str) -> Model {
    parse(text).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn error(text: &str) -> Error {
    parse(text)
        .err()
        .unwrap_or_else(|| panic!("accepted: {text}"))
}

fn evaluated(model: &Model, point: &[f64]) -> Evaluator {
    let mut evaluator = Evaluator::new(model.problem());
    evaluator.evaluate(
        &point
            .iter()
            .map(|&x| Interval::point(x))
            .collect::<Vec<_>>(),
    );
    evaluator
}

fn residuals(model: &Model, point: &[f64]) -> Vec<Interval> {
    let evaluator = evaluated(model, point);
    (0..model.problem().constraints().len())
        .map(|row| evaluator.residual(row))
        .collect()
}

/// Whether interval evaluation leaves the point as a possible solution.
fn admits(model: &Model, point: &[f64]) -> bool {
    let problem = model.problem();
    let in_domain = problem.variables().iter().zip(point).all(|(variable, &x)| {
        variable.domain().outer().contains(x)
            && (!variable.domain().is_integer() || x.fract() == 0.0)
    });
    let mut rows = problem.constraints().iter().zip(residuals(model, point));
    in_domain
        && rows.all(|(constraint, residual)| !constraint.relation().fails_throughout(residual))
}

/// Whether interval evaluation proves that every constraint holds at the point.
fn proves(model: &Model, point: &[f64]) -> bool {
    let mut evaluator = evaluated(model, point);
    (0..model.problem().constraints().len()).all(|row| evaluator.is_satisfied(row))
}

fn names(model: &Model) -> Vec<&str> {
    model
        .problem()
        .variables()
        .iter()
        .map(|variable| variable.name())
        .collect()
}

#[track_caller]
fn assert_near(found: &[Interval], expected: &[f64]) {
    let near =
        |(x, &y): (&Interval, &f64)| !x.is_empty() && (*x - y).mag() <= 1e-11 * (1.0 + y.abs());
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(near),
        "{found:?} is not {expected:?}"
    );
}

/// The entries of a Minibex expression in which `x` is 2.
#[track_caller]
fn entries(expression: &str) -> Vec<Interval> {
    residuals(
        &model(&format!(
            "Variables x; Constraints 0 + ({expression}) = 0; end"
        )),
        &[2.0],
    )
}
