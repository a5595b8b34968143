//! A box beside the domain, and the part that each of its sides plays in a claim.

use boxwood_dag::Problem;
use boxwood_result::{Kind, Tile};

use crate::Doubt;
use crate::arithmetic::Real;

#[derive(Clone)]
pub(crate) struct Placement {
    /// The box, cut to the domain.
    pub(crate) bounds: Vec<Real>,
    /// Where solutions must be shown to lie: the box, cut to what is surely in the domain.
    pub(crate) target: Vec<Real>,
    /// The sides of which every value is claimed.
    pub(crate) parameters: Vec<usize>,
    /// The sides of which one value is claimed, in ascending order. Any other has a single value.
    pub(crate) unknowns: Vec<usize>,
}

impl Placement {
    pub(crate) fn new(problem: &Problem, tile: &Tile) -> Result<Self, Doubt> {
        let (sides, variables) = (tile.bounds().len(), problem.variables().len());
        if sides != variables {
            let reason = format!("it has {sides} sides, for {variables} variables");
            return Err(Doubt::Refuted(reason));
        }
        let mut bounds: Vec<Real> = tile.bounds().iter().copied().map(Real).collect();
        let mut target = bounds.clone();
        let (mut parameters, mut unknowns) = (Vec::new(), Vec::new());
        for (var, variable) in problem.variables().iter().enumerate() {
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
            } else if domain.is_fixed() && !domain.is_integer() && bounds[var] == outer && !is_free
            {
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
        Ok(Self {
            bounds,
            target,
            parameters,
            unknowns,
        })
    }

    /// The same with further parameters.
    pub(crate) fn extended(&self, sides: &[Real]) -> Self {
        let (mut all, first) = (self.clone(), self.bounds.len());
        all.bounds.extend(sides);
        all.target.extend(sides);
        all.parameters.extend(first..first + sides.len());
        all
    }

    /// The same with only these unknowns. Each other one is given its central value.
    pub(crate) fn keeping(&self, unknowns: Vec<usize>) -> Option<Self> {
        let mut fewer = self.clone();
        for &var in self.unknowns.iter().filter(|var| !unknowns.contains(var)) {
            let side = Some(self.target[var]).filter(|side| !side.is_empty())?;
            (fewer.bounds[var], fewer.target[var]) = (side.centre(), side.centre());
        }
        Some(Self { unknowns, ..fewer })
    }

    /// For each side, its value if that is a single double.
    pub(crate) fn singles(&self) -> Vec<Option<f64>> {
        let single = |side: &Real| side.0.is_point().then(|| side.lo());
        self.bounds.iter().map(single).collect()
    }
}
