//! The default pruning.

use boxwood_contract::{Contractor, Shave};
use boxwood_dag::Problem;

use crate::Lp;

pub(crate) fn contractor(problem: &Problem, _lp: Lp) -> Box<dyn Contractor> {
    Shave::adaptive(problem).boxed()
}
