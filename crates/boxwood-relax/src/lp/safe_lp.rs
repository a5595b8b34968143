//! Certified bounds on the variables of a polytope.

use boxwood_contract::{Infeasible, Progress, Stop, narrow};
use boxwood_dag::VarId;
use boxwood_interval::Interval;

use super::certificate::Certifier;
use crate::polytope::UNIT;
use crate::{Advice, DualSimplex, Goal, LinearProgram, LpSolver, Polytope};

/// Bounds the variables of a [`Polytope`], or proves it empty, with an untrusted [`LpSolver`].
///
/// An unbounded variable only widens the rows that it occurs in, and is not bounded itself.
///
/// ```
/// use boxwood_interval::Interval;
/// use boxwood_relax::{Polytope, SafeLp};
///
/// let mut domain = [Interval::new(-10.0, 10.0); 2];
/// let mut polytope = Polytope::new(&domain);
/// polytope.add_row([(0, 1.0), (1, 1.0)], Interval::point(3.0));
/// polytope.add_row([(0, 1.0), (1, -1.0)], Interval::point(1.0));
///
/// SafeLp::new().hull(&polytope, &mut domain)?;
/// assert!(domain[0].contains(2.0) && domain[0].width() < 1e-11);
/// # Ok::<(), boxwood_contract::Infeasible>(())
/// ```
#[derive(Clone, Debug)]
pub struct SafeLp<S = DualSimplex> {
    solver: S,
    tolerance: f64,
    stop: Stop,
    program: LinearProgram,
    certifier: Certifier,
    multipliers: Vec<f64>,
    /// What is proved of each objective column.
    bounds: Vec<Interval>,
    open: Vec<Goal>,
    work: u64,
}

const DEFAULT_TOLERANCE: f64 = 0.01;

impl SafeLp {
    /// Uses [`DualSimplex`], with a tolerance of 0.01.
    pub fn new() -> Self {
        Self::using(DualSimplex::new())
    }
}

impl Default for SafeLp {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: LpSolver> SafeLp<S> {
    /// Uses `solver`, with a tolerance of 0.01.
    pub fn using(solver: S) -> Self {
        Self {
            solver,
            tolerance: DEFAULT_TOLERANCE,
            stop: Stop::default(),
            program: LinearProgram::default(),
            certifier: Certifier::default(),
            multipliers: Vec::new(),
            bounds: Vec::new(),
            open: Vec::new(),
            work: 0,
        }
    }

    /// Lets each bound fall short of the hull by this fraction of the variable's width, which saves
    /// many pivots. 0 asks for the exact hull. Values outside [0, ½] are moved into it.
    #[must_use]
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.tolerance = if tolerance > 0.0 {
            tolerance.min(0.5)
        } else {
            0.0
        };
        self
    }

    /// Returns early, with the bounds proved so far, once `stop` fires.
    pub fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    /// Tries to prove `polytope` empty, which takes one LP.
    ///
    /// # Errors
    /// [`Infeasible`] if it is proved empty.
    pub fn refute(&mut self, polytope: &Polytope) -> Result<(), Infeasible> {
        self.load(polytope).map(|_| ())
    }

    /// Intersects `domain` with the hull of the variables of `polytope`, which takes up to two LPs
    /// for each variable.
    ///
    /// # Errors
    /// [`Infeasible`] if the intersection is proved empty.
    ///
    /// # Panics
    /// If `domain` has fewer variables than `polytope`.
    pub fn hull(
        &mut self,
        polytope: &Polytope,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        self.bound_if(polytope, |_| true, domain)
    }

    /// As [`hull`](Self::hull), but solves only the LPs of these variables.
    ///
    /// # Errors
    /// [`Infeasible`] if the intersection is proved empty.
    ///
    /// # Panics
    /// If `domain` has fewer variables than `polytope`.
    pub fn bound(
        &mut self,
        polytope: &Polytope,
        variables: &[VarId],
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        self.bound_if(polytope, |var| variables.contains(&VarId::new(var)), domain)
    }

    fn bound_if(
        &mut self,
        polytope: &Polytope,
        wanted: impl Fn(usize) -> bool,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        if self.load(polytope)? == Advice::GiveUp {
            return Ok(progress);
        }
        self.bound_objectives(wanted)?;
        for (&j, &bound) in self.program.variables().iter().zip(&self.bounds) {
            let column = &polytope.all_columns()[j];
            progress |= narrow(&mut domain[j], bound * column.radius + column.centre)?;
        }
        Ok(progress)
    }

    /// The work done so far, in units of about one interval operation.
    pub fn work(&self) -> u64 {
        self.work + self.certifier.work() + self.solver.work()
    }

    fn load(&mut self, polytope: &Polytope) -> Result<Advice, Infeasible> {
        self.work +=
            (2 * polytope.all_terms().len() + 2 * polytope.columns() + 10 * polytope.rows()) as u64;
        self.program.normalize(polytope)?;
        if self.program.rows() == 0 || self.stop.is_requested() {
            return Ok(Advice::GiveUp);
        }
        self.multipliers.clear();
        self.multipliers.resize(self.program.rows(), 0.0);
        let advice = self
            .solver
            .load(&self.program, &mut self.multipliers, &self.stop);
        if advice == Advice::Certify {
            self.certifier
                .enclose(&self.program, &self.multipliers, None)?;
        }
        Ok(advice)
    }

    fn bound_objectives(&mut self, wanted: impl Fn(usize) -> bool) -> Result<(), Infeasible> {
        let tolerance = self.tolerance;
        let goal = |column, sign: f64, known: Interval| {
            let least = if sign > 0.0 { known.lo() } else { -known.hi() };
            let cutoff = least + tolerance * (known.hi() - known.lo());
            Goal {
                column,
                sign,
                cutoff,
                tolerance,
            }
        };
        self.bounds.clear();
        self.bounds.resize(self.program.objectives(), UNIT);
        self.open.clear();
        for column in
            (0..self.program.objectives()).filter(|&j| wanted(self.program.variables()[j]))
        {
            self.open
                .extend([goal(column, 1.0, UNIT), goal(column, -1.0, UNIT)]);
        }

        while !self.open.is_empty() && !self.stop.is_requested() {
            let choice = self.solver.choose(&self.open).min(self.open.len() - 1);
            let Goal { column, sign, .. } = self.open.swap_remove(choice);
            // The proof of one bound often moves the other as well.
            let goal = goal(column, sign, self.bounds[column]);
            match self
                .solver
                .bound(&self.program, goal, &mut self.multipliers, &self.stop)
            {
                Advice::Certify => {
                    let proved =
                        self.certifier
                            .enclose(&self.program, &self.multipliers, Some(column))?;
                    narrow(&mut self.bounds[column], proved)?;
                }
                Advice::Skip => {}
                Advice::GiveUp => break,
            }
        }
        Ok(())
    }
}
