//! Kolev's fixed-point reduction (Vu 2005, 3.3.3).

use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::{DualSimplex, PolytopeHull, Relaxation, SafeLp};

/// Intersects the box with `A⁻¹(By + b)`, where `Ax = By + b` is the relaxation and `y` ranges over
/// its auxiliary columns (equations 3.108 and 3.115 of Vu's thesis).
///
/// It costs one Gauss-Jordan elimination and no LP, and converges quadratically near a regular root.
/// On wide boxes it is weaker than a [`PolytopeHull`]. It wants a relaxation with one row for each
/// equation, such as an affine one or [`MidpointTaylor`](crate::MidpointTaylor). Given more rows
/// than variables it prefers the thinnest; given fewer, it solves for some variables in terms of
/// the others. The inverse is only approximate, so each of its rows is certified like the
/// multipliers of an LP.
#[derive(Clone, Debug)]
pub struct Kolev<R>(PolytopeHull<R>);

impl<R: Relaxation> Kolev<R> {
    /// The reduction for `relaxation`.
    pub fn new(relaxation: R) -> Self {
        // The simplex method's starting basis is this very elimination.
        let elimination = SafeLp::using(DualSimplex::new().pivot_limit(0));
        Self(PolytopeHull::using(relaxation, elimination))
    }
}

impl<R: Relaxation> Contractor for Kolev<R> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.0.contract(domain)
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
