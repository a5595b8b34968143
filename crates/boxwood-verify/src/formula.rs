//! One constraint as a list of steps: evaluation, slopes and contraction.

use boxwood_dag::Relation;

use crate::arithmetic::Real;
use crate::step::Step;

/// The value of a step must stand in a relation to zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub(crate) step: usize,
    pub(crate) relation: Relation,
}

impl Condition {
    pub(crate) fn holds(self, value: Real) -> bool {
        !value.is_empty()
            && match self.relation {
                Relation::Equal => value == Real::ZERO,
                Relation::AtMost => value.hi() <= 0.0,
                Relation::Below => value.hi() < 0.0,
            }
    }

    pub(crate) fn fails(self, value: Real) -> bool {
        value.meet(self.allowed()).is_empty()
            || (self.relation == Relation::Below && value.lo() >= 0.0)
    }

    /// The closure of the values that satisfy it.
    fn allowed(self) -> Real {
        if self.relation == Relation::Equal {
            Real::ZERO
        } else {
            -Real::NON_NEGATIVE
        }
    }
}

/// A constraint holds where all its conditions do. The last is the constraint's own relation, and
/// the others say that it is defined; each is itself defined where those before it hold.
#[derive(Debug)]
pub(crate) struct Formula {
    steps: Vec<Step>,
    pub(crate) conditions: Vec<Condition>,
    /// Each variable that occurs, with its step.
    pub(crate) variables: Vec<(usize, usize)>,
}

impl Formula {
    pub(crate) fn new(steps: Vec<Step>, conditions: Vec<Condition>) -> Self {
        let variable = |(at, step): (usize, &Step)| {
            if let Step::Var(var) = *step {
                Some((var, at))
            } else {
                None
            }
        };
        Self {
            variables: steps.iter().enumerate().filter_map(variable).collect(),
            steps,
            conditions,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn residual(&self) -> Condition {
        self.conditions[self.conditions.len() - 1]
    }

    /// Every step's values on the box.
    pub(crate) fn evaluate(&self, sides: &[Real]) -> Vec<Real> {
        let mut values = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(step.value(&values, sides));
        }
        values
    }

    /// Whether these values show that the constraint is defined on their whole box.
    pub(crate) fn is_defined(&self, values: &[Real]) -> bool {
        self.conditions
            .iter()
            .rev()
            .skip(1)
            .all(|condition| condition.holds(values[condition.step]))
    }

    /// The slopes of one step along each variable, on a box where the step is defined throughout.
    pub(crate) fn slopes(&self, of: usize, values: &[Real]) -> Vec<(usize, Real)> {
        let mut weights = vec![Real::ZERO; self.steps.len()];
        weights[of] = Real::ONE;
        for at in (0..=of).rev() {
            let weight = weights[at];
            if weight != Real::ZERO {
                let pass_on =
                    |operand: usize, slope| weights[operand] = weights[operand] + weight * slope;
                self.steps[at].slopes(values, values[at], pass_on);
            }
        }
        self.variables
            .iter()
            .map(|&(var, at)| (var, weights[at]))
            .collect()
    }

    /// Shrinks the box around the points where a step has a value in `target`. False if none has.
    pub(crate) fn narrow(
        &self,
        sides: &mut [Real],
        values: &[Real],
        of: usize,
        target: Real,
    ) -> bool {
        let mut narrowed = values.to_vec();
        narrowed[of] = values[of].meet(target);
        for at in (0..=of).rev() {
            let value = narrowed[at];
            if value != values[at] {
                if value.is_empty() {
                    return false;
                }
                self.steps[at].narrow(&mut narrowed, value);
            }
        }
        self.variables
            .iter()
            .for_each(|&(var, at)| sides[var] = narrowed[at]);
        true
    }

    /// Shrinks the box around the points that satisfy the constraint. False if none does.
    pub(crate) fn contract(&self, sides: &mut [Real]) -> bool {
        let (values, residual) = (self.evaluate(sides), self.residual());
        !self
            .conditions
            .iter()
            .any(|condition| condition.fails(values[condition.step]))
            && self.narrow(sides, &values, residual.step, residual.allowed())
    }
}
