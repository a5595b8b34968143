//! Powers and roots.

use crate::dyadic::decompose;
use crate::exponential::odd;
use crate::lanes::Lanes;
use crate::{Interval, tight};

/// Multiplies the magnitudes of two powers of the same lanes, keeping their signs.
#[inline]
fn mul_powers(a: Lanes, b: Lanes) -> Lanes {
    a.mul(b.abs()).step_up_signed(a)
}

impl Interval {
    /// Encloses `x²`.
    #[inline]
    pub fn sqr(self) -> Self {
        let size = self.abs().0;
        Self(mul_powers(size, size))
    }

    /// Encloses `√x`.
    #[inline]
    pub fn sqrt(self) -> Self {
        Self(self.intersect(Self::NON_NEGATIVE).0.signed_sqrt().step_up())
    }

    /// Encloses the real cube root, exactly where that is a double.
    pub fn cbrt(self) -> Self {
        self.increasing(|x| {
            let nearest = pxfm::f_cbrt(x);
            // The cube of a number of more than 18 bits is no double.
            let is_short = x.is_finite() && nearest.to_bits().trailing_zeros() >= 35;
            if is_short && tight::powi(nearest.into(), 3) == x.into() {
                nearest.into()
            } else {
                odd(|_| nearest, x)
            }
        })
    }

    /// Encloses `xⁿ`, with `0⁰ = 1`.
    #[inline]
    pub fn powi(self, n: i32) -> Self {
        match n {
            0 if self.is_empty() => self,
            0 => Self::ONE,
            1.. => self.powu(n.unsigned_abs()),
            _ => self.recip_power(n.unsigned_abs()),
        }
    }

    /// Encloses `xⁿ` for `n ≥ 1`.
    #[inline]
    fn powu(self, n: u32) -> Self {
        // What is left is increasing and odd, so each lane can be raised by itself.
        let base = if n.is_multiple_of(2) {
            self.abs().0
        } else {
            self.0
        };
        let mut power = base;
        for bit in (0..n.ilog2()).rev() {
            power = mul_powers(power, power);
            if n >> bit & 1 == 1 {
                power = mul_powers(power, base);
            }
        }
        Self(power)
    }

    /// Encloses `x⁻ⁿ` for `n ≥ 1`. Inverting first spares results in range an overflow on the way.
    fn recip_power(self, n: u32) -> Self {
        if n.is_multiple_of(2) {
            self.abs()
        } else {
            self
        }
        .recip()
        .powu(n)
    }

    /// Encloses the real `n`th root for `n ≥ 1`: the non-negative one if `n` is even.
    #[inline]
    pub(crate) fn root(self, mut n: u32) -> Self {
        let mut x = self;
        while n.is_multiple_of(2) {
            (x, n) = (x.sqrt(), n / 2);
        }
        match n {
            1 => x,
            3 => x.increasing(|x| odd(pxfm::f_cbrt, x)),
            _ => x.increasing(|x| odd_root(x, n)),
        }
    }

    /// Encloses `xʸ`, which is defined where `x > 0`, or `x = 0` and `y > 0`.
    pub fn pow(self, exponent: Self) -> Self {
        if self.hi() == 0.0 && exponent.hi() > 0.0 {
            Self::ZERO
        } else {
            (exponent * self.ln()).exp()
        }
    }
}

/// Encloses the `n`th root of `x`, or its limit, for odd `n`.
fn odd_root(x: f64, n: u32) -> Interval {
    if x == 0.0 {
        return Interval::ZERO;
    }
    let size = x.abs().min(f64::MAX);
    // Taking out 2^(nk), exactly, keeps the logarithm small, and so its absolute error.
    let (integer, exponent) = decompose(size);
    let k = (exponent + i64::from(integer.ilog2())) / i64::from(n);
    let two_to = |e: i64| match e {
        -1022.. => f64::from_bits(((e + 1023) as u64) << 52),
        _ => f64::from_bits(1 << (e + 1074)),
    };
    let rest = size / two_to(k * i64::from(n));
    let root =
        checked_root(rest, n).unwrap_or_else(|| (Interval::point(rest).ln() / f64::from(n)).exp());
    let hi = if x.is_finite() {
        root.hi() * two_to(k)
    } else {
        f64::INFINITY
    };
    let root = Interval::new(root.lo() * two_to(k), hi);
    if x > 0.0 { root } else { -root }
}

/// Encloses the `n`th root of `x > 0`, for odd `n`, if a floating-point guess can be confirmed.
fn checked_root(x: f64, n: u32) -> Option<Interval> {
    const MARGIN: f64 = 2.0 * f64::EPSILON;
    let guess = pxfm::f_pow(x, 1.0 / f64::from(n));
    let (lo, hi) = (guess * (1.0 - MARGIN), guess * (1.0 + MARGIN));
    // Lanes are raised separately and rounded up, so this proves loⁿ ≤ x and -hiⁿ ≤ -x.
    let powers = Interval(Lanes::new(lo, -hi)).powu(n).0;
    powers
        .le(Lanes::new(x, -x))
        .all()
        .then(|| Interval::new(lo, hi))
}
