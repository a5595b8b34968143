//! The rounded operations under the verifier, which come from one of two libraries.

use std::ops::{Add, Div, Mul, Neg, Sub};

use boxwood_interval::Interval;
use boxwood_interval::Unary;

#[cfg(feature = "inari")]
pub(crate) use crate::inari::Inari as Chosen;

/// Operations that enclose their values at the points where they are defined.
///
/// [`Interval`] only carries the two bounds. Sums, products and quotients must be the tightest
/// possible, since a solution on a boundary is recognised by an exact zero.
pub(crate) trait Arithmetic {
    const NAME: &str;
    fn add(a: Interval, b: Interval) -> Interval;
    fn mul(a: Interval, b: Interval) -> Interval;
    fn div(a: Interval, b: Interval) -> Interval;
    fn powi(a: Interval, n: i32) -> Interval;
    fn pow(a: Interval, b: Interval) -> Interval;
    fn atan2(a: Interval, b: Interval) -> Interval;
    fn unary(function: Unary, a: Interval) -> Interval;
}

#[cfg(not(feature = "inari"))]
pub(crate) use own::Own as Chosen;

#[cfg(not(feature = "inari"))]
mod own {
    use boxwood_interval::tight;

    use super::{Arithmetic, Interval, Unary};

    pub(crate) struct Own;

    impl Arithmetic for Own {
        const NAME: &str = "Boxwood's";

        fn add(a: Interval, b: Interval) -> Interval {
            tight::add(a, b)
        }

        fn mul(a: Interval, b: Interval) -> Interval {
            tight::mul(a, b)
        }

        fn div(a: Interval, b: Interval) -> Interval {
            tight::div(a, b)
        }

        fn powi(a: Interval, n: i32) -> Interval {
            tight::powi(a, n)
        }

        fn pow(a: Interval, b: Interval) -> Interval {
            a.pow(b)
        }

        fn atan2(a: Interval, b: Interval) -> Interval {
            a.atan2(b)
        }

        fn unary(function: Unary, a: Interval) -> Interval {
            match function {
                Unary::Sqrt => tight::sqrt(a),
                Unary::Recip => tight::div(Interval::ONE, a),
                _ => function.eval(a),
            }
        }
    }
}

/// An interval whose operators are those of the chosen arithmetic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Real(pub(crate) Interval);

impl Real {
    pub(crate) const ZERO: Self = Self(Interval::ZERO);
    pub(crate) const ONE: Self = Self(Interval::ONE);
    pub(crate) const EMPTY: Self = Self(Interval::EMPTY);
    pub(crate) const ENTIRE: Self = Self(Interval::ENTIRE);
    pub(crate) const NON_NEGATIVE: Self = Self(Interval::NON_NEGATIVE);

    pub(crate) fn new(lo: f64, hi: f64) -> Self {
        Self(Interval::new(lo, hi))
    }

    pub(crate) fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    pub(crate) fn lo(self) -> f64 {
        self.0.lo()
    }

    pub(crate) fn hi(self) -> f64 {
        self.0.hi()
    }

    /// A point inside: zero if that is one, since exact zeros make exact results.
    pub(crate) fn centre(self) -> Self {
        let around_zero = self.lo() < 0.0 && 0.0 < self.hi();
        let balanced = self.0.mid().abs() < 0.25 * self.0.width();
        Self::point(if around_zero && balanced {
            0.0
        } else {
            self.0.mid()
        })
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn has_zero(self) -> bool {
        self.0.contains(0.0)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0.is_subset_of(other.0)
    }

    pub(crate) fn meet(self, other: Self) -> Self {
        Self(self.0.intersect(other.0))
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self(self.0.hull(other.0))
    }

    pub(crate) fn signed_parts(self) -> [Self; 2] {
        [
            self.meet(Self::NON_NEGATIVE),
            self.meet(-Self::NON_NEGATIVE),
        ]
    }

    pub(crate) fn powi(self, n: i32) -> Self {
        Self(Chosen::powi(self.0, n))
    }

    pub(crate) fn pow(self, exponent: Self) -> Self {
        Self(Chosen::pow(self.0, exponent.0))
    }

    pub(crate) fn atan2(self, x: Self) -> Self {
        Self(Chosen::atan2(self.0, x.0))
    }

    pub(crate) fn apply(self, function: Unary) -> Self {
        Self(Chosen::unary(function, self.0))
    }
}

impl Neg for Real {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.hi(), -self.lo())
    }
}

impl Add for Real {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(Chosen::add(self.0, other.0))
    }
}

impl Sub for Real {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(Chosen::add(self.0, other.neg().0))
    }
}

impl Mul for Real {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(Chosen::mul(self.0, other.0))
    }
}

impl Div for Real {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        Self(Chosen::div(self.0, other.0))
    }
}
