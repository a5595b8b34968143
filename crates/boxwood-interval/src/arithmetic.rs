//! Sums, products and the divisions.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::Interval;
use crate::lanes::Lanes;

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.swap())
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        // No lane is ever -∞, so ∞ - ∞ cannot arise; and a sum that rounds to zero is exact.
        Self(self.0.add(other.0).step_up())
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (minus_lo, hi) = (self.0.both_first(), self.0.both_second());
        let (flipped, straight) = (other.0.swap(), other.0);
        // The four corner products, negated in the first lane. 0·∞ counts as 0.
        let p = minus_lo.mul(flipped).nan_to_zero();
        let q = hi.mul(straight).nan_to_zero();
        // Rounding to nearest is symmetric, so each lane can borrow the other's two corners.
        let extreme = p.max(q).max(p.min(q).swap().neg());
        // A lane is truly positive just when both factors of its `p` or of its `q` are.
        let sign = minus_lo.min(flipped).max(hi.min(straight));
        Self(
            extreme
                .step_up_signed(sign)
                .nan_where(self.0.unordered(other.0)),
        )
    }
}

impl Div for Interval {
    type Output = Self;

    /// The hull of `{a / b : b ≠ 0}`, as in IEEE 1788; Vu's ÷∅.
    ///
    /// This evaluates a quotient. To solve `a = b·x` for `x` use [`Interval::div_relational`].
    #[inline]
    fn div(self, divisor: Self) -> Self {
        let (below, above) = (divisor.0.first() > 0.0, divisor.0.second() > 0.0);
        if below != above {
            self.div_one_signed(divisor)
        } else if !below || self.is_empty() {
            Self::EMPTY
        } else if self == Self::ZERO {
            Self::ZERO
        } else {
            Self::ENTIRE
        }
    }
}

impl Interval {
    /// Whether 0 is a member.
    #[inline]
    pub(crate) fn has_zero(self) -> bool {
        Lanes::ZERO.le(self.0).all()
    }

    /// Division by an interval that is not [0, 0] and has no members of opposite signs.
    #[inline]
    pub(crate) fn div_one_signed(self, divisor: Self) -> Self {
        let negative = Lanes::ZERO.lt(divisor.0.both_first());
        let a = negative.select(self.0.swap(), self.0);
        let size = divisor.0.abs();
        let (least, greatest) = (size.min(size.swap()), size.max(size.swap()));
        // Only a positive lane meets `least`, which is finite, and only a finite one meets
        // `greatest`, which is positive: neither 0/0 nor ∞/∞ can arise.
        let b = Lanes::ZERO.lt(a).select(least, greatest);
        Self(a.div(b).step_up_signed(a))
    }

    /// Encloses `1 / x`.
    #[inline]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    /// The hull of `{x : b·x = a}`; Vu's ÷⋆. All reals if both operands hold 0, else the same as `/`.
    #[inline]
    pub fn div_relational(self, divisor: Self) -> Self {
        if self.has_zero() & divisor.has_zero() {
            Self::ENTIRE
        } else {
            self / divisor
        }
    }

    /// Division that takes `a / 0` to be any real; Vu's ÷ℝ. All reals if the divisor holds 0.
    #[inline]
    pub fn div_total(self, divisor: Self) -> Self {
        if divisor.has_zero() & !self.is_empty() {
            Self::ENTIRE
        } else {
            self / divisor
        }
    }

    /// Encloses `{x : b·x = a}` by up to two intervals, in ascending order. Missing pieces are
    /// empty and come last.
    #[inline]
    pub fn div_two_piece(self, divisor: Self) -> [Self; 2] {
        if self.has_zero() || !Lanes::ZERO.lt(divisor.0).all() {
            return [self.div_relational(divisor), Self::EMPTY];
        }
        let by_negative = self.div_one_signed(Self::new(divisor.lo(), 0.0));
        let by_positive = self.div_one_signed(Self::new(0.0, divisor.hi()));
        if self.lo() > 0.0 {
            [by_negative, by_positive]
        } else {
            [by_positive, by_negative]
        }
    }
}

/// Derives an operator's assigning form and its forms with a double, read as [`Interval::point`].
macro_rules! mixed_forms {
    ($($Op:ident $op:ident $Assign:ident $assign:ident),*) => {$(
        impl $Op<f64> for Interval {
            type Output = Self;

            #[inline]
            fn $op(self, other: f64) -> Self {
                self.$op(Self::point(other))
            }
        }

        impl $Op<Interval> for f64 {
            type Output = Interval;

            #[inline]
            fn $op(self, other: Interval) -> Interval {
                Interval::point(self).$op(other)
            }
        }

        impl $Assign for Interval {
            #[inline]
            fn $assign(&mut self, other: Self) {
                *self = self.$op(other);
            }
        }

        impl $Assign<f64> for Interval {
            #[inline]
            fn $assign(&mut self, other: f64) {
                *self = self.$op(other);
            }
        }
    )*};
}

mixed_forms!(
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign
);

impl Sum for Interval {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::ZERO)
    }
}

impl<'a> Sum<&'a Self> for Interval {
    #[inline]
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.copied().sum()
    }
}

impl Product for Interval {
    #[inline]
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.reduce(Mul::mul).unwrap_or(Self::ONE)
    }
}
