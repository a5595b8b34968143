//! The trait of everything that linearises a problem on a box.

use boxwood_contract::Infeasible;
use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::Polytope;

/// Encloses the solutions that lie in a box in a polytope.
///
/// A pair of relaxations is a relaxation too: it writes the rows of both.
pub trait Relaxation {
    /// Adds rows to `polytope`, which was [reset](Polytope::reset) to `domain` and may already
    /// hold the columns and rows of another relaxation.
    ///
    /// For each solution in `domain` there must be values of the added columns, within their
    /// ranges, at which every added row holds in real arithmetic. Adding nothing is always sound.
    ///
    /// # Errors
    /// [`Infeasible`] if `domain` is proved to hold no solution.
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible>;

    /// Says that only these constraints matter from now on. It is a hint, and may be ignored.
    fn restrict(&mut self, _running: &ConstraintSet) {}

    /// The work done so far, in units of about one interval operation.
    fn work(&self) -> u64 {
        0
    }
}

impl<R: Relaxation + ?Sized> Relaxation for Box<R> {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        (**self).relax(domain, polytope)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        (**self).restrict(running);
    }

    fn work(&self) -> u64 {
        (**self).work()
    }
}

impl<A: Relaxation, B: Relaxation> Relaxation for (A, B) {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.0.relax(domain, polytope)?;
        self.1.relax(domain, polytope)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.0.restrict(running);
        self.1.restrict(running);
    }

    fn work(&self) -> u64 {
        self.0.work() + self.1.work()
    }
}
