//! One constraint as a list of steps: evaluation, slopes and contraction.

use std::collections::HashMap;

use boxwood_dag::Relation;
use boxwood_interval::Unary;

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
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// What messages call it.
    pub(crate) name: String,
    pub(crate) steps: Vec<Step>,
    /// By step: the numerator and denominator of each constant that is a known fraction.
    pub(crate) fractions: HashMap<usize, (i128, i128)>,
    pub(crate) conditions: Vec<Condition>,
    /// Each variable that occurs, with its step.
    pub(crate) variables: Vec<(usize, usize)>,
}

impl Formula {
    pub(crate) fn new(
        name: String,
        steps: Vec<Step>,
        fractions: HashMap<usize, (i128, i128)>,
        conditions: Vec<Condition>,
    ) -> Self {
        let variable = |(at, step): (usize, &Step)| {
            if let Step::Var(var) = *step {
                Some((var, at))
            } else {
                None
            }
        };
        Self {
            variables: steps.iter().enumerate().filter_map(variable).collect(),
            name,
            steps,
            fractions,
            conditions,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn residual(&self) -> Condition {
        self.conditions[self.conditions.len() - 1]
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.residual().relation == Relation::Equal
    }

    /// Asks only that the residual be defined.
    pub(crate) fn waive(&mut self) {
        self.replace_residual(Step::Const(Real::ZERO));
    }

    /// Asks that the residual of an inequality that allows zero be exactly zero.
    pub(crate) fn activate(&mut self) {
        let last = self.conditions.len() - 1;
        if self.conditions[last].relation == Relation::AtMost {
            self.conditions[last].relation = Relation::Equal;
        }
    }

    /// Asks only that the residual be at most `limit`, which is a number or +∞.
    pub(crate) fn limit(&mut self, limit: f64) {
        if limit == f64::INFINITY {
            return self.waive();
        }
        self.steps.push(Step::Const(Real::point(-limit)));
        self.replace_residual(Step::Add(self.residual().step, self.steps.len() - 1));
    }

    /// Asks only that the residual's size be at most `tolerance`.
    pub(crate) fn tolerate(&mut self, tolerance: f64) {
        self.replace_residual(Step::Apply(Unary::Abs, self.residual().step));
        self.limit(tolerance);
    }

    fn replace_residual(&mut self, at_most_zero: Step) {
        self.conditions.pop();
        self.conditions.push(Condition {
            step: self.steps.len(),
            relation: Relation::AtMost,
        });
        self.steps.push(at_most_zero);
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

    /// The values up to one step, and its slopes, on a box where it is defined throughout.
    ///
    /// Each value is cut to its mean value form before the next step uses it. That keeps a
    /// difference under a root, or the test of a choice, from seeming to reach zero. It takes a
    /// gradient for each step, so with many variables only the last step has such a form.
    pub(crate) fn expand(
        &self,
        of: usize,
        sides: &[Real],
        centre: &[Real],
        at_centre: &[Real],
    ) -> (Vec<Real>, Vec<(usize, Real)>) {
        const FEW: usize = 8;
        let variables = || self.variables.iter().map(|&(var, _)| var);
        let offsets: Vec<Real> = variables().map(|var| sides[var] - centre[var]).collect();
        let cut = |value: Real, at: usize, slopes: &mut dyn Iterator<Item = Real>| {
            let terms = slopes
                .zip(&offsets)
                .filter(|(slope, _)| *slope != Real::ZERO);
            value.meet(terms.fold(at_centre[at], |sum, (slope, &offset)| sum + slope * offset))
        };
        if offsets.len() > FEW {
            let mut values = self.evaluate(sides);
            let slopes = self.slopes(of, &values);
            values[of] = cut(values[of], of, &mut slopes.iter().map(|slope| slope.1));
            return (values, slopes);
        }
        let mut values = Vec::with_capacity(self.len());
        let mut gradients: Vec<[Real; FEW]> = Vec::with_capacity(of + 1);
        for (at, step) in self.steps[..=of].iter().enumerate() {
            let (value, mut gradient) = (step.value(&values, sides), [Real::ZERO; FEW]);
            if let Some(own) = self.variables.iter().position(|variable| variable.1 == at) {
                gradient[own] = Real::ONE;
            }
            step.slopes(&values, value, |operand, slope| {
                for (sum, &inner) in gradient.iter_mut().zip(&gradients[operand]) {
                    if inner != Real::ZERO {
                        *sum = *sum + slope * inner;
                    }
                }
            });
            values.push(cut(value, at, &mut gradient.into_iter()));
            gradients.push(gradient);
        }
        (values, variables().zip(gradients[of]).collect())
    }

    /// Shrinks the box around the points where a step has a value in `target`. False if none has.
    pub(crate) fn narrow(
        &self,
        sides: &mut [Real],
        values: &[Real],
        of: usize,
        target: Real,
    ) -> bool {
        let Some(narrowed) = self.narrowed(values, of, target) else {
            return false;
        };
        for &(var, at) in self.variables.iter().filter(|&&(_, at)| at <= of) {
            sides[var] = narrowed[at];
        }
        true
    }

    /// The values, cut to the points where a step has a value in `target`. `None` if none has.
    pub(crate) fn narrowed(&self, values: &[Real], of: usize, target: Real) -> Option<Vec<Real>> {
        let mut narrowed = values.to_vec();
        narrowed[of] = values[of].meet(target);
        for at in (0..=of).rev() {
            let value = narrowed[at];
            if value != values[at] {
                (!value.is_empty()).then_some(())?;
                self.steps[at].narrow(&mut narrowed, value);
            }
        }
        Some(narrowed)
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
