//! Sparse interval Jacobians, by reverse-mode differentiation of the tape.

use std::sync::Arc;

use boxwood_interval::Interval;

use crate::op::chosen;
use crate::{Evaluator, Op, Problem, Slot, Tape, VarId};

/// Enclosures of the partial derivatives of each constraint's residual over a box.
///
/// Where a row is [continuous](Evaluator::regularity) on the box, `f(x) − f(y)` lies in
/// `row · (x − y)` for all `x` and `y` in it, kinks included. Elsewhere the row means nothing.
#[derive(Clone, Debug)]
pub struct Jacobian {
    tape: Arc<Tape>,
    starts: Vec<usize>,
    entries: Vec<Interval>,
    adjoints: Vec<Interval>,
}

impl Jacobian {
    /// Room for the problem's Jacobian.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        let mut starts = vec![0];
        for (i, row) in tape.rows().iter().enumerate() {
            starts.push(starts[i] + row.variables().len());
        }
        Self {
            entries: vec![Interval::ENTIRE; starts[tape.rows().len()]],
            adjoints: vec![Interval::ZERO; tape.ops().len()],
            starts,
            tape,
        }
    }

    /// Differentiates every row over the box that the evaluator last saw.
    pub fn update(&mut self, evaluator: &Evaluator) {
        for row in 0..self.tape.rows().len() {
            self.update_row(row, evaluator);
        }
    }

    /// Differentiates one row over the box that the evaluator last saw, and returns it.
    pub fn update_row(&mut self, index: usize, evaluator: &Evaluator) -> &[Interval] {
        let root = self.tape.rows()[index].root();
        self.update_row_as(index, evaluator, [(1.0, root)])
    }

    /// As [`update_row`](Self::update_row), for a weighted sum of some of the row's slots in place
    /// of its residual.
    #[inline]
    pub fn update_row_as(
        &mut self,
        index: usize,
        evaluator: &Evaluator,
        terms: impl IntoIterator<Item = (f64, Slot)>,
    ) -> &[Interval] {
        let (row, ranges) = (&self.tape.rows()[index], evaluator.ranges());
        let adjoints = &mut self.adjoints;
        for (weight, slot) in terms {
            let (adjoint, weight) = (&mut adjoints[slot.index()], Interval::point(weight));
            *adjoint = if *adjoint == Interval::ZERO {
                weight
            } else {
                *adjoint + weight
            };
        }
        for slot in row.slots().iter().rev() {
            // Taking each adjoint leaves the scratch space zeroed for the next row.
            let adjoint = std::mem::take(&mut adjoints[slot.index()]);
            let value = ranges[slot.index()];
            let op = &self.tape.ops()[slot.index()];
            if !value.is_point() || !is_constant(op, ranges) {
                push_down(op, value, adjoint, ranges, |slot, part| {
                    adjoints[slot.index()] += part
                });
            }
        }
        let entries = &mut self.entries[self.starts[index]..self.starts[index + 1]];
        for (entry, var) in entries.iter_mut().zip(row.variables()) {
            let derivative = std::mem::take(&mut adjoints[var.index()]);
            // An empty entry would read as infeasibility further on.
            *entry = if derivative.is_empty() {
                Interval::ENTIRE
            } else {
                derivative
            };
        }
        entries
    }

    /// A row's entries, one for each of [its variables](crate::Row::variables).
    #[inline]
    pub fn row(&self, row: usize) -> &[Interval] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// One partial derivative; zero if the variable does not occur in the row.
    pub fn get(&self, row: usize, var: VarId) -> Interval {
        let position = self.tape.rows()[row].variables().binary_search(&var);
        position.map_or(Interval::ZERO, |position| self.row(row)[position])
    }
}

/// Whether a function with a one-point range takes no part in the derivative.
///
/// Its range is one point because it is constant on the box, even if its operand jumps or sits at
/// the edge of its domain. Over a box that is flat in some variable, that variable's true
/// derivative is still wanted, so this holds only where the usual rule gives nothing finite.
fn is_constant(op: &Op, ranges: &[Interval]) -> bool {
    match *op {
        Op::Unary(function, a) => {
            let x = ranges[a.index()];
            !function.derivative(x, function.eval(x)).is_bounded()
        }
        _ => false,
    }
}

/// The chain rule: hands each operand the adjoint times the operation's partial derivative.
#[inline(always)]
fn push_down(
    op: &Op,
    value: Interval,
    adjoint: Interval,
    ranges: &[Interval],
    mut add: impl FnMut(Slot, Interval),
) {
    let range = |slot: Slot| ranges[slot.index()];
    match *op {
        Op::Var | Op::Powi(_, 0) => {}
        Op::Sum(ref sum) => sum
            .terms()
            .iter()
            .for_each(|term| add(term.slot(), term.apply(adjoint))),
        Op::Mul(a, b) => {
            add(a, adjoint * range(b));
            add(b, adjoint * range(a));
        }
        Op::Powi(a, 2) => add(a, adjoint * (range(a) + range(a))),
        Op::Powi(a, i32::MIN) => add(a, adjoint * Interval::ENTIRE),
        Op::Powi(a, n) => add(a, adjoint * (range(a).powi(n - 1) * f64::from(n))),
        Op::Unary(function, a) => add(a, adjoint * function.derivative(range(a), value)),
        Op::Binary(function, a, b) => {
            let (by_a, by_b) = function.partials(range(a), range(b), value);
            add(a, adjoint * by_a);
            add(b, adjoint * by_b);
        }
        Op::Chi(c, a, b) => match chosen(range(c), a, b) {
            Some(branch) => add(branch, adjoint),
            None => [c, a, b]
                .into_iter()
                .for_each(|slot| add(slot, adjoint * Interval::ENTIRE)),
        },
    }
}
