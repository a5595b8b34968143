//! What one entry of an expression stands for while the model is written out.

use std::rc::Rc;

use boxwood_dag::{Constant, Expr};

use crate::bounds::Bounds;
use crate::fault::{Fault, Result};

#[derive(Clone)]
pub(crate) enum Scalar {
    /// Kept apart so that indices and loop counters take no allocation.
    Integer(i32),
    Expr(Expr),
    /// An interval, or a constant that is computed from one.
    Range(Rc<Range>),
    Infinity {
        negative: bool,
    },
}

pub(crate) struct Range {
    /// One unknown member, which is what the interval means anywhere but after `in`.
    value: Expr,
    /// The ends of the values that it may have.
    hull: Bounds,
    members: Members,
}

/// What an interval means after `in`.
#[derive(Clone, Copy)]
enum Members {
    /// All of its hull: it is made of intervals that are written out.
    All,
    /// A part of its hull that depends on unknown fixed values, as `k + [0, 1]` does.
    Between(Bounds),
    /// Such a part, whose ends have no formula here.
    Untold,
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
            Some((a, b)) if (b - a).enclosure().hi() < 0.0 => Err(reversed()),
            _ if matches!((lo, hi), (Self::Range(_), _) | (_, Self::Range(_))) => {
                let value = bounds
                    .point()
                    .map_or_else(|| bounds.domain().outer().into(), Expr::from);
                Ok(Self::range(value, bounds, Members::Between(bounds)))
            }
            Some((a, b)) if a == b => Ok(lo.clone()),
            _ => Ok(Self::unknown(bounds)),
        }
    }

    fn range(value: Expr, hull: Bounds, members: Members) -> Self {
        Self::Range(Rc::new(Range {
            value,
            hull,
            members,
        }))
    }

    fn unknown(bounds: Bounds) -> Self {
        Self::range(bounds.domain().outer().into(), bounds, Members::All)
    }

    /// Whether it may have several members.
    pub(crate) fn is_set(&self) -> bool {
        matches!(self, Self::Range(range)
            if !matches!(range.members, Members::Between(bounds) if bounds.point().is_some()))
    }

    /// Whether it has one member, which is known only to lie in an interval.
    pub(crate) fn is_unknown_value(&self) -> bool {
        matches!(self, Self::Range(range) if !self.is_set() && range.hull.point().is_none())
    }

    /// A copy that is another member, if this is a set.
    pub(crate) fn independent(&self) -> Self {
        match self {
            Self::Range(range) if self.is_set() => Self::unknown(range.hull),
            _ => self.clone(),
        }
    }

    /// What a name for this stands for: one fixed value, even after `in`.
    pub(crate) fn named(&self) -> Self {
        match self {
            Self::Range(range) if let Some(value) = range.value.as_constant() => Self::range(
                range.value.clone(),
                range.hull,
                Members::Between(Bounds::single(value)),
            ),
            _ => self.clone(),
        }
    }

    /// A copy that is refused after `in`, if it is computed from an interval.
    pub(crate) fn untold(&self) -> Self {
        match self {
            Self::Range(range) => Self::range(range.value.clone(), range.hull, Members::Untold),
            _ => self.clone(),
        }
    }

    /// A value whose operands are no longer at hand. If it is wider than rounding explains, an
    /// interval was among them.
    pub(crate) fn computed(value: Expr) -> Self {
        match value.as_constant().map(|c| (c, c.enclosure())) {
            Some((c, x)) if x.width() > 1e-13 * x.mig() => {
                Self::range(value, Bounds::of(x), Members::Between(Bounds::single(c)))
            }
            _ => Self::Expr(value),
        }
    }

    /// The result of an operation on `operands`. Arithmetic on intervals gives an interval.
    pub(crate) fn derived<'a>(result: Expr, operands: impl IntoIterator<Item = &'a Self>) -> Self {
        let Some(value) = result.as_constant() else {
            return Self::Expr(result);
        };
        let (mut sets, mut unknowns) = (false, false);
        for operand in operands {
            if let Self::Range(range) = operand {
                sets |= operand.is_set();
                unknowns |= !matches!(range.members, Members::All);
            }
        }
        let members = match (sets, unknowns) {
            (false, false) => return Self::Expr(result),
            (true, false) => Members::All,
            (false, true) => Members::Between(Bounds::single(value)),
            (true, true) => Members::Untold,
        };
        Self::range(result, Bounds::of(value.enclosure()), members)
    }

    pub(crate) fn expr(&self) -> Result<Expr> {
        match self {
            Self::Integer(n) => Ok(f64::from(*n).into()),
            Self::Expr(expr) => Ok(expr.clone()),
            Self::Range(range) => Ok(range.value.clone()),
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

    /// The value as a tolerance.
    pub(crate) fn width(&self) -> Result<f64> {
        match self.constant("a tolerance")?.enclosure().mid() {
            width @ 0.0.. => Ok(width),
            _ => Err(Fault::value("a tolerance cannot be negative")),
        }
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

    fn hull(&self) -> Option<Bounds> {
        match self {
            Self::Range(range) => Some(range.hull),
            _ => self.members(),
        }
    }

    fn members(&self) -> Option<Bounds> {
        match self {
            Self::Range(range) => match range.members {
                Members::All => Some(range.hull),
                Members::Between(bounds) => Some(bounds),
                Members::Untold => None,
            },
            _ => self.expr().ok()?.as_constant().map(Bounds::single),
        }
    }

    /// The least and the greatest value that it may have.
    pub(crate) fn ends(&self) -> Result<[Self; 2]> {
        self.constant("the argument")?;
        let Self::Range(range) = self else {
            return Ok([self.clone(), self.clone()]);
        };
        let end = |end: Option<Constant>, negative| {
            end.map_or(Self::Infinity { negative }, |c| Self::computed(c.into()))
        };
        Ok([end(range.hull.lo, true), end(range.hull.hi, false)])
    }

    /// The value as a set: an interval, or a single number.
    pub(crate) fn bounds(&self) -> Result<Bounds> {
        self.constant("a domain")?;
        self.members().ok_or_else(|| {
            Fault::value("the ends of this set cannot be worked out")
                .hint("write it as `[a, b]`, with a formula for each end")
        })
    }

    pub(crate) fn neg(&self) -> Self {
        match self {
            Self::Integer(n) => n
                .checked_neg()
                .map_or_else(|| Self::Expr((-f64::from(*n)).into()), Self::Integer),
            Self::Expr(expr) => Self::Expr(-expr),
            Self::Range(range) => {
                let members = match range.members {
                    Members::Between(bounds) => Members::Between(bounds.neg()),
                    members => members,
                };
                Self::range(-&range.value, range.hull.neg(), members)
            }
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
        if let Self::Range(range) = &result {
            let linear = |ends: fn(&Self) -> Option<Bounds>| {
                Bounds::of_linear(ends(self)?, operator, ends(other)?)
            };
            let hull = range
                .hull
                .point()
                .is_none()
                .then(|| linear(Self::hull))
                .flatten();
            let members = match range.members {
                Members::Untold => linear(Self::members).map_or(Members::Untold, Members::Between),
                members => members,
            };
            return Ok(Self::range(
                range.value.clone(),
                hull.unwrap_or(range.hull),
                members,
            ));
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
