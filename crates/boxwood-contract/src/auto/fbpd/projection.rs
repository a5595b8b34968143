//! Backward propagation through one operation (Vu 2005, 6.3.2).

use boxwood_dag::{Op, Slot, Sum, Tape};
use boxwood_interval::{Interval, reverse};

use crate::Infeasible;

/// Narrows an operation's operands to the values that can give a result in its range.
#[derive(Clone, Debug)]
pub struct Projector {
    /// For each term of a sum: its range, and the range of everything before it.
    partial_sums: Vec<[Interval; 2]>,
}

impl Projector {
    /// Scratch space for any operation of the tape.
    pub fn new(tape: &Tape) -> Self {
        let longest = tape
            .ops()
            .iter()
            .map(|op| op.operands().count())
            .max()
            .unwrap_or(0);
        Self {
            partial_sums: vec![[Interval::ZERO; 2]; longest],
        }
    }

    /// Narrows the operands of `op` in `ranges`, given that its result lies in `result`.
    ///
    /// `changed` hears of each operand that narrows, with its old and new range.
    ///
    /// # Errors
    /// If no operands give such a result.
    #[inline(always)]
    pub fn project(
        &mut self,
        op: &Op,
        result: Interval,
        ranges: &mut [Interval],
        changed: impl FnMut(Slot, Interval, Interval),
    ) -> Result<(), Infeasible> {
        let mut operands = Operands { ranges, changed };
        match *op {
            Op::Var => Ok(()),
            Op::Sum(ref sum) => self.project_sum(sum, result, operands),
            Op::Mul(a, b) => {
                operands.narrow(a, reverse::mul(result, operands.get(b), operands.get(a)))?;
                operands.narrow(b, reverse::mul(result, operands.get(a), operands.get(b)))
            }
            Op::Powi(a, 2) => operands.narrow(a, reverse::sqr(result, operands.get(a))),
            Op::Powi(a, n) => operands.narrow(a, reverse::powi(result, operands.get(a), n)),
            Op::Unary(function, a) => operands.narrow(a, function.reverse(result, operands.get(a))),
            Op::Binary(function, a, b) => {
                let (new_a, new_b) = function.reverse(result, operands.get(a), operands.get(b));
                operands.narrow(a, new_a)?;
                operands.narrow(b, new_b)
            }
            Op::Chi(c, a, b) => {
                let then = operands.get(c).lo() <= 0.0 && operands.get(a).intersects(result);
                let otherwise = operands.get(c).hi() > 0.0 && operands.get(b).intersects(result);
                let (branch, side) = match (then, otherwise) {
                    (true, true) => return Ok(()),
                    (false, false) => return Err(Infeasible),
                    (true, false) => (a, Interval::NON_POSITIVE),
                    (false, true) => (b, Interval::NON_NEGATIVE),
                };
                operands.narrow(c, side)?;
                operands.narrow(branch, result)
            }
        }
    }

    #[inline(always)]
    fn project_sum(
        &mut self,
        sum: &Sum,
        result: Interval,
        mut operands: Operands<impl FnMut(Slot, Interval, Interval)>,
    ) -> Result<(), Infeasible> {
        let mut total = sum.constant();
        let mut widest = 0.0;
        for (term, partial) in sum.terms().iter().zip(&mut self.partial_sums) {
            let range = term.apply(operands.get(term.slot()));
            *partial = [range, total];
            total += range;
            let width = range.hi() - range.lo();
            widest = if width > widest { width } else { widest };
        }
        if !total.intersects(result) {
            return Err(Infeasible);
        }
        // A term narrows only if it is wider than the room that the others leave.
        let (above, below) = (result.hi() - total.lo(), total.hi() - result.lo());
        let room = if above < below { above } else { below };
        if widest < room {
            return Ok(());
        }
        let mut rest = result;
        for (term, &[range, before]) in sum.terms().iter().zip(&self.partial_sums).rev() {
            if range.hi() - range.lo() >= room {
                operands.narrow(
                    term.slot(),
                    term.reverse(rest - before, operands.get(term.slot())),
                )?;
            }
            rest -= range;
        }
        Ok(())
    }
}

struct Operands<'a, F> {
    ranges: &'a mut [Interval],
    changed: F,
}

impl<F: FnMut(Slot, Interval, Interval)> Operands<'_, F> {
    #[inline(always)]
    fn get(&self, slot: Slot) -> Interval {
        self.ranges[slot.index()]
    }

    #[inline(always)]
    fn narrow(&mut self, slot: Slot, enclosure: Interval) -> Result<(), Infeasible> {
        let old = self.get(slot);
        let new = old.intersect(enclosure);
        if new != old {
            if new.is_empty() {
                return Err(Infeasible);
            }
            self.ranges[slot.index()] = new;
            (self.changed)(slot, old, new);
        }
        Ok(())
    }
}

/// Whether the operation rejects some operands, so that it can narrow them whatever its result.
pub(crate) fn is_partial(op: &Op) -> bool {
    match op {
        Op::Unary(function, _) => !function.is_total(),
        Op::Binary(function, ..) => !function.is_total(),
        _ => false,
    }
}
