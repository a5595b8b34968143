//! A square system expanded to second order about a point.

use std::collections::BTreeMap;

use boxwood_contract::Root;
use boxwood_dag::{Evaluator, Hessian, Jacobian, Problem};
use boxwood_interval::{Interval, Regularity, round};
use nalgebra::DMatrix;

use crate::{Error, IntervalMatrix};

/// A problem's equations as `f(c) + f′(c)(x − c) + ½(x − c)ᵀH(x − c)`, where `H` encloses the
/// Hessians over a box.
///
/// The theorems of Kantorovich and of Schichl and Neumaier (2004) read from it where zeros are and
/// are not. They speak of the zeros in that box alone; inequalities and domains play no part.
///
/// ```
/// use boxwood_dag::Problem;
/// use boxwood_fixpoint::QuadraticModel;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -10.0..=10.0)?;
/// let y = problem.var("y", -10.0..=10.0)?;
/// problem.require((x.sqr() + y.sqr()).equals(25.0));
/// problem.require((x * y).equals(12.0));
///
/// let model = QuadraticModel::new(&problem, &[3.0, 4.0], &problem.domain())?;
/// let root = model.schichl_neumaier(&[1.0, 1.0])?.unwrap();
/// assert!(root.enclosure()[0].width() < 1e-12 && model.has_at_most_one_zero(root.enclosure())?);
/// // The region reaches almost to the next zero, (4, 3).
/// assert!(root.region()[0].contains(3.999));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct QuadraticModel {
    pub(super) centre: Vec<Interval>,
    pub(super) domain: Vec<Interval>,
    pub(super) value: Vec<Interval>,
    pub(super) jacobian: IntervalMatrix,
    /// For each pair of variables, the equations in which it occurs, with `½H`.
    pub(super) curvature: BTreeMap<(usize, usize), Vec<(usize, Interval)>>,
    pub(super) preconditioner: IntervalMatrix,
}

impl QuadraticModel {
    /// Expands about `centre`, a point of the box `domain`. The preconditioner is the inverse of
    /// `f′(c)`, or the identity if there is none.
    ///
    /// Fails unless the equations are as many as the variables, and smooth on the whole box.
    pub fn new(problem: &Problem, centre: &[f64], domain: &[Interval]) -> Result<Self, Error> {
        let n = problem.variables().len();
        let equations: Vec<_> = problem.equations().collect();
        Error::check_square(equations.len(), n)?;
        Error::check_size("the centre", n, centre.len())?;
        Error::check_size("the box", n, domain.len())?;
        let inside = centre
            .iter()
            .zip(domain)
            .map(|(&c, side)| c.is_finite() && side.contains(c));
        Error::check_each("the centre", "in the box", inside)?;

        let centre: Vec<_> = centre.iter().copied().map(Interval::point).collect();
        let (mut at_centre, mut on_domain) = (Evaluator::new(problem), Evaluator::new(problem));
        let (mut gradients, mut hessian) = (Jacobian::new(problem), Hessian::new(problem));
        at_centre.evaluate(&centre);
        on_domain.evaluate(domain);
        let value: Vec<_> = equations
            .iter()
            .map(|&row| at_centre.residual(row))
            .collect();
        let mut jacobian = IntervalMatrix::tabulate(n, n, |_, _| Interval::ZERO);
        let mut curvature = BTreeMap::<_, Vec<_>>::new();
        for (i, &row) in equations.iter().enumerate() {
            let gradient = gradients.update_row(row, &at_centre);
            let second = hessian.update_row(row, &on_domain);
            let finite = gradient
                .iter()
                .chain(second)
                .chain([&value[i]])
                .all(|d| d.is_bounded());
            if !finite || on_domain.regularity(row) < Regularity::Smooth {
                return Err(Error::NotSmooth(row));
            }
            let variables = problem.tape().rows()[row].variables();
            for ((j, &slope), second) in variables
                .iter()
                .zip(gradient)
                .zip(second.chunks(gradient.len().max(1)))
            {
                jacobian.row_mut(i)[j.index()] = slope;
                for (k, &entry) in variables
                    .iter()
                    .zip(second)
                    .filter(|(_, e)| **e != Interval::ZERO)
                {
                    curvature
                        .entry((j.index(), k.index()))
                        .or_default()
                        .push((i, 0.5 * entry));
                }
            }
        }
        let inverse = jacobian
            .mid()
            .lu()
            .try_inverse()
            .and_then(|c| IntervalMatrix::try_from(&c).ok());
        let preconditioner = inverse.unwrap_or_else(|| IntervalMatrix::identity(n));
        Ok(Self {
            centre,
            domain: domain.to_vec(),
            value,
            jacobian,
            curvature,
            preconditioner,
        })
    }

    /// Uses `c` as the preconditioner `C` of Schichl and Neumaier's theorems.
    pub fn preconditioned_by(self, c: &DMatrix<f64>) -> Result<Self, Error> {
        Error::check_size(
            "a column of the preconditioner",
            self.centre.len(),
            c.nrows(),
        )?;
        Error::check_size("a row of the preconditioner", self.centre.len(), c.ncols())?;
        Ok(Self {
            preconditioner: c.try_into()?,
            ..self
        })
    }

    /// Visits each entry `(i, j, k)` of `½CH` that may be nonzero.
    pub(super) fn for_each_curvature(&self, mut visit: impl FnMut(usize, usize, usize, Interval)) {
        for (&(j, k), entries) in &self.curvature {
            for i in 0..self.centre.len() {
                visit(
                    i,
                    j,
                    k,
                    entries
                        .iter()
                        .map(|&(l, h)| self.preconditioner[(i, l)] * h)
                        .sum(),
                );
            }
        }
    }

    /// A box around `|x − c| ≤ radii`, if it lies in the domain. Beyond the domain nothing is
    /// known of the Hessians, so no zero can be promised there.
    pub(super) fn outer_ball(&self, radii: impl Iterator<Item = f64>) -> Option<Vec<Interval>> {
        let sides = self.centre.iter().zip(radii).map(|(c, r)| c.inflate(r));
        let fits = |(side, &limit): (Interval, _)| side.is_subset_of(limit).then_some(side);
        sides.zip(&self.domain).map(fits).collect()
    }

    /// A box in the domain, all of whose points have `|x − c| < radii`. A zero may lie on the rim.
    pub(super) fn inner_ball(&self, radii: impl Iterator<Item = f64>) -> Vec<Interval> {
        let side = |(&c, r): (&Interval, f64)| {
            let r = r.min(f64::MAX);
            Interval::new((c - r).hi().next_up(), (c + r).lo().next_down())
        };
        let sides = self.centre.iter().zip(radii).map(side);
        sides
            .zip(&self.domain)
            .map(|(side, &limit)| side.intersect(limit))
            .collect()
    }

    /// The pair of boxes of a theorem with these two radii in the norm scaled by `v`.
    pub(super) fn root(&self, inner: f64, outer: f64, v: &[f64]) -> Option<Root> {
        let enclosure = self.outer_ball(v.iter().map(|&v| round::mul_up(inner, v)))?;
        let region = self.inner_ball(v.iter().map(|&v| round::mul_down(outer.min(f64::MAX), v)));
        let nested = enclosure
            .iter()
            .zip(&region)
            .all(|(small, &large)| small.is_subset_of(large));
        nested.then(|| Root::new(enclosure, region))
    }
}

/// A lower bound on `reach / curvature`. Without curvature a linear model holds at any distance.
pub(super) fn outer_radius(reach: Interval, curvature: Interval) -> f64 {
    if curvature == Interval::ZERO {
        f64::INFINITY
    } else {
        (reach / curvature).lo()
    }
}
