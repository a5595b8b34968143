//! The squares in an objective, as in a fit to data.
//!
//! For any `y`, `r² = 2y·r - y² + (r - y)²`. Only the middle of that is expanded, with `y` near the
//! least residuals in the box. Its Hessian is small, and so is the width of its enclosure. That of
//! the whole sum would drown the flat directions of an ill-conditioned fit.

use boxwood_interval::{Interval, Unary};

use crate::model::{Curve, Derivatives, Extension, Program, Shape};
use crate::skyline::{Skyline, dot};

#[derive(Clone, Copy, Debug)]
pub(super) struct Square {
    /// The slot that is squared.
    pub(super) residual: usize,
    pub(super) weight: Interval,
    /// The value `y` about which it is split.
    pub(super) pivot: f64,
}

/// A slot with which the objective rises, as a constant, squares and other terms.
#[derive(Debug)]
pub(super) struct Squares {
    pub(super) slot: usize,
    pub(super) squares: Vec<Square>,
    pub(super) others: Vec<(usize, Interval)>,
    matrix: Skyline,
    linear: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    step: Vec<f64>,
    units: Vec<f64>,
}

impl Squares {
    /// `None` unless something nonlinear is squared.
    pub(super) fn of(program: &Program) -> Option<Self> {
        let slot = if program.targets.is_empty() {
            core(program)
        } else {
            program.objective
        };
        let mut weights = vec![Interval::ZERO; slot + 1];
        weights[slot] = Interval::ONE;
        let (mut squares, mut others) = (Vec::new(), Vec::new());
        for term in (0..=slot).rev() {
            let weight = weights[term];
            match program.shapes[term] {
                _ if weight == Interval::ZERO => {}
                Shape::Linear => {
                    let coefficients = &program.coefficients[program.edges(term)];
                    for (&a, &coefficient) in program.operands(term).iter().zip(coefficients) {
                        weights[a] += weight * coefficient;
                    }
                }
                Shape::Curve(Curve::Powi(2), residual) if weight.lo() > 0.0 => {
                    squares.push(Square {
                        residual,
                        weight,
                        pivot: 0.0,
                    });
                }
                _ => others.push((term, weight)),
            }
        }
        let is_fit = squares
            .iter()
            .any(|square| !program.affine[square.residual]);
        is_fit.then(|| Self {
            slot,
            squares,
            others,
            matrix: Skyline::default(),
            linear: Vec::new(),
            bounds: Vec::new(),
            step: Vec::new(),
            units: Vec::new(),
        })
    }

    /// Chooses the pivots by a Gauss-Newton step within the box, for a function with this gradient at
    /// the centre. Returns the fall that the step predicts.
    pub(super) fn choose_pivots(
        &mut self,
        program: &Program,
        (centre, derivatives): (&Extension, &Derivatives<Interval>),
        gradient: &[Interval],
        ranges: &[Interval],
    ) -> f64 {
        let units = &mut self.units;
        units.clear();
        units.extend(ranges[..gradient.len()].iter().map(|side| side.rad()));
        self.matrix.reset(units.iter().map(|_| 0));
        for square in &self.squares {
            let slopes = derivatives.gradient(program, square.residual);
            let slopes = slopes.map(|(var, slope)| (var, slope.mid() * units[var]));
            for (count, (i, by_i)) in slopes.clone().enumerate() {
                let scaled = 2.0 * square.weight.lo() * by_i;
                for (j, by_j) in slopes.clone().take(count + 1) {
                    *self.matrix.entry(i, j) += scaled * by_j;
                }
            }
        }
        self.linear.clear();
        (self.linear).extend(
            gradient
                .iter()
                .zip(&*units)
                .map(|(slope, unit)| slope.mid() * unit),
        );
        self.bounds.resize(units.len(), (-1.0, 1.0));
        let trace: f64 = (0..units.len()).map(|i| *self.matrix.entry(i, i)).sum();
        let damping = 1e-13 * (trace + dot(&self.linear, &self.linear).sqrt());
        let change = (self.matrix).minimize((&self.linear, damping), &self.bounds, &mut self.step);
        for square in &mut self.squares {
            let slopes = derivatives.gradient(program, square.residual);
            let moves = slopes.map(|(var, slope)| slope.mid() * units[var] * self.step[var]);
            let pivot = centre.ranges[square.residual].mid() + moves.sum::<f64>();
            let range = ranges[square.residual];
            let pivot = pivot.max(range.lo()).min(range.hi());
            square.pivot = if pivot.is_finite() { pivot } else { 0.0 };
        }
        change.map_or(0.0, |change| -change)
    }
}

/// The objective less the rising functions around it, such as the root of a mean square.
fn core(program: &Program) -> usize {
    let mut slot = program.objective;
    loop {
        slot = match (program.shapes[slot], program.operands(slot)) {
            (Shape::Curve(Curve::Unary(Unary::Sqrt | Unary::Ln | Unary::Log10), a), _) => a,
            (Shape::Linear, &[a]) if program.coefficients[program.edges(slot).start].lo() > 0.0 => {
                a
            }
            _ => return slot,
        };
    }
}
