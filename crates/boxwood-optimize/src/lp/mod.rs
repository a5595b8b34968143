//! Bounds from a linear relaxation with a column for each nonlinear operation.
//!
//! The relaxations of `boxwood-relax` are made for the hull of a thin set of solutions. A bound on
//! an objective needs other things: tangents drawn where the LP's point is, that point itself, and
//! multipliers that tell which operation's slack costs the most.

mod certificate;
mod cuts;
mod lifting;
mod relaxation;
mod simplex;

use boxwood_contract::{Infeasible, Stop, reduction};
use boxwood_interval::{Binary, Interval};

use self::certificate::Certificate;
use self::relaxation::Relaxation;
use self::simplex::Outcome;
use crate::model::{Program, Propagator, Shape};

/// The dense tableau would be too slow beyond this.
const MOST_COLUMNS: usize = 1200;
const MOST_ROUNDS: usize = 25;

/// Narrows the objective, and then the variables, by linear programs.
#[derive(Debug)]
pub(crate) struct LinearBound {
    relaxation: Relaxation,
    certificate: Certificate,
    /// The variables at the point that minimises the relaxation.
    pub(crate) point: Vec<f64>,
    /// For each constraint, an estimate of its Lagrange multiplier.
    pub(crate) multipliers: Vec<f64>,
    /// For each slot, what the bound loses because the point is off the slot's graph.
    pub(crate) losses: Vec<f64>,
    /// For each slot, how far the point is off its graph, as a share of its range.
    pub(crate) errors: Vec<f64>,
    /// For each variable, the least and the greatest value seen at a point of the relaxation.
    seen: Vec<[f64; 2]>,
    solution: Vec<f64>,
    work: u64,
}

impl LinearBound {
    pub(crate) fn new(program: &Program) -> Option<Self> {
        let is_column = |shape: &&Shape| !matches!(shape, Shape::Linear);
        (program.shapes.iter().filter(is_column).count() <= MOST_COLUMNS).then(|| Self {
            relaxation: Relaxation::new(program),
            certificate: Certificate::default(),
            point: vec![0.0; program.variables()],
            multipliers: vec![0.0; program.targets.len()],
            losses: vec![0.0; program.slots()],
            errors: vec![0.0; program.slots()],
            seen: Vec::new(),
            solution: Vec::new(),
            work: 0,
        })
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.relaxation.work()
    }

    /// About what one bound on the objective costs.
    pub(crate) fn likely_cost(&self) -> f64 {
        let columns = self.relaxation.lifting.columns.len() as f64;
        columns * (500.0 + columns * columns)
    }

    /// Each slot's value at the point of the last LP.
    pub(crate) fn values(&self) -> &[f64] {
        &self.solution
    }

    /// Raises the objective's lower bound, and narrows what the reduced costs allow.
    ///
    /// `best` has the value of each slot at the best point known, or is empty.
    pub(crate) fn bound_objective(
        &mut self,
        program: &Program,
        propagator: &mut Propagator,
        (best, stop): (&[f64], &Stop),
    ) -> Result<(), Infeasible> {
        let goal = (program.objective, 1.0);
        let cutoff = propagator.ranges[program.objective].hi();
        self.relaxation.reset(&propagator.ranges);
        self.relaxation.aim(goal, false);
        let (mut previous, mut slow_rounds) = (f64::NEG_INFINITY, 0);
        let mut outcome = self.relaxation.solve(program);
        for round in 0..MOST_ROUNDS {
            let value = self.relaxation.values[program.objective];
            if outcome != Outcome::Optimal || value > cutoff || stop.is_requested() {
                break;
            }
            let wanted = (cutoff - value).min(10.0 * value.abs().max(1.0));
            slow_rounds += usize::from(round > 0 && value - previous < 0.15 * wanted);
            previous = value;
            let context = (&propagator.ranges[..], best);
            if !self.relaxation.separate(program, context, slow_rounds < 3) {
                break;
            }
            outcome = self.relaxation.solve(program);
        }
        let mut total = self.certify(program, &propagator.ranges, outcome, goal)?;
        let value = self.relaxation.values[program.objective];
        if total.lo() < value - 0.1 * (value - cutoff).abs().min(1.0 + value.abs()) {
            self.relaxation.aim(goal, true);
            outcome = self.relaxation.solve(program);
            total = self.certify(program, &propagator.ranges, outcome, goal)?;
        }
        propagator.narrow(program.objective, Interval::new(total.lo(), f64::INFINITY))?;
        self.read_solution(program, &propagator.ranges);
        if cutoff.is_finite() && total.lo().is_finite() {
            let room = (Interval::point(cutoff) - total.lo()).hi();
            let Relaxation { lifting, cuts, .. } = &self.relaxation;
            self.certificate.tighten(lifting, cuts, room, propagator)?;
        }
        Ok(())
    }

    /// Encloses the goal, or proves that the relaxation has no point.
    fn certify(
        &mut self,
        program: &Program,
        ranges: &[Interval],
        outcome: Outcome,
        goal: (usize, f64),
    ) -> Result<Interval, Infeasible> {
        let (relaxation, certificate) = (&self.relaxation, &mut self.certificate);
        let mut enclose = |outcome: Outcome, goal: Option<(usize, f64)>| {
            certificate.multipliers.clear();
            (certificate.multipliers).extend(relaxation.multipliers(outcome));
            let facts = (&relaxation.cuts[..], ranges);
            certificate.enclose((program, &relaxation.lifting), facts, goal)
        };
        self.work += 4 * program.slots() as u64;
        if matches!(outcome, Outcome::Infeasible(_)) && !enclose(outcome, None).contains(0.0) {
            return Err(Infeasible);
        }
        Ok(enclose(Outcome::Stalled, Some(goal)))
    }

    fn read_solution(&mut self, program: &Program, ranges: &[Interval]) {
        let Relaxation {
            lifting,
            cuts,
            values,
            atoms,
            ..
        } = &self.relaxation;
        self.solution.clone_from(values);
        for (var, x) in self.point.iter_mut().enumerate() {
            *x = values[var].max(ranges[var].lo()).min(ranges[var].hi());
        }
        // A slot's weight is what its own cuts and bounds must hold up.
        let weights = &mut self.losses;
        weights.fill(0.0);
        for &slot in &lifting.columns[program.variables()..] {
            weights[slot] = self.certificate.reduced_costs[slot].mid();
        }
        for &(cut, y) in &self.certificate.multipliers {
            match *cuts[cut].terms() {
                [_, (quotient, c), (b, _)] if matches!(program.shapes[quotient], Shape::Binary(Binary::Div, _, d) if d == b) =>
                {
                    weights[quotient] += y * c.mid();
                }
                [(slot, _), ..] => weights[slot] += y,
                [] => {}
            }
        }
        for (multiplier, &(slot, _)) in self.multipliers.iter_mut().zip(&program.targets) {
            *multiplier = if matches!(program.shapes[slot], Shape::Linear) {
                -std::mem::take(&mut weights[slot])
            } else {
                0.0
            };
        }
        lifting.sums.iter().for_each(|&slot| weights[slot] = 0.0);
        for &slot in &lifting.columns[program.variables()..] {
            let shortfall = program.approx(slot, values) - values[slot];
            let shortfall = if shortfall.is_finite() {
                shortfall
            } else {
                0.0
            };
            // More tangents would mend such a loss without any split.
            let share = if atoms[slot].has_tangents(shortfall) {
                0.1
            } else {
                1.0
            };
            weights[slot] = share * (weights[slot] * shortfall).max(0.0);
            let width = ranges[slot].width().max(1e-9 * ranges[slot].mag());
            self.errors[slot] = share * shortfall.abs() / width.max(shortfall.abs()).max(1e-300);
        }
        self.work += program.sweep();
    }

    /// Narrows each variable that occurs nonlinearly, with two LPs on the last relaxation.
    ///
    /// Returns the sum of the shares of their widths that they lost.
    pub(crate) fn bound_variables(
        &mut self,
        program: &Program,
        propagator: &mut Propagator,
        (best, stop): (&[f64], &Stop),
    ) -> Result<f64, Infeasible> {
        let cutoff = propagator.ranges[program.objective].hi();
        if cutoff.is_finite() {
            let allowed = Interval::new(f64::NEG_INFINITY, cutoff);
            self.relaxation.impose(program.objective, allowed);
        }
        self.seen.clear();
        self.seen.extend(self.point.iter().map(|&x| [x, x]));
        let mut gain = 0.0;
        for sign in [1.0, -1.0] {
            for place in 0..self.relaxation.lifting.nonlinear_variables.len() {
                let var = self.relaxation.lifting.nonlinear_variables[place];
                let (side, [least, most]) = (propagator.ranges[var], self.seen[var]);
                let room = if sign > 0.0 {
                    least - side.lo()
                } else {
                    side.hi() - most
                };
                if (room <= 0.05 * side.width() && room.is_finite()) || stop.is_requested() {
                    continue;
                }
                self.relaxation.aim((var, sign), false);
                let mut outcome = self.relaxation.solve(program);
                for _ in 0..2 {
                    let context = (&propagator.ranges[..], best);
                    if outcome != Outcome::Optimal
                        || !self.relaxation.separate(program, context, true)
                    {
                        break;
                    }
                    outcome = self.relaxation.solve(program);
                }
                let mut total = self.certify(program, &propagator.ranges, outcome, (var, sign))?;
                if total.lo() == f64::NEG_INFINITY {
                    self.relaxation.aim((var, sign), true);
                    outcome = self.relaxation.solve(program);
                    total = self.certify(program, &propagator.ranges, outcome, (var, sign))?;
                }
                propagator.narrow(var, Interval::new(total.lo(), f64::INFINITY) * sign)?;
                gain += reduction(side, propagator.ranges[var]);
                for (seen, &x) in self.seen.iter_mut().zip(&self.relaxation.values) {
                    *seen = [seen[0].min(x), seen[1].max(x)];
                }
            }
        }
        Ok(gain)
    }
}
