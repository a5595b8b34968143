//! Evaluation that keeps exact results exact, for solutions that sit right on a boundary.

use std::sync::Arc;

use boxwood_dag::{Constraint, Op, Problem, Slot, Tape};
use boxwood_interval::{Binary, Interval, Regularity, Unary, tight};

/// Evaluates with correctly rounded operations, so that `1 + 2 − 3` is zero and not just near it.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    tape: Arc<Tape>,
    constraints: Vec<Constraint>,
    ranges: Vec<Interval>,
}

impl Exact {
    pub(crate) fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        Self {
            ranges: vec![Interval::ENTIRE; tape.ops().len()],
            constraints: problem.constraints().to_vec(),
            tape,
        }
    }

    /// A constraint's residual on the box, and whether it is proved to be defined throughout.
    fn residual(&mut self, row: usize, domain: &[Interval]) -> (Interval, bool) {
        let row = &self.tape.rows()[row];
        row.variables()
            .iter()
            .for_each(|var| self.ranges[var.index()] = domain[var.index()]);
        let mut defined = true;
        for slot in row.slots() {
            let op = &self.tape.ops()[slot.index()];
            defined &= op.regularity(&self.ranges) >= Regularity::Defined;
            let range = |slot: Slot| self.ranges[slot.index()];
            self.ranges[slot.index()] = match *op {
                Op::Sum(ref sum) => sum.terms().iter().fold(sum.constant(), |total, term| {
                    tight::add(total, tight::mul(term.coefficient(), range(term.slot())))
                }),
                Op::Mul(a, b) => tight::mul(range(a), range(b)),
                Op::Powi(a, exponent) => tight::powi(range(a), exponent),
                Op::Unary(Unary::Sqrt, a) => tight::sqrt(range(a)),
                Op::Unary(Unary::Recip, a) => tight::div(Interval::ONE, range(a)),
                Op::Binary(Binary::Div, a, b) => tight::div(range(a), range(b)),
                _ => op.evaluate(&self.ranges),
            };
        }
        (self.ranges[row.root().index()], defined)
    }

    /// Whether a constraint is open on a box, and much of its uncertainty remains on a part of it.
    pub(super) fn stays_uncertain(
        &mut self,
        row: usize,
        whole: &[Interval],
        part: &[Interval],
    ) -> bool {
        let [whole, part] = [whole, part].map(|domain| self.residual(row, domain).0);
        !self.tape.rows()[row].relation().holds_throughout(whole)
            && part.width() > 0.1 * whole.width()
    }

    /// Whether a constraint holds throughout the box, fails throughout, or neither is proved.
    pub(crate) fn truth(&mut self, row: usize, domain: &[Interval]) -> Option<bool> {
        let (residual, defined) = self.residual(row, domain);
        let relation = self.tape.rows()[row].relation();
        if relation.fails_throughout(residual) {
            return Some(false);
        }
        if defined && relation.holds_throughout(residual) {
            return Some(true);
        }
        let mut variables = self.tape.rows()[row].variables().iter();
        let is_point = variables.all(|var| domain[var.index()].is_point());
        is_point.then(|| self.constraints[row].truth_on(domain))?
    }

    /// Whether the points among a box's sides make an equation hold throughout it.
    ///
    /// Where a decimal coefficient blurs the range, as in `0.1 − 0.1 x` at 1, fractions decide.
    pub(crate) fn vanishes(&mut self, row: usize, domain: &[Interval]) -> bool {
        let (residual, defined) = self.residual(row, domain);
        let mut variables = self.tape.rows()[row].variables().iter();
        defined
            && (residual == Interval::ZERO
                || variables.any(|var| domain[var.index()].is_point())
                    && self.constraints[row].residual().vanishes_on(domain))
    }
}

/// The double with the shortest mantissa in a bounded interval: the likeliest exact value.
pub(crate) fn simplest(side: Interval) -> f64 {
    if side.contains(0.0) {
        return 0.0;
    }
    let (near, far) = (side.mig().to_bits(), side.mag().to_bits());
    // Clears the far end's bits below the first in which it differs from the double before `near`.
    let cleared = ((near - 1) ^ far).ilog2();
    f64::from_bits(far >> cleared << cleared).copysign(side.lo())
}

/// Whether a narrow side holds a double with so few digits that it is unlikely to do so by chance.
pub(crate) fn has_short_double(side: Interval) -> bool {
    let x = simplest(side);
    // Doubles that are as short as `x` lie this far apart.
    let spacing = x.abs() * f64::EPSILON * f64::from(x.to_bits().trailing_zeros().min(32)).exp2();
    side.width() <= 1e-3 * spacing || x == 0.0
}
