//! The error function and its complement.

use std::f64::consts::FRAC_2_SQRT_PI;

use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn, Unary};
use crate::Interval;
use crate::round::roughly;

impl Interval {
    /// Encloses the error function.
    pub fn erf(self) -> Self {
        let at = |x: f64| match x {
            0.0 => Self::ZERO,
            _ => roughly(pxfm::f_erf(x), 0.0).intersect(Self::ZERO.hull(x.signum().into())),
        };
        self.increasing(at)
    }

    /// Encloses `1 - erf x`, without cancellation where that is small.
    pub fn erfc(self) -> Self {
        let at = |x: f64| match x {
            0.0 => Self::ONE,
            _ => roughly(pxfm::f_erfc(x), 0.0).intersect(Self::new(0.0, 2.0)),
        };
        (-self).increasing(|x| at(-x))
    }
}

pub(super) struct Erf;

impl Definition for Erf {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = Parity::Odd;
    const COST: u64 = 50;

    fn eval(x: Interval) -> Interval {
        x.erf()
    }

    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        let root_of_pi = T::from(-1.0).apply(Unary::Acos).apply(Unary::Sqrt);
        Some(T::from(2.0) / root_of_pi * (-x.squared()).apply(Unary::Exp))
    }

    fn derivative(x: Interval, _: Interval) -> Interval {
        Interval::new(FRAC_2_SQRT_PI.next_down(), FRAC_2_SQRT_PI.next_up()) * (-x.sqr()).exp()
    }
}

pub(super) struct Erfc;

impl Definition for Erfc {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const COST: u64 = 50;

    fn eval(x: Interval) -> Interval {
        x.erfc()
    }

    fn formula<T: Algebra>(x: T, y: T) -> Option<T> {
        Erf::formula(x, T::from(1.0) - y).map(T::neg)
    }

    fn derivative(x: Interval, y: Interval) -> Interval {
        -Erf::derivative(x, 1.0 - y)
    }
}
