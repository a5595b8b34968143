//! Proof that a box holds a solution at which an objective is at most a bound.
//!
//! The bound is one more constraint. Unknowns that the equations do not need are given single
//! values, and what is left is proved as a `solution` box is.

use boxwood_dag::Expr;
use boxwood_interval::Interval;
use boxwood_result::{Kind, Tile};

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::checker::Checker;
use crate::inner::holds_throughout;
use crate::krawczyk::gradient;
use crate::placement::Placement;
use crate::system::System;

pub(crate) fn check(
    checker: &Checker,
    objective: &Expr,
    sides: &[Interval],
    bound: f64,
    tolerance: Option<f64>,
    deadline: Deadline,
) -> Result<(), Doubt> {
    let problem = checker.problem;
    if bound.is_nan() || bound == f64::NEG_INFINITY {
        return Err(Doubt::Refuted(format!("no number is at most {bound}")));
    } else if let Some(tolerance) = tolerance.filter(|&x| x.is_nan() || x < 0.0) {
        return Err(Doubt::Refuted(format!("{tolerance} is no tolerance")));
    }
    let place = Placement::new(problem, &Tile::new(Kind::Solution, sides.to_vec()))?;
    let exact = System::new(problem, Some(&objective.at_most(0.0)))
        .with(&[problem.constraints().len()], |formula| formula.limit(bound));
    let equations: Vec<usize> = problem.equations().collect();
    let relaxed = tolerance.map(|size| exact.with(&equations, |formula| formula.tolerate(size)));

    let mut rest = place.bounds.clone();
    let formulas = &relaxed.as_ref().unwrap_or(&exact).formulas;
    if let Some(formula) = formulas.iter().find(|formula| !formula.contract(&mut rest)) {
        let reason = format!("it holds no solution within {}", formula.name);
        return Err(Doubt::Refuted(reason));
    }
    if let Some((relaxed, centre)) = relaxed.zip(place.keeping(Vec::new())) {
        let verdict = relaxed.decide(sides.len(), deadline, |formulas, constants, budget| {
            let point = centre.extended(constants).bounds;
            (formulas.iter()).try_for_each(|formula| holds_throughout(formula, &point, budget))
        });
        if verdict.is_ok() {
            return Ok(());
        }
    }

    // Rounding may hide that an unknown is needed, so all of them are tried too.
    let needed = needed_unknowns(&exact, &place);
    let is_square = needed != place.unknowns && place.unknowns.len() <= equations.len();
    let choices = [is_square.then(|| place.clone()), place.keeping(needed)];
    let mut reason = "it could not be shown to meet the domain".to_owned();
    for choice in choices.iter().flatten() {
        match checker.prove_zeros(&exact, choice, deadline) {
            Ok(_) => return Ok(()),
            Err(Doubt::Refuted(_)) => reason = "the point that was tried in it fails".to_owned(),
            Err(doubt) => reason = doubt.to_string(),
        }
    }
    Err(Doubt::Unconfirmed(reason))
}

/// As many unknowns as there are independent equations: those that move the equations most within
/// the box, by Gaussian elimination.
fn needed_unknowns(system: &System, place: &Placement) -> Vec<usize> {
    /// What is left of a row that depends on others, beside its size at first.
    const NOISE: f64 = 1e-11;
    let largest = |row: &[f64]| {
        let sizes = row.iter().map(|x| x.abs()).enumerate();
        sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let centre: Vec<Real> = place.bounds.iter().map(|side| side.centre()).collect();
    let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
    for equation in system.formulas.iter().filter(|formula| formula.is_equation()) {
        let mut row = gradient(equation, &place.unknowns, &centre);
        for (x, &var) in row.iter_mut().zip(&place.unknowns) {
            *x *= place.bounds[var].0.width().min(1e100);
        }
        let (_, at_first) = largest(&row);
        for (column, pivot) in &pivots {
            let factor = row[*column] / pivot[*column];
            row.iter_mut().zip(pivot).for_each(|(x, p)| *x -= factor * p);
        }
        let (column, size) = largest(&row);
        if size > NOISE * at_first {
            pivots.push((column, row));
        }
    }
    let mut needed: Vec<usize> = pivots.iter().map(|pivot| place.unknowns[pivot.0]).collect();
    needed.sort_unstable();
    needed.dedup();
    needed
}
