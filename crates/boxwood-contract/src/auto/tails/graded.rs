//! A value written as a power of the largest variable's magnitude `s`, times a moderate factor.

use boxwood_dag::Expr;
use boxwood_interval::{Binary, Interval, Unary};

/// A slot's value is `sᵈᵉᵍʳᵉᵉ · value`.
#[derive(Clone)]
pub(super) struct Graded {
    pub(super) degree: f64,
    pub(super) value: Expr,
    /// An enclosure of `value`.
    pub(super) range: Interval,
}

impl Graded {
    pub(super) fn constant(degree: f64, range: Interval) -> Self {
        Self {
            degree,
            value: range.into(),
            range,
        }
    }

    pub(super) fn times(&self, factor: Interval) -> Self {
        Self {
            degree: self.degree,
            value: &self.value * factor,
            range: self.range * factor,
        }
    }

    pub(super) fn unary(&self, function: Unary, degree: f64) -> Self {
        Self {
            degree,
            value: self.value.unary(function),
            range: function.eval(self.range),
        }
    }

    pub(super) fn binary(&self, function: Binary, other: &Self, degree: f64) -> Self {
        Self {
            degree,
            value: Expr::binary(function, &self.value, &other.value),
            range: function.eval(self.range, other.range),
        }
    }
}
