//! Reverse operations: what `f(x) ∈ c` says about `x`.
//!
//! Each function encloses `{x ∈ x : f(x) ∈ c}` and returns a subset of `x`. The remaining
//! functions are reversed by [`Unary::reverse`](crate::Unary::reverse) and
//! [`Binary::reverse`](crate::Binary::reverse).
//!
//! ```
//! use boxwood_interval::{Interval, reverse};
//!
//! // x² ∈ [4, 9] and x ≥ -1 leave only [2, 3].
//! let x = reverse::sqr(Interval::new(4.0, 9.0), Interval::new(-1.0, 10.0));
//! assert!(x.contains(2.0) && x.contains(3.0) && x.width() < 1.001);
//! ```

use std::f64::consts::PI;

use crate::trigonometric::HALF_PI;
use crate::{Interval, tight};

/// Encloses `{x ∈ x : x·b ∈ c for some b ∈ b}`.
#[inline]
pub fn mul(c: Interval, b: Interval, x: Interval) -> Interval {
    if !b.has_zero() {
        x.intersect(c.div_one_signed(b))
    } else if c.has_zero() {
        x
    } else {
        let [left, right] = c.div_two_piece(b);
        x.intersect(left).hull(x.intersect(right))
    }
}

/// Encloses `{x ∈ x : |x| ∈ c}`.
#[inline]
pub fn abs(c: Interval, x: Interval) -> Interval {
    either_sign(c.intersect(Interval::NON_NEGATIVE), x)
}

#[inline]
fn either_sign(size: Interval, x: Interval) -> Interval {
    x.intersect(size).hull(x.intersect(-size))
}

/// Encloses `{x ∈ x : x² ∈ c}`.
#[inline]
pub fn sqr(c: Interval, x: Interval) -> Interval {
    either_sign(c.sqrt(), x)
}

/// Encloses `{x ∈ x : xⁿ ∈ c}`.
#[inline]
pub fn powi(c: Interval, x: Interval, n: i32) -> Interval {
    match n {
        0 if c.contains(1.0) => x,
        0 => Interval::EMPTY,
        1.. if n % 2 == 0 => either_sign(c.root(n.unsigned_abs()), x),
        1.. => x.intersect(c.root(n.unsigned_abs())),
        _ => recip_power(c, x, n.unsigned_abs()),
    }
}

fn recip_power(c: Interval, x: Interval, n: u32) -> Interval {
    if n.is_multiple_of(2) {
        either_sign(c.root(n).recip(), x)
    } else {
        // x · ⁿ√c = 1, which leaves a gap around zero when `c` holds both signs.
        mul(Interval::ONE, c.root(n), x)
    }
}

/// Encloses `{x ∈ x : cosh x ∈ c}`.
pub fn cosh(c: Interval, x: Interval) -> Interval {
    either_sign(c.acosh(), x)
}

/// Encloses `{x ∈ x : sin x ∈ c}`.
pub fn sin(c: Interval, x: Interval) -> Interval {
    if Interval::UNIT.is_subset_of(c) {
        return x;
    }
    let angle = c.asin();
    periodic(c, x, Interval::sin, |k| {
        half_turns(k, if k % 2 == 0 { angle } else { -angle })
    })
}

/// Encloses `{x ∈ x : cos x ∈ c}`.
pub fn cos(c: Interval, x: Interval) -> Interval {
    if Interval::UNIT.is_subset_of(c) {
        return x;
    }
    let angle = c.acos();
    let branch = |k| {
        if k % 2 == 0 {
            half_turns(k, angle)
        } else {
            half_turns(k + 1, -angle)
        }
    };
    periodic(c, x, Interval::cos, branch)
}

/// Encloses `{x ∈ x : tan x ∈ c}`.
pub fn tan(c: Interval, x: Interval) -> Interval {
    let angle = c.atan();
    periodic(c, x, Interval::tan, |k| half_turns(k, angle))
}

/// Encloses `{x ∈ x : cot x ∈ c}`.
pub(crate) fn cot(c: Interval, x: Interval) -> Interval {
    // Each sign apart, so that a small angle of either sign keeps its digits.
    let positive = |c: Interval, x| {
        let angle = Interval::ONE.atan2(c.intersect(Interval::NON_NEGATIVE));
        periodic(c, x, Interval::cot, |k| half_turns(k, angle))
    };
    positive(c, x).hull(-positive(-c, -x))
}

/// Encloses `kπ + angle`.
fn half_turns(k: i64, angle: Interval) -> Interval {
    if k == 0 {
        angle
    } else {
        k as f64 * Interval::PI + angle
    }
}

/// Moves each bound of `x` inward to the nearest `branch` of the solutions of `f(x) ∈ c`.
///
/// `branch(k)` encloses the solutions on the `k`th monotone stretch, which is within π of `kπ`.
fn periodic(
    c: Interval,
    x: Interval,
    f: fn(Interval) -> Interval,
    branch: impl Fn(i64) -> Interval,
) -> Interval {
    /// Below this a bound's branch number is known to within a small fraction.
    const COUNTABLE: f64 = (1u64 << 48) as f64;
    // Far out the branches blur, and only the function itself can tell that there is no solution.
    if x.is_empty() || branch(0).is_empty() || (x.mig() > 1e6 && !f(x).intersects(c)) {
        return Interval::EMPTY;
    }
    let (mut lo, mut hi) = (x.lo(), x.hi());
    if lo.abs() < COUNTABLE {
        let first = (lo / PI).floor() as i64 - 1;
        let reached = (first..first + 5)
            .map(&branch)
            .find(|piece| piece.hi() >= lo);
        lo = reached.map_or(lo, |piece| piece.lo().max(lo));
    }
    if hi.abs() < COUNTABLE {
        let last = (hi / PI).ceil() as i64 + 1;
        let reached = (last - 4..=last)
            .rev()
            .map(&branch)
            .find(|piece| piece.lo() <= hi);
        hi = reached.map_or(hi, |piece| piece.hi().min(hi));
    }
    Interval::new(lo, hi)
}

/// Encloses `{x ∈ x : sign x ∈ c}`.
pub(crate) fn sign(c: Interval, x: Interval) -> Interval {
    let part = |possible: bool, side| {
        if possible {
            x.intersect(side)
        } else {
            Interval::EMPTY
        }
    };
    part(c.contains(-1.0) && x.lo() < 0.0, Interval::NON_POSITIVE)
        .hull(part(c.contains(0.0), Interval::ZERO))
        .hull(part(
            c.contains(1.0) && x.hi() > 0.0,
            Interval::NON_NEGATIVE,
        ))
}

/// Encloses `{x ∈ x : ⌊x⌋ ∈ c}`.
pub(crate) fn floor(c: Interval, x: Interval) -> Interval {
    let steps = c.integers().intersect(x.floor());
    x.intersect(tight::add(steps, Interval::new(0.0, 1.0)))
}

/// Narrows both operands of `min(a, b) ∈ c`.
pub(crate) fn min(c: Interval, a: Interval, b: Interval) -> (Interval, Interval) {
    let at_least = Interval::new(c.lo(), f64::INFINITY);
    // An operand must be the minimum itself when the other cannot be.
    let narrow =
        |x: Interval, other: Interval| x.intersect(if other.intersects(c) { at_least } else { c });
    (narrow(a, b), narrow(b, a))
}

/// Narrows both operands of `aᵇ ∈ c`.
pub(crate) fn pow(c: Interval, a: Interval, b: Interval) -> (Interval, Interval) {
    // For a > 0 the relation is b·ln a = ln c.
    let ln_c = c.ln();
    let ln_a = mul(ln_c, b, a.ln());
    let positive = both_or_neither(a.intersect(ln_a.exp()), mul(ln_c, ln_a, b));
    if a.has_zero() && c.has_zero() && b.hi() > 0.0 {
        hull_pairs(
            positive,
            (Interval::ZERO, b.intersect(Interval::NON_NEGATIVE)),
        )
    } else {
        positive
    }
}

/// Narrows both operands of `atan2(y, x) ∈ c`.
pub(crate) fn atan2(c: Interval, y: Interval, x: Interval) -> (Interval, Interval) {
    let upper = upper_half_atan2(c, y, x);
    if y.lo() < 0.0 {
        let (mirrored, x) = upper_half_atan2(-c, -y, x);
        hull_pairs(upper, (-mirrored, x))
    } else {
        upper
    }
}

fn upper_half_atan2(c: Interval, y: Interval, x: Interval) -> (Interval, Interval) {
    let y = y.intersect(Interval::NON_NEGATIVE);
    let quadrant = |angles: Interval, side: Interval| {
        let x = x.intersect(side);
        let angle = c.intersect(angles).intersect(y.atan2(x));
        let (sin, cos) = (
            angle.sin().intersect(Interval::NON_NEGATIVE),
            angle.cos().intersect(side),
        );
        // y·cos θ = x·sin θ
        let y = mul(x * sin, cos, y);
        both_or_neither(y, mul(y * cos, sin, x))
    };
    hull_pairs(
        quadrant(HALF_PI.hull(Interval::ZERO), Interval::NON_NEGATIVE),
        quadrant(HALF_PI.hull(Interval::PI), Interval::NON_POSITIVE),
    )
}

/// A box with one empty side is empty.
#[inline]
pub(crate) fn both_or_neither(a: Interval, b: Interval) -> (Interval, Interval) {
    if a.is_empty() | b.is_empty() {
        (Interval::EMPTY, Interval::EMPTY)
    } else {
        (a, b)
    }
}

pub(crate) fn hull_pairs(p: (Interval, Interval), q: (Interval, Interval)) -> (Interval, Interval) {
    (p.0.hull(q.0), p.1.hull(q.1))
}
