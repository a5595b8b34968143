//! Proof that a box holds a solution at which an objective is at most a bound.
//!
//! The bound is one more constraint. Unknowns that the equations do not need are given single
//! values, and what is left is proved as a `solution` box is. Failing that, the inequalities whose
//! boundaries cross the box are taken as further equations.

use boxwood_dag::{Expr, Relation};
use boxwood_interval::Interval;
use boxwood_result::{Kind, Tile};

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::checker::Checker;
use crate::formula::Formula;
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
        .with(&[problem.constraints().len()], |formula| {
            formula.limit(bound)
        });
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

    let mut reason = "it could not be shown to meet the domain".to_owned();
    let mut holds_one = |system: &System, rows: usize, needed: Vec<usize>| {
        // Rounding may hide that an unknown is needed, so all of them are tried too.
        let is_square = needed != place.unknowns && place.unknowns.len() <= rows;
        let choices = [is_square.then(|| place.clone()), place.keeping(needed)];
        choices.iter().flatten().any(|choice| {
            let verdict = checker.prove_zeros(system, choice, deadline);
            reason = match verdict {
                Ok(_) => return true,
                Err(Doubt::Refuted(_)) => "the point that was tried in it fails".to_owned(),
                Err(doubt) => doubt.to_string(),
            };
            false
        })
    };
    let (_, needed) = independent(&exact, &equations, &place);
    if holds_one(&exact, equations.len(), needed) {
        return Ok(());
    }

    let crosses = |&row: &usize| {
        let (formula, residual) = (&exact.formulas[row], exact.formulas[row].residual());
        residual.relation == Relation::AtMost
            && !residual.holds(formula.evaluate(&place.bounds)[residual.step])
    };
    let crossing = (0..problem.constraints().len()).filter(crosses);
    let rows: Vec<usize> = equations.iter().copied().chain(crossing).collect();
    let (mut active, needed) = independent(&exact, &rows, &place);
    active.retain(|&row| !exact.formulas[row].is_equation());
    let rows = equations.len() + active.len();
    if !active.is_empty() && holds_one(&exact.with(&active, Formula::activate), rows, needed) {
        return Ok(());
    }
    Err(Doubt::Unconfirmed(reason))
}

/// Those of these rows that are independent of the ones before, and an unknown for each: the one
/// that moves it most within the box. It is Gaussian elimination, and only a guess.
fn independent(system: &System, rows: &[usize], place: &Placement) -> (Vec<usize>, Vec<usize>) {
    /// What is left of a row that depends on others, beside its size at first.
    const NOISE: f64 = 1e-11;
    let largest = |row: &[f64]| {
        let sizes = row.iter().map(|x| x.abs()).enumerate();
        sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let centre: Vec<Real> = place.bounds.iter().map(|side| side.centre()).collect();
    let mut pivots: Vec<(usize, Vec<f64>)> = Vec::new();
    let mut kept = Vec::new();
    for &position in rows {
        let mut row = gradient(&system.formulas[position], &place.unknowns, &centre);
        for (x, &var) in row.iter_mut().zip(&place.unknowns) {
            *x *= place.bounds[var].0.width().min(1e100);
        }
        let (_, at_first) = largest(&row);
        for (column, pivot) in &pivots {
            let factor = row[*column] / pivot[*column];
            row.iter_mut()
                .zip(pivot)
                .for_each(|(x, p)| *x -= factor * p);
        }
        let (column, size) = largest(&row);
        if size > NOISE * at_first {
            pivots.push((column, row));
            kept.push(position);
        }
    }
    let mut needed: Vec<usize> = pivots.iter().map(|pivot| place.unknowns[pivot.0]).collect();
    needed.sort_unstable();
    needed.dedup();
    (kept, needed)
}
