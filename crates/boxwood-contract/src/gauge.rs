//! The test that keeps a fixpoint loop going.

use boxwood_interval::Interval;

use crate::reduction;

/// A range that holds zero may keep a loop going for this many rounds, divided by the loss asked for.
const ROUNDS: f64 = 4.0;

/// Tells whether a range has shrunk enough for another round. It has no scale of its own.
///
/// A range that excludes zero runs out of digits. One that closes in on zero could go on through
/// three hundred orders of magnitude, so it counts only during a loop's first rounds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gauge {
    kept: f64,
    steps: usize,
}

impl Gauge {
    /// For a loop that asks for a loss of more than `ratio`, and makes this many steps in a round.
    pub(crate) fn new(ratio: f64, steps: usize) -> Self {
        Self {
            kept: 1.0 - ratio,
            steps: (ROUNDS / ratio.max(1e-3)) as usize * steps,
        }
    }

    /// Allows for news that must first travel along a chain of this length.
    pub(crate) fn along(self, chain: usize) -> Self {
        Self {
            steps: self.steps + chain,
            ..self
        }
    }

    /// The same loop, asking for another loss.
    pub(crate) fn asking(self, ratio: f64) -> Self {
        Self {
            kept: 1.0 - ratio,
            ..self
        }
    }

    pub(crate) fn step(&mut self) {
        self.steps = self.steps.saturating_sub(1);
    }

    /// Whether a range that holds zero still counts.
    #[inline(always)]
    pub(crate) fn is_fresh(self) -> bool {
        self.steps > 0
    }

    #[inline(always)]
    pub(crate) fn shrank(self, before: Interval, after: Interval) -> bool {
        let old = before.hi() - before.lo();
        if old < f64::INFINITY {
            after.hi() - after.lo() < self.kept * old && (self.is_fresh() || !after.contains(0.0))
        } else {
            reduction(before, after) > 1.0 - self.kept
        }
    }
}
