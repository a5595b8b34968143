//! A quadratic in steps of at most about 1, and a separable bound on it.

use boxwood_interval::Interval;

use super::mixing::Mixing;
use super::separable::Parabola;
use crate::skyline::Skyline;

/// `constant + Σ slope·u + ½ uᵀHu`, for some choice of the coefficients within their intervals.
#[derive(Debug, Default)]
pub(super) struct Quadratic {
    pub(super) constant: Interval,
    /// The slope and the range of each step.
    pub(super) parabolas: Vec<Parabola>,
    /// The lower triangle of `H`, row by row.
    pub(super) entries: Vec<Interval>,
    /// For each step, about what the bound lost to its width.
    pub(super) faults: Vec<f64>,
    matrix: Skyline,
    mixing: Mixing,
    linear: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    lowest: Vec<f64>,
    dual: Vec<f64>,
    curvatures: Vec<f64>,
    work: u64,
}

pub(super) fn triangle(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

impl Quadratic {
    pub(super) fn work(&self) -> u64 {
        self.work + self.matrix.effort / 3 + self.mixing.effort
    }

    /// The largest row sum of the matrix, unless a coefficient is too large to compute with.
    pub(super) fn size(&self) -> Option<f64> {
        let count = self.parabolas.len();
        let entry = |i: usize, j: usize| self.entries[triangle(i.max(j), i.min(j))].mag();
        let mut size = 0f64;
        for (i, parabola) in self.parabolas.iter().enumerate() {
            let sum: f64 = (0..count).map(|j| entry(i, j)).sum();
            (sum < 1e200 && parabola.slope.mag() < 1e200).then_some(())?;
            size = size.max(sum);
        }
        Some(size)
    }

    /// Adds `½·weight·(row·u - middle)²`.
    pub(super) fn add_square(&mut self, weight: Interval, row: &[f64], middle: f64) {
        self.constant += weight * Interval::point(middle).sqr() * 0.5;
        for (i, &a) in row.iter().enumerate().filter(|&(_, &a)| a != 0.0) {
            let weight = weight * a;
            self.parabolas[i].slope -= weight * middle;
            for (j, &b) in row[..=i].iter().enumerate().filter(|&(_, &b)| b != 0.0) {
                self.entries[triangle(i, j)] += weight * b;
            }
            self.work += 3 * i as u64 + 4;
        }
    }

    /// Replaces the quadratic by its parabolas, whose sum is then no larger. Returns whether it could.
    ///
    /// The matrix is split as `L·Lᵀ + E`. For any `y`, `½|Lᵀu|² ≥ (Ly)·u - ½|y|²`, and `uᵀEu` is at
    /// least a sum of squares by Gershgorin's rule. Floating point only chooses `L` and `y`. With
    /// `keeps_curvature`, some is left in `E` to narrow the box.
    pub(super) fn separate(&mut self, size: f64, keeps_curvature: bool) -> bool {
        self.round();
        let Some(shift) = self.convexify(size.max(1e-200), keeps_curvature) else {
            return false;
        };
        let found = (self.matrix).minimize((&self.linear, shift), &self.bounds, &mut self.lowest);
        if found.is_none() || !self.matrix.factor(shift) {
            return false;
        }
        self.dual.clear();
        self.dual.resize(self.lowest.len(), 0.0);
        for (i, &u) in self.lowest.iter().enumerate() {
            (self.dual.iter_mut().zip(self.matrix.factor_row(i))).for_each(|(y, l)| *y += l * u);
            let added = self.mixing.diagonal.get(i).map_or(0.0, |d| d + shift);
            self.faults[i] += added * (1.0 - u * u).max(0.0);
        }
        let is_finite = self.dual.iter().all(|y| y.abs() < 1e100);
        if is_finite {
            self.subtract_factor();
        }
        is_finite
    }

    /// Sets up a quadratic of doubles that is about as low as any within the intervals.
    fn round(&mut self) {
        let count = self.parabolas.len();
        self.work += 8 * self.entries.len() as u64;
        self.matrix.reset((0..count).map(|_| 0));
        self.faults.clear();
        for i in 0..count {
            let diagonal = self.entries[triangle(i, i)];
            self.faults.push(diagonal.rad());
            for j in 0..i {
                let entry = self.entries[triangle(i, j)];
                *self.matrix.entry(i, j) = entry.mid();
                for k in [i, j] {
                    *self.matrix.entry(k, k) -= entry.rad();
                    self.faults[k] += entry.rad();
                }
            }
            *self.matrix.entry(i, i) += diagonal.lo();
        }
        self.linear.clear();
        (self.linear).extend(self.parabolas.iter().map(|p| p.slope.mid()));
        self.bounds.clear();
        let bounds = |p: &Parabola| (p.range.lo().min(0.0), p.range.hi().max(0.0));
        self.bounds.extend(self.parabolas.iter().map(bounds));
    }

    /// Raises the diagonal, and returns a further shift with which the matrix is positive definite.
    fn convexify(&mut self, size: f64, keeps_curvature: bool) -> Option<f64> {
        self.mixing.diagonal.clear();
        if self.matrix.factor(1e-12 * size) {
            let shares = [-0.1, -1e-2, -1e-3, -1e-5, -1e-8].into_iter();
            let mut shifts = shares.filter(|_| keeps_curvature).map(|share| share * size);
            return (shifts.find(|&shift| self.matrix.factor(shift))).or(Some(1e-12 * size));
        }
        self.mixing.raise_diagonal(&mut self.matrix, &self.linear);
        let added = &self.mixing.diagonal;
        let mean = added.iter().sum::<f64>() / added.len() as f64;
        let small = [0.003, 0.01, 0.03, 0.1].map(|share| share * mean + 1e-12 * size);
        let large = [1e-4, 1e-3, 0.01, 0.06, 0.25, 1.01].map(|share| share * size);
        let mut shifts = (small.into_iter()).chain(large.into_iter().filter(|&s| s > small[3]));
        shifts.find(|&shift| self.matrix.factor(shift))
    }

    fn subtract_factor(&mut self) {
        self.curvatures.clear();
        for (i, parabola) in self.parabolas.iter_mut().enumerate() {
            let row = self.matrix.factor_row(i);
            parabola.slope += enclose_dot(row, &self.dual);
            self.constant -= Interval::point(self.dual[i]).sqr() * 0.5;
            let mut diagonal = self.entries[triangle(i, i)] - enclose_dot(row, row);
            for (j, curvature) in self.curvatures.iter_mut().enumerate() {
                let product = enclose_dot(row, self.matrix.factor_row(j));
                let rest = (self.entries[triangle(i, j)] - product).mag();
                diagonal -= Interval::point(rest);
                *curvature = (Interval::point(*curvature) - rest).lo();
            }
            self.curvatures.push(diagonal.lo());
            self.work += (i * (10 + i / 4)) as u64;
        }
        for (parabola, &curvature) in self.parabolas.iter_mut().zip(&self.curvatures) {
            parabola.curvature = curvature;
        }
    }
}

/// A sum of `k` rounded products errs by less than `k·ε` times the sum of their magnitudes.
fn enclose_dot(a: &[f64], b: &[f64]) -> Interval {
    let (mut sum, mut size, mut count) = (0.0, 0.0, 2.0);
    for (a, b) in a.iter().zip(b) {
        (sum, size, count) = (sum + a * b, size + (a * b).abs(), count + 1.0);
    }
    Interval::from_mid_rad(sum, count * f64::EPSILON * size + f64::MIN_POSITIVE)
}
