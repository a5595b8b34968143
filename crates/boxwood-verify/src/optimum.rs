//! Checking the point of an optimum.

use boxwood_dag::Objective;
use boxwood_result::Optimum;

use crate::arithmetic::{Arithmetic, Chosen};
use crate::{Doubt, Verifier};

impl Verifier<'_> {
    /// Whose interval operations are used: `Boxwood's` or `inari's`.
    pub const ARITHMETIC: &'static str = Chosen::NAME;

    /// Proves the bound that an optimum's point gives: the upper one of a minimum, or the lower one
    /// of a maximum. Equations may miss by the optimum's own tolerance.
    ///
    /// The other bound rests on all the space that the search discarded, and is not checked.
    ///
    /// # Errors
    /// Those of [`verify_point`](Self::verify_point), or if that bound is finite and has no point.
    pub fn verify_optimum(&self, objective: &Objective, optimum: &Optimum) -> Result<(), Doubt> {
        let bound = optimum.bounds().in_sense(objective.sense()).upper();
        let tolerance = Some(optimum.accuracy().equation_tolerance()).filter(|&t| t > 0.0);
        match optimum.point() {
            Some(point) => self.verify_point(&objective.cost(), point, bound, tolerance),
            None if bound == f64::INFINITY => Ok(()),
            None => Err(Doubt::Unconfirmed(
                "there is no point to prove the bound".into(),
            )),
        }
    }
}
