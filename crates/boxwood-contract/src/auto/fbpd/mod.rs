//! Forward-backward propagation on DAGs (Vu 2005, chapter 6).

pub(crate) mod projection;
pub(super) mod slot_queue;

use std::sync::Arc;

use boxwood_dag::{ConstraintSet, Problem, Relation, Slot, Tape};
use boxwood_interval::Interval;

use self::projection::is_partial;
use self::slot_queue::{Group, SlotQueue};
use crate::gauge::Gauge;
use crate::{Contractor, Infeasible, Progress, Projector, Stop, narrow};

/// Propagation node by node over the shared DAG.
///
/// Unlike [`Hc4`](crate::Hc4), it keeps every node's range, so that what one constraint learns
/// about a shared subexpression serves the others, and it revisits only nodes whose neighbours
/// changed. [`restrict`](Contractor::restrict) selects a partial DAG.
#[derive(Clone, Debug)]
pub struct Fbpd {
    tape: Arc<Tape>,
    ratio: f64,
    /// The running slots that read each slot.
    users: Vec<Vec<Group>>,
    running: ConstraintSet,
    running_slots: SlotQueue,
    partial_slots: SlotQueue,
    /// The range that each slot starts from: its constraints' target, if it is a residual.
    targets: Vec<Interval>,
    /// Residuals of running strict inequalities.
    strict: Vec<Slot>,
    ranges: Vec<Interval>,
    /// The ranges that `contract` last ended with. They hold for every solution in that box.
    settled: Vec<Interval>,
    forward: SlotQueue,
    backward: SlotQueue,
    projector: Projector,
    costs: Vec<u64>,
    stop: Stop,
    work: u64,
}

impl Fbpd {
    /// FBPD on all the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        let slots = tape.ops().len();
        let mut fbpd = Self {
            ratio: 0.1,
            users: vec![Vec::new(); slots],
            running: ConstraintSet::all(tape.rows().len()),
            running_slots: SlotQueue::new(slots),
            partial_slots: SlotQueue::new(slots),
            targets: vec![Interval::ENTIRE; slots],
            strict: Vec::new(),
            ranges: vec![Interval::ENTIRE; slots],
            settled: vec![Interval::EMPTY; slots],
            forward: SlotQueue::new(slots),
            backward: SlotQueue::new(slots),
            projector: Projector::new(&tape),
            costs: tape.ops().iter().map(|op| op.cost() + 2).collect(),
            stop: Stop::new(),
            work: 0,
            tape,
        };
        fbpd.select_running();
        fbpd
    }

    /// A node wakes its neighbours when it loses more than this share of its width (0.1).
    #[must_use]
    pub fn ratio(self, ratio: f64) -> Self {
        Self {
            ratio: ratio.max(0.0),
            ..self
        }
    }

    /// Each slot's range at the solutions of the box that was last contracted with success.
    pub fn ranges(&self) -> &[Interval] {
        &self.ranges
    }

    pub(crate) fn tape(&self) -> &Arc<Tape> {
        &self.tape
    }

    /// Whether the [ranges](Self::ranges) are those of this box on this tape.
    pub(crate) fn has_settled(&self, tape: &Arc<Tape>, domain: &[Interval]) -> bool {
        Arc::ptr_eq(&self.tape, tape)
            && self.ranges == self.settled
            && self.settled.starts_with(domain)
    }

    /// Marks the partial DAG of the running constraints.
    fn select_running(&mut self) {
        self.running_slots.clear();
        self.partial_slots.clear();
        self.targets.fill(Interval::ENTIRE);
        self.strict.clear();
        self.users.iter_mut().for_each(Vec::clear);
        for row in self.running.iter().map(|row| &self.tape.rows()[row]) {
            row.slots()
                .iter()
                .for_each(|slot| self.running_slots.insert(slot.index()));
            let target = &mut self.targets[row.root().index()];
            *target = target.intersect(row.relation().target());
            if row.relation() == Relation::Below {
                self.strict.push(row.root());
            }
        }
        self.forward.copy_from(&self.running_slots);
        let mut cursor = 0;
        while let Some(slot) = self.forward.pop_lowest(&mut cursor) {
            let op = &self.tape.ops()[slot];
            op.operands()
                .for_each(|operand| Group::push(&mut self.users[operand.index()], slot));
            self.partial_slots.insert_if(is_partial(op), slot);
        }
    }

    /// Empties the waiting lists in turn: forward from the leaves up, backward from the roots down.
    fn propagate(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let ops = self.tape.ops();
        let mut gauge = Gauge::new(self.ratio, 1).along(domain.len());
        let (ranges, users) = (&mut self.ranges[..], &self.users[..]);
        let (forward, backward) = (&mut self.forward, &mut self.backward);
        loop {
            gauge.step();
            let mut cursor = 0;
            while let Some(slot) = forward.pop_lowest(&mut cursor) {
                self.work += self.costs[slot];
                let (old, image) = (ranges[slot], ops[slot].evaluate(ranges));
                let new = old.intersect(image);
                if new.is_empty() {
                    return Err(Infeasible);
                }
                ranges[slot] = new;
                // The operands allow more than the node does, so they may narrow. Testing the node's
                // own width, as the thesis does, would never wake an equation's residual.
                backward.insert_if(new != image, slot);
                if gauge.shrank(old, new) {
                    forward.insert_all(&users[slot]);
                }
            }
            let mut cursor = 0;
            while let Some(slot) = backward.pop_highest(&mut cursor) {
                self.work += 2 * self.costs[slot];
                self.projector
                    .project(&ops[slot], ranges[slot], ranges, |operand, old, new| {
                        backward.insert_if(operand.index() >= domain.len(), operand.index());
                        if gauge.shrank(old, new) {
                            forward.insert_all(&users[operand.index()]);
                        }
                    })?;
                forward.remove(slot);
            }
            if forward.is_empty() || self.stop.is_requested() {
                break;
            }
        }
        if self
            .strict
            .iter()
            .any(|slot| ranges[slot.index()].lo() >= 0.0)
        {
            return Err(Infeasible);
        }
        let progress = Progress::between(domain, &ranges[..domain.len()]);
        domain.copy_from_slice(&ranges[..domain.len()]);
        Ok(progress)
    }
}

impl Contractor for Fbpd {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.ranges.copy_from_slice(&self.targets);
        for (range, &side) in self.ranges.iter_mut().zip(&*domain) {
            narrow(range, side)?;
        }
        self.forward.copy_from(&self.running_slots);
        self.backward.copy_from(&self.partial_slots);
        let progress = self.propagate(domain)?;
        self.settled.copy_from_slice(&self.ranges);
        Ok(progress)
    }

    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        if !part
            .iter()
            .zip(&self.settled)
            .all(|(side, &settled)| side.is_subset_of(settled))
        {
            return self.contract(part);
        }
        self.ranges.copy_from_slice(&self.settled);
        self.work += self.ranges.len() as u64 / 4;
        self.forward.clear();
        self.backward.clear();
        for (var, &side) in part.iter().enumerate() {
            if std::mem::replace(&mut self.ranges[var], side) != side {
                self.forward.insert_all(&self.users[var]);
            }
        }
        self.propagate(part)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        if *running != self.running {
            self.running.clone_from(running);
            self.settled.fill(Interval::EMPTY);
            self.select_running();
        }
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work
    }
}
