//! What one box claims, and which proof it needs.

use std::sync::OnceLock;

use boxwood_dag::Problem;
use boxwood_result::{Kind, Tile};

use crate::arithmetic::Real;
use crate::bisection::{Budget, Deadline};
use crate::formula::Formula;
use crate::zeros::Claim;
use crate::{Doubt, implied, inner, translation};

pub(crate) struct Checker<'a> {
    problem: &'a Problem,
    formulas: Vec<Formula>,
    /// The formulas without the implied equations, if any. They are sought once a proof needs them.
    reduced: OnceLock<Option<Vec<Formula>>>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            formulas: problem
                .constraints()
                .iter()
                .map(translation::translate)
                .collect(),
            reduced: OnceLock::new(),
        }
    }

    fn reduced(&self) -> Option<&Vec<Formula>> {
        self.reduced.get_or_init(|| self.reduce()).as_ref()
    }

    /// Of an implied equation, it remains to be shown that it is defined.
    fn reduce(&self) -> Option<Vec<Formula>> {
        let mut constraints = self.problem.constraints().to_vec();
        let implied = implied::implied(self.problem);
        for &row in &implied {
            constraints[row] = (0.0 * constraints[row].residual()).at_most(1.0);
        }
        (!implied.is_empty()).then(|| constraints.iter().map(translation::translate).collect())
    }

    /// Returns a box that holds the tile's solutions.
    pub(crate) fn check(&self, tile: &Tile, deadline: Deadline) -> Result<Vec<Real>, Doubt> {
        if tile.bounds().len() != self.problem.variables().len() {
            return Err(Doubt::Refuted(
                "it has not one side for each variable".into(),
            ));
        }
        let mut bounds: Vec<Real> = tile.bounds().iter().copied().map(Real).collect();
        let mut target = bounds.clone();
        let (mut parameters, mut unknowns) = (Vec::new(), Vec::new());
        for (var, variable) in self.problem.variables().iter().enumerate() {
            let (name, domain, side) = (variable.name(), variable.domain(), bounds[var]);
            let (outer, inner) = (Real(domain.outer()), Real(domain.inner()));
            // Every value of such a side is claimed; of any other side, just one.
            let is_free =
                tile.kind() == Kind::Inner || tile.parameters().contains(&variable.var().id());
            if domain.is_integer() && !is_free {
                bounds[var] = Real::new(side.lo().ceil(), side.hi().floor());
            }
            bounds[var] = bounds[var].meet(outer);
            target[var] = bounds[var].meet(inner);
            let is_single = bounds[var].0.is_point();
            if bounds[var].is_empty() || (is_free && bounds[var] != side) {
                return Err(Doubt::Refuted(format!("`{name}` is outside its domain")));
            } else if domain.is_integer() && !(is_single && bounds[var].lo().fract() == 0.0) {
                let doubt = if is_free {
                    Doubt::Refuted
                } else {
                    Doubt::Unconfirmed
                };
                return Err(doubt(format!("`{name}` is not a single integer")));
            } else if domain.is_fixed() && bounds[var] == outer && tile.kind() != Kind::Inner {
                // Its one value need not be a double. What is proved for the whole side holds there.
            } else if (is_free || is_single) && target[var] != bounds[var] {
                return Err(Doubt::Unconfirmed(format!(
                    "`{name}` could not be shown to lie in its domain"
                )));
            } else if is_free {
                parameters.push(var);
            } else if !is_single {
                unknowns.push(var);
            }
        }

        // Roughly the same time for any size of model.
        let cost = self.formulas.iter().map(Formula::len).sum::<usize>()
            + unknowns.len().pow(2)
            + bounds.len();
        let budget = || Budget::new((1_000_000 / cost.max(1)).clamp(16, 20_000), deadline);
        if tile.kind() != Kind::Inner {
            let prove = |formulas: &Vec<Formula>| {
                let claim = Claim {
                    formulas,
                    bounds: &bounds,
                    target: &target,
                    parameters: &parameters,
                    unknowns: &unknowns,
                    budget: &budget(),
                };
                claim.prove()
            };
            let has_surplus = || self.problem.equations().count() > unknowns.len();
            return match self.reduced.get().and_then(Option::as_ref).map(prove) {
                Some(Err(Doubt::Unconfirmed(_))) => prove(&self.formulas),
                Some(decided) => decided,
                None => match prove(&self.formulas) {
                    open @ Err(Doubt::Unconfirmed(_)) if has_surplus() => {
                        self.reduced().map_or(open, prove)
                    }
                    decided => decided,
                },
            };
        }
        let budget = &budget();
        let has_equations = self.problem.equations().next().is_some();
        let formulas = has_equations.then(|| self.reduced()).flatten();
        let mut outcome = Ok(());
        for (row, formula) in formulas.unwrap_or(&self.formulas).iter().enumerate() {
            match inner::holds_throughout(formula, row, &bounds, budget) {
                Err(refuted @ Doubt::Refuted(_)) => return Err(refuted),
                checked => outcome = outcome.and(checked),
            }
        }
        outcome.map(|()| bounds)
    }
}
