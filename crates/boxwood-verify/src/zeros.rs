//! Proof that a box holds exactly one solution for each value of its parameters.
//!
//! A `solution` box is the case with no parameters. Its sides are too close to the root for
//! Krawczyk's test, so the root is isolated in a larger region and then shown to lie in the box.

use boxwood_dag::Relation;

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, for_all_parts};
use crate::formula::Formula;
use crate::inner::holds_throughout;
use crate::krawczyk::Krawczyk;

/// The test keeps a dense inverse, which takes 400 MB while it is computed at this size.
const MAX_UNKNOWNS: usize = 5_000;

/// How many splits a side question may take before the parameters are split instead.
const PATIENCE: usize = 8;

pub(crate) struct Claim<'a> {
    pub(crate) formulas: &'a [Formula],
    /// The box, cut to the domain.
    pub(crate) bounds: &'a [Real],
    /// Where solutions must be shown to lie: the box, cut to what is surely in the domain.
    pub(crate) target: &'a [Real],
    pub(crate) parameters: &'a [usize],
    /// In ascending order. Any other variable has a single value.
    pub(crate) unknowns: &'a [usize],
    pub(crate) budget: &'a Budget,
}

impl Claim<'_> {
    /// Returns a box within the claimed one that holds its solutions.
    pub(crate) fn prove(&self) -> Result<Vec<Real>, Doubt> {
        if self.unknowns.len() > MAX_UNKNOWNS {
            let mut sides = self.bounds.to_vec();
            return Err(if self.formulas.iter().all(|f| f.contract(&mut sides)) {
                Doubt::Unconfirmed(format!("it has more than {MAX_UNKNOWNS} unknowns"))
            } else {
                Doubt::Refuted("it holds no solution".into())
            });
        }
        let mut hull = vec![Real::EMPTY; self.bounds.len()];
        for_all_parts(self.bounds.to_vec(), self.parameters, self.budget, |part| {
            let zeros = self.prove_part(part)?;
            hull.iter_mut()
                .zip(zeros)
                .for_each(|(side, zeros)| *side = side.hull(zeros));
            Ok(())
        })?;
        Ok(hull)
    }

    fn prove_part(&self, part: &mut [Real]) -> Result<Vec<Real>, Doubt> {
        let none = || {
            let place = if self.parameters.is_empty() {
                ""
            } else {
                " for some values of its parameters"
            };
            Doubt::Refuted(format!("it holds no solution{place}"))
        };
        let unconfirmed = |reason: &str| Doubt::Unconfirmed(reason.to_owned());
        let all: Vec<&Formula> = self.formulas.iter().collect();
        let mut equations = all.clone();
        equations.retain(|formula| formula.residual().relation == Relation::Equal);

        let stated = part.to_vec();
        self.contract(&all, &equations, part).ok_or_else(none)?;
        // The claim is about every value of the parameters, so only the unknowns may shrink.
        for var in (0..part.len()).filter(|var| self.unknowns.binary_search(var).is_err()) {
            part[var] = stated[var];
        }

        // From here on, every solution of the part is a zero of the chosen equations in the region.
        let test = Krawczyk::new(&equations, self.unknowns, part);
        let test = test.ok_or_else(|| unconfirmed("its equations are singular, or too few"))?;
        let zeros = test
            .isolate(part)
            .ok_or_else(|| unconfirmed("Krawczyk's test fails on it"))?;
        let zeros = self.confine(&test, zeros)?;

        for (row, formula) in self.formulas.iter().enumerate() {
            if !test
                .equations
                .iter()
                .any(|&chosen| std::ptr::eq(chosen, formula))
            {
                // A point that fails need not be one of the zeros, and a smaller part may avoid it.
                let budget = if self.parameters.is_empty() {
                    self.budget
                } else {
                    &self.budget.separate(PATIENCE)
                };
                holds_throughout(formula, row, &zeros, budget).map_err(|_| {
                    Doubt::Unconfirmed(format!("constraint {} could not be shown to hold", row + 1))
                })?;
            }
        }
        Ok(zeros)
    }

    /// Shows that the zeros in `zeros` lie in the target, and returns a box there that holds them.
    fn confine(&self, test: &Krawczyk, mut zeros: Vec<Real>) -> Result<Vec<Real>, Doubt> {
        let outside = || {
            Doubt::Unconfirmed(
                "the solution could not be shown to lie inside it and the domain".into(),
            )
        };
        let is_inside = |part: &[Real]| {
            self.unknowns
                .iter()
                .all(|&var| part[var].is_within(self.target[var]))
        };
        let mut tighter = zeros.clone();
        if !is_inside(&zeros)
            && self
                .contract(&test.equations, &test.equations, &mut tighter)
                .is_some()
        {
            self.unknowns
                .iter()
                .for_each(|&var| zeros[var] = tighter[var]);
        }
        let axes = [self.parameters, self.unknowns].concat();
        for &var in self.unknowns {
            let (side, target) = (zeros[var], self.target[var]);
            if side.meet(target).is_empty() {
                return Err(outside());
            }
            // Each slab beyond a face must hold no zero, except on the face itself.
            let slabs = [
                Real::new(side.lo(), target.lo()),
                Real::new(target.hi(), side.hi()),
            ];
            for slab in slabs.into_iter().filter(|slab| !slab.is_within(target)) {
                zeros[var] = slab;
                let budget = if self.parameters.is_empty() {
                    self.budget
                } else {
                    &self.budget.separate(PATIENCE)
                };
                for_all_parts(zeros.clone(), &axes, budget, |part| {
                    let is_clear = self
                        .contract(&test.equations, &test.equations, part)
                        .is_none();
                    if is_clear || part[var].is_within(target) {
                        Ok(())
                    } else {
                        Err(outside())
                    }
                })?;
            }
            zeros[var] = side.meet(target);
        }
        Ok(zeros)
    }

    /// Shrinks the box around the points that satisfy the constraints. `None` if there are none.
    fn contract(
        &self,
        constraints: &[&Formula],
        equations: &[&Formula],
        sides: &mut [Real],
    ) -> Option<()> {
        for _ in 0..30 {
            let before = sides.to_vec();
            constraints
                .iter()
                .all(|formula| formula.contract(sides))
                .then_some(())?;
            if let Some(image) =
                Krawczyk::new(equations, self.unknowns, sides).and_then(|test| test.image(sides))
            {
                sides
                    .iter_mut()
                    .zip(image)
                    .for_each(|(side, image)| *side = side.meet(image));
            }
            sides.iter().all(|side| !side.is_empty()).then_some(())?;
            if !sides
                .iter()
                .zip(before)
                .any(|(new, old)| new.0.width() < 0.8 * old.0.width())
            {
                break;
            }
        }
        Some(())
    }
}
