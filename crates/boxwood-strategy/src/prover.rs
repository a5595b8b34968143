//! The proof step: isolated solutions, or pieces of curves and surfaces.

use boxwood_contract::{Effort, Infeasible, Prover, Stop, Verdict};
use boxwood_dag::Problem;
use boxwood_fixpoint::{ParametricNewton, RootProver};
use boxwood_interval::Interval;

/// The provers that suit a problem's shape.
#[derive(Debug)]
pub struct Provers {
    roots: RootProver,
    /// Only if there are equations, but fewer than continuous variables.
    manifolds: Option<ParametricNewton>,
}

impl Provers {
    /// No piece of a curve or surface is wider than `manifold_width`, which may be infinite.
    pub fn new(problem: &Problem, manifold_width: f64) -> Self {
        let underdetermined = problem.equations().next().is_some() && problem.is_underdetermined();
        Self {
            roots: RootProver::new(problem),
            manifolds: underdetermined
                .then(|| ParametricNewton::new(problem).max_width(manifold_width)),
        }
    }
}

impl Prover for Provers {
    fn prove(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible> {
        match (self.roots.prove(domain, effort)?, &mut self.manifolds) {
            (Verdict::Open, Some(manifolds)) => manifolds.prove(domain, effort),
            (verdict, _) => Ok(verdict),
        }
    }

    fn watch(&mut self, stop: &Stop) {
        self.roots.watch(stop);
        if let Some(manifolds) = &mut self.manifolds {
            manifolds.watch(stop);
        }
    }
}
