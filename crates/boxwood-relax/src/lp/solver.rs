//! The trait of LP back ends.

use boxwood_contract::Stop;

use crate::LinearProgram;

/// Proposes row multipliers for a [`LinearProgram`].
///
/// A solver is never trusted. The caller adds up the rows with the proposed multipliers, bounding
/// every rounding error, and uses only what that one row proves. A wrong answer can therefore cost
/// contraction, but not a solution. The sign and scale of the multipliers do not matter.
///
/// `multipliers` has one entry for each row. A solver that proposes any must write them all.
pub trait LpSolver {
    /// Starts on a new program. Proposes multipliers if it finds the program empty.
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice;

    /// The position of the goal to take next, among those still open. There is at least one.
    fn choose(&mut self, _open: &[Goal]) -> usize {
        0
    }

    /// Proposes multipliers that bound a column of the program last loaded, or show it empty.
    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice;

    /// The work done so far, in units of about one interval operation.
    fn work(&self) -> u64 {
        0
    }
}

impl<S: LpSolver + ?Sized> LpSolver for Box<S> {
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice {
        (**self).load(program, multipliers, stop)
    }

    fn choose(&mut self, open: &[Goal]) -> usize {
        (**self).choose(open)
    }

    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice {
        (**self).bound(program, goal, multipliers, stop)
    }

    fn work(&self) -> u64 {
        (**self).work()
    }
}

/// One LP: minimise `sign · e[column]`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// One of the program's objective columns.
    pub column: usize,
    /// 1 for a lower bound on the column, -1 for an upper bound.
    pub sign: f64,
    /// A minimum at or below this is of no use, so the solver may skip it.
    pub cutoff: f64,
    /// The bound may fall short of the minimum by this fraction of the column's feasible width.
    pub tolerance: f64,
}

/// What an [`LpSolver`] asks of its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// See what the multipliers prove.
    Certify,
    /// There is nothing to prove; go on to the next goal.
    Skip,
    /// Ask nothing more about this program.
    GiveUp,
}
