//! The functions of one argument, as data.

use crate::trigonometric::HALF_PI;
use crate::{Interval, Regularity, reverse, step};

/// A function of one argument, with everything that a solver needs to know about it.
///
/// ```
/// use boxwood_interval::{Interval, Regularity, Unary};
///
/// let x = Interval::new(-1.0, 4.0);
/// assert!(Unary::Sqrt.eval(x).contains(2.0));
/// assert_eq!(Unary::Sqrt.regularity(x), Regularity::Unknown);
/// assert_eq!(Unary::Sqrt.reverse(Interval::ENTIRE, x), Interval::new(0.0, 4.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// `√x`, for `x ≥ 0`.
    Sqrt,
    /// `1 / x`, for `x ≠ 0`.
    Recip,
    /// `eˣ`.
    Exp,
    /// The natural logarithm, for `x > 0`.
    Ln,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent, away from odd multiples of π/2.
    Tan,
    /// The inverse sine, for `|x| ≤ 1`.
    Asin,
    /// The inverse cosine, for `|x| ≤ 1`.
    Acos,
    /// The inverse tangent.
    Atan,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse hyperbolic sine.
    Asinh,
    /// The inverse hyperbolic cosine, for `x ≥ 1`.
    Acosh,
    /// The inverse hyperbolic tangent, for `|x| < 1`.
    Atanh,
    /// `|x|`.
    Abs,
    /// -1, 0 or 1.
    Sign,
    /// The greatest integer not above `x`.
    Floor,
    /// The least integer not below `x`.
    Ceil,
}

use Unary::*;

impl Unary {
    /// Every function.
    pub const ALL: &[Self] = &[
        Sqrt, Recip, Exp, Ln, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh,
        Atanh, Abs, Sign, Floor, Ceil,
    ];

    /// The name of the method of [`Interval`] that evaluates it.
    pub const fn name(self) -> &'static str {
        match self {
            Sqrt => "sqrt",
            Recip => "recip",
            Exp => "exp",
            Ln => "ln",
            Sin => "sin",
            Cos => "cos",
            Tan => "tan",
            Asin => "asin",
            Acos => "acos",
            Atan => "atan",
            Sinh => "sinh",
            Cosh => "cosh",
            Tanh => "tanh",
            Asinh => "asinh",
            Acosh => "acosh",
            Atanh => "atanh",
            Abs => "abs",
            Sign => "sign",
            Floor => "floor",
            Ceil => "ceil",
        }
    }

    /// Encloses the values at the points of `x` where the function is defined.
    #[inline]
    pub fn eval(self, x: Interval) -> Interval {
        match self {
            Sqrt => x.sqrt(),
            Recip => x.recip(),
            Exp => x.exp(),
            Ln => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
            Abs => x.abs(),
            Sign => x.sign(),
            Floor => x.floor(),
            Ceil => x.ceil(),
        }
    }

    /// A floating-point value with no guarantee: NaN or infinite where undefined.
    #[inline]
    pub fn approx(self, x: f64) -> f64 {
        match self {
            Sqrt => x.sqrt(),
            Recip => x.recip(),
            Exp => x.exp(),
            Ln => x.ln(),
            Sin => x.sin(),
            Cos => x.cos(),
            Tan => x.tan(),
            Asin => x.asin(),
            Acos => x.acos(),
            Atan => x.atan(),
            Sinh => x.sinh(),
            Cosh => x.cosh(),
            Tanh => x.tanh(),
            Asinh => x.asinh(),
            Acosh => x.acosh(),
            Atanh => x.atanh(),
            Abs => x.abs(),
            Sign => step::sign(x),
            Floor => x.floor(),
            Ceil => x.ceil(),
        }
    }

    /// Encloses the points of `x` where the function is defined and has a value in `y`.
    #[inline]
    pub fn reverse(self, y: Interval, x: Interval) -> Interval {
        let right_angles = HALF_PI.hull(-HALF_PI);
        let preimage = match self {
            Sqrt => y.intersect(Interval::NON_NEGATIVE).sqr(),
            Recip => return reverse::mul(Interval::ONE, y, x),
            Exp => y.ln(),
            Ln if x.hi() <= 0.0 => Interval::EMPTY,
            Ln => y.exp(),
            Sin => return reverse::sin(y, x),
            Cos => return reverse::cos(y, x),
            Tan => return reverse::tan(y, x),
            Asin => y.intersect(right_angles).sin(),
            Acos => y.intersect(Interval::PI.hull(Interval::ZERO)).cos(),
            Atan => reverse_atan(y),
            Sinh => y.asinh(),
            Cosh => return reverse::cosh(y, x),
            Tanh => y.atanh(),
            Asinh => y.sinh(),
            Acosh => y.intersect(Interval::NON_NEGATIVE).cosh(),
            Atanh if x.mig() >= 1.0 => Interval::EMPTY,
            Atanh => y.tanh(),
            Abs => return reverse::abs(y, x),
            Sign => return reverse::sign(y, x),
            Floor => return reverse::floor(y, x),
            Ceil => return -reverse::floor(-y, -x),
        };
        x.intersect(preimage)
    }

    /// Encloses the slope between any two points of `x` where the function is defined, and so its
    /// derivative. All reals across a jump or a pole. `y` must enclose [`eval(x)`](Self::eval).
    #[inline]
    pub fn derivative(self, x: Interval, y: Interval) -> Interval {
        let slopes = match self {
            Sqrt => 0.5 / y.intersect(Interval::NON_NEGATIVE),
            Recip if x.has_zero() => Interval::ENTIRE,
            Recip => -y.sqr(),
            Exp => y,
            Ln => x.intersect(Interval::NON_NEGATIVE).recip(),
            Sin => x.cos(),
            Cos => -x.sin(),
            Tan if !y.is_bounded() => Interval::ENTIRE,
            Tan => 1.0 + y.sqr(),
            Asin => one_minus_square(x).sqrt().recip(),
            Acos => -one_minus_square(x).sqrt().recip(),
            Atan => (1.0 + x.sqr()).recip(),
            Sinh => x.cosh(),
            Cosh => x.sinh(),
            Tanh => x.cosh().recip().sqr(),
            Asinh => (1.0 + x.sqr()).sqrt().recip(),
            Acosh => ((x - 1.0).sqrt() * (x + 1.0).sqrt()).recip(),
            Atanh => one_minus_square(x).recip(),
            Abs if x.lo() >= 0.0 && x.hi() > 0.0 => Interval::ONE,
            Abs if x.hi() <= 0.0 && x.lo() < 0.0 => -Interval::ONE,
            Abs => Interval::UNIT,
            Sign | Floor | Ceil if self.eval(x).is_point() => Interval::ZERO,
            Sign | Floor | Ceil => Interval::ENTIRE,
        };
        or_entire(slopes, x.is_empty())
    }

    /// Encloses the slopes of the derivative on `x`. All reals across a kink, a jump or a pole.
    /// `y` must enclose [`eval(x)`](Self::eval).
    pub fn second_derivative(self, x: Interval, y: Interval) -> Interval {
        let first = || self.derivative(x, y);
        let curvature = match self {
            Sqrt => -2.0 * first().powi(3),
            Recip if x.has_zero() => Interval::ENTIRE,
            Recip => 2.0 * y.powi(3),
            Exp | Sinh | Cosh => y,
            Ln => -first().sqr(),
            Sin | Cos => -y,
            Tan => 2.0 * y * first(),
            Asin | Acos => x * first().powi(3),
            Atan => -2.0 * x * first().sqr(),
            Tanh => -2.0 * y * first(),
            Asinh | Acosh => -x * first().powi(3),
            Atanh => 2.0 * x * first().sqr(),
            Abs | Sign | Floor | Ceil if first().is_point() => Interval::ZERO,
            Abs | Sign | Floor | Ceil => Interval::ENTIRE,
        };
        or_entire(curvature, x.is_empty())
    }

    /// What holds on the whole of `x`. Nothing is claimed for an empty `x`.
    #[inline]
    pub fn regularity(self, x: Interval) -> Regularity {
        use Regularity::{Continuous, Defined, Smooth, Unknown};
        let (lo, hi) = (x.lo(), x.hi());
        match self {
            _ if x.is_empty() => Unknown,
            Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh => Smooth,
            Sqrt | Ln if lo > 0.0 => Smooth,
            Sqrt if lo == 0.0 => Continuous,
            Recip | Abs | Sign if !x.has_zero() => Smooth,
            Tan if !x.has_tan_pole() => Smooth,
            Asin | Acos | Atanh if x.mag() < 1.0 => Smooth,
            Asin | Acos if x.mag() == 1.0 => Continuous,
            Acosh if lo > 1.0 => Smooth,
            Acosh if lo == 1.0 => Continuous,
            Floor | Ceil if lo.ceil() > hi => Smooth,
            Abs => Continuous,
            Sign | Floor | Ceil if self.eval(x).is_point() => Continuous,
            Sign | Floor | Ceil => Defined,
            Sqrt | Ln | Recip | Tan | Asin | Acos | Acosh | Atanh => Unknown,
        }
    }

    /// Whether the function is defined at every real number.
    #[inline]
    pub const fn is_total(self) -> bool {
        !matches!(self, Sqrt | Recip | Ln | Tan | Asin | Acos | Acosh | Atanh)
    }
}

/// The points whose inverse tangent is in `y`.
fn reverse_atan(y: Interval) -> Interval {
    // No double lies between this one and π/2.
    let edge = HALF_PI.lo();
    if y.mig() > edge {
        return Interval::EMPTY;
    }
    let inner = y.intersect(Interval::new(-edge, edge)).tan();
    Interval::new(
        if y.lo() < -edge {
            f64::NEG_INFINITY
        } else {
            inner.lo()
        },
        if y.hi() > edge {
            f64::INFINITY
        } else {
            inner.hi()
        },
    )
}

/// Encloses `1 - x²` for `|x| ≤ 1`, without cancellation near the ends.
fn one_minus_square(x: Interval) -> Interval {
    -x.intersect(Interval::UNIT)
        .abs()
        .increasing(|x| (Interval::point(x) - 1.0) * (x + Interval::ONE))
}

/// A derivative's formula is empty at a vertical tangent, which must not read as "no such point".
#[inline]
pub(crate) fn or_entire(slopes: Interval, no_points: bool) -> Interval {
    if no_points {
        Interval::EMPTY
    } else if slopes.is_empty() {
        Interval::ENTIRE
    } else {
        slopes
    }
}
