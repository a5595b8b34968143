//! Which proof a box needs, and which constraints it may leave out.

use std::sync::OnceLock;

use boxwood_dag::Problem;
use boxwood_result::{Kind, Tile};

use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::formula::Formula;
use crate::implied::implied;
use crate::inner::holds_throughout;
use crate::placement::Placement;
use crate::system::{System, or_else};
use crate::{Doubt, zeros};

pub(crate) struct Checker<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) system: System,
    /// The constraints that follow from the equations. They are sought once a proof needs them.
    implied: OnceLock<Vec<usize>>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            system: System::new(problem, None),
            implied: OnceLock::new(),
        }
    }

    /// Returns a box that holds the tile's solutions.
    pub(crate) fn check(&self, tile: &Tile, deadline: Deadline) -> Result<Vec<Real>, Doubt> {
        if deadline.has_passed() {
            return Err(Doubt::Unchecked);
        }
        let place = Placement::new(self.problem, tile)?;
        if tile.kind() == Kind::Inner {
            self.waiving_implied(&self.system, &place, |system| {
                inner(system, &place, deadline)
            })
        } else {
            self.prove_zeros(&self.system, &place, deadline)
        }
    }

    /// Proves one solution for each value of the parameters, and returns a box that holds them.
    pub(crate) fn prove_zeros(
        &self,
        system: &System,
        place: &Placement,
        deadline: Deadline,
    ) -> Result<Vec<Real>, Doubt> {
        let overhead = place.unknowns.len().pow(2) + place.bounds.len();
        let mut zeros = self.waiving_implied(system, place, |system| {
            system.decide(overhead, deadline, |formulas, constants, budget| {
                zeros::prove(formulas, &place.extended(constants), budget)
            })
        })?;
        zeros.truncate(place.bounds.len());
        Ok(zeros)
    }

    /// Of a constraint that follows from the equations, a proof need only show that it is defined.
    ///
    /// Finding those is dear, so it is done first only where there are equations to spare.
    fn waiving_implied(
        &self,
        system: &System,
        place: &Placement,
        prove: impl Fn(&System) -> Result<Vec<Real>, Doubt>,
    ) -> Result<Vec<Real>, Doubt> {
        let singles = place.singles();
        let everywhere = || self.implied.get_or_init(|| implied(self.problem, &[]));
        let mut waived: &[usize] = &[];
        if self.problem.equations().count() > place.unknowns.len() {
            waived = everywhere();
        }
        let first = match waived {
            [] => prove(system),
            rows => or_else(prove(&system.with(rows, Formula::waive)), || prove(system)),
        };
        or_else(first.clone(), || {
            let here = if singles.iter().any(Option::is_some) {
                &implied(self.problem, &singles)
            } else {
                everywhere()
            };
            if here.is_empty() || here == waived {
                return first;
            }
            prove(&system.with(here, Formula::waive))
        })
    }
}

fn inner(system: &System, place: &Placement, deadline: Deadline) -> Result<Vec<Real>, Doubt> {
    system.decide(
        place.bounds.len(),
        deadline,
        |formulas, constants, budget| {
            let sides = [&place.bounds, constants].concat();
            let mut outcome = Ok(());
            for formula in formulas {
                match holds_throughout(formula, &sides, budget) {
                    Err(refuted @ Doubt::Refuted(_)) => return Err(refuted),
                    checked => outcome = outcome.and(checked),
                }
            }
            outcome.map(|()| sides)
        },
    )
}
