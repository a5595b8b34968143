//! The two sides of a jump, each as a formula without that jump.
//!
//! No split of a box separates the sides of a `chi`, or of the cut of `atan2`: some part always
//! holds both, and its enclosure all that lies between them.

use boxwood_dag::Relation;
use boxwood_interval::Interval;

use crate::arithmetic::Real;
use crate::formula::{Condition, Formula};
use crate::step::Step;

/// A formula that equals the original wherever the step `test` has a value in `side`.
pub(crate) struct Case {
    pub(crate) formula: Formula,
    test: usize,
    side: Real,
    /// Whether zero belongs to the other case.
    is_open: bool,
    /// For each step, whether its value may differ from the original's elsewhere.
    is_changed: Vec<bool>,
}

/// The first step that jumps within these values, of those that the last of them depends on.
pub(crate) fn first_jump(formula: &Formula, values: &[Real], of: usize) -> Option<usize> {
    let (mut matters, mut first) = (vec![false; of + 1], None);
    matters[of] = true;
    for (at, step) in formula.steps[..=of].iter().enumerate().rev() {
        if matters[at] {
            first = step.jumps(values, values[at]).then_some(at).or(first);
            let chosen = step.chosen(values).map_or(*step, Step::Same);
            chosen
                .operands()
                .for_each(|operand| matters[operand] = true);
        }
    }
    first
}

impl Case {
    /// The cases of the jump at one step, if it has just two.
    pub(crate) fn both(formula: &Formula, jump: usize, values: &[Real]) -> Option<[Self; 2]> {
        let (test, zero_is_above) = match formula.steps[jump] {
            Step::Chi(test, ..) => (test, false),
            Step::Atan2(y, x) if values[x].hi() < 0.0 => (y, true),
            _ => return None,
        };
        Some([false, true].map(|is_above| {
            let sign = Real::point(if is_above { 1.0 } else { -1.0 });
            let (mut formula, mut is_changed) = (formula.clone(), Vec::new());
            for (at, step) in formula.steps.iter_mut().enumerate() {
                let new = match *step {
                    Step::Chi(same, a, b) if same == test && !zero_is_above => {
                        Some(Step::Same(if is_above { b } else { a }))
                    }
                    Step::Atan2(y, x) if at == jump => {
                        Some(Step::Angle(y, x, sign * Real(Interval::PI)))
                    }
                    _ => None,
                };
                is_changed
                    .push(new.is_some() || step.operands().any(|operand| is_changed[operand]));
                *step = new.unwrap_or(*step);
            }
            Self {
                formula,
                test,
                side: sign * Real::NON_NEGATIVE,
                is_open: is_above != zero_is_above,
                is_changed,
            }
        }))
    }

    /// Shrinks the box around the points of this case. False if it has none, or if propagation
    /// shows that the condition holds at all of them.
    pub(crate) fn may_fail(&self, condition: Condition, sides: &mut [Real]) -> bool {
        let formula = &self.formula;
        if !formula.narrow(sides, &formula.evaluate(sides), self.test, self.side) {
            return false;
        }
        let mut values = Vec::with_capacity(formula.len());
        for (at, step) in formula.steps.iter().enumerate() {
            let value = step.value(&values, sides);
            values.push(if at == self.test {
                value.meet(self.side)
            } else {
                value
            });
        }
        let failing = match condition.relation {
            Relation::Equal => Real::ENTIRE,
            _ => Real::NON_NEGATIVE,
        };
        !condition.holds(values[condition.step])
            && (formula.narrowed(&values, condition.step, failing))
                .is_some_and(|narrowed| !self.is_open || narrowed[self.test] != Real::ZERO)
    }

    /// Whether the conditions before this position hold on the whole box, given that the
    /// original's do.
    pub(crate) fn is_defined(&self, position: usize, sides: &[Real]) -> bool {
        let values = self.formula.evaluate(sides);
        (self.formula.conditions[..position].iter())
            .all(|earlier| !self.is_changed[earlier.step] || earlier.holds(values[earlier.step]))
    }
}
