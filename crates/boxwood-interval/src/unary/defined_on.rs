//! The domains of the functions, as data.

use crate::{Interval, Regularity, Unary};

/// The set of numbers `x` on which a function is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DefinedOn {
    /// Every real number.
    All,
    /// `x ≥ bound`.
    AtLeast(f64),
    /// `x > bound`.
    Above(f64),
    /// `|x| ≤ bound`.
    SizeAtMost(f64),
    /// `|x| < bound`.
    SizeBelow(f64),
    /// `x ≠ 0`.
    NonZero,
    /// Where this other function, which is defined everywhere, is not zero.
    AllButZerosOf(Unary),
    /// Everywhere but at 0, −1, −2, …
    AllButNonPositiveIntegers,
}

impl DefinedOn {
    /// The least interval that holds the set.
    #[inline]
    pub const fn hull(self) -> Interval {
        match self {
            Self::AtLeast(bound) | Self::Above(bound) => Interval::new(bound, f64::INFINITY),
            Self::SizeAtMost(bound) | Self::SizeBelow(bound) => Interval::new(-bound, bound),
            _ => Interval::ENTIRE,
        }
    }

    /// Whether `x` may hold one of the isolated points that the set leaves out.
    #[inline]
    pub(super) fn may_have_pole(self, x: Interval) -> bool {
        match self {
            Self::NonZero => x.has_zero(),
            Self::AllButZerosOf(function) => function.eval(x).has_zero(),
            Self::AllButNonPositiveIntegers => x.lo().ceil() <= x.hi().min(0.0),
            _ => false,
        }
    }

    /// What holds on `x` of a function that is continuous on the set and smooth inside it.
    #[inline]
    pub(super) fn regularity(self, x: Interval) -> Regularity {
        use Regularity::{Continuous, Smooth, Unknown};
        match self {
            Self::AtLeast(bound) | Self::Above(bound) if x.lo() > bound => Smooth,
            Self::SizeAtMost(bound) | Self::SizeBelow(bound) if x.mag() < bound => Smooth,
            Self::AtLeast(bound) if x.lo() == bound => Continuous,
            Self::SizeAtMost(bound) if x.mag() == bound => Continuous,
            Self::AtLeast(_) | Self::Above(_) | Self::SizeAtMost(_) | Self::SizeBelow(_) => Unknown,
            _ if self.may_have_pole(x) => Unknown,
            _ => Smooth,
        }
    }
}
