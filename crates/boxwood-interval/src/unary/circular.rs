//! The circular functions and their inverses.

use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn, Unary};
use crate::trigonometric::HALF_PI;
use crate::{Interval, Regularity, reverse};

pub(super) struct Sin;

impl Definition for Sin {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.sin()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Cos))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.sin()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::sin(y, x)
    }

    fn second_derivative(_: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        -y
    }
}

pub(super) struct Cos;

impl Definition for Cos {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Even;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.cos()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(-x.apply(Unary::Sin))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.cos()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::cos(y, x)
    }

    fn second_derivative(_: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        -y
    }
}

pub(super) struct Tan;

impl Definition for Tan {
    const DEFINED_ON: DefinedOn = DefinedOn::AllButZerosOf(Unary::Cos);
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.tan()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(T::from(1.0) + y.squared())
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.tan()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::tan(y, x)
    }

    #[inline]
    fn derivative(_: Interval, y: Interval) -> Interval {
        if y.is_bounded() {
            1.0 + y.sqr()
        } else {
            Interval::ENTIRE
        }
    }

    fn second_derivative(_: Interval, y: Interval, first: impl Fn() -> Interval) -> Interval {
        2.0 * y * first()
    }

    #[inline]
    fn regularity(x: Interval) -> Regularity {
        if x.has_tan_pole() {
            Regularity::Unknown
        } else {
            Regularity::Smooth
        }
    }
}

pub(super) struct Cot;

impl Definition for Cot {
    const DEFINED_ON: DefinedOn = DefinedOn::AllButZerosOf(Unary::Sin);
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.cot()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(-(T::from(1.0) + y.squared()))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.tan().recip()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::cot(y, x)
    }
}

pub(super) struct Sec;

impl Definition for Sec {
    const DEFINED_ON: DefinedOn = DefinedOn::AllButZerosOf(Unary::Cos);
    const PARITY: Parity = Parity::Even;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.sec()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, y: T) -> Option<T> {
        Some(y * x.apply(Unary::Tan))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.cos().recip()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse_reciprocal(reverse::cos, y, x)
    }
}

pub(super) struct Csc;

impl Definition for Csc {
    const DEFINED_ON: DefinedOn = DefinedOn::AllButZerosOf(Unary::Sin);
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.csc()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, y: T) -> Option<T> {
        Some(-y * x.apply(Unary::Cot))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.sin().recip()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse_reciprocal(reverse::sin, y, x)
    }
}

pub(super) struct Asin;

impl Definition for Asin {
    const DEFINED_ON: DefinedOn = DefinedOn::SizeAtMost(1.0);
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.asin()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / (T::from(1.0) - x.squared()).apply(Unary::Sqrt))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.asin()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.intersect(HALF_PI.hull(-HALF_PI)).sin())
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        one_minus_square(x).sqrt().recip()
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        x * first().powi(3)
    }
}

pub(super) struct Acos;

impl Definition for Acos {
    const DEFINED_ON: DefinedOn = DefinedOn::SizeAtMost(1.0);

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.acos()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(-1.0) / (T::from(1.0) - x.squared()).apply(Unary::Sqrt))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.acos()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.intersect(Interval::PI.hull(Interval::ZERO)).cos())
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        -one_minus_square(x).sqrt().recip()
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        x * first().powi(3)
    }
}

pub(super) struct Atan;

impl Definition for Atan {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.atan()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / (T::from(1.0) + x.squared()))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.atan()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(reverse_atan(y))
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        -2.0 * x * first().sqr()
    }
}

/// The points of `x` at which `1 / f` lies in `y`, given the reverse of `f`.
fn reverse_reciprocal(
    reverse: fn(Interval, Interval) -> Interval,
    y: Interval,
    x: Interval,
) -> Interval {
    let [first, second] = Interval::ONE.div_two_piece(y);
    reverse(first, x).hull(reverse(second, x))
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
pub(super) fn one_minus_square(x: Interval) -> Interval {
    -x.intersect(Interval::UNIT)
        .abs()
        .increasing(|x| (Interval::point(x) - 1.0) * (x + Interval::ONE))
}
