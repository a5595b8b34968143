//! Piecewise linear and piecewise constant functions. None of them rounds.

use crate::Interval;
use crate::lanes::Lanes;

/// -1, 0 or 1; NaN for NaN.
#[inline]
pub(crate) fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

impl Interval {
    /// The range of `|x|`.
    #[inline]
    pub fn abs(self) -> Self {
        let minus_least = Lanes::ZERO.min(self.0.min(self.0.swap()));
        Self(minus_least.first_with_second_of(self.0.max(self.0.swap())))
    }

    /// The hull of the signs, with `sign(0) = 0`.
    #[inline]
    pub fn sign(self) -> Self {
        Self::new(sign(self.lo()), sign(self.hi()))
    }

    /// The hull of the members rounded down to integers.
    #[inline]
    pub fn floor(self) -> Self {
        Self::new(self.lo().floor(), self.hi().floor())
    }

    /// The hull of the members rounded up to integers.
    #[inline]
    pub fn ceil(self) -> Self {
        -(-self).floor()
    }

    /// The hull of the members that are integers.
    #[inline]
    pub(crate) fn integers(self) -> Self {
        Self::new(self.lo().ceil(), self.hi().floor())
    }

    /// The range of the lesser of two members.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        Self(
            a.max(b)
                .first_with_second_of(a.min(b))
                .nan_where(a.unordered(b)),
        )
    }

    /// The range of the greater of two members.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        -(-self).min(-other)
    }
}
