//! The natural interval extension of a tape.

use std::sync::Arc;

use boxwood_interval::{Interval, Regularity};

use crate::op::chosen;
use crate::{Op, Problem, Tape};

/// Evaluates constraints over a box, and keeps the range of every slot.
///
/// A range encloses the slot's values at the points of the box where it is defined.
#[derive(Clone, Debug)]
pub struct Evaluator {
    tape: Arc<Tape>,
    ranges: Vec<Interval>,
    regularities: Vec<Regularity>,
}

impl Evaluator {
    /// An evaluator for the problem's tape.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        let slots = tape.ops().len();
        Self {
            tape,
            ranges: vec![Interval::ENTIRE; slots],
            regularities: vec![Regularity::Smooth; slots],
        }
    }

    /// The tape.
    #[inline]
    pub fn tape(&self) -> &Arc<Tape> {
        &self.tape
    }

    /// Evaluates every slot over the box.
    pub fn evaluate(&mut self, domain: &[Interval]) {
        self.ranges[..self.tape.variable_count()].copy_from_slice(domain);
        for (slot, op) in self.tape.ops().iter().enumerate().skip(domain.len()) {
            self.ranges[slot] = op.evaluate(&self.ranges);
        }
    }

    /// Evaluates the slots of one constraint over the box, and returns its residual.
    #[inline]
    pub fn evaluate_row(&mut self, row: usize, domain: &[Interval]) -> Interval {
        let (row, ops) = (&self.tape.rows()[row], self.tape.ops());
        for var in row.variables() {
            self.ranges[var.index()] = domain[var.index()];
        }
        for slot in row.slots() {
            self.ranges[slot.index()] = ops[slot.index()].evaluate(&self.ranges);
        }
        self.ranges[row.root().index()]
    }

    /// The range of each slot, as last evaluated.
    #[inline]
    pub fn ranges(&self) -> &[Interval] {
        &self.ranges
    }

    /// A constraint's residual, as last evaluated.
    #[inline]
    pub fn residual(&self, row: usize) -> Interval {
        self.ranges[self.tape.rows()[row].root().index()]
    }

    /// What is proved of a constraint's residual on the whole of the box last evaluated.
    #[inline]
    pub fn regularity(&mut self, row: usize) -> Regularity {
        let row = &self.tape.rows()[row];
        if row.is_polynomial() {
            return Regularity::Smooth;
        }
        for slot in row.slots() {
            let op = &self.tape.ops()[slot.index()];
            let of = |slot: crate::Slot| self.regularities[slot.index()];
            let inherited = match *op {
                // With the choice settled, the condition need only be defined. Branches always are.
                Op::Chi(c, ..) if of(c) < Regularity::Defined => Regularity::Unknown,
                Op::Chi(c, a, b) => {
                    chosen(self.ranges[c.index()], a, b).map_or(Regularity::Defined, of)
                }
                _ => op.operands().map(of).min().unwrap_or(Regularity::Smooth),
            };
            let own = op.regularity(&self.ranges);
            // A defined function whose enclosure is one point is constant, like `sqrt(0)`.
            let constant =
                self.ranges[slot.index()].is_point() && own.min(inherited) >= Regularity::Defined;
            self.regularities[slot.index()] = if constant {
                Regularity::Smooth
            } else {
                own.min(inherited)
            };
        }
        self.regularities[row.root().index()]
    }

    /// Whether a constraint is defined and holds on the whole of the box last evaluated.
    #[inline]
    pub fn is_satisfied(&mut self, row: usize) -> bool {
        self.tape.rows()[row]
            .relation()
            .holds_throughout(self.residual(row))
            && self.regularity(row) >= Regularity::Defined
    }
}
