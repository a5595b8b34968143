//! When a side is too small to split.

use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

use crate::SearchError;

/// The width below which a side is no longer split.
///
/// It limits the search, not the result: a proved root is enclosed as tightly as doubles allow.
#[derive(Clone, Debug, PartialEq)]
pub struct Precision {
    absolute: f64,
    relative: f64,
    overrides: Vec<(VarId, f64)>,
}

impl Precision {
    /// Sides are split until they are at most this wide.
    pub fn absolute(width: f64) -> Self {
        Self {
            absolute: width,
            relative: 0.0,
            overrides: Vec::new(),
        }
    }

    /// A side is also small enough once its width is at most this share of its magnitude.
    #[must_use]
    pub fn or_relative(self, share: f64) -> Self {
        Self {
            relative: share,
            ..self
        }
    }

    /// Gives one variable an absolute precision of its own.
    #[must_use]
    pub fn with(mut self, var: VarId, width: f64) -> Self {
        self.overrides.push((var, width));
        self
    }

    /// A variable's absolute precision.
    pub fn of(&self, var: VarId) -> f64 {
        self.overrides
            .iter()
            .rfind(|(other, _)| *other == var)
            .map_or(self.absolute, |&(_, width)| width)
    }

    pub(crate) fn resolve(&self, problem: &Problem) -> Result<Resolution, SearchError> {
        let mut given = self
            .overrides
            .iter()
            .map(|&(_, width)| width)
            .chain([self.absolute, self.relative]);
        if let Some(invalid) = given.find(|width| width.is_nan() || *width < 0.0) {
            return Err(SearchError::Precision(invalid));
        }
        let mut absolute = vec![self.absolute; problem.variables().len()];
        for &(var, width) in &self.overrides {
            if let Some(own) = absolute.get_mut(var.index()) {
                *own = width;
            }
        }
        let integer = problem
            .variables()
            .iter()
            .map(|variable| variable.domain().is_integer())
            .collect();
        Ok(Resolution {
            absolute,
            relative: self.relative,
            integer,
        })
    }
}

/// A precision, laid out for one problem.
#[derive(Clone, Debug)]
pub(crate) struct Resolution {
    absolute: Vec<f64>,
    relative: f64,
    integer: Vec<bool>,
}

impl Resolution {
    pub(crate) fn is_integer(&self, var: usize) -> bool {
        self.integer[var]
    }

    /// The width at which this side of this variable is small enough.
    #[inline]
    pub(crate) fn tolerance(&self, var: usize, side: Interval) -> f64 {
        if self.integer[var] {
            0.0
        } else {
            self.absolute[var].max(self.relative * side.mag().min(f64::MAX))
        }
    }

    #[inline]
    pub(crate) fn is_splittable(&self, var: usize, side: Interval) -> bool {
        side.hi() - side.lo() > self.tolerance(var, side) && self.is_divisible(var, side)
    }

    /// Whether doubles allow a split at all.
    #[inline]
    pub(crate) fn is_divisible(&self, var: usize, side: Interval) -> bool {
        side.lo().next_up() < side.hi()
            || (self.integer[var] && !side.is_point() && side.mag() < EXACT)
    }

    /// The two parts of a divisible side, cut at `at` if that is strictly inside it.
    #[inline]
    pub(crate) fn halves(&self, var: usize, side: Interval, at: f64) -> [Interval; 2] {
        let (lo, hi) = (side.lo(), side.hi());
        let inside = |at: &f64| lo < *at && *at < hi;
        let at = [at, side.mid()]
            .into_iter()
            .find(inside)
            .unwrap_or(lo.next_up());
        if self.integer[var] && at.abs() < EXACT {
            let below = at.floor().min(hi.ceil() - 1.0);
            return [Interval::new(lo, below), Interval::new(below + 1.0, hi)];
        }
        [Interval::new(lo, at), Interval::new(at, hi)]
    }
}

/// Below this magnitude, adding one to an integer is exact.
const EXACT: f64 = (1u64 << 52) as f64;
