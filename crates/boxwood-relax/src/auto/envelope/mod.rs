//! The hull of a relaxation that knows how its monomials depend on each other.

mod blocks;
mod certificate;
mod lanes;
mod projection;
mod rows;
mod splitting;
mod structure;

use std::sync::Arc;

use boxwood_contract::{Contractor, Infeasible, Progress, Stop, budget, narrow};
use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::Interval;
use fearless_simd::{Level, Simd, dispatch};

use super::chebyshev::models::Models;
use super::chebyshev::plan::Plan;
use certificate::Certifier;
use lanes::LANES;
use rows::Rows;
use splitting::Splitting;
use structure::Structure;

/// The variables that are bounded together, each from both sides.
const BATCH: usize = LANES / 2;
/// The bounds are read off this often, after this many rounds each time.
const READINGS: usize = 2;
const ROUNDS: usize = 8;

/// Narrows a box to the hull of [`Chebyshev`](crate::Chebyshev) models whose products and squares
/// are held to their convex envelopes.
///
/// Those envelopes make [`Quad`](crate::Quad) far tighter than a plain linearisation, but give a
/// simplex method four more rows for each product. Here each product is instead a small convex
/// block, and a first-order method alternates between the blocks and the rows, for sixteen bounds at
/// once in SIMD lanes. It stops after a few rounds, short of the exact hull, and its multipliers are
/// certified like any others. It suits dense polynomial systems of up to a few dozen variables, on
/// boxes too wide for Newton's method.
///
/// ```
/// use boxwood_contract::Contractor;
/// use boxwood_dag::Problem;
/// use boxwood_relax::EnvelopeHull;
///
/// // Two numbers whose sum is 1 have a product of at most ¼.
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.0..=1.0)?;
/// let y = problem.var("y", 0.0..=1.0)?;
/// problem.require((x + y).equals(1.0));
/// problem.require((x * y).equals(0.6));
/// assert!(EnvelopeHull::new(&problem).contract(&mut problem.domain()).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct EnvelopeHull {
    evaluator: Evaluator,
    solver: Solver,
}

#[derive(Clone, Debug)]
struct Solver {
    plan: Arc<Plan>,
    structure: Arc<Structure>,
    models: Models,
    rows: Rows,
    splitting: Splitting,
    certifier: Certifier,
    goals: Vec<usize>,
    turn: usize,
    level: Level,
    stop: Stop,
    work: u64,
}

impl EnvelopeHull {
    /// The contractor for this problem. With more than 300 constraints it does nothing.
    pub fn new(problem: &Problem) -> Self {
        let tape = problem.tape();
        let plan = if tape.rows().len() > budget::ENVELOPE_ROWS {
            Plan::new(tape)
        } else {
            Plan::reformulated(tape)
        };
        let solver = Solver {
            models: Models::new(&plan),
            structure: Arc::new(Structure::new(&plan, tape.variable_count())),
            plan: Arc::new(plan),
            rows: Rows::default(),
            splitting: Splitting::default(),
            certifier: Certifier::default(),
            goals: Vec::new(),
            turn: 0,
            level: Level::new(),
            stop: Stop::new(),
            work: 0,
        };
        Self {
            evaluator: Evaluator::new(problem),
            solver,
        }
    }

    /// As [`contract`](Contractor::contract), given a range for each slot of the tape that holds at
    /// every solution in the box, such as [`Fbpd::ranges`](boxwood_contract::Fbpd::ranges).
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    pub fn contract_within(
        &mut self,
        ranges: &[Interval],
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        self.solver.contract(ranges, domain)
    }
}

impl Solver {
    fn contract(
        &mut self,
        ranges: &[Interval],
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        self.work += self.plan.cost();
        self.models.update(&self.plan, ranges)?;
        self.rows.clear();
        for &(model, target) in &self.plan.constraints {
            let (terms, rest) = self
                .models
                .row(&self.plan, model, &self.structure.column_of);
            self.rows.push(terms, target - rest)?;
        }
        if !(1..=budget::ENVELOPE_ROWS).contains(&self.rows.len()) {
            return Ok(Progress::Unchanged);
        }
        self.goals.clear();
        self.goals.extend(
            (0..domain.len()).filter(|&var| ranges[var].is_bounded() && !ranges[var].is_point()),
        );
        // A batch costs the same however few variables it has, so a small remainder takes turns.
        let wanted = ((self.goals.len() + 3) / BATCH).max(1) * BATCH;
        if wanted < self.goals.len() {
            self.turn = (self.turn + wanted) % self.goals.len();
            self.goals.rotate_left(self.turn);
            self.goals.truncate(wanted);
        }
        dispatch!(self.level, simd => self.bound(simd, ranges, domain))
    }

    #[inline(always)]
    fn bound<S: Simd>(
        &mut self,
        simd: S,
        ranges: &[Interval],
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        self.work += self.splitting.load(simd, &self.structure, &self.rows);
        for goals in self
            .goals
            .chunks(BATCH)
            .take_while(|_| !self.stop.is_requested())
        {
            self.splitting.aim(simd, domain.len(), goals);
            for _ in 0..READINGS {
                self.work += self.splitting.iterate(simd, &self.structure, ROUNDS);
                let bounds =
                    self.certifier
                        .bounds(simd, &self.structure, &self.rows, &self.splitting);
                for (lane, &bound) in bounds[..2 * goals.len()].iter().enumerate() {
                    let var = goals[lane / 2];
                    let scale = f64::from(self.splitting.objective[var].0[lane]);
                    if bound > -scale.abs() && bound.is_finite() {
                        let symbol = Interval::new(bound, f64::INFINITY) / scale;
                        progress |= narrow(
                            &mut domain[var],
                            symbol * ranges[var].rad() + ranges[var].mid(),
                        )?;
                    }
                }
            }
        }
        Ok(progress)
    }
}

impl Contractor for EnvelopeHull {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.evaluator.evaluate(domain);
        self.solver.work += self.evaluator.tape().cost();
        self.solver.contract(self.evaluator.ranges(), domain)
    }

    fn watch(&mut self, stop: &Stop) {
        self.solver.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.solver.work
    }
}
