//! The two kinds of coefficient: residues, which guess quickly, and fractions, which prove.

use std::hash::Hash;

use num_rational::BigRational;
use num_traits::{Signed, Zero};

pub(super) trait Field: Clone + Eq + Hash {
    fn fraction(numerator: i128, denominator: i128) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    /// Of a number other than zero.
    fn inverse(&self) -> Self;
    fn vanishes(&self) -> bool;
    /// True of exactly one of `x` and `−x`, unless they are zero.
    fn is_below_zero(&self) -> bool;
    /// The work of an operation on this number.
    fn cost(&self) -> usize;

    fn unit() -> Self {
        Self::fraction(1, 1)
    }

    fn power(&self, exponent: u64) -> Self {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(Self::unit(), |x, bit| match exponent >> bit & 1 {
            0 => x.times(&x),
            _ => x.times(&x).times(self),
        })
    }

    /// The value of a finite double.
    fn double(x: f64) -> Self {
        let (mantissa, exponent, sign) = num_traits::float::FloatCore::integer_decode(x);
        let base = if exponent < 0 { (1, 2) } else { (2, 1) };
        let scale = Self::fraction(base.0, base.1).power(exponent.unsigned_abs().into());
        Self::fraction(i128::from(sign) * i128::from(mantissa), 1).times(&scale)
    }
}

/// An integer modulo [`PRIME`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Residue(u64);

pub(super) const PRIME: u64 = (1 << 61) - 1;

impl Residue {
    /// Of a number below twice the prime.
    fn reduced(x: u64) -> Self {
        Self(if x < PRIME { x } else { x - PRIME })
    }
}

impl Field for Residue {
    fn fraction(numerator: i128, denominator: i128) -> Self {
        let of = |n: i128| Self(n.rem_euclid(PRIME.into()) as u64);
        of(numerator).times(&of(denominator).inverse())
    }

    fn unit() -> Self {
        Self(1)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::reduced(self.0 + other.0)
    }

    fn times(&self, other: &Self) -> Self {
        // 2⁶¹ ≡ 1
        let product = u128::from(self.0) * u128::from(other.0);
        Self::reduced((product as u64 & PRIME) + (product >> 61) as u64)
    }

    fn negated(&self) -> Self {
        Self::reduced(PRIME - self.0)
    }

    fn inverse(&self) -> Self {
        if self.0 == 1 || self.0 == PRIME - 1 {
            *self
        } else {
            self.power(PRIME - 2)
        }
    }

    fn vanishes(&self) -> bool {
        self.0 == 0
    }

    fn is_below_zero(&self) -> bool {
        self.0 > PRIME / 2
    }

    fn cost(&self) -> usize {
        1
    }
}

impl Field for BigRational {
    fn fraction(numerator: i128, denominator: i128) -> Self {
        Self::new(numerator.into(), denominator.into())
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn inverse(&self) -> Self {
        self.recip()
    }

    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn is_below_zero(&self) -> bool {
        self.is_negative()
    }

    fn cost(&self) -> usize {
        let words = 1 + (self.numer().bits() + self.denom().bits()) as usize / 64;
        words.saturating_mul(words)
    }
}
