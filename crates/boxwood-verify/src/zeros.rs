//! Proof that a box holds exactly one solution for each value of its parameters.
//!
//! A `solution` box is the case with no parameters. Its sides are too close to the root for
//! Krawczyk's test, so the root is isolated in a larger region and then shown to lie in the box.

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, for_all_parts};
use crate::formula::Formula;
use crate::inner::{holds_throughout, unproved};
use crate::krawczyk::{Isolation, Krawczyk};
use crate::placement::Placement;

/// The test keeps a dense inverse, which takes 400 MB while it is computed at this size.
const MAX_UNKNOWNS: usize = 5_000;

/// How many splits a side question may take before the parameters are split instead.
const PATIENCE: usize = 8;

/// The same for the question whether a box holds a second solution.
const SEARCH: usize = 64;

/// Returns a box within the claimed one that holds its solutions.
pub(crate) fn prove(
    formulas: &[Formula],
    place: &Placement,
    budget: &Budget,
) -> Result<Vec<Real>, Doubt> {
    let claim = Claim {
        formulas,
        bounds: &place.bounds,
        target: &place.target,
        parameters: &place.parameters,
        unknowns: &place.unknowns,
        budget,
    };
    claim.prove()
}

struct Claim<'a> {
    formulas: &'a [Formula],
    bounds: &'a [Real],
    target: &'a [Real],
    parameters: &'a [usize],
    unknowns: &'a [usize],
    budget: &'a Budget<'a>,
}

impl<'a> Claim<'a> {
    fn prove(&self) -> Result<Vec<Real>, Doubt> {
        if self.unknowns.len() > MAX_UNKNOWNS {
            let mut sides = self.bounds.to_vec();
            return Err(if self.formulas.iter().all(|f| f.contract(&mut sides)) {
                Doubt::Unconfirmed(format!("it has more than {MAX_UNKNOWNS} unknowns"))
            } else {
                self.no_solution()
            });
        }
        let mut hull = vec![Real::EMPTY; self.bounds.len()];
        let mut is_whole = true;
        for_all_parts(self.bounds.to_vec(), self.parameters, self.budget, |part| {
            let zeros = self.prove_part(part);
            if std::mem::take(&mut is_whole) && zeros.is_err() && self.has_empty_corner() {
                return Err(self.no_solution());
            }
            hull.iter_mut()
                .zip(zeros?)
                .for_each(|(side, zeros)| *side = side.hull(zeros));
            Ok(())
        })?;
        Ok(hull)
    }

    fn no_solution(&self) -> Doubt {
        let place = if self.parameters.is_empty() {
            ""
        } else {
            " for some values of its parameters"
        };
        Doubt::Refuted(format!("it holds no solution{place}"))
    }

    /// Whether there is no solution where the parameters are all least, or all greatest.
    ///
    /// A claim may fail in a thin strip along a face, which bisection is slow to reach.
    fn has_empty_corner(&self) -> bool {
        [Real::lo, Real::hi].into_iter().any(|end| {
            let mut corner = self.bounds.to_vec();
            for &var in self.parameters {
                if end(corner[var]).is_finite() {
                    corner[var] = Real::point(end(corner[var]));
                }
            }
            !(self.formulas.iter()).all(|formula| formula.contract(&mut corner))
        })
    }

    fn prove_part(&self, part: &mut [Real]) -> Result<Vec<Real>, Doubt> {
        let all: Vec<&Formula> = self.formulas.iter().collect();
        let mut equations = all.clone();
        equations.retain(|formula| formula.is_equation());

        let stated = part.to_vec();
        (self.contract(&all, &equations, part)).ok_or_else(|| self.no_solution())?;
        // The claim is about every value of the parameters, so only the unknowns may shrink.
        for var in (0..part.len()).filter(|var| self.unknowns.binary_search(var).is_err()) {
            part[var] = stated[var];
        }

        // From here on, every solution of the part is a zero of the chosen equations in `zeros`.
        let (test, zeros) = self.isolate(&all, &equations, part)?;
        let mut zeros = self.confine(&test, zeros)?;

        let mut is_tight = false;
        for formula in all {
            if (test.equations.iter()).any(|&chosen| std::ptr::eq(chosen, formula)) {
                continue;
            }
            // A point that fails need not be one of the zeros, and a smaller part may avoid it.
            while holds_throughout(formula, &zeros, &self.allowance(PATIENCE)).is_err() {
                if std::mem::replace(&mut is_tight, true) {
                    return Err(unproved(formula));
                }
                self.tighten(&test, &mut zeros);
            }
        }
        Ok(zeros)
    }

    /// The budget of a side question: these splits, or all that are left if nothing else can be split.
    fn allowance(&self, splits: usize) -> Budget<'a> {
        let is_last_resort = self.parameters.is_empty();
        (self.budget).portion(if is_last_resort { usize::MAX } else { splits })
    }

    fn test(&self, equations: &[&'a Formula], sides: &[Real]) -> Option<Krawczyk<'a>> {
        Krawczyk::new(equations, self.unknowns, sides, self.budget.deadline)
    }

    /// Chooses equations with one zero for each value of the parameters, which is the only point
    /// of the part that may be a solution. Encloses those zeros.
    fn isolate(
        &self,
        all: &[&'a Formula],
        equations: &[&'a Formula],
        part: &[Real],
    ) -> Result<(Krawczyk<'a>, Vec<Real>), Doubt> {
        let unconfirmed = |reason: &str| Doubt::Unconfirmed(reason.to_owned());
        let around = |sides: &[Real]| {
            let test = self.test(equations, sides);
            let test = test.ok_or_else(|| unconfirmed("its equations are singular, or too few"))?;
            let isolation = test.isolate(sides);
            Ok((
                test,
                isolation.ok_or_else(|| unconfirmed("Krawczyk's test fails on it"))?,
            ))
        };
        let doubt: Doubt = match around(part) {
            Ok((test, isolation)) => return Ok((test, isolation.zeros)),
            Err(doubt) => doubt,
        };
        // The part is too wide for one test: isolate one zero, and rule out the rest of the part.
        let guess = Krawczyk::newton(
            equations,
            self.unknowns,
            part,
            Real::centre,
            self.budget.deadline,
        )
        .ok_or(doubt)?;
        let (test, Isolation { mut region, zeros }) = around(&guess)?;
        test.enlarge(&mut region);
        for_all_parts(
            part.to_vec(),
            self.unknowns,
            &self.allowance(SEARCH),
            |rest| {
                let is_clear = self.contract(all, equations, rest).is_none()
                    || (self.unknowns.iter()).all(|&var| rest[var].is_within(region[var]));
                (is_clear.then_some(())).ok_or_else(|| unconfirmed("it may hold several solutions"))
            },
        )?;
        Ok((test, zeros))
    }

    /// Shrinks the unknowns around the zeros that they hold, as far as doubles allow.
    fn tighten(&self, test: &Krawczyk<'a>, zeros: &mut [Real]) {
        let mut tighter = zeros.to_vec();
        if (self.contract(&test.equations, &test.equations, &mut tighter)).is_some() {
            self.unknowns
                .iter()
                .for_each(|&var| zeros[var] = tighter[var]);
        }
        if self.parameters.is_empty()
            && let Some(image) = test.sharp_image(zeros)
        {
            self.unknowns
                .iter()
                .for_each(|&var| zeros[var] = zeros[var].meet(image[var]));
        }
    }

    /// Shows that the zeros in `zeros` lie in the target, and returns a box there that holds them.
    fn confine(&self, test: &Krawczyk<'a>, mut zeros: Vec<Real>) -> Result<Vec<Real>, Doubt> {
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
        if !is_inside(&zeros) {
            self.tighten(test, &mut zeros);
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
                for_all_parts(zeros.clone(), &axes, &self.allowance(PATIENCE), |part| {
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
        equations: &[&'a Formula],
        sides: &mut [Real],
    ) -> Option<()> {
        for _ in 0..30 {
            let before = sides.to_vec();
            constraints
                .iter()
                .all(|formula| formula.contract(sides))
                .then_some(())?;
            if let Some(image) = self
                .test(equations, sides)
                .and_then(|test| test.image(sides))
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
