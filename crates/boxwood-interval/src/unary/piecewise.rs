//! The functions with kinks and jumps.

use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn, Unary};
use crate::{Interval, Regularity, reverse, step};

pub(super) struct Abs;

impl Definition for Abs {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Even;
    const COST: u64 = 2;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.abs()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(x.apply(Unary::Sign))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.abs()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::abs(y, x)
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        if x.lo() >= 0.0 && x.hi() > 0.0 {
            Interval::ONE
        } else if x.hi() <= 0.0 && x.lo() < 0.0 {
            -Interval::ONE
        } else {
            Interval::UNIT
        }
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        level_if_point(first())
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

pub(super) struct Sign;

impl Definition for Sign {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;
    const COST: u64 = 2;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.sign()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, _: T) -> Option<T> {
        Some(T::from(0.0))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        step::sign(x)
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::sign(y, x)
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        level_if_point(x.sign())
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        level_if_point(first())
    }

    #[inline]
    fn regularity(x: Interval) -> Regularity {
        steps(!x.has_zero(), x.sign())
    }
}

pub(super) struct Floor;

impl Definition for Floor {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const COST: u64 = 2;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.floor()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, _: T) -> Option<T> {
        Some(T::from(0.0))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.floor()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        reverse::floor(y, x)
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        level_if_point(x.floor())
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        level_if_point(first())
    }

    #[inline]
    fn regularity(x: Interval) -> Regularity {
        steps(x.lo().ceil() > x.hi(), x.floor())
    }
}

pub(super) struct Ceil;

impl Definition for Ceil {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const COST: u64 = 2;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.ceil()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, _: T) -> Option<T> {
        Some(T::from(0.0))
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.ceil()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        -reverse::floor(-y, -x)
    }

    #[inline]
    fn derivative(x: Interval, _: Interval) -> Interval {
        level_if_point(x.ceil())
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        level_if_point(first())
    }

    #[inline]
    fn regularity(x: Interval) -> Regularity {
        steps(x.lo().ceil() > x.hi(), x.ceil())
    }
}

/// The slopes of a step function that takes these values.
#[inline]
fn level_if_point(values: Interval) -> Interval {
    if values.is_point() {
        Interval::ZERO
    } else {
        Interval::ENTIRE
    }
}

/// The regularity of a step function that takes these values.
#[inline]
fn steps(is_clear_of_jumps: bool, values: Interval) -> Regularity {
    if is_clear_of_jumps {
        Regularity::Smooth
    } else if values.is_point() {
        Regularity::Continuous
    } else {
        Regularity::Defined
    }
}
