//! Integer variables.

use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::{Contractor, Infeasible, Progress, narrow};

/// Rounds the bounds of integer variables inward.
#[derive(Clone, Debug)]
pub struct Integrality {
    integers: Vec<usize>,
}

impl Integrality {
    /// The contractor for the problem's integer variables, of which there may be none.
    pub fn new(problem: &Problem) -> Self {
        let integers = problem
            .variables()
            .iter()
            .filter(|variable| variable.domain().is_integer());
        Self {
            integers: integers
                .map(|variable| variable.var().id().index())
                .collect(),
        }
    }
}

impl Contractor for Integrality {
    #[inline]
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        for &var in &self.integers {
            let whole = Interval::new(domain[var].lo().ceil(), domain[var].hi().floor());
            progress |= narrow(&mut domain[var], whole)?;
        }
        Ok(progress)
    }
}
