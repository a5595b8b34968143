//! When a side is too small to split.

use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::{Precision, SearchError};

/// A precision, laid out for one problem.
#[derive(Clone, Debug)]
pub(crate) struct Resolution {
    absolute: Vec<f64>,
    relative: f64,
    integer: Vec<bool>,
}

impl Resolution {
    pub(crate) fn new(precision: &Precision, problem: &Problem) -> Result<Self, SearchError> {
        let absolute = precision.widths(problem.variables().len());
        let relative = precision.relative();
        let mut given = absolute.iter().copied().chain([relative]);
        if let Some(invalid) = given.find(|width| width.is_nan() || *width < 0.0) {
            return Err(SearchError::Precision(invalid));
        }
        let integer = problem
            .variables()
            .iter()
            .map(|variable| variable.domain().is_integer())
            .collect();
        Ok(Self {
            absolute,
            relative,
            integer,
        })
    }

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
