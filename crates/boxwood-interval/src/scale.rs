//! Multiplication by a constant that is known in advance.

use std::fmt;

use crate::lanes::{Lanes, Mask};
use crate::{Interval, tight};

/// A bounded, zero-free coefficient, prepared so that multiplying or dividing by it takes about
/// half the work of a general product.
///
/// ```
/// use boxwood_interval::{Interval, Scale};
///
/// let scale = Scale::new(Interval::point(-3.0)).unwrap();
/// assert!(Interval::new(-6.0, -3.0).is_subset_of(scale.apply(Interval::new(1.0, 2.0))));
/// assert!(scale.unapply(Interval::point(6.0)).contains(-2.0));
/// ```
#[derive(Clone, Copy)]
pub struct Scale {
    /// The least and greatest magnitude of the coefficient.
    size: Lanes,
    /// The same for its reciprocal.
    inverse: Lanes,
    negative: Mask,
}

impl Scale {
    /// Prepares `coefficient`, unless it is empty, unbounded or holds 0.
    pub fn new(coefficient: Interval) -> Option<Self> {
        let bounds = |x: Interval| Lanes::new(x.lo(), x.hi());
        (coefficient.is_bounded() && !coefficient.has_zero()).then(|| Self {
            size: bounds(coefficient.abs()),
            inverse: bounds(tight::div(Interval::ONE, coefficient.abs())),
            negative: Mask::splat(coefficient.hi() < 0.0),
        })
    }

    /// The coefficient that was prepared.
    #[inline]
    pub fn coefficient(&self) -> Interval {
        let size = Interval::new(self.size.first(), self.size.second());
        if self.negative.all() { -size } else { size }
    }

    /// Encloses `coefficient · x`.
    #[inline]
    pub fn apply(&self, x: Interval) -> Interval {
        self.multiply(x, self.size)
    }

    /// Encloses `y / coefficient`.
    #[inline]
    pub fn unapply(&self, y: Interval) -> Interval {
        self.multiply(y, self.inverse)
    }

    #[inline]
    fn multiply(&self, x: Interval, size: Lanes) -> Interval {
        let x = self.negative.select(x.0.swap(), x.0);
        // A subnormal's reciprocal may be unbounded. `max` then drops the NaN of 0·∞.
        let product = x.mul(size.both_second()).max(x.mul(size.both_first()));
        Interval(product.step_up_signed(x))
    }
}

impl fmt::Debug for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scale").field(&self.coefficient()).finish()
    }
}

impl PartialEq for Scale {
    fn eq(&self, other: &Self) -> bool {
        self.coefficient() == other.coefficient()
    }
}
