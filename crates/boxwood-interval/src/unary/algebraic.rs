//! Roots and the reciprocal.

use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn};
use crate::{Interval, Regularity, reverse};

pub(super) struct Sqrt;

impl Definition for Sqrt {
    const DEFINED_ON: DefinedOn = DefinedOn::AtLeast(0.0);
    const COST: u64 = 6;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.sqrt()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(T::from(0.5) / y)
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.sqrt()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.intersect(Interval::NON_NEGATIVE).sqr())
    }

    #[inline]
    fn derivative(_: Interval, y: Interval) -> Interval {
        0.5 / y.intersect(Interval::NON_NEGATIVE)
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        -2.0 * first().powi(3)
    }
}

pub(super) struct Recip;

impl Definition for Recip {
    const DEFINED_ON: DefinedOn = DefinedOn::NonZero;
    const PARITY: Parity = Parity::Odd;
    const COST: u64 = 6;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.recip()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(-y.squared())
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.recip()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::mul(Interval::ONE, y, x)
    }

    fn second_derivative(x: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        if x.has_zero() {
            Interval::ENTIRE
        } else {
            2.0 * y.powi(3)
        }
    }
}

pub(super) struct Cbrt;

impl Definition for Cbrt {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.cbrt()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(T::from(1.0) / (T::from(3.0) * y.squared()))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.cbrt()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.powi(3))
    }

    #[inline]
    fn regularity(x: Interval) -> Regularity {
        if x.has_zero() {
            Regularity::Continuous
        } else {
            Regularity::Smooth
        }
    }
}
