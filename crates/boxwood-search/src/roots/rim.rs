//! The default precision of a curve or surface.
//!
//! A few end points or crossings can be located as finely as roots are. The rim of a surface cannot:
//! it would take hundreds of millions of boxes. The number of undecided boxes tells the two apart.

use std::sync::OnceLock;

use boxwood_dag::{Evaluator, Problem, VarId};
use boxwood_interval::{Interval, Regularity};

use crate::region::{Grid, manifold_grid};

/// After so many undecided boxes, a thread goes on at a precision that is scaled to the set.
const FINE_BOXES: u64 = 64;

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

    fn is_splittable(&self, var: usize, side: Interval) -> bool {
        let grid = self.grid.get_or_init(|| manifold_grid(self.problem).ok());
        side.width() > self.widest || grid.as_ref().is_none_or(|grid| grid.cells(var, side) > 1.0)
    }
}

/// One thread's use of the scaled precision.
pub(super) struct Coarsening<'a> {
    rim: &'a Rim<'a>,
    /// The boxes that were left undecided at the precision.
    undecided: u64,
    evaluator: Evaluator,
}

impl<'a> Coarsening<'a> {
    pub(super) fn new(rim: &'a Rim<'a>) -> Self {
        Self {
            rim,
            undecided: 0,
            evaluator: Evaluator::new(rim.problem),
        }
    }

    pub(super) fn count(&mut self, undecided: u64) {
        self.undecided += undecided;
    }

    /// Drops the sides of a box that are no longer worth a split.
    pub(super) fn sift(&mut self, bounds: &[Interval], candidates: &mut Vec<VarId>) {
        if self.undecided < FINE_BOXES {
            return;
        }
        candidates.retain(|var| self.rim.is_splittable(var.index(), bounds[var.index()]));
        if (1..bounds.len()).contains(&candidates.len()) && self.is_wall(bounds, candidates) {
            candidates.clear();
        }
    }

    /// Whether the other sides alone leave every equation unbounded, at both ends of these.
    ///
    /// So it is with `y = sin(x)/x` around x = 0, where no split of y can settle anything.
    fn is_wall(&mut self, bounds: &[Interval], candidates: &[VarId]) -> bool {
        let (problem, mut corner) = (self.rim.problem, bounds.to_vec());
        [Interval::lo, Interval::hi].into_iter().all(|end| {
            for var in candidates.iter().map(|var| var.index()) {
                corner[var] = Interval::point(end(bounds[var]).clamp(f64::MIN, f64::MAX));
            }
            problem.equations().all(|row| {
                let residual = self.evaluator.evaluate_row(row, &corner);
                // Overflow at a far corner says nothing about the rest of the box.
                let has_pole = self.evaluator.regularity(row) < Regularity::Defined;
                has_pole && residual.contains(0.0) && !residual.is_bounded()
            })
        })
    }
}
