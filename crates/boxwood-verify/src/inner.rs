//! Proof that a constraint holds at every point of a box.

use boxwood_dag::Relation;

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, cut, for_all_parts};
use crate::cases::{Case, first_jump};
use crate::exact;
use crate::formula::Formula;

/// How many jumps in one part are taken case by case.
const JUMPS: usize = 4;

/// How often a part is shrunk before it is split.
const ROUNDS: usize = 6;

pub(crate) fn holds_throughout(
    formula: &Formula,
    sides: &[Real],
    budget: &Budget,
) -> Result<(), Doubt> {
    let values = formula.evaluate(sides);
    // In order, so that each condition is known to be defined on the whole box.
    for (position, &condition) in formula.conditions.iter().enumerate() {
        if condition.holds(values[condition.step]) {
            continue;
        }
        let own = position + 1 == formula.conditions.len();
        let axes: Vec<usize> = formula.variables.iter().map(|&(var, _)| var).collect();
        for_all_parts(sides.to_vec(), &axes, budget, |part| {
            let name = &formula.name;
            Err(match truth(formula, position, part, JUMPS) {
                Some(true) => return Ok(()),
                Some(false) if own => Doubt::Refuted(format!("{name} fails at some of its points")),
                Some(false) => Doubt::Refuted(format!("{name} is undefined at some of its points")),
                None => unproved(formula),
            })
        })?;
    }
    Ok(())
}

pub(crate) fn unproved(formula: &Formula) -> Doubt {
    Doubt::Unconfirmed(format!("{} could not be shown to hold", formula.name))
}

/// Whether the condition at this position holds on the whole part, or fails somewhere in it.
///
/// If neither is clear, the part is shrunk to one that holds a failing point if the original does.
fn truth(formula: &Formula, position: usize, part: &mut [Real], jumps: usize) -> Option<bool> {
    let condition = formula.conditions[position];
    let (step, relation) = (condition.step, condition.relation);
    for round in 0.. {
        // A part that cannot be split gets no second look, so it is followed to the end.
        let can_split = |&(var, _): &(usize, usize)| cut(part[var]).is_some();
        if round >= ROUNDS && formula.variables.iter().any(can_split) {
            break;
        }
        let centre: Vec<Real> = part.iter().map(|side| side.centre()).collect();
        let at_centre = formula.evaluate(&centre);
        if condition.fails(at_centre[step]) {
            return Some(false);
        }
        let (values, slopes) = formula.expand(step, part, &centre, &at_centre);
        if condition.holds(values[step]) {
            return Some(true);
        }
        let before = part.to_vec();
        if relation != Relation::Equal {
            if !formula.narrow(part, &values, step, Real::NON_NEGATIVE) {
                return Some(true);
            }
            keep_worst_faces(part, &slopes);
        }
        if let Some(jump) = first_jump(formula, &values, step) {
            // A case is false elsewhere, so a point at which it fails refutes nothing.
            let holds = |case: &Case| {
                let part = &mut part.to_vec();
                !case.may_fail(condition, part)
                    || (case.is_defined(position, part)
                        && truth(&case.formula, position, part, jumps - 1) == Some(true))
            };
            let cases = Case::both(formula, jump, &values);
            if (jumps > 0 && cases.is_some_and(|cases| cases.iter().all(holds)))
                || condition.holds(exact::evaluate(formula, step, part))
            {
                return Some(true);
            }
            return None;
        }
        if before == part {
            // No split can help where rounding hides the sign at a point.
            let is_hidden = !condition.holds(at_centre[step]);
            let at_centre = is_hidden.then(|| exact::evaluate(formula, step, &centre))?;
            let mean_value = slopes.iter().fold(at_centre, |sum, &(var, slope)| {
                sum + slope * (part[var] - centre[var])
            });
            let fails = condition.fails(at_centre);
            return (fails || condition.holds(mean_value)).then_some(!fails);
        }
    }
    None
}

/// Along a variable in which the residual is monotonic, only the face where it is greater matters.
fn keep_worst_faces(part: &mut [Real], slopes: &[(usize, Real)]) {
    for &(var, slope) in slopes {
        let worst = match () {
            () if slope == Real::ZERO => part[var].centre(),
            () if slope.lo() >= 0.0 => Real::point(part[var].hi()),
            () if slope.hi() <= 0.0 => Real::point(part[var].lo()),
            () => continue,
        };
        if !worst.is_empty() {
            part[var] = worst;
        }
    }
}
