//! The node ranges that all representations share, and interval propagation on them.

use std::sync::Arc;

use boxwood_contract::{Infeasible, Projector, narrow, reduction};
use boxwood_dag::{ConstraintSet, Op, Problem, Row, Slot, Tape};
use boxwood_interval::Interval;

use super::waiting::{Task, Waiting};

/// A gain below this share of a node's magnitude wakes nothing. It plays the part of the thesis's least
/// difference of widths. Without it, LPs go on shaving rounding errors off a box that has converged.
pub(super) const RESOLUTION: f64 = 1e-10;

/// The partial DAG of the running constraints, with a range at each node.
///
/// A range holds the node's value at every solution in the box.
#[derive(Clone, Debug)]
pub struct Nodes {
    tape: Arc<Tape>,
    running: ConstraintSet,
    slots: Vec<Slot>,
    /// The running slots that read each slot.
    users: Vec<Vec<Slot>>,
    ranges: Vec<Interval>,
    /// Each range when it last woke its users, so that small gains can add up.
    announced: Vec<Interval>,
    projector: Projector,
    changed: Vec<Slot>,
    pub(super) waiting: Waiting,
    pub(super) ratio: f64,
    pub(super) work: u64,
}

impl Nodes {
    pub(super) fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        let count = tape.ops().len();
        let mut nodes = Self {
            running: ConstraintSet::none(tape.rows().len()),
            slots: Vec::new(),
            users: vec![Vec::new(); count],
            ranges: vec![Interval::ENTIRE; count],
            announced: vec![Interval::ENTIRE; count],
            projector: Projector::new(&tape),
            changed: Vec::new(),
            waiting: Waiting::new(count),
            ratio: 0.2,
            work: 0,
            tape,
        };
        nodes.restrict(&ConstraintSet::all(nodes.tape.rows().len()));
        nodes
    }

    /// The tape.
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The running constraints.
    pub fn constraints(&self) -> impl Iterator<Item = &Row> {
        self.running.iter().map(|row| &self.tape.rows()[row])
    }

    /// The slots of the running constraints, in ascending order, without the variables.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The range of each slot.
    pub fn ranges(&self) -> &[Interval] {
        &self.ranges
    }

    /// The ranges of the variables.
    pub fn domain(&self) -> &[Interval] {
        &self.ranges[..self.tape.variable_count()]
    }

    /// Intersects a range with an enclosure of the node's values at the solutions, and puts the
    /// nodes that may gain from it on the waiting lists.
    ///
    /// # Errors
    /// If nothing is left.
    pub fn narrow(&mut self, slot: Slot, enclosure: Interval) -> Result<(), Infeasible> {
        if !self.ranges[slot.index()].is_subset_of(enclosure) {
            narrow(&mut self.ranges[slot.index()], enclosure)?;
            // Asking for a gain keeps a representation that prunes in small steps from looping.
            if self.announce(slot) {
                self.schedule_pruning(slot);
            }
        }
        Ok(())
    }

    pub(super) fn restrict(&mut self, running: &ConstraintSet) {
        if *running == self.running {
            return;
        }
        self.running.clone_from(running);
        self.slots.clear();
        self.slots
            .extend(running.iter().flat_map(|row| self.tape.rows()[row].slots()));
        self.slots.sort_unstable();
        self.slots.dedup();
        self.users.iter_mut().for_each(Vec::clear);
        for &slot in &self.slots {
            self.tape.ops()[slot.index()]
                .operands()
                .for_each(|operand| self.users[operand.index()].push(slot));
        }
    }

    /// Forgets the last box. The ranges are those of the variables and of the constraints' targets.
    pub(super) fn start(&mut self, domain: &[Interval]) -> Result<(), Infeasible> {
        self.waiting.clear();
        self.waiting.push(Task::PruneGround);
        self.ranges.fill(Interval::ENTIRE);
        self.ranges[..domain.len()].copy_from_slice(domain);
        for row in self.running.iter().map(|row| &self.tape.rows()[row]) {
            narrow(
                &mut self.ranges[row.root().index()],
                row.relation().target(),
            )?;
        }
        self.announced.copy_from_slice(&self.ranges);
        // A partial function can narrow its operands whatever its result.
        for &slot in &self.slots {
            match self.tape.ops()[slot.index()] {
                Op::Unary(f, _) if !f.is_total() => self.waiting.push(Task::Prune(slot)),
                Op::Binary(f, ..) if !f.is_total() => self.waiting.push(Task::Prune(slot)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Node evaluation in intervals.
    pub(super) fn evaluate(&mut self, slot: Slot) -> Result<(), Infeasible> {
        let op = &self.tape.ops()[slot.index()];
        self.work += op.cost() + 8;
        let image = op.evaluate(&self.ranges);
        narrow(&mut self.ranges[slot.index()], image)?;
        // The operands allow more than the node does. Waiting for the node's own width to change, as
        // the thesis does, would never prune below an equation.
        if self.ranges[slot.index()] != image {
            self.schedule_pruning(slot);
        }
        self.announce(slot);
        Ok(())
    }

    /// Backward propagation, section 7.3.5.1.
    pub(super) fn project(&mut self, slot: Slot) -> Result<(), Infeasible> {
        let op = &self.tape.ops()[slot.index()];
        self.work += 2 * op.cost() + 8;
        self.changed.clear();
        let result = self.ranges[slot.index()];
        self.projector
            .project(op, result, &mut self.ranges, |operand, _, _| {
                self.changed.push(operand)
            })?;
        while let Some(operand) = self.changed.pop() {
            self.schedule_pruning(operand);
            self.announce(operand);
        }
        Ok(())
    }

    fn schedule_pruning(&mut self, slot: Slot) {
        if slot.index() >= self.tape.variable_count() {
            self.waiting.push(Task::Prune(slot));
        }
    }

    /// Wakes a node's users if it has narrowed enough, and says whether it has.
    fn announce(&mut self, slot: Slot) -> bool {
        let index = slot.index();
        let (old, new) = (self.announced[index], self.ranges[index]);
        let is_noise = old.is_bounded() && old.width() - new.width() < RESOLUTION * new.mag();
        let enough = reduction(old, new) > self.ratio && !is_noise;
        if enough {
            self.announced[index] = new;
            self.users[index]
                .iter()
                .for_each(|&user| self.waiting.push(Task::Evaluate(user)));
            if index < self.tape.variable_count() {
                self.waiting.push(Task::PruneGround);
            }
        }
        enough
    }
}
