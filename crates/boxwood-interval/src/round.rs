//! Cheap upper and lower bounds on operations between doubles.
//!
//! Each is the neighbour of the result rounded to nearest, except that exact zeros and signs are
//! kept. Overflow gives ±∞ outward and ±`f64::MAX` inward, 0·∞ is 0, and NaN propagates.

/// An upper bound on `a + b`.
#[inline]
pub fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    if sum == 0.0 { sum } else { sum.next_up() }
}

/// A lower bound on `a + b`.
#[inline]
pub fn add_down(a: f64, b: f64) -> f64 {
    -add_up(-a, -b)
}

/// An upper bound on `a - b`.
#[inline]
pub fn sub_up(a: f64, b: f64) -> f64 {
    add_up(a, -b)
}

/// A lower bound on `a - b`.
#[inline]
pub fn sub_down(a: f64, b: f64) -> f64 {
    add_down(a, -b)
}

/// An upper bound on `a · b`.
#[inline]
pub fn mul_up(a: f64, b: f64) -> f64 {
    if (a == 0.0 && !b.is_nan()) || (b == 0.0 && !a.is_nan()) {
        0.0
    } else {
        above_nonzero(a * b)
    }
}

/// A lower bound on `a · b`.
#[inline]
pub fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// An upper bound on `a / b`.
#[inline]
pub fn div_up(a: f64, b: f64) -> f64 {
    if a == 0.0 {
        a / b
    } else {
        above_nonzero(a / b)
    }
}

/// A lower bound on `a / b`.
#[inline]
pub fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

/// An upper bound on a nonzero value that rounds to `nearest`, whose sign survives underflow.
#[inline]
fn above_nonzero(nearest: f64) -> f64 {
    if nearest.abs() >= f64::MIN_POSITIVE || nearest.is_nan() {
        nearest.next_up()
    } else if nearest.is_sign_positive() {
        f64::MIN_POSITIVE
    } else {
        0.0
    }
}

/// Encloses the true value of a `pxfm` function that returned `nearest`.
///
/// Every function passed here documents an error of at most half an ulp. That is the greatest error
/// found, not a proved bound, so we allow two whole steps.
#[inline]
pub(crate) fn around(nearest: f64) -> crate::Interval {
    use crate::lanes::Lanes;
    if nearest.abs() >= f64::MIN_POSITIVE {
        crate::Interval(Lanes::new(-nearest, nearest).step_up().step_up())
    } else {
        crate::Interval::new(nearest.next_down().next_down(), nearest.next_up().next_up())
    }
}

/// Encloses the true value of one of `pxfm`'s special functions, which returned `nearest`.
///
/// These are less tried than the elementary ones, so we allow eight to sixteen ulps, and an
/// `absolute` error besides. A NaN tells nothing.
pub(crate) fn roughly(nearest: f64, absolute: f64) -> crate::Interval {
    if nearest.is_nan() {
        return crate::Interval::ENTIRE;
    }
    let size = nearest.abs().clamp(f64::MIN_POSITIVE, f64::MAX);
    let margin = 8.0 * f64::EPSILON * size + absolute;
    crate::Interval::new(
        sub_down(nearest.min(f64::MAX), margin),
        add_up(nearest.max(f64::MIN), margin),
    )
}
