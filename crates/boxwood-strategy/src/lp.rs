//! The named back ends for linear programs.

use boxwood_affine::kind::Revised;
use boxwood_relax::cird::AffinePruning;
use boxwood_relax::{DualSimplex, GoodLp, LpSolver, PolytopeHull, Relaxation, SafeLp};

use crate::choices::choices;

choices! {
    /// The back end that solves linear programs. Its answers are checked, whichever it is.
    Lp {
        DualSimplex "dual-simplex" "A warm-started bounded dual simplex",
        GoodLp "good-lp" "The good_lp crate, with its minilp feature",
    }
}

impl Lp {
    /// A new solver of this kind.
    pub fn solver(self) -> Box<dyn LpSolver> {
        match self {
            Self::DualSimplex => Box::new(DualSimplex::new()),
            Self::GoodLp => Box::new(GoodLp::default()),
        }
    }

    pub(crate) fn affine_pruning(self) -> AffinePruning<Revised, Box<dyn LpSolver>> {
        AffinePruning::using(SafeLp::using(self.solver()))
    }

    pub(crate) fn hull<R: Relaxation>(self, relaxation: R) -> PolytopeHull<R, Box<dyn LpSolver>> {
        PolytopeHull::using(relaxation, SafeLp::using(self.solver()))
    }
}
