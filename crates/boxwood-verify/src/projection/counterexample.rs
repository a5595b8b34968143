//! Shows that a box of a projection is false, by a point of it that is not in the set.

use super::Question;
use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, Deadline, for_all_parts};

/// How many splits of the hidden variables one point gets.
const SPLITS: usize = 256;

impl Question<'_> {
    /// Tries the centre and two corners of the box, each with the like values of the universal
    /// variables.
    pub(super) fn refute(&self, sides: &[Real], deadline: Deadline) -> Option<Doubt> {
        const SPOTS: [fn(Real) -> f64; 3] = [|side| side.centre().lo(), Real::lo, Real::hi];
        let is_stranger = |[own, any]: [fn(Real) -> f64; 2]| {
            let mut point = sides.to_vec();
            for var in (0..sides.len()).filter(|&var| !self.is_hidden[var]) {
                let domain = &self.domains[var];
                let spot = if self.universal.contains(&var) {
                    any
                } else {
                    own
                };
                let values = sides[var].meet(Real(domain.inner()));
                // Whatever fails on the whole of a side fails at its true values.
                if !values.is_empty() && spot(values).is_finite() {
                    let at = if domain.is_integer() {
                        spot(values).round()
                    } else {
                        spot(values)
                    };
                    point[var] = Some(Real::point(at))
                        .filter(|at| at.is_within(values))
                        .unwrap_or(sides[var]);
                }
            }
            self.has_no_solution(point, deadline)
        };
        let mut spots = SPOTS
            .into_iter()
            .flat_map(|own| SPOTS.map(|any| [own, any]));
        (spots.any(is_stranger))
            .then(|| Doubt::Refuted("some of its points are not in the set".into()))
    }

    /// Whether too many constraints fail, whatever the hidden variables are.
    fn has_no_solution(&self, sides: Vec<Real>, deadline: Deadline) -> bool {
        let (formulas, spare) = (
            &self.system.formulas,
            self.roles.quantifiers().outlier_count(),
        );
        let hidden: Vec<usize> = (0..sides.len())
            .filter(|&var| self.is_hidden[var])
            .collect();
        let verdict = for_all_parts(sides, &hidden, &Budget::new(SPLITS, deadline), |part| {
            let is_clear = if spare == 0 {
                formulas.iter().any(|formula| !formula.contract(part))
            } else {
                formulas
                    .iter()
                    .filter(|formula| !formula.contract(&mut part.to_vec()))
                    .count()
                    > spare
            };
            is_clear.then_some(()).ok_or(Doubt::Unchecked)
        });
        verdict.is_ok()
    }
}
