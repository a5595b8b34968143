//! Upper bounds. Floating point proposes a point, which counts once it is proved feasible.

mod elimination;
mod local;
mod proof;
mod restoration;

use std::sync::Arc;

use boxwood_contract::Stop;
use boxwood_interval::Interval;
use boxwood_result::Accuracy;

use self::local::LocalSolver;
use self::restoration::Restorer;
use crate::model::Program;

/// A box that holds a solution whose cost is at most `upper`.
#[derive(Debug)]
pub(crate) struct Point {
    pub(crate) sides: Vec<Interval>,
    pub(crate) upper: f64,
}

/// Keeps the best point, and looks for better ones.
pub(crate) struct Finder<'a> {
    /// Hears of each better point at once, for one box may take long.
    announce: &'a dyn Fn(&Arc<Point>),
    program: &'a Program,
    accuracy: Accuracy,
    local: LocalSolver,
    restorer: Restorer,
    values: Vec<f64>,
    pub(crate) best: Option<Arc<Point>>,
    /// The least cost at a point that looked feasible, and could not be proved so.
    pub(crate) unproved: f64,
    /// The Lagrange multipliers at the lowest local minimum so far, and the cost there.
    pub(crate) multipliers: Vec<f64>,
    lowest: f64,
    work: u64,
}

impl<'a> Finder<'a> {
    pub(crate) fn new(
        program: &'a Program,
        accuracy: Accuracy,
        announce: &'a dyn Fn(&Arc<Point>),
    ) -> Self {
        Self {
            announce,
            program,
            accuracy,
            local: LocalSolver::new(program),
            restorer: Restorer::new(program),
            values: vec![0.0; program.slots()],
            best: None,
            unproved: f64::INFINITY,
            multipliers: Vec::new(),
            lowest: f64::INFINITY,
            work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work + self.local.work() + self.restorer.work()
    }

    pub(crate) fn upper(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.upper)
    }

    /// A point is worth proving if its cost is below this.
    pub(crate) fn worthwhile(&self) -> f64 {
        let upper = self.upper();
        let share = if self.accuracy.minimizers() {
            1e-6
        } else {
            0.05
        };
        match upper {
            f64::INFINITY => upper,
            _ => upper - share * (upper - self.accuracy.closing_bound(upper)),
        }
    }

    /// The cost at about this point, and whether the constraints seem to hold there.
    pub(crate) fn glance(&mut self, x: &[f64]) -> (f64, bool) {
        let program = self.program;
        self.load(x);
        program.approx_all(&mut self.values);
        self.work += program.sweep() / 3;
        let mut targets = program.targets.iter();
        let holds = targets.all(|&(slot, target)| target.inflate(1e-9).contains(self.values[slot]));
        (self.values[program.objective], holds)
    }

    fn load(&mut self, x: &[f64]) {
        for (var, (value, &x)) in self.values.iter_mut().zip(x).enumerate() {
            *value = self.program.nearest(var, x);
        }
    }

    /// Tries to prove a point near this one. Returns whether it is the best now.
    pub(crate) fn offer(&mut self, x: &[f64]) -> bool {
        self.load(x);
        self.prove()
    }

    fn prove(&mut self) -> bool {
        let (x, upper) = (&self.values[..self.program.variables()], self.upper());
        let Some(point) = self.restorer.prove_near(self.program, x, upper) else {
            return false;
        };
        (self.announce)(self.best.insert(Arc::new(point)));
        true
    }

    /// Goes from this point to a local minimum, and offers that.
    pub(crate) fn descend(&mut self, x: &[f64], stop: &Stop) -> bool {
        let (program, goal) = (self.program, self.worthwhile());
        // A point that was proved as it came has no multipliers yet.
        let reach = self
            .accuracy
            .closing_bound(self.lowest)
            .min(2.0 * self.upper() - goal);
        self.load(x);
        let x = &mut self.values[..program.variables()];
        let Some(cost) = self.local.solve(program, x, goal.max(reach), stop) else {
            return false;
        };
        if cost < self.lowest {
            (self.lowest, self.multipliers) = (cost, self.local.multipliers().collect());
        }
        if cost >= goal {
            return false;
        }
        let is_better = self.prove();
        if !is_better {
            self.unproved = self.unproved.min(cost);
        }
        is_better
    }
}

/// No step of the local solver is longer than this many units.
const REACH: f64 = 100.0;

/// A change of the variable that counts as large.
fn unit(side: Interval, x: f64) -> f64 {
    side.width().min(x.abs().max(1.0)).max(0.0)
}
