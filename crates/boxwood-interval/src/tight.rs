//! Correctly rounded operations: the tightest interval that holds the exact result.
//!
//! Exact results stay points, which matters when folding constants. These are several times
//! slower than the operators.
//!
//! ```
//! use boxwood_interval::{Interval, tight};
//!
//! let (two, three) = (Interval::point(2.0), Interval::point(3.0));
//! assert_eq!(tight::mul(two, three), Interval::point(6.0));
//! assert!(!(two * three).is_point());
//! ```

use std::cmp::Ordering;

use crate::Interval;
use crate::dyadic::{self, compare_product};

/// The tightest enclosure of `a + b`.
#[inline]
pub fn add(a: Interval, b: Interval) -> Interval {
    Interval::new(-add_up(-a.lo(), -b.lo()), add_up(a.hi(), b.hi()))
}

/// The tightest enclosure of `a - b`.
#[inline]
pub fn sub(a: Interval, b: Interval) -> Interval {
    add(a, -b)
}

/// The tightest enclosure of `a · b`.
pub fn mul(a: Interval, b: Interval) -> Interval {
    if a.is_empty() || b.is_empty() {
        return Interval::EMPTY;
    }
    let upper = |a: Interval| {
        let with = |x| mul_up(x, b.lo()).max(mul_up(x, b.hi()));
        with(a.lo()).max(with(a.hi()))
    };
    Interval::new(-upper(-a), upper(a))
}

/// The tightest enclosure of `{a / b : b ≠ 0}`.
pub fn div(a: Interval, b: Interval) -> Interval {
    let by_positive_part = |a: Interval, b: Interval| {
        if a.is_empty() || b.is_empty() || b.hi() <= 0.0 {
            return Interval::EMPTY;
        }
        let least = if b.lo() > 0.0 { b.lo() } else { 0.0 };
        let upper = |x: f64| div_up(x, if x > 0.0 { least } else { b.hi() });
        Interval::new(-upper(-a.lo()), upper(a.hi()))
    };
    by_positive_part(a, b).hull(by_positive_part(-a, -b))
}

/// The tightest enclosure of `√x`.
pub fn sqrt(x: Interval) -> Interval {
    let root = |x: f64| {
        let nearest = x.sqrt();
        match x.is_finite().then(|| compare_product(nearest, nearest, x)) {
            Some(Ordering::Less) => (nearest, nearest.next_up()),
            Some(Ordering::Greater) => (nearest.next_down(), nearest),
            _ => (nearest, nearest),
        }
    };
    let x = x.intersect(Interval::NON_NEGATIVE);
    Interval::new(root(x.lo()).0, root(x.hi()).1)
}

/// The tightest enclosure of `xⁿ`, with `0⁰ = 1`.
pub fn powi(x: Interval, n: i32) -> Interval {
    if n == 0 || x.is_empty() {
        return x.powi(n);
    }
    let of_positive_part = |x: Interval| {
        let x = x.intersect(Interval::NON_NEGATIVE);
        if x.is_empty() {
            return x;
        }
        let (least, greatest) = if n > 0 {
            (x.lo(), x.hi())
        } else {
            (x.hi(), x.lo())
        };
        Interval::new(dyadic::power(least, n).0, dyadic::power(greatest, n).1)
    };
    let mirrored = of_positive_part(-x);
    of_positive_part(x).hull(if n % 2 == 0 { mirrored } else { -mirrored })
}

/// `a + b`, rounded up.
#[inline]
pub(crate) fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    // Dekker: subtracting the larger operand is exact. The test with the smaller one cannot
    // succeed wrongly, since rounding is monotone. An overflow to -∞ passes both.
    if (sum - a < b) | (sum - b < a) {
        sum.next_up()
    } else {
        sum
    }
}

fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    if a == 0.0 || b == 0.0 {
        0.0
    } else if product.is_infinite() || compare_product(a, b, product).is_gt() {
        if a.is_finite() && b.is_finite() {
            product.next_up()
        } else {
            product
        }
    } else {
        product
    }
}

/// `a / b` rounded up, for `b ≥ 0`.
fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.is_infinite() || (b.is_finite() && compare_product(quotient, b, a).is_lt()) {
        quotient.next_up()
    } else {
        quotient
    }
}
