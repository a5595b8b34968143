//! The exponential and the logarithms.

use std::f64::consts::{LN_2, LN_10};

use super::definition::Definition;
use super::{Algebra, DefinedOn, Unary};
use crate::Interval;

pub(super) struct Exp;

impl Definition for Exp {
    const DEFINED_ON: DefinedOn = DefinedOn::All;

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.exp()
    }

    #[inline]
    fn formula<T: Algebra>(_: T, y: T) -> Option<T> {
        Some(y)
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.exp()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        x.intersect(y.ln())
    }

    fn second_derivative(_: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        y
    }
}

pub(super) struct Ln;

impl Definition for Ln {
    const DEFINED_ON: DefinedOn = DefinedOn::Above(0.0);

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.ln()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / x)
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.ln()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        if x.hi() <= 0.0 {
            Interval::EMPTY
        } else {
            x.intersect(y.exp())
        }
    }

    fn second_derivative(_: Interval, _: Interval, first: impl Fn() -> Interval) -> Interval {
        -first().sqr()
    }
}

pub(super) struct Log2;

impl Definition for Log2 {
    const DEFINED_ON: DefinedOn = DefinedOn::Above(0.0);

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.log2()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / T::from(2.0).apply(Unary::Ln) / x)
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.log2()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        Ln::reverse(y * Interval::new(LN_2.next_down(), LN_2.next_up()), x)
    }
}

pub(super) struct Log10;

impl Definition for Log10 {
    const DEFINED_ON: DefinedOn = DefinedOn::Above(0.0);

    #[inline]
    fn eval(x: Interval) -> Interval {
        x.log10()
    }

    #[inline]
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        Some(T::from(1.0) / T::from(10.0).apply(Unary::Ln) / x)
    }

    #[inline]
    fn approx(x: f64) -> f64 {
        x.log10()
    }

    #[inline]
    fn reverse(y: Interval, x: Interval) -> Interval {
        Ln::reverse(y * Interval::new(LN_10.next_down(), LN_10.next_up()), x)
    }
}
