//! A local solver: an augmented Lagrangian, minimised within the bounds by damped Newton steps.

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use crate::model::{Derivatives, Program, Shape};
use crate::skyline::{Skyline, dot};

const MOST_UPDATES: usize = 25;
const MOST_STEPS: usize = 300;
/// A point this close to the constraints, in units of the variables, is handed to the prover.
const FEASIBLE: f64 = 1e-9;

/// One constraint's term `½·penalty·distance(g + multiplier/penalty, target)²`.
#[derive(Clone, Copy, Debug)]
struct Row {
    slot: usize,
    target: Interval,
    multiplier: f64,
    penalty: f64,
    /// The length of its gradient, in units of the variables.
    size: f64,
}

impl Row {
    /// The term's derivative by `g`, which is the next multiplier.
    fn pull(&self, values: &[f64]) -> f64 {
        let shifted = values[self.slot] + self.multiplier / self.penalty;
        self.penalty * (shifted - shifted.max(self.target.lo()).min(self.target.hi()))
    }
}

#[derive(Debug)]
pub(super) struct LocalSolver {
    derivatives: Derivatives<f64>,
    matrix: Skyline,
    rows: Vec<Row>,
    values: Vec<f64>,
    trial: Vec<f64>,
    sides: Vec<Interval>,
    units: Vec<f64>,
    gradient: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    step: Vec<f64>,
    /// What the objective changes by over one unit.
    size: f64,
    damping: f64,
    steps_left: usize,
    work: u64,
}

impl LocalSolver {
    pub(super) fn new(program: &Program) -> Self {
        let mut firsts: Vec<usize> = (0..program.variables()).collect();
        let is_nonlinear = |&slot: &usize| !matches!(program.shapes[slot], Shape::Linear);
        let constraints = program.targets.iter().map(|target| target.0);
        for slot in (0..program.slots()).filter(is_nonlinear).chain(constraints) {
            let support = program.support(slot);
            (support.iter()).for_each(|&var| firsts[var] = firsts[var].min(support[0]));
        }
        let mut matrix = Skyline::default();
        matrix.reset(firsts);
        Self {
            derivatives: Derivatives::new(program),
            matrix,
            rows: Vec::new(),
            values: vec![0.0; program.slots()],
            trial: vec![0.0; program.slots()],
            sides: Vec::new(),
            units: Vec::new(),
            gradient: Vec::new(),
            bounds: Vec::new(),
            step: Vec::new(),
            size: 0.0,
            damping: 0.0,
            steps_left: 0,
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.matrix.effort / 3
    }

    /// The Lagrange multiplier of each constraint, at the last point.
    pub(super) fn multipliers(&self) -> impl Iterator<Item = f64> + '_ {
        self.rows.iter().map(|row| row.multiplier)
    }

    /// Moves `x` to a point that is nearly feasible, and returns the cost there.
    ///
    /// It gives up on a minimum that is plainly above `goal`.
    pub(super) fn solve(
        &mut self,
        program: &Program,
        x: &mut [f64],
        goal: f64,
        stop: &Stop,
    ) -> Option<f64> {
        self.values[..x.len()].copy_from_slice(x);
        self.sides.clear();
        let sides = program.inner.iter().zip(&*x);
        (self.sides).extend(sides.map(|(side, &x)| side.hull(Interval::point(x))));
        // The whole numbers are left free at first, every other time.
        if !program.integers.is_empty() {
            if self.work.is_multiple_of(2) {
                self.minimize(program, goal, stop)?;
            }
            for &var in &program.integers {
                self.values[var] = program.nearest(var, self.values[var]);
                self.sides[var] = Interval::point(self.values[var]);
            }
        }
        let cost = self.minimize(program, goal, stop);
        x.copy_from_slice(&self.values[..x.len()]);
        cost
    }

    fn minimize(&mut self, program: &Program, goal: f64, stop: &Stop) -> Option<f64> {
        self.rows.clear();
        self.rows
            .extend(program.targets.iter().map(|&(slot, target)| Row {
                slot,
                target,
                multiplier: 0.0,
                penalty: 1.0,
                size: 0.0,
            }));
        program.approx_all(&mut self.values);
        if !self.merit(program, &self.values).is_finite() {
            return None;
        }
        (self.size, self.steps_left) = (0.0, MOST_STEPS);
        let (mut stiffness, mut previous) = (30.0, f64::INFINITY);
        for update in 0..MOST_UPDATES {
            self.rescale(program, stiffness);
            if update == 0 {
                self.damping = 0.1 * self.size;
            }
            let tolerance = if self.rows.is_empty() {
                0.0
            } else {
                (1e-2 * previous).min(1e-3)
            };
            let has_converged = self.relax(program, tolerance, stop);
            let (mut error, mut doubt) = (0f64, 0.0);
            for row in &mut self.rows {
                let pull = row.pull(&self.values);
                let miss = (pull - row.multiplier).abs() / row.penalty;
                (error, doubt) = (error.max(miss / row.size), doubt + miss * pull.abs());
                row.multiplier = pull;
            }
            let cost = self.values[program.objective];
            if error <= FEASIBLE && (tolerance < 1e-7 || self.steps_left == 0) {
                return Some(cost);
            }
            let is_hopeless =
                has_converged && cost - 3.0 * doubt - 0.1 * tolerance * self.size > goal;
            if is_hopeless && error < 1e-3 {
                return None;
            }
            if error > 0.1 * previous && error > FEASIBLE {
                stiffness *= 10.0;
            }
            if self.steps_left == 0 || stiffness > 1e10 || update + 1 == MOST_UPDATES {
                return (error < 1e-5).then_some(cost);
            }
            previous = error;
        }
        None
    }

    /// Chooses units for the variables, and penalties that weigh all constraints alike in them.
    fn rescale(&mut self, program: &Program, stiffness: f64) {
        self.units.clear();
        let sides = self.sides.iter().zip(&self.values);
        (self.units).extend(sides.map(|(&side, &x)| super::unit(side, x)));
        self.derivatives.update(program, &self.values);
        self.work += self.derivatives.gradient_cost / 2;
        let size = |slot: usize| {
            let slopes = self.derivatives.gradient(program, slot);
            let sizes = slopes.map(|(var, slope)| (slope * self.units[var]).abs());
            sizes.filter(|size| size.is_finite()).fold(0.0, f64::max)
        };
        self.size = size(program.objective).max(0.1 * self.size);
        if self.size < 1e-100 {
            self.size = 1.0;
        }
        for row in &mut self.rows {
            let value = self.values[row.slot];
            let miss = (value - value.max(row.target.lo()).min(row.target.hi())).abs();
            row.size = size(row.slot).max(1e-3 * miss).max(0.1 * row.size);
            if row.size < 1e-100 {
                row.size = 1.0;
            }
            row.penalty = stiffness * self.size / (row.size * row.size);
        }
    }

    fn merit(&self, program: &Program, values: &[f64]) -> f64 {
        let terms = self
            .rows
            .iter()
            .map(|row| row.pull(values).powi(2) / row.penalty);
        values[program.objective] + 0.5 * terms.sum::<f64>()
    }

    /// Lowers the merit until a step is shorter than `tolerance`. Returns whether it got there.
    fn relax(&mut self, program: &Program, tolerance: f64, stop: &Stop) -> bool {
        let count = program.variables();
        let mut merit = self.merit(program, &self.values);
        let mut slow_steps = 0;
        for _ in 0..if self.rows.is_empty() { MOST_STEPS } else { 40 } {
            if self.steps_left == 0 || stop.is_requested() {
                self.steps_left = 0;
                return false;
            }
            self.steps_left -= 1;
            self.expand(program);
            let mut attempts = 0..30;
            let predicted = loop {
                let quadratic = (&self.gradient[..], self.damping);
                match self
                    .matrix
                    .minimize(quadratic, &self.bounds, &mut self.step)
                {
                    Some(value) => break -value,
                    None if attempts.next().is_none() => return false,
                    None => self.damping = (8.0 * self.damping).max(1e-6 * self.size),
                }
            };
            if predicted <= 2.0 * f64::EPSILON * merit.abs() + 1e-30 * self.size {
                return true;
            }
            let slope = dot(&self.gradient, &self.step);
            let mut length = 1.0;
            let reached = loop {
                for (var, side) in self.sides.iter().enumerate() {
                    let (step, (lo, hi)) = (length * self.step[var], self.bounds[var]);
                    let x = self.values[var] + step * self.units[var];
                    self.trial[var] = match step {
                        _ if step == lo && lo > -super::REACH => side.lo(),
                        _ if step == hi && hi < super::REACH => side.hi(),
                        _ => x.max(side.lo()).min(side.hi()),
                    };
                }
                program.approx_all(&mut self.trial);
                self.work += program.sweep() / 3 + 4 * count as u64;
                let reached = self.merit(program, &self.trial);
                if reached.is_finite() && reached <= merit + 1e-4 * length * slope {
                    break reached;
                }
                length *= 0.3;
                if length < 1e-7 || length * predicted < f64::EPSILON * merit.abs() {
                    return true;
                }
            };
            std::mem::swap(&mut self.values, &mut self.trial);
            let longest = self
                .step
                .iter()
                .fold(0f64, |most, step| most.max(step.abs()));
            let was_damped = self.damping * dot(&self.step, &self.step) > 0.2 * predicted;
            if length < 1.0 {
                let curvature = predicted / dot(&self.step, &self.step);
                self.damping = (2.0 * self.damping).max(0.1 * curvature / length);
            } else if merit - reached > 0.5 * predicted {
                self.damping *= 0.1;
            }
            slow_steps += usize::from(length < 0.01);
            merit = reached;
            if (longest <= tolerance && !was_damped) || slow_steps > 8 {
                return true;
            }
        }
        false
    }

    /// Forms the merit's gradient and Hessian, and the bounds on a step, in units of the variables.
    fn expand(&mut self, program: &Program) {
        let Self {
            derivatives,
            matrix,
            values,
            units,
            gradient,
            ..
        } = self;
        derivatives.update(program, values);
        self.work += (derivatives.gradient_cost + derivatives.hessian_cost) / 3;
        matrix.clear();
        gradient.clear();
        gradient.resize(program.variables(), 0.0);
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        let pulls = self.rows.iter().map(|row| (row.slot, row.pull(values)));
        let weights = pulls
            .chain([(program.objective, 1.0)])
            .filter(|pull| pull.1 != 0.0);
        for (slot, weight) in weights.clone() {
            for (var, slope) in derivatives.gradient(program, slot) {
                gradient[var] += finite(weight * slope * units[var]);
            }
        }
        let mut add = |i: usize, j: usize, part: f64| {
            *matrix.entry(i, j) += finite(part * units[i] * units[j]);
        };
        derivatives.hessian(program, values, weights, &mut add);
        for row in &self.rows {
            if row.target.is_point() || row.pull(values) != 0.0 {
                let slopes = derivatives.gradient(program, row.slot);
                for (count, (i, by_i)) in slopes.clone().enumerate() {
                    for (j, by_j) in slopes.clone().take(count + 1) {
                        add(i, j, row.penalty * by_i * by_j);
                    }
                    self.work += count as u64;
                }
            }
        }
        self.bounds.clear();
        for ((side, x), &unit) in self.sides.iter().zip(&*values).zip(&*units) {
            let reach = |bound: f64| ((bound - x) / unit).clamp(-super::REACH, super::REACH);
            let bounds = if unit > 0.0 {
                (reach(side.lo()), reach(side.hi()))
            } else {
                (0.0, 0.0)
            };
            self.bounds.push(bounds);
        }
    }
}
