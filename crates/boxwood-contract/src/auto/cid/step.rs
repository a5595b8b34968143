//! The tape's operations, in the form that the lanes compute.

use boxwood_dag::{Op, Sum};
use boxwood_interval::{Binary, Unary};

use super::wide::{HIGHEST_POWER, TINY};

/// Operands are slot indices.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Var,
    Sum(Linear),
    Mul(usize, usize),
    Div(usize, usize),
    Power(usize, i32),
    Recip(usize),
    Sqrt(usize),
    Abs(usize),
    /// Anything else, which is done one lane at a time.
    Scalar,
}

impl Step {
    pub(super) fn new(op: &Op) -> Self {
        match *op {
            Op::Var => Self::Var,
            Op::Sum(ref sum) => Linear::new(sum).map_or(Self::Scalar, Self::Sum),
            Op::Mul(a, b) => Self::Mul(a.index(), b.index()),
            Op::Binary(Binary::Div, a, b) => Self::Div(a.index(), b.index()),
            Op::Powi(a, exponent @ 2..=HIGHEST_POWER) => Self::Power(a.index(), exponent),
            Op::Powi(a, -1) | Op::Unary(Unary::Recip, a) => Self::Recip(a.index()),
            Op::Unary(Unary::Sqrt, a) => Self::Sqrt(a.index()),
            Op::Unary(Unary::Abs, a) => Self::Abs(a.index()),
            _ => Self::Scalar,
        }
    }

    /// The rough cost of one evaluation in all lanes, in interval additions.
    pub(super) fn cost(&self) -> u64 {
        match self {
            Self::Var | Self::Scalar => 0,
            Self::Sum(sum) => 3 + (sum.added.len() + sum.subtracted.len()) as u64,
            Self::Abs(_) | Self::Power(_, 2) => 4,
            Self::Mul(..) | Self::Div(..) | Self::Recip(_) | Self::Sqrt(_) => 6,
            Self::Power(..) => 12,
        }
    }
}

/// A sum with doubles for coefficients.
#[derive(Clone, Debug)]
pub(super) struct Linear {
    pub(super) constant: f64,
    pub(super) added: Vec<Multiple>,
    pub(super) subtracted: Vec<Multiple>,
    /// The sum errs by less than `gamma` times the sum of its terms' magnitudes, plus `error`. Both
    /// have room to spare for solving it for one term.
    pub(super) gamma: f64,
    pub(super) error: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Multiple {
    pub(super) slot: usize,
    /// The coefficient's magnitude, and a little more than its reciprocal.
    pub(super) size: f64,
    pub(super) inverse: f64,
}

impl Linear {
    /// `None` unless every number is moderate and every coefficient is nearly a point.
    fn new(sum: &Sum) -> Option<Self> {
        let (mut added, mut subtracted, mut thickness) = (Vec::new(), Vec::new(), 0f64);
        for term in sum.terms() {
            let (mid, rad) = (term.coefficient().mid(), term.coefficient().rad());
            let size = mid.abs();
            if !((1e-50..1e50).contains(&size) && rad < 1e-9 * size) {
                return None;
            }
            thickness = thickness.max(rad / size);
            let list = if mid > 0.0 {
                &mut added
            } else {
                &mut subtracted
            };
            list.push(Multiple {
                slot: term.slot().index(),
                size,
                inverse: (1.0 + 8.0 * f64::EPSILON) / size,
            });
        }
        let constant = sum.constant();
        let gamma = (sum.terms().len() + 8) as f64 * f64::EPSILON + 2.0 * thickness;
        (!constant.is_empty() && constant.mag() < 1e50).then(|| Self {
            constant: constant.mid(),
            added,
            subtracted,
            gamma,
            error: (constant.rad() + gamma * constant.mag()) * (1.0 + gamma) + TINY,
        })
    }
}
