//! Boxes on which doubles cannot tell an equation's sign anywhere.
//!
//! Beyond 10³⁰⁸, `x² − 3x` is ∞ − ∞ at every point, and beyond 28, `x·exp(−x²)` is zero at every
//! point. Splitting such a box would produce nothing but undecided boxes, billions of them.

use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::Interval;

/// How many of a problem's equations have overflowed or underflowed all over a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blind {
    None,
    Some,
    /// All but those that are solved already.
    All,
}

/// A heuristic: a wrong answer costs time or leaves a box undecided, and loses nothing.
#[derive(Debug)]
pub(crate) struct Blindness {
    evaluator: Evaluator,
    equations: Vec<usize>,
    probe: Vec<Interval>,
}

impl Blindness {
    pub(crate) fn new(problem: &Problem) -> Self {
        Self {
            evaluator: Evaluator::new(problem),
            equations: problem.equations().collect(),
            probe: problem.domain(),
        }
    }

    pub(crate) fn of(&mut self, domain: &[Interval]) -> Blind {
        let (mut blind, mut telling) = (false, false);
        for position in 0..self.equations.len() {
            let row = self.equations[position];
            if self.is_blind(row, domain) {
                blind = true;
            } else {
                telling |= !self.is_spent(row, domain);
            }
        }
        match (blind, telling) {
            (false, _) => Blind::None,
            (true, true) => Blind::Some,
            (true, false) => Blind::All,
        }
    }

    /// Whether an equation's variables have all converged, so that no split helps it.
    fn is_spent(&self, row: usize, domain: &[Interval]) -> bool {
        let variables = self.evaluator.tape().rows()[row].variables();
        let mut sides = variables.iter().map(|var| domain[var.index()]);
        sides.all(|side| side.width() < 1e-9 * side.mig() + 1e-12)
    }

    fn is_blind(&mut self, row: usize, domain: &[Interval]) -> bool {
        let range = self.evaluator.evaluate_row(row, domain);
        if range.is_bounded() {
            // With a variable next to zero, a tiny range is no sign of underflow.
            let variables = self.evaluator.tape().rows()[row].variables();
            let mut sides = variables.iter().map(|var| domain[var.index()]);
            return range.mag() < 1e-280
                && !range.is_point()
                && sides.all(|side| side.mag() > 1e-100);
        }
        let probes: [fn(Interval) -> f64; 4] =
            [Interval::lo, Interval::hi, Interval::mid, |side| {
                0f64.clamp(side.lo(), side.hi())
            }];
        probes.into_iter().all(|pick| {
            for var in self.evaluator.tape().rows()[row].variables() {
                self.probe[var.index()] =
                    Interval::point(pick(domain[var.index()]).clamp(f64::MIN, f64::MAX));
            }
            let value = self.evaluator.evaluate_row(row, &self.probe);
            value.contains(0.0) && !value.is_bounded()
        })
    }
}
