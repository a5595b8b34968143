//! Expansions of the Lagrangian about a box's centre, to the first and the second order.
//!
//! For any multipliers, the Lagrangian `f + Σ λ·(g - limit)` is at most `f` at every feasible point,
//! if each limit is the end of its constraint's range that the sign of `λ` points to. The error of the
//! second-order bound shrinks with the cube of the width. That spares the search the cluster of boxes
//! that a relaxation needs around each minimiser.

use boxwood_contract::Infeasible;
use boxwood_interval::{Interval, Regularity};

use super::quadratic::{Quadratic, triangle};
use super::separable::{Parabola, tighten};
use super::squares::Squares;
use crate::model::{Derivatives, Extension, Program, Propagator};
use crate::skyline::dot;

/// The second-order bound is dense in the variables.
const MOST_VARIABLES: usize = 200;

#[derive(Debug)]
pub(crate) struct Taylor {
    /// Each slot's value at the centre.
    pub(crate) centre: Extension,
    at_centre: Derivatives<Interval>,
    squares: Option<Squares>,
    /// The slot that is bounded: the objective, or that of the squares.
    goal: usize,
    /// The slots of the Lagrangian with their weights.
    weights: Vec<(usize, Interval)>,
    /// About how far the least value in the box is from the cutoff.
    margin: f64,
    gradient: Vec<Interval>,
    /// The lower triangle, row by row.
    hessian: Vec<Interval>,
    /// The variables that can move, each with the unit in which its step is measured.
    moving: Vec<(usize, f64)>,
    quadratic: Quadratic,
    /// The linear parts of some slots, one after another.
    rows: Vec<f64>,
    /// For each square, the rest of its residual.
    rests: Vec<Interval>,
    work: u64,
}

impl Taylor {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            centre: Extension::new(program),
            at_centre: Derivatives::new(program),
            squares: Squares::of(program),
            goal: program.objective,
            weights: Vec::new(),
            margin: 0.0,
            gradient: Vec::new(),
            hessian: Vec::new(),
            moving: Vec::new(),
            quadratic: Quadratic::default(),
            rows: Vec::new(),
            rests: Vec::new(),
            work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.quadratic.work()
    }

    /// After a second-order bound: variables, each with about what the bound lost to its width.
    pub(crate) fn faults(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let variables = self.moving.iter().map(|entry| entry.0);
        variables.zip(self.quadratic.faults.iter().copied())
    }

    /// Evaluates all slots at the middle of a bounded box.
    pub(crate) fn centre_on(&mut self, program: &Program, sides: &[Interval]) {
        for (centre, side) in self.centre.ranges.iter_mut().zip(sides) {
            *centre = Interval::point(side.mid());
        }
        self.centre.update(program, sides.len()..program.slots());
        self.work += program.sweep();
    }

    /// Forms the Lagrangian of a slot from the constraints that are regular enough, if the slot is.
    fn weigh(
        &mut self,
        program: &Program,
        (natural, ranges): (&Extension, &[Interval]),
        (goal, multipliers): (usize, &[f64]),
        needed: Regularity,
    ) -> bool {
        self.goal = goal;
        self.weights.clear();
        self.weights.push((goal, Interval::ONE));
        let mut value = self.centre.ranges[goal];
        for (&(slot, _), &y) in program.targets.iter().zip(multipliers) {
            let limit = if y > 0.0 {
                ranges[slot].hi()
            } else {
                ranges[slot].lo()
            };
            if y != 0.0 && (y * limit).is_finite() && natural.regularity[slot] >= needed {
                self.weights.push((slot, Interval::point(y)));
                value += (self.centre.ranges[slot] - limit) * y;
            }
        }
        self.quadratic.constant = value;
        natural.regularity[goal] >= needed && !value.is_empty()
    }

    /// The mean value form. `over` is of a box that holds the centre and the propagator's box.
    pub(crate) fn first_order(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        multipliers: &[f64],
        propagator: &mut Propagator,
    ) -> Result<(), Infeasible> {
        let (ranges, goal) = (&propagator.ranges, (program.objective, multipliers));
        if !self.weigh(program, (over.0, ranges), goal, Regularity::Continuous) {
            return Ok(());
        }
        sum_gradients(program, over.1, &self.weights, &mut self.gradient);
        self.moving.clear();
        self.quadratic.parabolas.clear();
        for (var, &slope) in self.gradient.iter().enumerate() {
            self.moving.push((var, 1.0));
            self.quadratic.parabolas.push(Parabola {
                slope,
                curvature: 0.0,
                range: ranges[var] - self.centre.ranges[var],
            });
        }
        self.conclude(propagator)
    }

    fn conclude(&mut self, propagator: &mut Propagator) -> Result<(), Infeasible> {
        let Quadratic {
            constant,
            parabolas,
            ..
        } = &mut self.quadratic;
        let least = tighten(*constant, parabolas, propagator.ranges[self.goal].hi())?;
        self.work += 20 * parabolas.len() as u64;
        propagator.narrow(self.goal, Interval::new(least, f64::INFINITY))?;
        for (&(var, unit), parabola) in self.moving.iter().zip(&*parabolas) {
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
        let goal = self
            .squares
            .as_ref()
            .map_or(program.objective, |squares| squares.slot);
        let is_smooth = self.weigh(
            program,
            (over.0, ranges),
            (goal, multipliers),
            Regularity::Smooth,
        );
        if !is_smooth || count > MOST_VARIABLES {
            return false;
        }
        self.at_centre.update(program, &self.centre.ranges);
        self.work += self.at_centre.gradient_cost + over.1.hessian_cost;
        self.split_squares(program, ranges);
        self.hessian.clear();
        self.hessian.resize(triangle(count, 0), Interval::ZERO);
        let add = |i, j, part| self.hessian[triangle(i, j)] += part;
        (over.1).hessian(program, &over.0.ranges, self.weights.iter().copied(), add);
        !self.hessian.iter().any(|entry| entry.is_empty())
    }

    /// Takes each `(r - y)²` out of the Lagrangian.
    fn split_squares(&mut self, program: &Program, ranges: &[Interval]) {
        let Some(squares) = &mut self.squares else {
            return;
        };
        sum_gradients(program, &self.at_centre, &self.weights, &mut self.gradient);
        let fall = squares.choose_pivots(
            program,
            (&self.centre, &self.at_centre),
            &self.gradient,
            ranges,
        );
        self.margin = (self.quadratic.constant.mid() - fall - ranges[self.goal].hi()).abs();
        self.weights.swap_remove(0);
        self.weights.extend(&squares.others);
        for square in &squares.squares {
            let (pivot, value) = (square.pivot, self.centre.ranges[square.residual]);
            self.weights
                .push((square.residual, square.weight * pivot * 2.0));
            self.quadratic.constant -= square.weight * (value - pivot).sqr();
        }
        self.work += self.at_centre.hessian_cost / 4;
    }

    /// The objective's second derivative by a variable, if the Hessian shows it.
    pub(crate) fn curvature(&self, program: &Program, var: usize) -> Interval {
        let has_variable =
            |&(slot, _): &(usize, _)| program.support(slot).binary_search(&var).is_ok();
        if self.squares.is_some() || self.weights[1..].iter().any(has_variable) {
            return Interval::ENTIRE;
        }
        self.hessian[triangle(var, var)]
    }

    /// The second-order bound, which follows [`differentiate_twice`](Self::differentiate_twice).
    /// Returns whether there was one.
    pub(crate) fn second_order(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        keeps_curvature: bool,
        propagator: &mut Propagator,
    ) -> Result<bool, Infeasible> {
        self.scale(program, &propagator.ranges);
        self.restore_squares(program, over.1);
        let Some(size) = self.quadratic.size() else {
            return Ok(false);
        };
        self.penalize(program, over, &propagator.ranges, size);
        if !self.quadratic.separate(size, keeps_curvature) {
            return Ok(false);
        }
        self.conclude(propagator).map(|()| true)
    }

    /// Sets up the quadratic in steps of at most about 1.
    fn scale(&mut self, program: &Program, ranges: &[Interval]) {
        sum_gradients(program, &self.at_centre, &self.weights, &mut self.gradient);
        let Quadratic {
            parabolas, entries, ..
        } = &mut self.quadratic;
        self.moving.clear();
        parabolas.clear();
        entries.clear();
        for (var, &slope) in self.gradient.iter().enumerate() {
            let step = ranges[var] - self.centre.ranges[var];
            if step != Interval::ZERO {
                let unit = step.mag();
                self.moving.push((var, unit));
                parabolas.push(Parabola {
                    slope: slope * unit,
                    curvature: 0.0,
                    range: step / unit,
                });
                let row = self.moving.iter();
                entries.extend(row.map(|&(j, by)| self.hessian[triangle(var, j)] * unit * by));
            }
        }
    }

    /// Appends a row `a`, and encloses `slot - a·u`. The slot must be continuous on the box.
    fn linearize(
        &mut self,
        program: &Program,
        over: &Derivatives<Interval>,
        slot: usize,
    ) -> Interval {
        let start = self.rows.len();
        self.rows.resize(start + self.moving.len(), 0.0);
        let mut rest = self.centre.ranges[slot];
        let slopes = over
            .gradient(program, slot)
            .zip(self.at_centre.gradient(program, slot));
        for ((var, slope), (_, at_centre)) in slopes {
            if let Ok(i) = self.moving.binary_search_by_key(&var, |entry| entry.0) {
                let unit = self.moving[i].1;
                let entry = if at_centre.mag() * unit < 1e100 {
                    at_centre.mid() * unit
                } else {
                    0.0
                };
                self.rows[start + i] = entry;
                rest += (slope * unit - entry) * self.quadratic.parabolas[i].range;
            }
        }
        self.work += 6 * program.support(slot).len() as u64;
        rest
    }

    /// Puts back a part of each `(r - y)²`, which is `(t + e)²` for a linear `t` and a small `e`.
    /// For any positive `k`, that is at least `t²·k/(1 + k) - k·e²`.
    fn restore_squares(&mut self, program: &Program, over: &Derivatives<Interval>) {
        let Some(squares) = self.squares.take() else {
            return;
        };
        self.rows.clear();
        self.rests.clear();
        let mut loss = Interval::ZERO;
        for square in &squares.squares {
            let rest = self.linearize(program, over, square.residual) - square.pivot;
            loss += square.weight * (rest - rest.mid()).sqr();
            self.rests.push(rest);
        }
        let k = (0.1 * self.margin / loss.hi()).min(10.0);
        if k > 1e-3 && loss.hi() < 1e100 && !loss.is_empty() {
            self.quadratic.constant -= loss * k;
            let share = Interval::point(2.0 * k) / (Interval::ONE + k);
            let rows = self.rows.chunks_exact(self.moving.len().max(1));
            for ((square, rest), row) in squares.squares.iter().zip(&self.rests).zip(rows) {
                (self.quadratic).add_square(share * square.weight.lo(), row, -rest.mid());
            }
        }
        self.squares = Some(squares);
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
        for &(slot, _) in &program.targets {
            if over.0.regularity[slot] < Regularity::Continuous || !ranges[slot].is_bounded() {
                continue;
            }
            self.rows.clear();
            let confined = ranges[slot] - self.linearize(program, over.1, slot);
            let (norm, radius) = (dot(&self.rows, &self.rows), confined.rad());
            let thickness = radius * radius / norm;
            let rho = size / norm * (0.002 / thickness).min(1e3);
            if thickness < 0.01 && rho.is_finite() && confined.mag() < 1e100 {
                let rho = Interval::point(rho);
                self.quadratic.constant -= rho * Interval::point(radius).sqr() * 0.5;
                self.quadratic.add_square(rho, &self.rows, confined.mid());
            }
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
