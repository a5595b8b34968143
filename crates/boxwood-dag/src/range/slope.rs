//! First-order slope matrices (Krawczyk and Neumaier 1985).

use std::mem::take;
use std::sync::Arc;

use boxwood_interval::{Binary, Interval};

use super::curve::{Curve, Stretch};
use crate::op::chosen;
use crate::{Evaluator, Op, Problem, Slot, Tape, VarId};

/// Enclosures of each constraint's slopes from a centre to a box, laid out like a
/// [`Jacobian`](crate::Jacobian) and about half as wide.
///
/// For every `z` in the centre and `x` in the box at which a residual `f` is defined,
/// `f(x) − f(z)` lies in `row · (x − z)`. The centre is a box too, usually a point, and may lie
/// anywhere. Slopes can prove that a root exists, if `f` is also continuous on the box, but never
/// that it is unique.
///
/// ```
/// use boxwood_dag::{Evaluator, Problem, Slopes};
/// use boxwood_interval::Interval;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 1.0..=3.0)?;
/// problem.require(x.sqr().equals(2.0));
///
/// let (mut centre, mut domain) = (Evaluator::new(&problem), Evaluator::new(&problem));
/// centre.evaluate(&[Interval::point(2.0)]);
/// domain.evaluate(&problem.domain());
/// let mut slopes = Slopes::new(&problem);
/// slopes.update(&centre, &domain);
/// // The derivative ranges over [2, 6].
/// assert!(slopes.get(0, x.id()).is_subset_of(Interval::new(2.99, 5.01)));
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Slopes {
    tape: Arc<Tape>,
    starts: Vec<usize>,
    entries: Vec<Interval>,
    adjoints: Vec<Interval>,
}

impl Slopes {
    /// Room for the problem's slope matrix.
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

    /// Computes every row, between the boxes that the two evaluators last saw.
    pub fn update(&mut self, centre: &Evaluator, domain: &Evaluator) {
        for row in 0..self.tape.rows().len() {
            self.update_row(row, centre, domain);
        }
    }

    /// Computes one row, between the boxes that the two evaluators last saw, and returns it.
    pub fn update_row(
        &mut self,
        index: usize,
        centre: &Evaluator,
        domain: &Evaluator,
    ) -> &[Interval] {
        let (row, adjoints) = (&self.tape.rows()[index], &mut self.adjoints);
        // Each slot's change is linear in its operands' changes, so the chain rule applies.
        adjoints[row.root().index()] = Interval::ONE;
        for &slot in row.slots().iter().rev() {
            // Taking each adjoint leaves the scratch space zeroed for the next row.
            let adjoint = take(&mut adjoints[slot.index()]);
            local_slopes(
                &self.tape,
                slot,
                centre.ranges(),
                domain.ranges(),
                |operand, slope| {
                    adjoints[operand.index()] += adjoint * slope;
                },
            );
        }
        let entries = &mut self.entries[self.starts[index]..self.starts[index + 1]];
        for (entry, var) in entries.iter_mut().zip(row.variables()) {
            *entry = or_entire(take(&mut adjoints[var.index()]));
        }
        entries
    }

    /// A row's entries, one for each of [its variables](crate::Row::variables).
    #[inline]
    pub fn row(&self, row: usize) -> &[Interval] {
        &self.entries[self.starts[row]..self.starts[row + 1]]
    }

    /// One entry; zero if the variable does not occur in the row.
    pub fn get(&self, row: usize, var: VarId) -> Interval {
        let position = self.tape.rows()[row].variables().binary_search(&var);
        position.map_or(Interval::ZERO, |position| self.row(row)[position])
    }
}

/// An empty entry would read as infeasibility further on.
pub(super) fn or_entire(entry: Interval) -> Interval {
    if entry.is_empty() {
        Interval::ENTIRE
    } else {
        entry
    }
}

/// Visits each operand of a slot with the slope by which its change enters the slot's.
///
/// When `centre` and `domain` are the same ranges, these enclose the partial derivatives.
#[inline]
pub(super) fn local_slopes(
    tape: &Tape,
    slot: Slot,
    centre: &[Interval],
    domain: &[Interval],
    mut visit: impl FnMut(Slot, Interval),
) {
    let (z, x) = (
        |slot: Slot| centre[slot.index()],
        |slot: Slot| domain[slot.index()],
    );
    let both = |slot| z(slot).hull(x(slot));
    let along = |curve: Curve, a| {
        curve.slope(
            Stretch {
                x: z(a),
                y: z(slot),
            },
            Stretch {
                x: x(a),
                y: x(slot),
            },
        )
    };
    match tape.ops()[slot.index()] {
        Op::Var => {}
        Op::Sum(ref sum) => sum
            .terms()
            .iter()
            .for_each(|term| visit(term.slot(), term.coefficient())),
        Op::Powi(a, n) => visit(a, along(Curve::Powi(n), a)),
        Op::Unary(function, a) => visit(a, along(Curve::Unary(function), a)),
        // Δ(ab) = b(x)·Δa + a(z)·Δb
        Op::Mul(a, b) => {
            visit(a, x(b));
            visit(b, z(a));
        }
        // Δ(a/b) = (Δa − (a/b)(z)·Δb) / b(x)
        Op::Binary(Binary::Div, a, b) => {
            visit(a, x(b).recip());
            visit(b, -z(slot) / x(b));
        }
        Op::Binary(function, a, b) => {
            let (by_a, by_b) = function.partials(both(a), both(b), function.eval(both(a), both(b)));
            visit(a, by_a);
            visit(b, by_b);
        }
        Op::Chi(c, a, b) => match chosen(both(c), a, b) {
            Some(branch) => visit(branch, Interval::ONE),
            None => [c, a, b]
                .into_iter()
                .for_each(|operand| visit(operand, Interval::ENTIRE)),
        },
    }
}
