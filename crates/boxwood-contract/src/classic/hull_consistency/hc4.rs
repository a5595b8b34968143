//! HC4 (Benhamou, Goualard, Granvilliers and Puget 1999; Vu 2005, 3.2.2.2).

use std::collections::VecDeque;
use std::sync::Arc;

use boxwood_dag::{ConstraintSet, Problem, Tape, VarId};
use boxwood_interval::Interval;

use crate::auto::fbpd::projection::is_partial;
use crate::gauge::Gauge;
use crate::{Contractor, Infeasible, Progress, Projector, Stop, narrow};

/// One forward and one backward pass over a single constraint.
#[derive(Clone, Debug)]
pub struct Hc4Revise {
    tape: Arc<Tape>,
    ranges: Vec<Interval>,
    /// Whether each slot's operands may be narrowed by its range.
    due: Vec<bool>,
    partial: Vec<bool>,
    projector: Projector,
}

impl Hc4Revise {
    /// Scratch space for any constraint of the problem.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        Self {
            ranges: vec![Interval::ENTIRE; tape.ops().len()],
            due: vec![false; tape.ops().len()],
            partial: tape.ops().iter().map(is_partial).collect(),
            projector: Projector::new(&tape),
            tape,
        }
    }

    /// Narrows the box by one constraint.
    ///
    /// # Errors
    /// If the constraint holds nowhere in the box.
    #[inline]
    pub fn revise(&mut self, row: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let relation = self.tape.rows()[row].relation();
        if relation.fails_throughout(self.forward(row, domain)) {
            return Err(Infeasible);
        }
        self.backward(row, relation.target(), domain)
    }

    /// Narrows the box to the points at which a constraint's residual is defined and in `target`.
    ///
    /// # Errors
    /// If there is no such point.
    #[inline]
    pub fn revise_to(
        &mut self,
        row: usize,
        target: Interval,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        self.forward(row, domain);
        self.backward(row, target, domain)
    }

    #[inline]
    fn forward(&mut self, row: usize, domain: &[Interval]) -> Interval {
        let (row, ops) = (&self.tape.rows()[row], self.tape.ops());
        for var in row.variables() {
            self.ranges[var.index()] = domain[var.index()];
        }
        for slot in row.slots().iter().map(|slot| slot.index()) {
            self.ranges[slot] = ops[slot].evaluate(&self.ranges);
            self.due[slot] = self.partial[slot];
        }
        self.ranges[row.root().index()]
    }

    #[inline]
    fn backward(
        &mut self,
        row: usize,
        target: Interval,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        let (row, ops) = (&self.tape.rows()[row], self.tape.ops());
        let root = row.root().index();
        self.due[root] |= narrow(&mut self.ranges[root], target)? == Progress::Contracted;
        for slot in row.slots().iter().rev().map(|slot| slot.index()) {
            if self.due[slot] {
                let mark = |operand: boxwood_dag::Slot, _, _| self.due[operand.index()] = true;
                self.projector
                    .project(&ops[slot], self.ranges[slot], &mut self.ranges, mark)?;
            }
        }
        let mut progress = Progress::Unchanged;
        for var in row.variables() {
            progress |= narrow(&mut domain[var.index()], self.ranges[var.index()])?;
        }
        Ok(progress)
    }
}

/// Revises one constraint at a time, until none narrows a variable by much.
#[derive(Clone, Debug)]
pub struct Hc4 {
    revise: Hc4Revise,
    tape: Arc<Tape>,
    ratio: f64,
    running: ConstraintSet,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    /// Each variable's range when it last woke its constraints.
    announced: Vec<Interval>,
    /// The box that `contract` last returned.
    settled: Vec<Interval>,
    stop: Stop,
    work: u64,
}

impl Hc4 {
    /// HC4 on all the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        let (rows, variables) = (problem.constraints().len(), problem.variables().len());
        Self {
            revise: Hc4Revise::new(problem),
            tape: Arc::clone(problem.tape()),
            ratio: 0.1,
            running: ConstraintSet::all(rows),
            queue: VecDeque::with_capacity(rows),
            queued: vec![false; rows],
            announced: vec![Interval::ENTIRE; variables],
            settled: vec![Interval::ENTIRE; variables],
            stop: Stop::new(),
            work: 0,
        }
    }

    /// A variable wakes its constraints when it loses more than this share of its width (0.1).
    #[must_use]
    pub fn ratio(self, ratio: f64) -> Self {
        Self {
            ratio: ratio.max(0.0),
            ..self
        }
    }

    fn wake(&mut self, var: VarId) {
        for &row in self.tape.rows_of(var) {
            if !self.queued[row] && self.running.contains(row) {
                self.queued[row] = true;
                self.queue.push_back(row);
            }
        }
    }

    fn propagate(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.announced.copy_from_slice(domain);
        let mut progress = Progress::Unchanged;
        let mut gauge = Gauge::new(self.ratio, self.queued.len());
        while let Some(row) = self.queue.pop_front().filter(|_| !self.stop.is_requested()) {
            gauge.step();
            self.work += 3 * self.tape.rows()[row].cost();
            if self.revise.revise(row, domain)? == Progress::Contracted {
                progress = Progress::Contracted;
                for position in 0..self.tape.rows()[row].variables().len() {
                    let var = self.tape.rows()[row].variables()[position];
                    if gauge.shrank(self.announced[var.index()], domain[var.index()]) {
                        self.announced[var.index()] = domain[var.index()];
                        self.wake(var);
                    }
                }
            }
            self.queued[row] = false;
        }
        Ok(progress)
    }
}

impl Contractor for Hc4 {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.queue.clear();
        self.queue.extend(self.running.iter());
        self.queued.fill(true);
        let progress = self.propagate(domain);
        self.settled.copy_from_slice(domain);
        progress
    }

    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.queue.clear();
        self.queued.fill(false);
        for (var, &side) in part.iter().enumerate() {
            if side != self.settled[var] {
                self.wake(VarId::new(var));
            }
        }
        self.propagate(part)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.running.clone_from(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work
    }
}
