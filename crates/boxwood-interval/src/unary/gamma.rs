//! The gamma function, its logarithm, and the derivatives of that.
//!
//! The poles at 0, -1, -2, … cut the line into cells. On each, Γ keeps its sign and `ln |Γ|` is
//! convex, so the digamma function ψ rises from -∞ to ∞.

use std::f64::consts::PI;

use super::definition::Definition;
use super::{Algebra, DefinedOn, Unary};
use crate::round::roughly;
use crate::{Interval, tight};

const POLES: DefinedOn = DefinedOn::AllButNonPositiveIntegers;

/// Stands for the limit ∞, at a pole or at an infinite bound.
const HUGE: Interval = Interval::new(f64::MAX, f64::INFINITY);

/// Near the zeros of `ln |Γ|` and of ψ terms cancel, so we trust only an absolute error.
const CANCELLATION: f64 = 4.0 * f64::EPSILON;

fn is_pole(x: f64) -> bool {
    x <= 0.0 && x == x.floor()
}

/// Whether nothing but poles is a member.
fn is_undefined(x: Interval) -> bool {
    x.is_empty() || (x.is_point() && is_pole(x.lo()))
}

/// Whether a pole lies strictly between the bounds.
fn spans_cells(x: Interval) -> bool {
    // Far out the sum may round, but there every double is a pole.
    x.lo() < 0.0 && (x.width() > 1.0 || x.lo().floor() + 1.0 < x.hi())
}

impl Interval {
    /// Encloses the gamma function Γ, which is undefined at 0, -1, -2, …
    pub fn gamma(self) -> Self {
        if is_undefined(self) {
            return Self::EMPTY;
        } else if spans_cells(self) {
            return Self::ENTIRE;
        }
        let size = valley(self, gamma_size, |size, rise| size * rise.exp());
        if self.lo() < 0.0 && self.lo().floor() % 2.0 != 0.0 {
            -size
        } else {
            size
        }
    }

    /// Encloses `ln |Γ|`, which is undefined at 0, -1, -2, …
    pub fn lgamma(self) -> Self {
        let in_cell = |x| match is_undefined(x) {
            true => Self::EMPTY,
            false => valley(x, log_gamma, |log, rise| log + rise),
        };
        if is_undefined(self) || !spans_cells(self) {
            return in_cell(self);
        } else if self.lo() < -1e15 {
            return Self::ENTIRE;
        }
        // |Γ(x - 1)| ≤ |Γ(x)| for negative x, so of the negative cells the first two go lowest.
        let pole = self.lo().floor() + 1.0;
        let cells = [
            Self::new(pole - 1.0, pole),
            Self::new(pole, pole + 1.0),
            Self::NON_NEGATIVE,
        ];
        let ranges = cells.map(|cell| in_cell(self.intersect(cell)));
        ranges.into_iter().fold(HUGE, Self::hull)
    }

    /// Encloses the derivative ψ of `ln |Γ|`, which is undefined at 0, -1, -2, …
    pub fn digamma(self) -> Self {
        if is_undefined(self) {
            Self::EMPTY
        } else if spans_cells(self) {
            Self::ENTIRE
        } else if self.is_point() {
            psi(self.lo(), HUGE)
        } else {
            psi(self.lo(), -HUGE).hull(psi(self.hi(), HUGE))
        }
    }

    /// Encloses the derivative of ψ, which is undefined at 0, -1, -2, …
    pub fn trigamma(self) -> Self {
        zeta(2, self).intersect(Self::NON_NEGATIVE)
    }
}

/// Encloses `|Γ(x)|`, or its limit.
fn gamma_size(x: f64) -> Interval {
    if is_pole(x) || x > 172.0 {
        HUGE
    } else if x == x.floor() && x <= 23.0 {
        // Factorials up to 22! are doubles.
        Interval::point((1..x as u32).map(f64::from).product())
    } else {
        roughly(pxfm::f_tgamma(x).abs(), 0.0).intersect(Interval::NON_NEGATIVE)
    }
}

/// Encloses `ln |Γ(x)|`, or its limit.
fn log_gamma(x: f64) -> Interval {
    if is_pole(x) || x == f64::INFINITY {
        HUGE
    } else if x == 1.0 || x == 2.0 {
        Interval::ZERO
    } else if x > 1e100 {
        // Stirling's formula, since `pxfm` returns NaN from about 1e300 on.
        let log = Interval::point(x).ln();
        x * (log - 1.0) - (0.5 * log - Interval::new(0.9, 1.0))
    } else {
        roughly(pxfm::f_lgamma(x), CANCELLATION)
    }
}

/// Encloses `ψ(x)`. At a pole the `limit` depends on the side.
fn psi(x: f64, limit: Interval) -> Interval {
    if is_pole(x) || x == f64::INFINITY {
        limit
    } else {
        roughly(pxfm::f_digamma(x), CANCELLATION)
    }
}

/// The range of `|Γ|` or its logarithm within one cell, given its enclosure `at` a point, and how
/// a value is `raised` when the logarithm rises by some amount.
fn valley(
    x: Interval,
    at: fn(f64) -> Interval,
    raised: fn(Interval, Interval) -> Interval,
) -> Interval {
    let (lo, hi) = (x.lo(), x.hi());
    if x.is_point() {
        return at(lo);
    }
    let ends = at(lo).hull(at(hi));
    let (near, bottom) = if lo >= 0.0 {
        const BOTTOM: f64 = 1.461_632_144_968_362_3;
        let near = Interval::new(BOTTOM.next_down(), BOTTOM.next_up());
        (x.intersect(near), BOTTOM)
    } else if psi(lo, -HUGE).lo() < 0.0 && psi(hi, HUGE).hi() > 0.0 {
        // ψ(t) = 0 where π cot πt = ψ(1 - t). Each step of this iteration gains a digit.
        let step = |t: f64, _| lo.floor() + pxfm::f_atan2(PI, pxfm::f_digamma(1.0 - t)) / PI;
        (x, (0..16).fold(x.mid(), step))
    } else {
        return ends;
    };
    if near.is_empty() {
        return ends;
    }
    // A convex function lies above its tangent at any point, so `bottom` need only be a guess.
    let bottom = bottom.clamp(lo, hi);
    if is_pole(bottom) || bottom.is_nan() {
        return ends.hull(raised(Interval::ONE, Interval::NON_POSITIVE));
    }
    let least = raised(at(bottom), psi(bottom, HUGE) * (near - bottom)).lo();
    Interval::new(least.min(ends.lo()), ends.hi())
}

/// Encloses the Hurwitz zeta function, `Σ (x + k)⁻ˢ` over `k ≥ 0`, for `s ≥ 2`.
///
/// The `n`th derivative of ψ is `(-1)ⁿ⁺¹ n! ζ(n + 1, x)`.
fn zeta(s: i32, x: Interval) -> Interval {
    let falling = |x: Interval| (-x).increasing(|x| zeta_at(s, -x));
    if is_undefined(x) {
        Interval::EMPTY
    } else if spans_cells(x) {
        Interval::ENTIRE
    } else if x.lo() >= 0.0 {
        falling(x)
    } else {
        // The terms with x + k > 0 form one such series, and the others the start of another.
        let left = Interval::point(x.lo().floor());
        let right = tight::add(left, Interval::ONE);
        let negative = falling(tight::sub(right, x)) - falling(1.0 - x);
        falling(tight::sub(x, left)) + if s % 2 == 0 { negative } else { -negative }
    }
}

/// Encloses `ζ(s, x)` for `x ≥ 0`, or its limit, by the Euler–Maclaurin formula.
fn zeta_at(s: i32, x: f64) -> Interval {
    /// The reciprocals of B₂ₖ/(2k)!, as fractions.
    const DIVISORS: [(f64, f64); 7] = [
        (12.0, 1.0),
        (-720.0, 1.0),
        (30_240.0, 1.0),
        (-1_209_600.0, 1.0),
        (47_900_160.0, 1.0),
        (-1_307_674_368_000.0, 691.0),
        (74_724_249_600.0, 1.0),
    ];
    if x == 0.0 {
        return HUGE;
    } else if x == f64::INFINITY {
        return Interval::ZERO;
    }
    let shift = (16.0 - x).ceil().max(0.0);
    let (x, order) = (Interval::point(x), f64::from(s));
    let step = (x + shift).recip();
    let (mut series, mut factor) = (Interval::ZERO, order * step);
    for (k, (numerator, denominator)) in (1..).zip(DIVISORS) {
        let term = factor * denominator / numerator;
        // All derivatives of t⁻ˢ keep their signs, so the rest lies between 0 and its first term.
        let is_last = k == DIVISORS.len() as i32;
        series += if is_last {
            term.hull(Interval::ZERO)
        } else {
            term
        };
        factor *= f64::from((s + 2 * k - 1) * (s + 2 * k)) * step.sqr();
    }
    let tail = step.powi(s - 1) * (Interval::point(order - 1.0).recip() + step * (series + 0.5));
    (0..shift as u32)
        .rev()
        .fold(tail, |sum, k| sum + (x + f64::from(k)).powi(-s))
}

pub(super) struct Gamma;

impl Definition for Gamma {
    const DEFINED_ON: DefinedOn = POLES;
    const COST: u64 = 150;

    fn eval(x: Interval) -> Interval {
        x.gamma()
    }

    fn formula<T: Algebra>(x: T, y: T) -> Option<T> {
        Some(y * x.apply(Unary::Digamma))
    }
}

pub(super) struct Lgamma;

impl Definition for Lgamma {
    const DEFINED_ON: DefinedOn = POLES;
    const COST: u64 = 150;

    fn eval(x: Interval) -> Interval {
        x.lgamma()
    }

    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Digamma))
    }
}

pub(super) struct Digamma;

impl Definition for Digamma {
    const DEFINED_ON: DefinedOn = POLES;
    const COST: u64 = 150;

    fn eval(x: Interval) -> Interval {
        x.digamma()
    }

    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Trigamma))
    }
}

pub(super) struct Trigamma;

impl Definition for Trigamma {
    const DEFINED_ON: DefinedOn = POLES;
    const COST: u64 = 500;

    fn eval(x: Interval) -> Interval {
        x.trigamma()
    }

    fn formula<T: Algebra>(_: T, _: T) -> Option<T> {
        None
    }

    fn derivative(x: Interval, _: Interval) -> Interval {
        -2.0 * zeta(3, x)
    }

    fn second_derivative(x: Interval, _: Interval, _: impl Fn() -> Interval) -> Interval {
        6.0 * zeta(4, x)
    }
}
