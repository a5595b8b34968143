//! The ends of a set, and exact arithmetic on them.

use boxwood_dag::{Constant, Domain, Expr};
use boxwood_interval::Interval;

use crate::scalar::Operator;

/// The ends of a closed interval; `None` is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) lo: Option<Constant>,
    pub(crate) hi: Option<Constant>,
}

impl Bounds {
    pub(crate) const ENTIRE: Self = Self { lo: None, hi: None };

    pub(crate) fn of(interval: Interval) -> Self {
        let end = |x: f64| x.is_finite().then(|| x.into());
        Self {
            lo: end(interval.lo()),
            hi: end(interval.hi()),
        }
    }

    pub(crate) fn single(member: Constant) -> Self {
        Self {
            lo: Some(member),
            hi: Some(member),
        }
    }

    pub(crate) fn domain(self) -> Domain {
        Domain::between(self.lo, self.hi)
    }

    /// The only member, if the ends are known to be the same number.
    pub(crate) fn point(self) -> Option<Constant> {
        self.lo.filter(|_| self.lo == self.hi)
    }

    pub(crate) fn neg(self) -> Self {
        Self {
            lo: self.hi.map(|c| -c),
            hi: self.lo.map(|c| -c),
        }
    }

    fn plus(self, other: Self) -> Self {
        let sum = |a: Option<Constant>, b| Some(a? + b?);
        Self {
            lo: sum(self.lo, other.lo),
            hi: sum(self.hi, other.hi),
        }
    }

    /// The multiples of the members. An unbounded set needs a factor whose sign is known.
    fn times(self, factor: Constant) -> Option<Self> {
        let scaled = Self {
            lo: self.lo.map(|c| c * factor),
            hi: self.hi.map(|c| c * factor),
        };
        match factor.enclosure() {
            x if x.lo() > 0.0 => Some(scaled),
            x if x.hi() < 0.0 => Some(Self {
                lo: scaled.hi,
                hi: scaled.lo,
            }),
            _ => {
                let (a, b) = (Expr::from(scaled.lo?), scaled.hi?);
                Some(Self {
                    lo: Some(a.min(b).as_constant()?),
                    hi: Some(a.max(b).as_constant()?),
                })
            }
        }
    }

    /// The exact ends of a sum or difference of two sets, or of a multiple of one.
    pub(crate) fn of_linear(a: Self, operator: Operator, b: Self) -> Option<Self> {
        match (operator, a.point(), b.point()) {
            (Operator::Add, ..) => Some(a.plus(b)),
            (Operator::Subtract, ..) => Some(a.plus(b.neg())),
            (Operator::Multiply, Some(factor), _) => b.times(factor),
            (Operator::Multiply, _, Some(factor)) => a.times(factor),
            (Operator::Divide, _, Some(divisor)) => {
                a.times((1.0 / Expr::from(divisor)).as_constant()?)
            }
            _ => None,
        }
    }
}
