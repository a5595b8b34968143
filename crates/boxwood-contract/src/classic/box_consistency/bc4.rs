//! BC4 (Benhamou, Goualard, Granvilliers and Puget 1999; Vu 2005, 3.2.2.4).

use std::sync::Arc;

use boxwood_dag::{Problem, Tape};
use boxwood_interval::Interval;

use crate::{
    Chaotic, ConstraintNewton, Family, Hc4Revise, Infeasible, Narrowing, Progress, Scheme,
};

impl Chaotic {
    /// BC4: HC4, then BC3 for the variables that occur more than once in a constraint.
    ///
    /// For the others, HC4 is as strong and far cheaper.
    pub fn bc4(problem: &Problem) -> Self {
        let revisions = Revisions {
            revise: Hc4Revise::new(problem),
            tape: Arc::clone(problem.tape()),
            work: 0,
        };
        let repeated = ConstraintNewton::for_occurrences(problem, Narrowing::BoxConsistency, 2);
        Self::new(problem).with(revisions).with(repeated)
    }
}

/// HC4-Revise for each constraint.
struct Revisions {
    revise: Hc4Revise,
    tape: Arc<Tape>,
    work: u64,
}

impl Family for Revisions {
    fn schemes(&self) -> Vec<Scheme> {
        Scheme::of_each_constraint(&self.tape)
    }

    fn reduce(&mut self, row: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.work += 3 * self.tape.rows()[row].cost();
        self.revise.revise(row, domain)
    }

    fn work(&self) -> u64 {
        self.work
    }
}
