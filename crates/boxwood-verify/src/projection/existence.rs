//! Proof that some constraints have a solution for each value of the parameters.
//!
//! The solution need not be the only one, and may lie anywhere in the domain.

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::{Budget, for_all_parts};
use crate::formula::Formula;
use crate::inner::{holds_throughout, unproved};
use crate::krawczyk::Krawczyk;

/// The sides of the unknowns say where to look, and `allowed` where they may lie.
pub(super) fn prove(
    formulas: &[&Formula],
    sides: &[Real],
    parameters: &[usize],
    unknowns: &[usize],
    allowed: &[Real],
    budget: &Budget,
) -> Result<(), Doubt> {
    let mut equations = formulas.to_vec();
    equations.retain(|formula| formula.is_equation());
    let claim = Claim {
        equations,
        unknowns,
        allowed,
        budget,
    };
    if claim.equations.len() < unknowns.len() {
        let reason = "a witness has more ranges than equations";
        return Err(Doubt::Unconfirmed(reason.into()));
    }
    let mut failures = 0usize;
    for_all_parts(sides.to_vec(), parameters, budget, |part| {
        claim.prove_part(formulas, part).map_err(|doubt| {
            // No split can mend a failure at a point. It refutes the witness, though not the box.
            let point = spot(part, parameters, failures);
            failures += 1;
            match claim.prove_part(formulas, &point) {
                Ok(()) => doubt,
                Err(doubt) => Doubt::Refuted(doubt.to_string()),
            }
        })
    })
}

/// The box with each parameter at its centre or at an end, by the digits of a number in base three.
fn spot(part: &[Real], parameters: &[usize], mut number: usize) -> Vec<Real> {
    let mut point = part.to_vec();
    for &var in parameters {
        let (side, centre) = (part[var], part[var].centre());
        let at = [centre.lo(), side.lo(), side.hi()][number % 3];
        point[var] = if at.is_finite() {
            Real::point(at)
        } else {
            centre
        };
        number /= 3;
    }
    point
}

struct Claim<'a> {
    equations: Vec<&'a Formula>,
    unknowns: &'a [usize],
    allowed: &'a [Real],
    budget: &'a Budget<'a>,
}

/// Some equations, and a box in the domain that holds a zero for each value of the parameters.
type Zeros<'a> = (Vec<&'a Formula>, Vec<Real>);

impl<'a> Claim<'a> {
    fn prove_part(&self, formulas: &[&Formula], part: &[Real]) -> Result<(), Doubt> {
        let mut doubt = unproved(self.equations[0]);
        for method in [Self::by_krawczyk, Self::by_signs] {
            let Some((solved, zeros)) = method(self, part) else {
                continue;
            };
            let is_solved = |formula: &Formula| solved.iter().any(|&s| std::ptr::eq(s, formula));
            let is_open = |one: &&&Formula| !is_solved(one) && !self.holds_at(one, &solved, &zeros);
            match formulas.iter().find(is_open) {
                Some(open) => doubt = unproved(open),
                None => return Ok(()),
            }
        }
        Err(doubt)
    }

    fn by_krawczyk(&self, part: &[Real]) -> Option<Zeros<'a>> {
        let deadline = self.budget.deadline;
        // The search chose its branch in the middle of the range. Zero may be a singular point.
        let middle = |side: Real| Real::point(side.0.mid());
        let guess = Krawczyk::newton(&self.equations, self.unknowns, part, middle, deadline)?;
        let test = Krawczyk::new(&self.equations, self.unknowns, &guess, deadline)?;
        let zeros = test.isolate(&guess)?.zeros;
        let zeros = self.contracted(&test.equations, zeros)?;
        (self
            .unknowns
            .iter()
            .all(|&var| zeros[var].is_within(self.allowed[var])))
        .then_some((test.equations, zeros))
    }

    /// The intermediate value theorem, which serves one unknown even where its slope vanishes.
    fn by_signs(&self, part: &[Real]) -> Option<Zeros<'a>> {
        let &[var] = self.unknowns else { return None };
        let (side, mut sides) = (part[var], part.to_vec());
        let (width, inset) = (side.0.width(), 1e-6 * side.0.width());
        // A margin leaves room for rounding. But a slope can be unbounded at the very end of a range.
        let wider = Real(side.0.inflate(0.05 * width + 1e-14 * side.0.mag()));
        let narrower = Real::new(side.lo() + inset, side.hi() - inset);
        [wider, narrower].into_iter().find_map(|range| {
            sides[var] = Some(range.meet(self.allowed[var]))
                .filter(|side| side.0.is_bounded() && !side.is_empty())?;
            self.by_signs_along(var, sides.clone())
        })
    }

    fn by_signs_along(&self, var: usize, sides: Vec<Real>) -> Option<Zeros<'a>> {
        let changes_sign = |equation: &&&Formula| {
            let (values, step) = (equation.evaluate(&sides), equation.residual().step);
            let at = |end: f64| {
                let mut face = sides.clone();
                face[var] = Real::point(end);
                let centre: Vec<Real> = face.iter().map(|side| side.centre()).collect();
                equation
                    .expand(step, &face, &centre, &equation.evaluate(&centre))
                    .0[step]
            };
            // A function with bounded slopes is continuous.
            let is_continuous = |&(own, slope): &(usize, Real)| own != var || slope.0.is_bounded();
            let crosses = |below: Real, above: Real| below.hi() <= 0.0 && 0.0 <= above.lo();
            equation.is_defined(&values)
                && equation.slopes(step, &values).iter().all(is_continuous)
                && {
                    let (a, b) = (at(sides[var].lo()), at(sides[var].hi()));
                    !a.is_empty() && !b.is_empty() && (crosses(a, b) || crosses(b, a))
                }
        };
        let solved = vec![*self.equations.iter().find(changes_sign)?];
        let zeros = self.contracted(&solved, sides)?;
        Some((solved, zeros))
    }

    /// Shrinks the unknowns around the zeros. The parameters stay whole.
    fn contracted(&self, solved: &[&Formula], mut zeros: Vec<Real>) -> Option<Vec<Real>> {
        let mut tighter = zeros.clone();
        solved
            .iter()
            .all(|one| one.contract(&mut tighter))
            .then_some(())?;
        self.unknowns
            .iter()
            .for_each(|&var| zeros[var] = tighter[var]);
        Some(zeros)
    }

    /// Whether a constraint holds at the zeros in the box.
    ///
    /// There, subtracting multiples of the equations changes nothing. They are chosen to cancel
    /// its slopes along the unknowns, and the mean value form bounds what is left.
    fn holds_at(&self, formula: &Formula, solved: &[&'a Formula], zeros: &[Real]) -> bool {
        if holds_throughout(formula, zeros, &self.budget.portion(0)).is_ok() {
            return true;
        }
        let centre: Vec<Real> = zeros.iter().map(|side| side.centre()).collect();
        let Some(test) = Krawczyk::new(solved, self.unknowns, zeros, self.budget.deadline) else {
            return false;
        };
        let weights = test
            .cancelling(formula, &centre)
            .into_iter()
            .map(|weight| -weight);
        let terms = (test.equations.iter().copied().zip(weights)).chain([(formula, 1.0)]);
        let (mut value, mut slopes) = (Real::ZERO, vec![Real::ZERO; zeros.len()]);
        for (term, weight) in terms {
            let (values, step) = (term.evaluate(zeros), term.residual().step);
            if !term.is_defined(&values) || !weight.is_finite() {
                return false;
            }
            value = value + Real::point(weight) * term.evaluate(&centre)[step];
            for (var, slope) in term.slopes(step, &values) {
                slopes[var] = slopes[var] + Real::point(weight) * slope;
            }
        }
        let changes = (0..zeros.len()).map(|var| slopes[var] * (zeros[var] - centre[var]));
        formula
            .residual()
            .holds(changes.fold(value, |sum, change| sum + change))
    }
}
