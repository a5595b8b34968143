//! The polytope-hull contractor.

use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::{DualSimplex, LpSolver, Polytope, Relaxation, SafeLp};

/// Relaxes the problem on the box, and shrinks the box to the hull of that polytope.
///
/// One call relaxes once. A smaller box has a tighter relaxation, so it pays to
/// [repeat](Contractor::to_fixpoint) it.
#[derive(Clone, Debug)]
pub struct PolytopeHull<R, S = DualSimplex> {
    relaxation: R,
    polytope: Polytope,
    lp: SafeLp<S>,
}

impl<R: Relaxation> PolytopeHull<R> {
    /// Uses the default LP back end and tolerance.
    pub fn new(relaxation: R) -> Self {
        Self::using(relaxation, SafeLp::new())
    }
}

impl<R: Relaxation, S: LpSolver> PolytopeHull<R, S> {
    /// Uses the back end and tolerance of `lp`.
    pub fn using(relaxation: R, lp: SafeLp<S>) -> Self {
        Self {
            relaxation,
            polytope: Polytope::default(),
            lp,
        }
    }

    /// Tries to prove the polytope empty, without bounding any variable.
    pub(crate) fn refute(&mut self, domain: &[Interval]) -> Result<(), Infeasible> {
        self.relax(domain)?;
        self.lp.refute(&self.polytope)
    }

    fn relax(&mut self, domain: &[Interval]) -> Result<(), Infeasible> {
        self.polytope.reset(domain);
        self.relaxation.relax(domain, &mut self.polytope)
    }
}

impl<R: Relaxation, S: LpSolver> Contractor for PolytopeHull<R, S> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.relax(domain)?;
        self.lp.hull(&self.polytope, domain)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.relaxation.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.lp.watch(stop);
    }

    fn work(&self) -> u64 {
        self.relaxation.work() + self.lp.work()
    }
}
