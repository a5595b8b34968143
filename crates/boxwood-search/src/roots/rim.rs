//! The default precision of a curve or surface.
//!
//! A few end points or crossings can be located as finely as roots are. The rim of a surface cannot:
//! it would take hundreds of millions of boxes. The number of undecided boxes tells the two apart.

use std::sync::OnceLock;

use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::region::{Grid, manifold_grid};

/// After so many undecided boxes, a thread goes on at a precision that is scaled to the set.
pub(super) const FINE_BOXES: u64 = 64;

/// The scaled precision, which all threads share.
#[derive(Debug)]
pub(super) struct Rim<'a> {
    problem: &'a Problem,
    /// A wider side is split, however large the set is.
    widest: f64,
    /// Made on first use, since it takes a survey.
    grid: OnceLock<Option<Grid>>,
}

impl<'a> Rim<'a> {
    pub(super) fn new(problem: &'a Problem, widest: f64) -> Self {
        Self {
            problem,
            widest,
            grid: OnceLock::new(),
        }
    }

    pub(super) fn is_splittable(&self, var: usize, side: Interval) -> bool {
        let grid = self.grid.get_or_init(|| manifold_grid(self.problem).ok());
        side.width() > self.widest || grid.as_ref().is_none_or(|grid| grid.cells(var, side) > 1.0)
    }
}
