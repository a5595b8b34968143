//! From a nearly feasible point to one that can be proved.
//!
//! Newton steps move the point onto the equations, and a margin inside the inequalities. Variables
//! that are on a bound stay there if the others can do the work.

use boxwood_dag::Relation;
use boxwood_interval::Interval;

use super::elimination::Elimination;
use super::proof::Prover;
use super::{Point, unit};
use crate::model::{Derivatives, Program};

const MOST_STEPS: usize = 14;

#[derive(Debug)]
pub(super) struct Restorer {
    prover: Prover,
    derivatives: Derivatives<f64>,
    system: Elimination,
    values: Vec<f64>,
    /// For each variable, how readily it moves.
    weights: Vec<f64>,
    /// For each constraint, how far inside it the point should be. Zero until it is first violated.
    margins: Vec<f64>,
    /// The equations that were solved, each with its variable.
    basis: Vec<(usize, usize)>,
    /// A rank, a constraint, and the change that it wants.
    wishes: Vec<(u8, usize, f64)>,
    work: u64,
}

impl Restorer {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            prover: Prover::new(program),
            derivatives: Derivatives::new(program),
            system: Elimination::default(),
            values: vec![0.0; program.slots()],
            weights: Vec::new(),
            margins: Vec::new(),
            basis: Vec::new(),
            wishes: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.prover.work() + self.system.effort / 4
    }

    /// A proved point near `x` whose cost is below `goal`. `x` is within the domain.
    pub(super) fn prove_near(&mut self, program: &Program, x: &[f64], goal: f64) -> Option<Point> {
        // Where constraints meet with no room between them, only round numbers may satisfy them.
        for (near, rounds) in [(0.0, false), (1e-7, false), (1e-5, true)] {
            for (var, &x) in x.iter().enumerate() {
                let side = program.inner[var];
                let near = near * unit(side, x);
                let tidy = match x {
                    _ if near == 0.0 => x,
                    _ if x - side.lo() <= near => side.lo(),
                    _ if side.hi() - x <= near => side.hi(),
                    _ if x.abs() <= near => 0.0,
                    _ if rounds => (x / power_of_two(near)).round() * power_of_two(near),
                    _ => x,
                };
                self.values[var] = program.nearest(var, tidy);
            }
            match self.restore(program, goal) {
                Ok(point) => return (point.upper < goal).then_some(point),
                Err(Failure::Far) => return None,
                Err(Failure::Degenerate) => {}
            }
        }
        None
    }

    fn restore(&mut self, program: &Program, goal: f64) -> Result<Point, Failure> {
        let count = program.variables();
        self.margins.clear();
        self.margins.resize(program.targets.len(), 0.0);
        self.basis.clear();
        self.prover.locate(program, &self.values[..count]);
        if let Some(point) = self.prover.accept(program) {
            return Ok(point);
        }
        let (mut previous, mut nearest) = (f64::INFINITY, f64::INFINITY);
        for step in 0..MOST_STEPS {
            program.approx_all(&mut self.values);
            self.derivatives.update(program, &self.values);
            self.work += self.derivatives.gradient_cost / 2;
            self.weigh(program);
            let distance = self.wish(program);
            nearest = nearest.min(distance);
            if distance < 1e-11 && self.values[program.objective] >= goal {
                return Err(Failure::Far);
            }
            if self.wishes.is_empty() || (step > 2 && distance > 0.7 * previous && distance > 1e-9)
            {
                break;
            }
            previous = distance;
            let length = self.advance(program);
            self.prover.locate(program, &self.values[..count]);
            if length < 1e-7 {
                if let Some(point) = self.prover.accept(program) {
                    return Ok(point);
                }
                if self.prover.solve(program, &self.basis) {
                    if let Some(point) = self.prover.accept(program) {
                        return Ok(point);
                    }
                    self.make_room(program);
                }
            }
        }
        Err(if nearest < 1e-6 || self.wishes.is_empty() {
            Failure::Degenerate
        } else {
            Failure::Far
        })
    }

    /// A variable that is solved for needs room around it.
    fn make_room(&mut self, program: &Program) {
        for &(_, var) in &self.basis {
            let (side, inner) = (self.prover.ranges()[var], program.inner[var]);
            if !side.is_subset_of(inner) {
                self.values[var] = if side.lo() < inner.lo() {
                    inner.lo()
                } else {
                    inner.hi()
                };
            }
        }
    }

    fn weigh(&mut self, program: &Program) {
        self.weights.clear();
        for (var, (&side, &x)) in program.inner.iter().zip(&self.values).enumerate() {
            let (unit, room) = (unit(side, x), (x - side.lo()).min(side.hi() - x));
            let is_free = program.domains[var].is_continuous() && !side.is_empty();
            self.weights.push(if is_free {
                unit.min(10.0 * room + 1e-7 * unit)
            } else {
                0.0
            });
        }
        // An equation that holds exactly, and has one variable that can move, holds that variable.
        let ranges = self.prover.ranges();
        for _ in 0..3 {
            for &(slot, target) in program.targets.iter().filter(|target| target.1.is_point()) {
                let is_inside = |&&var: &&usize| {
                    self.weights[var] > 0.0
                        && Interval::point(self.values[var]).is_interior_to(program.inner[var])
                };
                let mut movable = program.support(slot).iter().filter(is_inside);
                if let (true, Some(&var), None) =
                    (ranges[slot] == target, movable.next(), movable.next())
                {
                    let mut slopes = self.derivatives.gradient(program, slot);
                    if slopes.any(|(other, slope)| other == var && slope != 0.0) {
                        self.weights[var] = 0.0;
                    }
                }
            }
        }
    }

    /// Lists what each constraint wants, given its range in the prover. Returns the longest
    /// distance to a constraint, in units of the variables.
    fn wish(&mut self, program: &Program) -> f64 {
        self.wishes.clear();
        let mut distance = 0f64;
        for (row, &(slot, target)) in program.targets.iter().enumerate() {
            let (range, value) = (self.prover.ranges()[slot], self.values[slot]);
            let (mut size, mut grain) = (0f64, 0.0);
            for (var, slope) in self.derivatives.gradient(program, slot) {
                size = size.max(slope.abs() * unit(program.inner[var], self.values[var]));
                grain += f64::EPSILON * (slope * self.values[var]).abs();
            }
            let miss = value - value.max(target.lo()).min(target.hi());
            distance = distance.max(miss.abs() / size);
            if target.is_point() {
                self.wishes.push((u8::from(range == target), row, -value));
                continue;
            }
            let is_strict = program.tape.rows()[row].relation() == Relation::Below;
            let is_violated = !range.is_subset_of(target) || (is_strict && range.hi() >= 0.0);
            let margin = &mut self.margins[row];
            if is_violated {
                let least = range.width() + 2.0 * grain + 1e-30 * size + f64::MIN_POSITIVE;
                let growth = if miss.abs() < 1e3 * least.max(*margin) {
                    4.0
                } else {
                    0.0
                };
                *margin = least.max(growth * *margin).min(target.rad());
            }
            if *margin > 0.0 {
                let aim = value.max(target.lo() + *margin).min(target.hi() - *margin);
                self.wishes
                    .push((if is_violated { 2 } else { 3 }, row, aim - value));
            }
        }
        self.wishes.sort_by_key(|wish| wish.0);
        distance
    }

    /// Takes one Newton step, and returns its length.
    fn advance(&mut self, program: &Program) -> f64 {
        let count = program.variables();
        for _ in 0..8 {
            self.system.reset(count, 1);
            self.basis.clear();
            for &(rank, row, change) in &self.wishes {
                let slopes = self.derivatives.gradient(program, program.targets[row].0);
                let is_inside = |var: usize| {
                    Interval::point(self.values[var]).is_interior_to(program.inner[var])
                };
                // It goes on holding exactly, as long as no variable of it leaves its bound.
                let is_settled = rank == 1
                    && (slopes.clone())
                        .all(|(var, slope)| slope * self.weights[var] == 0.0 || !is_inside(var));
                if is_settled {
                    continue;
                }
                let entries = slopes.map(|(var, slope)| match self.weights[var] {
                    0.0 => (var, 0.0),
                    weight => (var, slope * weight),
                });
                if self.system.add(entries.chain([(count, change)])) && rank < 2 {
                    self.basis
                        .push((row, self.system.pivots[self.system.pivots.len() - 1]));
                }
            }
            let mut is_blocked = false;
            for (var, change) in self.system.solutions() {
                let (x, side) = (self.values[var], program.inner[var]);
                if (x == side.lo() && change[0] < 0.0) || (x == side.hi() && change[0] > 0.0) {
                    (self.weights[var], is_blocked) = (0.0, true);
                }
            }
            if !is_blocked {
                break;
            }
        }
        let mut length = 0f64;
        for (var, change) in self.system.solutions() {
            let (x, step) = (self.values[var], change[0] * self.weights[var]);
            length = length.max(step.abs() / unit(program.inner[var], x));
            self.values[var] = program.nearest(var, x + step);
        }
        length
    }
}

#[derive(Clone, Copy, Debug)]
enum Failure {
    /// No feasible point that is good enough seems to be near.
    Far,
    /// One seems to be near, but the proof failed.
    Degenerate,
}

fn power_of_two(x: f64) -> f64 {
    x.max(f64::MIN_POSITIVE).log2().floor().exp2()
}
