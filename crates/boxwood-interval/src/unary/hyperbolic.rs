//! The hyperbolic functions and their inverses.

use super::circular::one_minus_square;
use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn, Unary};
use crate::{Interval, reverse};

pub(super) struct Sinh;

impl Definition for Sinh {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.sinh()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Cosh))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.sinh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.asinh())
    }

    fn second_derivative(_: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        y
    }
}

pub(super) struct Cosh;

impl Definition for Cosh {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Even;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.cosh()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Sinh))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.cosh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::cosh(y, x)
    }

    fn second_derivative(_: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        y
    }
}

pub(super) struct Tanh;

impl Definition for Tanh {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.tanh()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(T::from(1.0) - y.squared())
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.tanh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.atanh())
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        x.cosh().recip().sqr()
    }

    fn second_derivative(_: Interval, y: Interval, first: impl Fn() -> Interval) -> Interval {
        -2.0 * y * first()
    }
}

pub(super) struct Asinh;

impl Definition for Asinh {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.asinh()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / (x.squared() + T::from(1.0)).apply(Unary::Sqrt))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.asinh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.sinh())
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        -x * first().powi(3)
    }
}

pub(super) struct Acosh;

impl Definition for Acosh {
    const DEFINED_ON: DefinedOn = DefinedOn::AtLeast(1.0);

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.acosh()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / (x.squared() - T::from(1.0)).apply(Unary::Sqrt))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.acosh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.intersect(Interval::NON_NEGATIVE).cosh())
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        ((x - 1.0).sqrt() * (x + 1.0).sqrt()).recip()
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        -x * first().powi(3)
    }
}

pub(super) struct Atanh;

impl Definition for Atanh {
    const DEFINED_ON: DefinedOn = DefinedOn::SizeBelow(1.0);
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.atanh()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / (T::from(1.0) - x.squared()))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.atanh()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        if x.mig() >= 1.0 {
            Interval::EMPTY
        } else {
            x.intersect(y.tanh())
        }
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        one_minus_square(x).recip()
    }

    fn second_derivative(x: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        2.0 * x * first().sqr()
    }
}
