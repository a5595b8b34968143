//! Expansions of the Lagrangian about a box's centre, to the first and the second order.
//!
//! For any multipliers, the Lagrangian `f + Σ λ·(g - limit)` is at most `f` at every feasible point,
//! if each limit is the end of its constraint's range that the sign of `λ` points to. The error of the
//! second-order bound shrinks with the cube of the width. That spares the search the cluster of boxes
//! that a relaxation needs around each minimiser.

use boxwood_contract::Infeasible;
use boxwood_interval::{Interval, Regularity};

use super::separable::{Parabola, tighten};
use crate::model::{Derivatives, Extension, Program, Propagator};
use crate::skyline::{Skyline, dot};

/// The second-order bound is dense in the variables.
const MOST_VARIABLES: usize = 200;

#[derive(Debug)]
pub(crate) struct Taylor {
    /// Each slot's value at the centre.
    pub(crate) centre: Extension,
    at_centre: Derivatives<Interval>,
    /// The slots of the Lagrangian with their weights, and its value at the centre.
    weights: Vec<(usize, Interval)>,
    value: Interval,
    gradient: Vec<Interval>,
    /// The lower triangle, row by row.
    hessian: Vec<Interval>,
    /// The variables that can move, each with the unit in which its step is measured.
    moving: Vec<(usize, f64)>,
    /// The quadratic in those steps.
    scaled: Vec<Interval>,
    parabolas: Vec<Parabola>,
    matrix: Skyline,
    scratch: [Vec<f64>; 3],
    bounds: Vec<(f64, f64)>,
    work: u64,
}

fn triangle(i: usize, j: usize) -> usize {
    i * (i + 1) / 2 + j
}

impl Taylor {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            centre: Extension::new(program),
            at_centre: Derivatives::new(program),
            weights: Vec::new(),
            value: Interval::ZERO,
            gradient: Vec::new(),
            hessian: Vec::new(),
            moving: Vec::new(),
            scaled: Vec::new(),
            parabolas: Vec::new(),
            matrix: Skyline::default(),
            scratch: Default::default(),
            bounds: Vec::new(),
            work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.matrix.effort / 3
    }

    /// Evaluates all slots at the middle of a bounded box.
    pub(crate) fn centre_on(&mut self, program: &Program, sides: &[Interval]) {
        for (centre, side) in self.centre.ranges.iter_mut().zip(sides) {
            *centre = Interval::point(side.mid());
        }
        self.centre.update(program, sides.len()..program.slots());
        self.work += program.sweep();
    }

    /// Forms the Lagrangian from the constraints that are regular enough, if the objective is.
    fn weigh(
        &mut self,
        program: &Program,
        (natural, ranges): (&Extension, &[Interval]),
        multipliers: &[f64],
        needed: Regularity,
    ) -> bool {
        self.weights.clear();
        self.weights.push((program.objective, Interval::ONE));
        self.value = self.centre.ranges[program.objective];
        for (&(slot, _), &y) in program.targets.iter().zip(multipliers) {
            let limit = if y > 0.0 { ranges[slot].hi() } else { ranges[slot].lo() };
            if y != 0.0 && (y * limit).is_finite() && natural.regularity[slot] >= needed {
                self.weights.push((slot, Interval::point(y)));
                self.value += (self.centre.ranges[slot] - limit) * y;
            }
        }
        natural.regularity[program.objective] >= needed && !self.value.is_empty()
    }

    /// The mean value form. `over` is of a box that holds the centre and the propagator's box.
    pub(crate) fn first_order(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        multipliers: &[f64],
        propagator: &mut Propagator,
    ) -> Result<(), Infeasible> {
        let ranges = &propagator.ranges;
        if !self.weigh(program, (over.0, ranges), multipliers, Regularity::Continuous) {
            return Ok(());
        }
        sum_gradients(program, over.1, &self.weights, &mut self.gradient);
        self.moving.clear();
        self.parabolas.clear();
        for (var, &slope) in self.gradient.iter().enumerate() {
            self.moving.push((var, 1.0));
            self.parabolas.push(Parabola {
                slope,
                curvature: 0.0,
                range: ranges[var] - self.centre.ranges[var],
            });
        }
        self.conclude(program, propagator)
    }

    fn conclude(&mut self, program: &Program, propagator: &mut Propagator) -> Result<(), Infeasible> {
        let cutoff = propagator.ranges[program.objective].hi();
        let least = tighten(self.value, &mut self.parabolas, cutoff)?;
        self.work += 20 * self.parabolas.len() as u64;
        propagator.narrow(program.objective, Interval::new(least, f64::INFINITY))?;
        for (&(var, unit), parabola) in self.moving.iter().zip(&self.parabolas) {
            propagator.narrow(var, parabola.range * unit + self.centre.ranges[var])?;
        }
        Ok(())
    }

    /// Encloses the Hessian of the Lagrangian over the box. Returns whether that was possible.
    pub(crate) fn differentiate_twice(
        &mut self,
        program: &Program,
        over: (&Extension, &mut Derivatives<Interval>),
        (multipliers, ranges): (&[f64], &[Interval]),
    ) -> bool {
        let count = program.variables();
        let is_smooth = self.weigh(program, (over.0, ranges), multipliers, Regularity::Smooth);
        if !is_smooth || count > MOST_VARIABLES {
            return false;
        }
        self.hessian.clear();
        self.hessian.resize(triangle(count, 0), Interval::ZERO);
        let add = |i, j, part| self.hessian[triangle(i, j)] += part;
        (over.1).hessian(program, &over.0.ranges, self.weights.iter().copied(), add);
        self.work += over.1.hessian_cost;
        !self.hessian.iter().any(|entry| entry.is_empty())
    }

    /// The objective's second derivative by a variable, unless a weighted constraint has the variable.
    pub(crate) fn curvature(&self, program: &Program, var: usize) -> Interval {
        let mut constraints = self.weights[1..].iter();
        if constraints.any(|&(slot, _)| program.support(slot).binary_search(&var).is_ok()) {
            return Interval::ENTIRE;
        }
        self.hessian[triangle(var, var)]
    }

    /// The second-order bound, which follows [`differentiate_twice`](Self::differentiate_twice).
    ///
    /// The Hessian is split as `L·Lᵀ + E`. For any `y`, `½|Lᵀu|² ≥ (Ly)·u - ½|y|²`, and `uᵀEu` is
    /// at least a sum of squares by Gershgorin's rule. What is left is separable. Floating point only
    /// chooses `L` and `y`. With `keeps_curvature`, some is left in `E` to narrow the box.
    pub(crate) fn second_order(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        keeps_curvature: bool,
        propagator: &mut Propagator,
    ) -> Result<(), Infeasible> {
        let size = self.scale(program, &propagator.ranges);
        if !(0.0..1e200).contains(&size) {
            return Ok(());
        }
        self.penalize(program, over, &propagator.ranges, size);
        let count = self.moving.len();
        self.work += 8 * self.scaled.len() as u64;
        self.matrix.reset((0..count).map(|_| 0));
        for i in 0..count {
            for j in 0..i {
                let entry = self.scaled[triangle(i, j)];
                *self.matrix.entry(i, j) = entry.mid();
                *self.matrix.entry(i, i) -= entry.rad();
                *self.matrix.entry(j, j) -= entry.rad();
            }
            *self.matrix.entry(i, i) += self.scaled[triangle(i, i)].lo();
        }
        let shifts = [-0.1, -1e-2, -1e-3, -1e-5, -1e-8, 1e-12, 1e-3, 0.01, 0.06, 0.25, 1.0];
        let shifts = &shifts[if keeps_curvature { 0 } else { 5 }..];
        let mut shifts = shifts.iter().map(|share| share * size.max(1e-200));
        let Some(shift) = shifts.find(|&shift| self.matrix.factor(shift)) else {
            return Ok(());
        };
        let [linear, lowest, y] = &mut self.scratch;
        linear.clear();
        linear.extend(self.parabolas.iter().map(|p| p.slope.mid()));
        self.bounds.clear();
        (self.bounds).extend(self.parabolas.iter().map(|p| (p.range.lo().min(0.0), p.range.hi().max(0.0))));
        let found = self.matrix.minimize((linear, shift), &self.bounds, lowest);
        if found.is_none() || !self.matrix.factor(shift) {
            return Ok(());
        }
        y.clear();
        y.resize(count, 0.0);
        for (i, &u) in lowest.iter().enumerate() {
            (y.iter_mut().zip(self.matrix.factor_row(i))).for_each(|(y, l)| *y += l * u);
        }
        if y.iter().all(|y| y.abs() < 1e100) {
            self.separate();
            self.conclude(program, propagator)?;
        }
        Ok(())
    }

    /// Sets up the quadratic in steps of at most about 1. Returns the largest row sum of its matrix.
    fn scale(&mut self, program: &Program, ranges: &[Interval]) -> f64 {
        self.at_centre.update(program, &self.centre.ranges);
        self.work += self.at_centre.gradient_cost;
        sum_gradients(program, &self.at_centre, &self.weights, &mut self.gradient);
        self.moving.clear();
        self.parabolas.clear();
        self.scaled.clear();
        for (var, &slope) in self.gradient.iter().enumerate() {
            let step = ranges[var] - self.centre.ranges[var];
            if step != Interval::ZERO {
                let unit = step.mag();
                self.moving.push((var, unit));
                self.parabolas.push(Parabola {
                    slope: slope * unit,
                    curvature: 0.0,
                    range: step / unit,
                });
                let row = self.moving.iter();
                (self.scaled).extend(row.map(|&(j, by)| self.hessian[triangle(var, j)] * unit * by));
            }
        }
        let count = self.moving.len();
        let entry = |i: usize, j: usize| self.scaled[triangle(i.max(j), i.min(j))].mag();
        let sums = (0..count).map(|i| (0..count).map(|j| entry(i, j)).sum::<f64>());
        let is_finite = self.parabolas.iter().all(|p| p.slope.mag() < 1e200);
        sums.fold(if is_finite { 0.0 } else { f64::INFINITY }, |a, b| if a >= b { a } else { b })
    }

    /// Adds `½ρ·((a·u - m)² - r²)`, which is at most zero, for each constraint that confines some
    /// `a·u` to `m ± r`. The quadratic then need be convex only along those constraints.
    fn penalize(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        ranges: &[Interval],
        size: f64,
    ) {
        let [row, ..] = &mut self.scratch;
        for &(slot, _) in &program.targets {
            if over.0.regularity[slot] < Regularity::Continuous || !ranges[slot].is_bounded() {
                continue;
            }
            row.clear();
            row.resize(self.moving.len(), 0.0);
            let mut confined = ranges[slot] - self.centre.ranges[slot];
            for (var, slope) in over.1.gradient(program, slot) {
                if let Ok(i) = self.moving.binary_search_by_key(&var, |entry| entry.0) {
                    let slope = slope * self.moving[i].1;
                    row[i] = slope.mid();
                    confined -= (slope - row[i]) * self.parabolas[i].range;
                }
            }
            let (norm, radius) = (dot(row, row), confined.rad());
            let thickness = radius * radius / norm;
            let rho = size / norm * (0.002 / thickness).min(1e3);
            if !(thickness < 0.01 && rho.is_finite() && confined.mag() < 1e100) {
                continue;
            }
            let (rho, middle) = (Interval::point(rho), Interval::point(confined.mid()));
            self.value += rho * (middle.sqr() - Interval::point(radius).sqr()) * 0.5;
            for (i, &a) in row.iter().enumerate().filter(|&(_, &a)| a != 0.0) {
                let weight = rho * a;
                self.parabolas[i].slope -= weight * middle;
                for (j, &b) in row[..=i].iter().enumerate().filter(|&(_, &b)| b != 0.0) {
                    self.scaled[triangle(i, j)] += weight * b;
                }
                self.work += 3 * i as u64;
            }
        }
    }

    /// Turns the quadratic into parabolas, given the factor `L` and the vector `y`.
    fn separate(&mut self) {
        let [curvatures, _, y] = &mut self.scratch;
        curvatures.clear();
        for (i, parabola) in self.parabolas.iter_mut().enumerate() {
            let row = self.matrix.factor_row(i);
            parabola.slope += enclose_dot(row, y);
            self.value -= Interval::point(y[i]).sqr() * 0.5;
            let mut diagonal = self.scaled[triangle(i, i)] - enclose_dot(row, row);
            for (j, curvature) in curvatures.iter_mut().enumerate() {
                let rest = self.scaled[triangle(i, j)] - enclose_dot(row, self.matrix.factor_row(j));
                diagonal -= Interval::point(rest.mag());
                *curvature = (Interval::point(*curvature) - rest.mag()).lo();
            }
            curvatures.push(diagonal.lo());
            self.work += (i * (10 + i / 4)) as u64;
        }
        for (parabola, &curvature) in self.parabolas.iter_mut().zip(&*curvatures) {
            parabola.curvature = curvature;
        }
    }
}

fn sum_gradients(
    program: &Program,
    derivatives: &Derivatives<Interval>,
    weights: &[(usize, Interval)],
    sum: &mut Vec<Interval>,
) {
    sum.clear();
    sum.resize(program.variables(), Interval::ZERO);
    for &(slot, weight) in weights {
        for (var, slope) in derivatives.gradient(program, slot) {
            sum[var] += weight * slope;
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
