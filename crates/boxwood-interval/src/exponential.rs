//! The exponential, the logarithms, and the hyperbolic functions with their inverses.

use crate::Interval;
use crate::round::around;

const AT_LEAST_ONE: Interval = Interval::new(1.0, f64::INFINITY);

/// Encloses `f(x)` for a `pxfm` function that has the sign of `x`.
#[inline]
pub(crate) fn odd(f: impl Fn(f64) -> f64, x: f64) -> Interval {
    if x == 0.0 {
        Interval::ZERO
    } else if x > 0.0 {
        around(f(x)).intersect(Interval::NON_NEGATIVE)
    } else {
        around(f(x)).intersect(Interval::NON_POSITIVE)
    }
}

/// Encloses `f(x)` for a `pxfm` function that vanishes at 1.
#[inline]
pub(crate) fn zero_at_one(f: impl Fn(f64) -> f64, x: f64) -> Interval {
    if x == 1.0 {
        Interval::ZERO
    } else {
        around(f(x))
    }
}

/// Encloses a logarithm that was computed as `nearest`, and may be known to be an integer.
fn exact_if(is_integer: bool, nearest: f64) -> Interval {
    if is_integer {
        Interval::point(nearest.round())
    } else {
        around(nearest)
    }
}

impl Interval {
    /// The range of an increasing function, given its enclosure `at` a bound.
    #[inline]
    pub(crate) fn increasing(self, at: impl Fn(f64) -> Self) -> Self {
        if self.is_empty() {
            self
        } else if self.is_point() {
            at(self.hi())
        } else {
            Self(at(self.lo()).0.first_with_second_of(at(self.hi()).0))
        }
    }

    /// Encloses `eˣ`.
    pub fn exp(self) -> Self {
        self.increasing(|x| {
            if x == 0.0 {
                return Self::ONE;
            }
            let y = around(pxfm::f_exp(x));
            if x > 0.0 {
                y.intersect(AT_LEAST_ONE)
            } else {
                // As with products, an upper bound is never left subnormal.
                Self::new(y.lo().max(0.0), y.hi().clamp(f64::MIN_POSITIVE, 1.0))
            }
        })
    }

    /// Encloses the natural logarithm.
    pub fn ln(self) -> Self {
        self.logarithm(|x| zero_at_one(pxfm::f_log, x))
    }

    /// Encloses the logarithm to base 2, exactly at a normal power of 2.
    pub fn log2(self) -> Self {
        self.logarithm(|x| {
            let is_power = x.is_normal() && x.to_bits() << 12 == 0;
            exact_if(is_power, pxfm::f_log2(x))
        })
    }

    /// Encloses the logarithm to base 10, exactly at a power of 10.
    pub fn log10(self) -> Self {
        self.logarithm(|x| {
            // The powers of 10 that are doubles end at 10²².
            let y = pxfm::f_log10(x);
            let is_power =
                (0.0..=22.0).contains(&y) && y == y.floor() && x == 10u128.pow(y as u32) as f64;
            exact_if(is_power, y)
        })
    }

    /// The range of a logarithm, given its enclosure `at` a bound.
    #[inline]
    fn logarithm(self, at: impl Fn(f64) -> Self) -> Self {
        if self.hi() <= 0.0 {
            return Self::EMPTY;
        }
        self.intersect(Self::NON_NEGATIVE).increasing(at)
    }

    /// Encloses the hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.increasing(|x| odd(pxfm::f_sinh, x))
    }

    /// Encloses the hyperbolic cosine.
    pub fn cosh(self) -> Self {
        let at = |x| {
            if x == 0.0 {
                Self::ONE
            } else {
                around(pxfm::f_cosh(x))
            }
        };
        self.abs().increasing(at).intersect(AT_LEAST_ONE)
    }

    /// Encloses the hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.increasing(|x| odd(pxfm::f_tanh, x))
            .intersect(Self::UNIT)
    }

    /// Encloses the inverse hyperbolic sine.
    pub fn asinh(self) -> Self {
        self.increasing(|x| odd(pxfm::f_asinh, x))
    }

    /// Encloses the inverse hyperbolic cosine, which is defined from 1 up.
    pub fn acosh(self) -> Self {
        self.intersect(AT_LEAST_ONE)
            .increasing(|x| zero_at_one(pxfm::f_acosh, x))
    }

    /// Encloses the inverse hyperbolic tangent, which is defined strictly between -1 and 1.
    pub fn atanh(self) -> Self {
        if self.mig() >= 1.0 {
            return Self::EMPTY;
        }
        self.intersect(Self::UNIT)
            .increasing(|x| odd(pxfm::f_atanh, x))
    }
}
