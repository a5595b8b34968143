//! What doubles can tell of a constraint at one spot.

use boxwood_dag::Evaluator;
use boxwood_interval::{Interval, Regularity};

/// A spot is this share of its magnitude wide: half the digits of a double. Where pruning needs boxes
/// that small, it would take thousands of them for each power of two.
pub(crate) const SPOT: f64 = 1e-8;
/// Values beyond these count as out of range. The margin lets the edge of such a zone be traced roughly.
const LARGEST: f64 = 1e300;
const SMALLEST: f64 = 1e-290;

/// The side of a spot at `x`. It is never more than a small part of its box's side.
pub(crate) fn spot(x: f64, radius: f64, side: Interval) -> Interval {
    let radius = radius.min(1e-3 * side.width());
    Interval::new(x.next_down(), x.next_up()).inflate(radius)
}

/// In the order of how little can be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sight {
    /// The residual has a sign, or is undefined.
    Clear,
    /// Rounding, an interval constant, a pole or a jump hides its sign.
    Faint,
    /// It is too small for doubles.
    Underflow,
    /// Some value on the way to it is too large for doubles.
    Overflow,
}

impl Sight {
    /// An overflow anywhere hides a spot. Short of that, one clear constraint is something to go on.
    pub(crate) fn of_all(sights: impl Iterator<Item = Self>) -> Self {
        let (best, worst) = sights.fold((Self::Overflow, Self::Clear), |(best, worst), sight| {
            (best.min(sight), worst.max(sight))
        });
        if best == Self::Clear && worst != Self::Overflow {
            best
        } else {
            worst
        }
    }

    /// Evaluates a constraint on a spot.
    pub(crate) fn of(evaluator: &mut Evaluator, row: usize, spot: &[Interval]) -> Self {
        let residual = evaluator.evaluate_row(row, spot);
        if residual.is_empty() {
            return Self::Clear;
        }
        let is_defined = evaluator.regularity(row) >= Regularity::Defined;
        let (row, ranges) = (&evaluator.tape().rows()[row], evaluator.ranges());
        let sides = || row.variables().iter().map(|var| spot[var.index()]);
        // At a pole, the values are large on one part of the spot only.
        let is_large =
            |range: Interval| (if is_defined { range.mag() } else { range.mig() }) > LARGEST;
        if row
            .slots()
            .iter()
            .map(|slot| ranges[slot.index()])
            .chain(sides())
            .any(is_large)
        {
            Self::Overflow
        } else if residual.mag() < SMALLEST
            && !residual.is_point()
            && sides().all(|side| !side.contains(0.0))
        {
            Self::Underflow
        } else if residual.mig() <= residual.width() / 8.0 {
            Self::Faint
        } else {
            Self::Clear
        }
    }
}
