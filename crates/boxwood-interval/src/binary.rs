//! The functions of two arguments, as data.

use crate::reverse::{self, both_or_neither, hull_pairs};
use crate::unary::or_entire;
use crate::{Interval, Regularity};

/// A function of two arguments `a` and `b`, with everything that a solver needs to know about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// `a / b`, for `b ≠ 0`.
    Div,
    /// `aᵇ`, for `a > 0`, or `a = 0` and `b > 0`.
    Pow,
    /// `aᵇ` for a constant exponent that may or may not be an integer. It also covers `0⁰ = 1`,
    /// and negative bases with the integers in `b`, but claims regularity only for `a > 0`.
    PowSigned,
    /// The lesser argument.
    Min,
    /// The greater argument.
    Max,
    /// The angle in (-π, π] of the point `(b, a)`, which must not be the origin.
    Atan2,
}

use Binary::*;

impl Binary {
    /// Every function.
    pub const ALL: &[Self] = &[Div, Pow, PowSigned, Min, Max, Atan2];

    /// The usual name. Both powers are `pow`.
    pub const fn name(self) -> &'static str {
        match self {
            Div => "div",
            Pow | PowSigned => "pow",
            Min => "min",
            Max => "max",
            Atan2 => "atan2",
        }
    }

    /// Encloses the values at the points of the box where the function is defined.
    #[inline]
    pub fn eval(self, a: Interval, b: Interval) -> Interval {
        match self {
            Div => a / b,
            Pow => a.pow(b),
            PowSigned => pow_signed(a, b),
            Min => a.min(b),
            Max => a.max(b),
            Atan2 => a.atan2(b),
        }
    }

    /// A floating-point value with no guarantee: NaN or infinite where undefined.
    #[inline]
    pub fn approx(self, a: f64, b: f64) -> f64 {
        match self {
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Div => a / b,
            Pow if a < 0.0 || (a == 0.0 && b == 0.0) => f64::NAN,
            Pow | PowSigned => a.powf(b),
            Min => a.min(b),
            Max => a.max(b),
            Atan2 if a == 0.0 && b == 0.0 => f64::NAN,
            // Adding zero turns -0 into 0, which is on the upper side of the cut.
            Atan2 => (a + 0.0).atan2(b),
        }
    }

    /// Encloses the points of the box where the function is defined and has a value in `y`.
    /// If either side is empty, both are.
    #[inline]
    pub fn reverse(self, y: Interval, a: Interval, b: Interval) -> (Interval, Interval) {
        let (a, b) = match self {
            Div => {
                let a = a.intersect(y * b);
                let b = reverse::mul(a, y, b);
                (
                    a,
                    if b == Interval::ZERO {
                        Interval::EMPTY
                    } else {
                        b
                    },
                )
            }
            Pow => reverse::pow(y, a, b),
            PowSigned => reverse_pow_signed(y, a, b),
            Min => reverse::min(y, a, b),
            Max => {
                let (a, b) = reverse::min(-y, -a, -b);
                (-a, -b)
            }
            Atan2 => reverse::atan2(y, a, b),
        };
        both_or_neither(a, b)
    }

    /// Encloses the slopes along `a` and along `b` throughout the box, and so the partial
    /// derivatives. All reals across a jump or a pole. `y` must enclose [`eval`](Self::eval).
    #[inline]
    pub fn partials(self, a: Interval, b: Interval, y: Interval) -> (Interval, Interval) {
        const UNKNOWN: (Interval, Interval) = (Interval::ENTIRE, Interval::ENTIRE);
        let (da, db) = match self {
            Div if b.has_zero() => UNKNOWN,
            Div => (b.recip(), -y / b),
            Pow if a.lo() <= 0.0 && b.lo() <= 0.0 => UNKNOWN,
            PowSigned if a.lo() <= 0.0 => UNKNOWN,
            Pow | PowSigned => (b * a.pow(b - 1.0), y * a.ln()),
            Min => min_partials(a, b),
            Max => min_partials(-a, -b),
            Atan2 if self.regularity(a, b) < Regularity::Continuous => UNKNOWN,
            Atan2 => {
                let norm = a.sqr() + b.sqr();
                (b / norm, -a / norm)
            }
        };
        let no_points = a.is_empty() | b.is_empty();
        (or_entire(da, no_points), or_entire(db, no_points))
    }

    /// Encloses `∂²/∂a²`, `∂²/∂a∂b` and `∂²/∂b²` throughout the box. All reals unless the function
    /// is smooth there. `y` must enclose [`eval`](Self::eval).
    pub fn second_partials(self, a: Interval, b: Interval, y: Interval) -> [Interval; 3] {
        match self {
            _ if self.regularity(a, b) < Regularity::Smooth => [Interval::ENTIRE; 3],
            Div => [Interval::ZERO, -b.sqr().recip(), 2.0 * y / b.sqr()],
            Pow | PowSigned => [
                b * (b - 1.0) * a.pow(b - 2.0),
                a.pow(b - 1.0) * (1.0 + b * a.ln()),
                y * a.ln().sqr(),
            ],
            Min | Max => [Interval::ZERO; 3],
            Atan2 => {
                let norm = (a.sqr() + b.sqr()).sqr();
                let bb = 2.0 * a * b / norm;
                [-bb, (a.sqr() - b.sqr()) / norm, bb]
            }
        }
    }

    /// What holds on the whole box. Nothing is claimed for an empty box.
    #[inline]
    pub fn regularity(self, a: Interval, b: Interval) -> Regularity {
        use Regularity::{Continuous, Defined, Smooth, Unknown};
        match self {
            _ if a.is_empty() || b.is_empty() => Unknown,
            Div if !b.has_zero() => Smooth,
            Pow | PowSigned if a.lo() > 0.0 => Smooth,
            Pow if a.lo() == 0.0 && b.lo() > 0.0 => Continuous,
            Div | Pow | PowSigned => Unknown,
            Min | Max if a.intersects(b) => Continuous,
            Min | Max => Smooth,
            Atan2 if !a.has_zero() || b.lo() > 0.0 => Smooth,
            Atan2 if b.has_zero() => Unknown,
            // The box meets the cut, which belongs to the upper half-plane.
            Atan2 if a.lo() == 0.0 => Continuous,
            Atan2 => Defined,
        }
    }

    /// Whether the function is defined at every pair of reals.
    #[inline]
    pub const fn is_total(self) -> bool {
        matches!(self, Min | Max)
    }
}

fn min_partials(a: Interval, b: Interval) -> (Interval, Interval) {
    if a.hi() < b.lo() {
        (Interval::ONE, Interval::ZERO)
    } else if b.hi() < a.lo() {
        (Interval::ZERO, Interval::ONE)
    } else {
        (Interval::new(0.0, 1.0), Interval::new(0.0, 1.0))
    }
}

/// `x` times every sign that `(-1)ⁿ` takes for the integers `n` in `exponents`.
fn with_parity(x: Interval, exponents: Interval) -> Interval {
    match exponents.is_point().then(|| exponents.lo() % 2.0 == 0.0) {
        Some(true) => x,
        Some(false) => -x,
        None => x.hull(-x),
    }
}

fn pow_signed(a: Interval, b: Interval) -> Interval {
    let n = b.integers();
    let values = a.pow(b).hull(with_parity((-a).pow(n), n));
    if a.has_zero() && b.has_zero() {
        values.hull(Interval::ONE)
    } else {
        values
    }
}

fn reverse_pow_signed(y: Interval, a: Interval, b: Interval) -> (Interval, Interval) {
    let n = b.integers();
    let (size, n) = reverse::pow(with_parity(y, n), -a, n);
    let points = hull_pairs(reverse::pow(y, a, b), (-size, n));
    if a.has_zero() && b.has_zero() && y.contains(1.0) {
        hull_pairs(points, (Interval::ZERO, Interval::ZERO))
    } else {
        points
    }
}
