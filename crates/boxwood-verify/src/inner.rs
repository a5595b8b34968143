//! Proof that a constraint holds at every point of a box.

use boxwood_dag::Relation;

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, for_all_parts};
use crate::formula::{Condition, Formula};

/// `row` is the constraint's position, for messages.
pub(crate) fn holds_throughout(
    formula: &Formula,
    row: usize,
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
            match truth(formula, condition, part) {
                Some(true) => Ok(()),
                Some(false) if own => Err(Doubt::Refuted(format!(
                    "constraint {} fails at some of its points",
                    row + 1
                ))),
                Some(false) => Err(Doubt::Refuted(format!(
                    "constraint {} is undefined at some of its points",
                    row + 1
                ))),
                None => Err(Doubt::Unconfirmed(format!(
                    "constraint {} could not be shown to hold",
                    row + 1
                ))),
            }
        })?;
    }
    Ok(())
}

/// Whether the condition holds on the whole part, or fails somewhere in it.
///
/// If neither is clear, the part is shrunk to one that holds a failing point if the original does.
fn truth(formula: &Formula, condition: Condition, part: &mut [Real]) -> Option<bool> {
    let Condition { step, relation } = condition;
    for _ in 0..4 {
        let values = formula.evaluate(part);
        if condition.holds(values[step]) {
            return Some(true);
        }
        let centre: Vec<Real> = part.iter().map(|side| side.centre()).collect();
        let at_centre = formula.evaluate(&centre)[step];
        if condition.fails(at_centre) {
            return Some(false);
        }
        let slopes = formula.slopes(step, &values);
        let mean_value = slopes.iter().fold(at_centre, |sum, &(var, slope)| {
            sum + slope * (part[var] - centre[var])
        });
        if condition.holds(mean_value) {
            return Some(true);
        }
        if relation == Relation::Equal {
            return None;
        }

        let before = part.to_vec();
        if !formula.narrow(part, &values, step, Real::NON_NEGATIVE) {
            return Some(true);
        }
        // Along a variable in which the residual is monotonic, only the worse face matters.
        for (var, slope) in slopes {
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
        if before == part {
            break;
        }
    }
    None
}
