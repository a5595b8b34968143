//! Interval Hessians of single constraints.

use std::mem::take;
use std::sync::Arc;

use boxwood_interval::Interval;

use super::curve::{Curve, Stretch};
use super::slope::{local_slopes, or_entire};
use crate::{Evaluator, Op, Problem, Slot, Tape, VarId};

/// Enclosures of the second partial derivatives of one constraint's residual over a box.
///
/// They mean something only where the row is [smooth](Evaluator::regularity) on the box.
///
/// ```
/// use boxwood_dag::{Evaluator, Hessian, Problem};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 1.0..=2.0)?;
/// let y = problem.var("y", 3.0..=4.0)?;
/// problem.require((x.sqr() * y).equals(5.0));
///
/// let mut evaluator = Evaluator::new(&problem);
/// evaluator.evaluate(&problem.domain());
/// let mut hessian = Hessian::new(&problem);
/// hessian.update_row(0, &evaluator);
/// assert!(hessian.get(x.id(), x.id()).contains(8.0));
/// assert_eq!(hessian.get(y.id(), y.id()).mag(), 0.0);
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hessian {
    tape: Arc<Tape>,
    /// The variables of the row last differentiated.
    variables: Vec<VarId>,
    entries: Vec<Interval>,
    adjoints: Vec<Interval>,
    /// Each slot's nonzero partial derivatives, by position in `variables`.
    gradients: Vec<Vec<(usize, Interval)>>,
    /// Zeroed between uses.
    accumulator: Vec<Interval>,
}

impl Hessian {
    /// Room for the Hessian of any one of the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        Self {
            variables: Vec::new(),
            entries: Vec::new(),
            adjoints: vec![Interval::ZERO; tape.ops().len()],
            gradients: vec![Vec::new(); tape.ops().len()],
            accumulator: vec![Interval::ZERO; tape.variable_count()],
            tape,
        }
    }

    /// Differentiates one row twice over the box that the evaluator last saw.
    ///
    /// Returns the symmetric matrix row by row, with a row and a column for each of the
    /// constraint's [variables](crate::Row::variables).
    pub fn update_row(&mut self, index: usize, evaluator: &Evaluator) -> &[Interval] {
        let ranges = evaluator.ranges();
        self.update_gradients(index, ranges);
        let (row, n) = (&self.tape.rows()[index], self.variables.len());
        self.entries.clear();
        self.entries.resize(n * n, Interval::ZERO);

        // The Hessian is the sum over slots of adjoint · Σ ∂²op/∂a∂b · ∇a ∇bᵀ.
        self.adjoints[row.root().index()] = Interval::ONE;
        for &slot in row.slots().iter().rev() {
            let adjoint = take(&mut self.adjoints[slot.index()]);
            local_slopes(&self.tape, slot, ranges, ranges, |operand, partial| {
                self.adjoints[operand.index()] += adjoint * partial;
            });
            second_partials(&self.tape, slot, ranges, |a, b, partial| {
                let weight = adjoint * partial;
                for &(i, by_i) in &self.gradients[a.index()] {
                    for &(j, by_j) in self.gradients[b.index()].iter().filter(|&&(j, _)| j <= i) {
                        let product = if (a, i) == (b, j) {
                            by_i.sqr()
                        } else {
                            by_i * by_j
                        };
                        self.entries[i * n + j] += weight * product;
                    }
                }
            });
        }
        for (i, var) in row.variables().iter().enumerate() {
            self.adjoints[var.index()] = Interval::ZERO;
            for j in 0..=i {
                let entry = or_entire(self.entries[i * n + j]);
                (self.entries[i * n + j], self.entries[j * n + i]) = (entry, entry);
            }
        }
        &self.entries
    }

    /// One second derivative of the row last differentiated; zero if a variable does not occur.
    pub fn get(&self, first: VarId, second: VarId) -> Interval {
        match [first, second].map(|var| self.variables.binary_search(&var)) {
            [Ok(i), Ok(j)] => self.entries[i * self.variables.len() + j],
            _ => Interval::ZERO,
        }
    }

    /// Forward-mode differentiation of every slot of a row.
    fn update_gradients(&mut self, index: usize, ranges: &[Interval]) {
        let row = &self.tape.rows()[index];
        row.variables().clone_into(&mut self.variables);
        for (position, var) in row.variables().iter().enumerate() {
            [(position, Interval::ONE)][..].clone_into(&mut self.gradients[var.index()]);
        }
        for &slot in row.slots() {
            local_slopes(&self.tape, slot, ranges, ranges, |operand, partial| {
                for &(position, derivative) in &self.gradients[operand.index()] {
                    self.accumulator[position] += partial * derivative;
                }
            });
            let sums = self.accumulator[..self.variables.len()]
                .iter_mut()
                .map(take)
                .enumerate();
            let gradient = &mut self.gradients[slot.index()];
            gradient.clear();
            gradient.extend(sums.filter(|&(_, derivative)| derivative != Interval::ZERO));
        }
    }
}

/// Visits each ordered pair of a slot's operands with the second partial derivative by them.
fn second_partials(
    tape: &Tape,
    slot: Slot,
    ranges: &[Interval],
    mut visit: impl FnMut(Slot, Slot, Interval),
) {
    let (range, y) = (|slot: Slot| ranges[slot.index()], ranges[slot.index()]);
    let curvature = |curve: Curve, a| curve.second_derivative(Stretch { x: range(a), y });
    match tape.ops()[slot.index()] {
        // A conditional is linear once settled, and not smooth before.
        Op::Var | Op::Sum(_) | Op::Chi(..) => {}
        Op::Powi(a, n) => visit(a, a, curvature(Curve::Powi(n), a)),
        Op::Unary(function, a) => visit(a, a, curvature(Curve::Unary(function), a)),
        Op::Mul(a, b) => {
            visit(a, b, Interval::ONE);
            visit(b, a, Interval::ONE);
        }
        Op::Binary(function, a, b) => {
            let [aa, ab, bb] = function.second_partials(range(a), range(b), y);
            for (first, second, partial) in [(a, a, aa), (a, b, ab), (b, a, ab), (b, b, bb)] {
                visit(first, second, partial);
            }
        }
    }
}
