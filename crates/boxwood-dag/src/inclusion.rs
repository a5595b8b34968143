//! The natural extension of a tape to any inclusion representation (Vu 2005, definition 5.41).

use std::sync::Arc;

use boxwood_affine::Inclusion;
use boxwood_interval::Interval;

use crate::op::chosen;
use crate::{ConstraintSet, Op, Problem, Slot, Tape};

impl Op {
    /// Encloses the operation's values, given an enclosure of each slot. A variable may be anything.
    pub fn evaluate_in<T: Inclusion>(&self, values: &[T]) -> T {
        let value = |slot: Slot| &values[slot.index()];
        match *self {
            Self::Var => T::constant(Interval::ENTIRE),
            Self::Sum(ref sum) => T::linear(
                sum.constant(),
                sum.terms()
                    .iter()
                    .map(|t| (t.coefficient(), value(t.slot()))),
            ),
            Self::Mul(a, b) => value(a).product(value(b)),
            Self::Powi(a, exponent) => value(a).power(exponent),
            Self::Unary(function, a) => value(a).unary(function),
            Self::Binary(function, a, b) => value(a).binary(function, value(b)),
            Self::Chi(c, ..) if value(c).range().is_empty() => T::constant(Interval::EMPTY),
            Self::Chi(c, a, b) => match chosen(value(c).range(), a, b) {
                Some(branch) => value(branch).clone(),
                None => value(a).either(value(b)),
            },
        }
    }
}

/// Evaluates constraints over a box in affine forms, or in any other [`Inclusion`].
///
/// A value encloses its slot at the points of the box where the slot is defined.
///
/// ```
/// use boxwood_affine::{Inclusion, RevisedForm};
/// use boxwood_dag::{InclusionEvaluator, Problem};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -0.5..=0.5)?;
/// problem.require((x.exp() - x).equals(0.5));
///
/// // Intervals give about [-0.39, 1.65], and cannot tell that there is no solution.
/// let mut evaluator = InclusionEvaluator::<RevisedForm>::new(&problem);
/// evaluator.evaluate(&problem.domain());
/// assert!(evaluator.residual(0).range().lo() > 0.4);
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct InclusionEvaluator<T> {
    tape: Arc<Tape>,
    values: Vec<T>,
    /// The slots that the current pass over some of the rows has evaluated.
    done: Vec<bool>,
}

impl<T: Inclusion> InclusionEvaluator<T> {
    /// An evaluator for the problem's tape.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        let slots = tape.ops().len();
        Self {
            tape,
            values: vec![T::constant(Interval::ENTIRE); slots],
            done: vec![false; slots],
        }
    }

    /// The tape.
    pub fn tape(&self) -> &Arc<Tape> {
        &self.tape
    }

    /// Evaluates every slot over the box.
    pub fn evaluate(&mut self, domain: &[Interval]) {
        self.load(domain);
        for (slot, op) in self.tape.ops().iter().enumerate().skip(domain.len()) {
            self.values[slot] = op.evaluate_in(&self.values);
        }
    }

    /// Evaluates the slots of some constraints over the box, each shared slot once. Other slots keep
    /// values that say nothing about this box.
    pub fn evaluate_rows(&mut self, rows: &ConstraintSet, domain: &[Interval]) {
        self.load(domain);
        self.done.fill(false);
        for slot in rows
            .iter()
            .flat_map(|row| self.tape.rows()[row].slots())
            .map(|slot| slot.index())
        {
            if !std::mem::replace(&mut self.done[slot], true) {
                self.values[slot] = self.tape.ops()[slot].evaluate_in(&self.values);
            }
        }
    }

    /// The value of each slot, as last evaluated.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// A constraint's residual, as last evaluated.
    pub fn residual(&self, row: usize) -> &T {
        &self.values[self.tape.rows()[row].root().index()]
    }

    fn load(&mut self, domain: &[Interval]) {
        assert_eq!(
            domain.len(),
            self.tape.variable_count(),
            "the box needs one interval per variable"
        );
        for (index, &range) in domain.iter().enumerate() {
            self.values[index] = T::variable(index, range);
        }
    }
}

#[cfg(test)]
mod tests {
    use boxwood_affine::Form;
    use boxwood_affine::kind::{Kind, Kolev, Messine, Revised, Standard};
    use fastrand::Rng;

    use super::*;
    use crate::{Evaluator, Expr};

    /// Every kind of operation, with shared slots and partial functions.
    fn problem() -> Problem {
        let mut problem = Problem::new();
        let [x, y] = ["x", "y"].map(|name| problem.var(name, -3.0..=3.0).unwrap());
        problem.require((x.sqr() - 2.0 * x * y + y.sqrt()).equals(0.0));
        problem.require(((x * y).sin() / (y.exp() + x)).at_most(1.0));
        problem.require(Expr::chi(x - y, x.powi(3), y.ln()).equals(y.pow(x)));
        problem
    }

    fn agrees_with_points<K: Kind>() {
        let (problem, mut rng) = (problem(), Rng::with_seed(1));
        let (mut forms, mut points) = (
            InclusionEvaluator::<Form<K>>::new(&problem),
            Evaluator::new(&problem),
        );
        let mut checked = 0;
        for _ in 0..1000 {
            let domain =
                [(); 2].map(|()| Interval::from_mid_rad(rng.f64() * 4.0 - 1.0, rng.f64().powi(3)));
            let point = domain.map(|x| Interval::point(x.lo() + 0.999 * rng.f64() * x.width()));
            let row = rng.usize(..3);
            let mut rows = ConstraintSet::none(3);
            rows.insert(row);
            if rng.bool() {
                forms.evaluate(&domain)
            } else {
                forms.evaluate_rows(&rows, &domain)
            }
            let value = points.evaluate_row(row, &point);
            if !value.is_empty() {
                assert!(
                    forms
                        .residual(row)
                        .range_within(&domain, &point)
                        .intersects(value)
                );
                checked += 1;
            }
        }
        assert!(checked > 500);
    }

    #[test]
    fn forms_hold_the_residual_at_every_point() {
        agrees_with_points::<Standard>();
        agrees_with_points::<Revised>();
        agrees_with_points::<Kolev>();
        agrees_with_points::<Messine>();
    }

    #[test]
    fn intervals_give_the_natural_extension() {
        let problem = problem();
        let domain = [Interval::new(0.5, 1.0), Interval::new(0.75, 2.0)];
        let (mut generic, mut plain) = (
            InclusionEvaluator::<Interval>::new(&problem),
            Evaluator::new(&problem),
        );
        generic.evaluate(&domain);
        plain.evaluate(&domain);
        for (a, b) in generic.values().iter().zip(plain.ranges()) {
            assert!(a.is_subset_of(b.inflate(1e-12)) && b.is_subset_of(a.inflate(1e-12)));
        }
    }
}
