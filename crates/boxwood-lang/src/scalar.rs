//! What one entry of an expression stands for while the model is written out.

use std::rc::Rc;

use boxwood_dag::{Constant, Domain, Expr};
use boxwood_interval::Interval;

use crate::fault::{Fault, Result};

#[derive(Clone)]
pub(crate) enum Scalar {
    /// Kept apart so that indices and loop counters take no allocation.
    Integer(i32),
    Expr(Expr),
    /// A set where it is a domain, and one unknown member of that set elsewhere.
    Range(Rc<(Bounds, Expr)>),
    Infinity {
        negative: bool,
    },
}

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

    pub(crate) fn domain(self) -> Domain {
        Domain::between(self.lo, self.hi)
    }

    /// The only member, if the ends are known to be the same number.
    pub(crate) fn point(self) -> Option<Constant> {
        self.lo.filter(|_| self.lo == self.hi)
    }

    fn neg(self) -> Self {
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

    /// The multiples of the members, if the factor's sign is known.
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
            _ => None,
        }
    }

    /// The exact ends of a sum or difference of two sets, or of a multiple of one.
    fn of_linear(a: Self, operator: Operator, b: Self) -> Option<Self> {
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

impl Scalar {
    /// The interval `[lo, hi]`.
    pub(crate) fn between(lo: &Self, hi: &Self) -> Result<Self> {
        let reversed =
            || Fault::value("the bounds are reversed: the lower one is above the upper one");
        let end = |scalar: &Self, lower: bool| match scalar {
            Self::Infinity { negative } if *negative == lower => Ok(None),
            Self::Infinity { .. } if lower => Err(reversed().hint("a lower bound cannot be +oo")),
            Self::Infinity { .. } => Err(reversed().hint("an upper bound cannot be -oo")),
            _ => scalar.constant("a bound").map(Some),
        };
        let bounds = Bounds {
            lo: end(lo, true)?,
            hi: end(hi, false)?,
        };
        match bounds.lo.zip(bounds.hi) {
            // With an interval constant `k`, the set `[k, k]` has one member, unlike the set `k`.
            Some((a, b)) if a == b && matches!(lo, Self::Range(_)) => Ok(Self::Expr(a.into())),
            Some((a, b)) if a == b => Ok(lo.clone()),
            Some((a, b)) if (b - a).enclosure().hi() < 0.0 => Err(reversed()),
            _ => Ok(Self::unknown(bounds)),
        }
    }

    fn unknown(bounds: Bounds) -> Self {
        Self::Range(Rc::new((bounds, bounds.domain().outer().into())))
    }

    /// A copy whose unknown value, if it has one, is independent of this one's.
    pub(crate) fn independent(&self) -> Self {
        match self {
            Self::Range(range) => Self::unknown(range.0),
            _ => self.clone(),
        }
    }

    /// The result of an operation on `operands`. Arithmetic on intervals gives an interval.
    pub(crate) fn derived<'a>(result: Expr, operands: impl IntoIterator<Item = &'a Self>) -> Self {
        match result.as_constant() {
            Some(value)
                if operands
                    .into_iter()
                    .any(|operand| matches!(operand, Self::Range(_))) =>
            {
                Self::Range(Rc::new((Bounds::of(value.enclosure()), result)))
            }
            _ => Self::Expr(result),
        }
    }

    pub(crate) fn expr(&self) -> Result<Expr> {
        match self {
            Self::Integer(n) => Ok(f64::from(*n).into()),
            Self::Expr(expr) => Ok(expr.clone()),
            Self::Range(range) => Ok(range.1.clone()),
            Self::Infinity { .. } => Err(Fault::value(
                "infinity can only be the bound of an interval",
            )),
        }
    }

    /// `role` names the value in the error.
    pub(crate) fn constant(&self, role: &str) -> Result<Constant> {
        let fault = || {
            Fault::value(format!(
                "{role} must be a constant that is known to be defined"
            ))
        };
        self.expr()?.as_constant().ok_or_else(fault)
    }

    pub(crate) fn integer(&self, role: &str) -> Result<i64> {
        if let Self::Integer(n) = self {
            return Ok((*n).into());
        }
        let fault = || Fault::value(format!("{role} must be a constant integer"));
        let constant = self.expr()?.as_constant().ok_or_else(fault)?;
        // Whatever is too large for 64 bits is past every limit, and should be reported as such.
        let huge = (constant.enclosure().mig() > 1e18).then(|| constant.enclosure().mid() as i64);
        constant.as_integer().or(huge).ok_or_else(fault)
    }

    /// The value as a set: an interval, or a single number.
    pub(crate) fn bounds(&self) -> Result<Bounds> {
        match self {
            Self::Range(range) => Ok(range.0),
            _ => self.constant("a domain").map(|c| Bounds {
                lo: Some(c),
                hi: Some(c),
            }),
        }
    }

    pub(crate) fn neg(&self) -> Self {
        match self {
            Self::Integer(n) => n
                .checked_neg()
                .map_or_else(|| Self::Expr((-f64::from(*n)).into()), Self::Integer),
            Self::Expr(expr) => Self::Expr(-expr),
            Self::Range(range) => Self::Range(Rc::new((range.0.neg(), -&range.1))),
            Self::Infinity { negative } => Self::Infinity {
                negative: !negative,
            },
        }
    }

    pub(crate) fn apply(&self, operator: Operator, other: &Self) -> Result<Self> {
        if let Some(exact) = self.apply_to_integers(operator, other) {
            return Ok(Self::Integer(exact));
        }
        let (a, b) = (self.expr()?, other.expr()?);
        let result = match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::Power => a.pow(b),
        };
        let result = Self::derived(result, [self, other]);
        // Ends that are rounded outward would admit points that the set as written does not.
        if let Self::Range(range) = &result
            && range.0.point().is_none()
            && let Some(exact) = Bounds::of_linear(self.bounds()?, operator, other.bounds()?)
        {
            return Ok(Self::Range(Rc::new((exact, range.1.clone()))));
        }
        Ok(result)
    }

    /// How many operations this one counts for beyond the first, for its time or its memory.
    pub(crate) fn surcharge(&self, operator: Operator, other: &Self) -> usize {
        let constant = |scalar: &Self| match scalar {
            Self::Expr(expr) => expr.as_constant().is_some(),
            _ => true,
        };
        match operator {
            // Arithmetic on constants is exact, and a power takes a step for each bit of its exponent.
            Operator::Power if constant(self) && constant(other) => {
                let bits = other
                    .integer("")
                    .map_or(0, |n| n.unsigned_abs().max(1).ilog2());
                2 + 8 * bits.saturating_sub(1) as usize
            }
            _ if matches!((self, other), (Self::Range(_), _) | (_, Self::Range(_)))
                && constant(self)
                && constant(other) =>
            {
                8
            }
            _ if constant(self) && constant(other) => 2,
            Operator::Subtract | Operator::Divide => 1,
            _ => 0,
        }
    }

    pub(crate) fn apply_to_integers(&self, operator: Operator, other: &Self) -> Option<i32> {
        let (&Self::Integer(a), &Self::Integer(b)) = (self, other) else {
            return None;
        };
        match operator {
            Operator::Add => a.checked_add(b),
            Operator::Subtract => a.checked_sub(b),
            Operator::Multiply => a.checked_mul(b),
            Operator::Divide | Operator::Power => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
