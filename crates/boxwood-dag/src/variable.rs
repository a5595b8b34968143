//! Variables and their domains.

use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use boxwood_interval::Interval;

use crate::Constant;

/// A variable's position in its problem, and so in every box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(u32);

impl VarId {
    /// The variable at this position.
    #[inline]
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The position.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable as it appears in expressions; made by [`Problem::var`](crate::Problem::var).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub(crate) id: VarId,
    /// Unique in the process, so that another problem's variable is never mistaken for ours.
    pub(crate) serial: u64,
}

impl Var {
    /// The variable's position in its problem.
    pub fn id(self) -> VarId {
        self.id
    }
}

/// The values that a variable may take: `-1.0..=1.0`, `0.0..`, `..`, or [`Domain::between`].
#[derive(Clone, Copy, Debug)]
pub struct Domain {
    lo: Option<Constant>,
    hi: Option<Constant>,
    integer: bool,
}

impl Domain {
    /// The reals from `lo` to `hi`, both included; `None` leaves that side unbounded.
    pub fn between(lo: Option<Constant>, hi: Option<Constant>) -> Self {
        Self {
            lo,
            hi,
            integer: false,
        }
    }

    /// Only the integers of this domain.
    #[must_use]
    pub fn integer(self) -> Self {
        Self {
            integer: true,
            ..self
        }
    }

    /// Whether only integers are allowed.
    pub fn is_integer(&self) -> bool {
        self.integer
    }

    /// Whether both bounds are the same number, which need not be a double.
    pub fn is_fixed(&self) -> bool {
        self.lo.is_some() && self.lo == self.hi
    }

    /// Whether the variable varies continuously, being neither integer nor fixed.
    pub fn is_continuous(&self) -> bool {
        !self.is_integer() && !self.is_fixed()
    }

    /// Whether a proved box may have this side: all its values are in the domain, or it is the
    /// enclosure of a fixed value.
    pub fn admits(&self, side: Interval) -> bool {
        if self.integer {
            side.is_point() && side.lo().fract() == 0.0 && side.is_subset_of(self.inner())
        } else {
            side.is_subset_of(self.inner()) || (self.is_fixed() && side == self.outer())
        }
    }

    /// An interval that holds the whole domain. The search starts here.
    pub fn outer(&self) -> Interval {
        self.bounded_by(Interval::lo, Interval::hi)
    }

    /// An interval that lies within the domain's bounds. Proofs must stay here.
    ///
    /// It differs from [`outer`](Self::outer) where a bound, such as one tenth, is not a double.
    pub fn inner(&self) -> Interval {
        self.bounded_by(Interval::hi, Interval::lo)
    }

    fn bounded_by(&self, lo: fn(Interval) -> f64, hi: fn(Interval) -> f64) -> Interval {
        let lo = self
            .lo
            .map_or(f64::NEG_INFINITY, |bound| lo(bound.enclosure()));
        let hi = self.hi.map_or(f64::INFINITY, |bound| hi(bound.enclosure()));
        if self.integer {
            Interval::new(lo.ceil(), hi.floor())
        } else {
            Interval::new(lo, hi)
        }
    }

    pub(crate) fn has_real_bounds(&self) -> bool {
        [self.lo, self.hi]
            .iter()
            .flatten()
            .all(|bound| !bound.enclosure().is_empty())
    }

    pub(crate) fn is_reversed(&self) -> bool {
        self.lo
            .zip(self.hi)
            .is_some_and(|(lo, hi)| (hi - lo).enclosure().hi() < 0.0)
    }
}

impl From<RangeInclusive<f64>> for Domain {
    fn from(range: RangeInclusive<f64>) -> Self {
        let (lo, hi) = range.into_inner();
        Self::between(
            (lo != f64::NEG_INFINITY).then(|| lo.into()),
            (hi != f64::INFINITY).then(|| hi.into()),
        )
    }
}

impl From<RangeFrom<f64>> for Domain {
    fn from(range: RangeFrom<f64>) -> Self {
        (range.start..=f64::INFINITY).into()
    }
}

impl From<RangeToInclusive<f64>> for Domain {
    fn from(range: RangeToInclusive<f64>) -> Self {
        (f64::NEG_INFINITY..=range.end).into()
    }
}

impl From<RangeFull> for Domain {
    fn from(_: RangeFull) -> Self {
        Self::between(None, None)
    }
}

impl From<Interval> for Domain {
    fn from(interval: Interval) -> Self {
        (interval.lo()..=interval.hi()).into()
    }
}

/// A declared variable.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(crate) var: Var,
    pub(crate) name: String,
    pub(crate) domain: Domain,
}

impl Variable {
    /// The handle to use in expressions.
    pub fn var(&self) -> Var {
        self.var
    }

    /// The name under which results show it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether this is its name, or that of an array of which it is an entry.
    #[doc(hidden)]
    pub fn is_called(&self, name: &str) -> bool {
        let rest = self.name.strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['(', '[']))
    }

    /// The values that it may take.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }
}
