//! Exclusion tests by linear programming (Vu 2005, 3.3.2).

use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;

use crate::{DualSimplex, LinearPart, LpSolver, MidpointTaylor, PolytopeHull, Relaxation, SafeLp};

/// Discards a box whose relaxation is proved empty, and leaves any other box as it is.
///
/// That takes one LP, where a [`PolytopeHull`] takes up to two for each variable.
#[derive(Clone, Debug)]
pub struct LpExclusion<R, S = DualSimplex>(PolytopeHull<R, S>);

impl LpExclusion<LinearPart> {
    /// Yamamura's dual simplex test, which starts each box from the tableau of the last.
    pub fn dual_simplex(problem: &Problem) -> Self {
        Self::using(
            LinearPart::new(problem),
            SafeLp::using(DualSimplex::new().reusing_tableau()),
        )
    }
}

impl LpExclusion<MidpointTaylor> {
    /// Georg's Taylor LP test, of order two.
    pub fn taylor(problem: &Problem) -> Self {
        Self::new(MidpointTaylor::new(problem))
    }
}

impl<R: Relaxation> LpExclusion<R> {
    /// Uses the default LP back end.
    pub fn new(relaxation: R) -> Self {
        Self(PolytopeHull::new(relaxation))
    }
}

impl<R: Relaxation, S: LpSolver> LpExclusion<R, S> {
    /// Uses the back end of `lp`.
    pub fn using(relaxation: R, lp: SafeLp<S>) -> Self {
        Self(PolytopeHull::using(relaxation, lp))
    }
}

impl<R: Relaxation, S: LpSolver> Contractor for LpExclusion<R, S> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.0.refute(domain).map(|()| Progress::Unchanged)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.0.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.0.watch(stop);
    }

    fn work(&self) -> u64 {
        self.0.work()
    }
}
