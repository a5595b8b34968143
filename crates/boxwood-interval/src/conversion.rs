//! Lossless conversions to and from inari's intervals.

use crate::Interval;

impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        // inari's empty interval has the bounds +∞ and -∞.
        Self::new(x.inf(), x.sup())
    }
}

impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        // Only our empty interval's NaN bounds are refused.
        Self::try_from((x.lo(), x.hi())).unwrap_or(Self::EMPTY)
    }
}
