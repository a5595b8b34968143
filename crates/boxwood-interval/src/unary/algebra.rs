//! The operations in which the formulas of derivatives are written.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::{Interval, Unary};

/// Values in which [`Unary::derivative_formula`] can be worked out, such as intervals or symbolic
/// expressions.
pub trait Algebra:
    Clone
    + From<f64>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    /// The square.
    fn squared(self) -> Self;

    /// A function's value.
    fn apply(self, function: Unary) -> Self;
}

impl Algebra for Interval {
    #[inline]
    fn squared(self) -> Self {
        self.sqr()
    }

    #[inline(always)]
    fn apply(self, function: Unary) -> Self {
        function.eval(self)
    }
}

/// A value with its derivative: a formula worked out in these is differentiated once more.
#[derive(Clone, Copy)]
pub(super) struct Dual {
    value: Interval,
    slope: Interval,
}

impl Dual {
    pub(super) fn new(value: Interval, slope: Interval) -> Self {
        Self { value, slope }
    }

    pub(super) fn slope(self) -> Interval {
        self.slope
    }
}

impl Algebra for Dual {
    fn squared(self) -> Self {
        Self::new(self.value.sqr(), 2.0 * self.value * self.slope)
    }

    fn apply(self, function: Unary) -> Self {
        let y = function.eval(self.value);
        Self::new(y, function.derivative(self.value, y) * self.slope)
    }
}

impl From<f64> for Dual {
    fn from(constant: f64) -> Self {
        Self::new(constant.into(), Interval::ZERO)
    }
}

impl Neg for Dual {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.value, -self.slope)
    }
}

impl Add for Dual {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.value + other.value, self.slope + other.slope)
    }
}

impl Sub for Dual {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.value - other.value, self.slope - other.slope)
    }
}

impl Mul for Dual {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let slope = self.slope * other.value + self.value * other.slope;
        Self::new(self.value * other.value, slope)
    }
}

impl Div for Dual {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let quotient = self.value / other.value;
        Self::new(
            quotient,
            (self.slope - quotient * other.slope) / other.value,
        )
    }
}
