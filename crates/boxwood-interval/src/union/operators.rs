//! Arithmetic on unions, piece by piece.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::IntervalUnion;
use crate::{Binary, Interval};

impl Neg for IntervalUnion {
    type Output = Self;

    fn neg(self) -> Self {
        self.iter().map(Neg::neg).collect()
    }
}

impl Add for IntervalUnion {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.pairs(&other).map(|(a, b)| a + b).collect()
    }
}

impl Sub for IntervalUnion {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for IntervalUnion {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.pairs(&other).map(|(a, b)| a * b).collect()
    }
}

impl Div for IntervalUnion {
    type Output = Self;

    /// Encloses `{a / b : b ≠ 0}`, keeping the gap that a divisor around zero leaves.
    fn div(self, divisor: Self) -> Self {
        self.eval_binary(Binary::Div, &divisor)
    }
}

impl IntervalUnion {
    /// Encloses `{x : b·x = a}` by two-piece divisions. This is the reverse of a product.
    pub fn div_relational(&self, divisor: &Self) -> Self {
        self.pairs(divisor)
            .flat_map(|(a, b)| a.div_two_piece(b))
            .collect()
    }
}

/// Derives an operator's forms with an interval on the right.
macro_rules! mixed_forms {
    ($($Op:ident $op:ident),*) => {$(
        impl $Op<Interval> for IntervalUnion {
            type Output = Self;

            fn $op(self, other: Interval) -> Self {
                self.$op(Self::from(other))
            }
        }
    )*};
}

mixed_forms!(Add add, Sub sub, Mul mul, Div div);
