//! CIRD: combining inclusion representations on DAGs (Vu 2005, chapter 7).
//!
//! Every node of the DAG has a range, and an object in each [`Representation`]. Nodes wait in two
//! lists: to be evaluated from their operands, and to have their operands pruned. Whatever one
//! representation learns reaches the others through the ranges.
//!
//! ```
//! use boxwood_affine::{KolevForm, kind::Standard};
//! use boxwood_contract::Contractor;
//! use boxwood_dag::Problem;
//! use boxwood_relax::cird::{AffinePruning, Choice, Cird, Enclosures};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", 0.0..=3.0)?;
//! let y = problem.var("y", 0.0..=3.0)?;
//! problem.require((x.sqr() + x * y + y).equals(3.0));
//! problem.require((x * y + x - y.sqr()).equals(1.0));
//!
//! // The thesis's instance: revised affine forms and intervals.
//! let mut domain = problem.domain();
//! Cird::ai(&problem).contract(&mut domain)?;
//! assert!(domain[0].contains(1.0) && domain[0].width() < 1e-9);
//!
//! // Another one.
//! let mut cird = Cird::new(&problem)
//!     .with(Enclosures::<KolevForm>::new())
//!     .with(AffinePruning::<Standard>::new())
//!     .choice(Choice::Loyal);
//! cird.contract(&mut domain)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod affine_pruning;
mod nodes;
mod representation;
mod waiting;

use boxwood_affine::kind::Revised;
use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::{ConstraintSet, Problem, Slot};
use boxwood_interval::Interval;

pub use affine_pruning::AffinePruning;
pub use nodes::Nodes;
pub use representation::{Enclosures, Representation};
pub use waiting::Choice;
use waiting::Task;

/// The generic scheme, algorithm 7.1, with intervals and the representations `R`.
///
/// The ground, the node above all constraints, is pruned only when both lists are empty. The thesis
/// puts it first, but its LPs cost far more than all other steps, and gain from following them.
#[derive(Clone, Debug)]
pub struct Cird<R = ()> {
    nodes: Nodes,
    representations: R,
    rounds: usize,
    stop: Stop,
}

impl Cird {
    /// The scheme with intervals alone, which is forward-backward propagation.
    pub fn new(problem: &Problem) -> Self {
        Self {
            nodes: Nodes::new(problem),
            representations: (),
            rounds: 100,
            stop: Stop::new(),
        }
    }

    /// CIRD\[ai\]: intervals with backward propagation, and revised affine forms with linear programming.
    pub fn ai(problem: &Problem) -> Cird<((), AffinePruning<Revised>)> {
        Self::new(problem).with(AffinePruning::new())
    }
}

impl<R: Representation> Cird<R> {
    /// Adds a representation, which is consulted after the earlier ones.
    pub fn with<S: Representation>(self, mut representation: S) -> Cird<(R, S)> {
        let Self {
            nodes,
            representations,
            rounds,
            stop,
        } = self;
        representation.watch(&stop);
        Cird {
            nodes,
            representations: (representations, representation),
            rounds,
            stop,
        }
    }

    /// Sets how the next node is chosen ([`Choice::PruningFirst`]).
    #[must_use]
    pub fn choice(mut self, choice: Choice) -> Self {
        self.nodes.waiting.choice = choice;
        self
    }

    /// A node wakes those that read it when it loses more than this share of its width (0.2).
    #[must_use]
    pub fn ratio(mut self, ratio: f64) -> Self {
        self.nodes.ratio = ratio.max(0.0);
        self
    }

    /// Prunes the ground at most this many times for one box (100).
    #[must_use]
    pub fn max_rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Each slot's range at the solutions of the box that was last contracted with success.
    pub fn ranges(&self) -> &[Interval] {
        self.nodes.ranges()
    }

    /// Node evaluation, definition 7.4, in every representation.
    fn evaluate(&mut self, slot: Slot) -> Result<(), Infeasible> {
        self.nodes.evaluate(slot)?;
        let image = self.representations.evaluate(slot, &self.nodes);
        self.nodes.narrow(slot, image)
    }

    fn prune(&mut self, slot: Slot) -> Result<(), Infeasible> {
        self.nodes.project(slot)?;
        self.representations.prune(slot, &mut self.nodes)
    }
}

impl<R: Representation> Contractor for Cird<R> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.nodes.start(domain)?;
        self.representations.start(&self.nodes);
        for position in 0..self.nodes.slots().len() {
            self.evaluate(self.nodes.slots()[position])?;
        }
        self.nodes.waiting.clear_evaluations();

        let mut rounds = 0..self.rounds;
        while !self.stop.is_requested() {
            match self.nodes.waiting.next() {
                Some(Task::Evaluate(slot)) => self.evaluate(slot)?,
                Some(Task::Prune(slot)) => self.prune(slot)?,
                Some(Task::PruneGround) if rounds.next().is_some() => {
                    self.representations.prune_ground(&mut self.nodes)?;
                }
                _ => break,
            }
        }

        let ranges = self.nodes.ranges();
        if self
            .nodes
            .constraints()
            .any(|row| row.relation().fails_throughout(ranges[row.root().index()]))
        {
            return Err(Infeasible);
        }
        let progress = Progress::between(domain, self.nodes.domain());
        domain.copy_from_slice(self.nodes.domain());
        Ok(progress)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.nodes.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.representations.watch(stop);
    }

    fn work(&self) -> u64 {
        self.nodes.work + self.representations.work()
    }
}
