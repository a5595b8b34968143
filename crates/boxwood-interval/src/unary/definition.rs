//! What must be said about a function, and what follows from that.

use super::algebra::Dual;
use super::{Algebra, DefinedOn, shave};
use crate::{Interval, Regularity};

pub(super) enum Parity {
    Even,
    Odd,
    Neither,
}

/// One function. Each item has the contract of its namesake on [`Unary`](super::Unary).
///
/// The defaults are right for a function that is smooth inside its domain and continuous at a
/// closed end of it. One with a kink, a jump or a vertical tangent must give its own `regularity`,
/// and across a jump its own `derivative`. Other overrides only gain speed or sharpness.
pub(super) trait Definition: Sized {
    const DEFINED_ON: DefinedOn;
    const PARITY: Parity = Parity::Neither;
    const COST: u64 = 25;

    fn eval(x: Interval) -> Interval;

    /// The derivative, in terms of the argument `x` and the value `y`.
    fn formula<T: Algebra>(x: T, y: T) -> Option<T>;

    fn approx(x: f64) -> f64 {
        let y = Self::eval(Interval::point(x));
        0.5 * y.lo() + 0.5 * y.hi()
    }

    fn reverse(y: Interval, x: Interval) -> Interval {
        let function = shave::Function {
            eval: Self::eval,
            derivative: Self::derivative,
            regularity: Self::regularity,
        };
        shave::reverse(function, y, x.intersect(Self::DEFINED_ON.hull()))
    }

    /// May be empty at a vertical tangent.
    #[inline]
    fn derivative(x: Interval, y: Interval) -> Interval {
        let x = match Self::DEFINED_ON {
            DefinedOn::All => x,
            domain if domain.may_have_pole(x) => return Interval::ENTIRE,
            domain => x.intersect(domain.hull()),
        };
        Self::formula(x, y).unwrap_or(Interval::ENTIRE)
    }

    fn second_derivative(x: Interval, y: Interval, first: impl Fn() -> Interval) -> Interval {
        if x.is_empty() || Self::regularity(x) < Regularity::Smooth {
            return Interval::ENTIRE;
        }
        Self::formula(Dual::new(x, Interval::ONE), Dual::new(y, first()))
            .map_or(Interval::ENTIRE, Dual::slope)
    }

    /// `x` is not empty.
    #[inline]
    fn regularity(x: Interval) -> Regularity {
        Self::DEFINED_ON.regularity(x)
    }
}
