//! Krawczyk's operator with parameters.
//!
//! For any matrix `C` and centre `c`, every zero in a box `P × Y` has its `y` in
//! `K = c − C f(P, c) + (I − C J)(Y − c)`, where `J` holds the slopes along `y`. If `K` lies in the
//! interior of `Y`, then for each `p` in `P` there is exactly one zero in `Y` (Neumaier 1990, 5.1).
//!
//! The same holds if a row whose diagonal entry of `C J` excludes zero is divided by that entry,
//! as Hansen and Sengupta do. That is tighter, and succeeds where slopes vary widely, as at a kink.

use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::exact;
use crate::formula::Formula;

/// Some equations, as many as there are unknowns, with an approximate inverse of their slopes.
pub(crate) struct Krawczyk<'a> {
    pub(crate) equations: Vec<&'a Formula>,
    unknowns: &'a [usize],
    /// One row for each unknown, one column for each equation.
    inverse: Vec<Vec<f64>>,
    deadline: Deadline,
}

/// A region with exactly one zero for each value of the parameters, and a box that holds those zeros.
pub(crate) struct Isolation {
    pub(crate) region: Vec<Real>,
    pub(crate) zeros: Vec<Real>,
}

/// The value of a formula's residual at a point.
type Residual = fn(&Formula, &[Real]) -> Real;

const ROUNDED: Residual = |formula, point| formula.evaluate(point)[formula.residual().step];
const EXACT: Residual = |formula, point| exact::evaluate(formula, formula.residual().step, point);

/// An equation's slopes along the unknowns at a point, roughly.
pub(crate) fn gradient(equation: &Formula, unknowns: &[usize], point: &[Real]) -> Vec<f64> {
    let mut row = vec![0.0; unknowns.len()];
    for (var, slope) in equation.slopes(equation.residual().step, &equation.evaluate(point)) {
        if let Ok(column) = unknowns.binary_search(&var) {
            row[column] = if slope.0.is_bounded() {
                slope.0.mid()
            } else {
                f64::INFINITY
            };
        }
    }
    row
}

impl<'a> Krawczyk<'a> {
    /// Chooses among the equations by Gaussian elimination at the centre of the box.
    pub(crate) fn new(
        candidates: &[&'a Formula],
        unknowns: &'a [usize],
        sides: &[Real],
        deadline: Deadline,
    ) -> Option<Self> {
        let (m, n) = (candidates.len(), unknowns.len());
        let centre: Vec<Real> = sides.iter().map(|side| side.centre()).collect();
        // The rows of [J | I], each scaled so that pivots can be compared.
        let mut rows = Vec::new();
        for (position, formula) in candidates.iter().enumerate() {
            let mut row = gradient(formula, unknowns, &centre);
            row.resize(n + m, 0.0);
            let largest = row.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
            if largest.is_normal() {
                row[n + position] = 1.0;
                row.iter_mut().for_each(|x| *x /= largest);
                rows.push((position, row));
            }
        }
        let eliminate = |others: &mut [(usize, Vec<f64>)], pivot: &[f64], column: usize| {
            for (_, row) in others.iter_mut().filter(|(_, row)| row[column] != 0.0) {
                let factor = row[column];
                row.iter_mut()
                    .zip(pivot)
                    .for_each(|(x, p)| *x -= factor * p);
            }
        };
        for column in 0..n {
            (!deadline.has_passed()).then_some(())?;
            let size = |row: usize| rows[row].1[column].abs();
            let best = (column..rows.len()).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
            rows.swap(column, best);
            let ((_, pivot), below) = rows[column..].split_first_mut()?;
            let divisor = Some(pivot[column]).filter(|x| x.is_normal())?;
            pivot.iter_mut().for_each(|x| *x /= divisor);
            eliminate(below, pivot, column);
        }
        rows.truncate(n);
        for column in (0..n).rev() {
            (!deadline.has_passed()).then_some(())?;
            let ((_, pivot), above) = rows[..=column].split_last_mut()?;
            eliminate(above, pivot, column);
        }
        let chosen: Vec<usize> = rows.iter().map(|&(position, _)| position).collect();
        let inverse: Vec<Vec<f64>> = rows
            .into_iter()
            .map(|(_, row)| chosen.iter().map(|position| row[n + position]).collect())
            .collect();
        let equations = chosen
            .iter()
            .map(|&position| candidates[position])
            .collect();
        inverse
            .iter()
            .flatten()
            .all(|x| x.is_finite())
            .then_some(Self {
                equations,
                unknowns,
                inverse,
                deadline,
            })
    }

    /// The box with its unknowns at a rough zero, for the central value of the parameters.
    /// `start` gives the first value of an unknown from its side.
    pub(crate) fn newton(
        equations: &[&'a Formula],
        unknowns: &'a [usize],
        sides: &[Real],
        start: impl Fn(Real) -> Real,
        deadline: Deadline,
    ) -> Option<Vec<Real>> {
        let mut point: Vec<Real> = sides.iter().map(|side| side.centre()).collect();
        (unknowns.iter()).for_each(|&var| point[var] = start(sides[var]));
        let mut guess = sides.to_vec();
        for _ in 0..10 {
            let next = Self::new(equations, unknowns, &point, deadline)?.image(&point)?;
            let mut has_settled = true;
            for &var in unknowns {
                let inside = next[var].0.mid().max(sides[var].lo()).min(sides[var].hi());
                has_settled &= (inside - point[var].lo()).abs() <= 1e-9 * inside.abs();
                point[var] = Some(Real::point(inside)).filter(|x| !x.is_empty())?;
                guess[var] = point[var];
            }
            if has_settled {
                break;
            }
        }
        Some(guess)
    }

    /// Roughly, the multiples of the equations whose sum has a formula's slopes along the unknowns.
    pub(crate) fn cancelling(&self, formula: &Formula, point: &[Real]) -> Vec<f64> {
        let slopes = gradient(formula, self.unknowns, point);
        let weight = |column: usize| {
            (slopes.iter().zip(&self.inverse))
                .map(|(slope, row)| slope * row[column])
                .sum()
        };
        (0..self.equations.len()).map(weight).collect()
    }

    /// The box with `K` in place of `Y`, unless an equation may be undefined somewhere in it.
    pub(crate) fn image(&self, sides: &[Real]) -> Option<Vec<Real>> {
        let centre: Vec<Real> = sides.iter().map(|side| side.centre()).collect();
        self.image_about(sides, &centre, ROUNDED)
    }

    /// The same, free of the rounding errors in `f(c)`. On a tiny box they are most of `K`.
    pub(crate) fn sharp_image(&self, sides: &[Real]) -> Option<Vec<Real>> {
        let centre: Vec<Real> = sides.iter().map(|side| side.centre()).collect();
        self.image_about(sides, &centre, EXACT)
    }

    /// The centre must be a point of the box.
    fn image_about(
        &self,
        sides: &[Real],
        centre: &[Real],
        residual: Residual,
    ) -> Option<Vec<Real>> {
        let mut slice = sides.to_vec();
        self.unknowns
            .iter()
            .for_each(|&var| slice[var] = centre[var]);
        let mut rows = Vec::new();
        for formula in &self.equations {
            let (values, step) = (formula.evaluate(sides), formula.residual().step);
            if !formula.is_defined(&values) {
                return None;
            }
            rows.push((
                formula.evaluate(&slice)[step],
                residual(formula, centre),
                formula.slopes(step, &values),
            ));
        }

        let mut image = sides.to_vec();
        for (&unknown, weights) in self.unknowns.iter().zip(&self.inverse) {
            (!self.deadline.has_passed()).then_some(())?;
            // This row of −CJ, and two enclosures of −C f(P, c): direct, and by the mean value form.
            let mut defect = vec![Real::ZERO; sides.len()];
            let (mut direct, mut expanded, mut spread) = (Real::ZERO, Real::ZERO, Real::ZERO);
            for ((on_slice, at_centre, slopes), &weight) in
                rows.iter().zip(weights).filter(|(_, w)| **w != 0.0)
            {
                let weight = Real::point(weight);
                direct = direct - weight * *on_slice;
                expanded = expanded - weight * *at_centre;
                slopes
                    .iter()
                    .for_each(|&(var, slope)| defect[var] = defect[var] - weight * slope);
            }
            let diagonal = -std::mem::replace(&mut defect[unknown], Real::ZERO);
            for (var, &entry) in defect
                .iter()
                .enumerate()
                .filter(|(_, entry)| **entry != Real::ZERO)
            {
                let sum = if self.unknowns.binary_search(&var).is_ok() {
                    &mut spread
                } else {
                    &mut expanded
                };
                *sum = *sum + entry * (sides[var] - centre[var]);
            }
            let rest = direct.meet(expanded) + spread;
            let step = if diagonal.has_zero() {
                rest + (Real::ONE - diagonal) * (sides[unknown] - centre[unknown])
            } else {
                rest / diagonal
            };
            image[unknown] = centre[unknown] + step;
        }
        image.iter().all(|side| !side.is_empty()).then_some(image)
    }

    /// Finds a region around the box with exactly one zero for each value of the parameters, by
    /// epsilon-inflation, and encloses those zeros.
    pub(crate) fn isolate(&self, sides: &[Real]) -> Option<Isolation> {
        // A centre that followed the region would drift away from a zero at a kink.
        let centre: Vec<Real> = sides.iter().map(|side| side.centre()).collect();
        let mut region = sides.to_vec();
        for _ in 0..12 {
            for &var in self.unknowns {
                let side = region[var].hull(sides[var]).0;
                region[var] = Real(side.inflate(0.1 * side.width() + 1e-15 * side.mag() + 1e-300));
            }
            let image = self.image_about(&region, &centre, ROUNDED)?;
            if !self.unknowns.iter().all(|&var| image[var].0.is_bounded()) {
                return None;
            }
            if self.is_interior(&image, &region) {
                let zeros = image;
                return Some(Isolation { region, zeros });
            }
            region = image;
        }
        None
    }

    /// Enlarges a region of isolation for as long as it stays one.
    pub(crate) fn enlarge(&self, region: &mut Vec<Real>) {
        for _ in 0..24 {
            let mut larger = region.clone();
            for &var in self.unknowns {
                larger[var] = Real(region[var].0.inflate(2.0 * region[var].0.width()));
            }
            match self.image(&larger) {
                Some(image) if self.is_interior(&image, &larger) => *region = larger,
                _ => return,
            }
        }
    }

    fn is_interior(&self, image: &[Real], region: &[Real]) -> bool {
        self.unknowns
            .iter()
            .all(|&var| image[var].0.is_bounded() && image[var].0.is_interior_to(region[var].0))
    }
}
