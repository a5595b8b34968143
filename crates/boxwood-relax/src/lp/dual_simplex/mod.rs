//! The default LP back end: a bounded dual simplex method.

mod basis;
mod factored;
mod lu;
mod method;
mod ratio_test;
mod simd;
mod tableau;
mod tolerances;
mod vertex;
mod witnesses;

use boxwood_contract::Stop;

use self::factored::Factored;
use self::method::{Budget, Method};
use self::tableau::Tableau;
use crate::{Advice, Goal, LinearProgram, LpSolver};

/// A vectorised loop updates about this many entries in the time of one interval operation.
const ENTRIES_PER_OPERATION: u64 = 10;

/// A warm-started dual simplex method, made for the 2n LPs of a polytope hull.
///
/// - It starts from a basis of problem variables, which is the preconditioned Newton step.
/// - Every unknown has two bounds, so any basis is dual feasible once the nonbasic unknowns are at
///   the right ones. Each LP therefore starts where the last one ended, and may stop at any time
///   with a valid bound.
/// - It skips or cuts short the LPs that feasible points already met show cannot gain.
/// - It keeps a dense tableau for small or dense programs, and sparse LU factors for large sparse
///   ones. It gives up on a program for which either would exceed 64 MB.
///
/// It allocates only while programs grow.
#[derive(Clone, Debug, Default)]
pub struct DualSimplex {
    pivot_limit: Option<usize>,
    dense: Method<Tableau>,
    sparse: Method<Factored>,
    holder: Holder,
}

/// Which method has the program last loaded.
#[derive(Clone, Copy, Debug, Default)]
enum Holder {
    #[default]
    Neither,
    Dense,
    Sparse,
}

/// Evaluates `$body`, vectorised, with `$method` bound to the one that has the program.
macro_rules! with_method {
    ($solver:ident, $method:ident => $body:expr, else $otherwise:expr) => {
        match $solver.holder {
            Holder::Neither => $otherwise,
            Holder::Dense => {
                let $method = &mut $solver.dense;
                simd::vectorized(
                    #[inline(always)]
                    || $body,
                )
            }
            Holder::Sparse => {
                let $method = &mut $solver.sparse;
                simd::vectorized(
                    #[inline(always)]
                    || $body,
                )
            }
        }
    };
}

impl DualSimplex {
    /// A solver that allows each LP 20 pivots, and two more for each row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows each LP this many pivots. One that runs out gives the bound reached so far.
    #[must_use]
    pub fn pivot_limit(mut self, pivots: usize) -> Self {
        self.pivot_limit = Some(pivots);
        self
    }

    /// Goes on from the last program's dense tableau whenever only the ranges have changed, as
    /// Yamamura and Tanaka (2002) do. Checking for that is wasted if the coefficients vary.
    #[must_use]
    pub fn reusing_tableau(self) -> Self {
        let mut dense = Method::<Tableau>::default();
        dense.basis.units = Some(Vec::new());
        Self {
            dense,
            holder: Holder::Neither,
            ..self
        }
    }

    /// The number of dual simplex pivots so far, without those that make a starting basis.
    pub fn pivots(&self) -> u64 {
        self.dense.pivots + self.sparse.pivots
    }

    fn load_sparse(&mut self, program: &LinearProgram, stop: &Stop) -> bool {
        self.sparse.basis.stop = stop.clone();
        self.sparse.load(program)
    }

    fn budget<'a>(&self, program: &LinearProgram, stop: &'a Stop) -> Budget<'a> {
        Budget {
            pivots: self.pivot_limit.unwrap_or(20 + 2 * program.rows()),
            stop,
        }
    }
}

impl LpSolver for DualSimplex {
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice {
        self.holder = if program.columns() == 0 {
            Holder::Neither
        } else if Factored::suits(program) && self.load_sparse(program, stop) {
            Holder::Sparse
        } else if self.dense.load(program) {
            Holder::Dense
        } else {
            Holder::Neither
        };
        let (variables, budget) = (program.objectives(), self.budget(program, stop));
        with_method!(self, method => method.start(variables, multipliers, budget), else Advice::GiveUp)
    }

    fn choose(&mut self, open: &[Goal]) -> usize {
        with_method!(self, method => method.choose(open), else 0)
    }

    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice {
        let budget = self.budget(program, stop);
        with_method!(self, method => method.bound(goal, multipliers, budget), else Advice::GiveUp)
    }

    fn work(&self) -> u64 {
        (self.dense.effort() + self.sparse.effort()) / ENTRIES_PER_OPERATION
    }
}
