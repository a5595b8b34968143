//! What CIRD asks of an inclusion representation.

use boxwood_affine::Inclusion;
use boxwood_contract::{Infeasible, Stop};
use boxwood_dag::Slot;
use boxwood_interval::Interval;

use super::Nodes;

/// An object at each node of the DAG, with the techniques that evaluate and prune in those objects.
///
/// Each step does nothing unless it is overridden. A pair of representations is one too.
pub trait Representation {
    /// Begins a new box. Every running slot is then evaluated in ascending order.
    fn start(&mut self, _nodes: &Nodes) {}

    /// Recomputes a node's object from those of its operands, and returns an interval that holds the
    /// node's value at every solution.
    fn evaluate(&mut self, _slot: Slot, _nodes: &Nodes) -> Interval {
        Interval::ENTIRE
    }

    /// Narrows any ranges by what is known of a node and its operands.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    fn prune(&mut self, _slot: Slot, _nodes: &mut Nodes) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Narrows any ranges by all running constraints together.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    fn prune_ground(&mut self, _nodes: &mut Nodes) -> Result<(), Infeasible> {
        Ok(())
    }

    /// Hands over a token to poll in long loops.
    fn watch(&mut self, _stop: &Stop) {}

    /// The work done so far, in rough interval additions.
    fn work(&self) -> u64 {
        0
    }
}

impl Representation for () {}

impl<A: Representation, B: Representation> Representation for (A, B) {
    fn start(&mut self, nodes: &Nodes) {
        self.0.start(nodes);
        self.1.start(nodes);
    }

    fn evaluate(&mut self, slot: Slot, nodes: &Nodes) -> Interval {
        self.0
            .evaluate(slot, nodes)
            .intersect(self.1.evaluate(slot, nodes))
    }

    fn prune(&mut self, slot: Slot, nodes: &mut Nodes) -> Result<(), Infeasible> {
        self.0.prune(slot, nodes)?;
        self.1.prune(slot, nodes)
    }

    fn prune_ground(&mut self, nodes: &mut Nodes) -> Result<(), Infeasible> {
        self.0.prune_ground(nodes)?;
        self.1.prune_ground(nodes)
    }

    fn watch(&mut self, stop: &Stop) {
        self.0.watch(stop);
        self.1.watch(stop);
    }

    fn work(&self) -> u64 {
        self.0.work() + self.1.work()
    }
}

/// Any [`Inclusion`] as a representation: it evaluates each node that waits for it, and prunes nothing.
#[derive(Clone, Debug)]
pub struct Enclosures<T> {
    pub(super) objects: Vec<T>,
    work: u64,
}

impl<T> Enclosures<T> {
    /// A representation for any problem.
    pub fn new() -> Self {
        Self {
            objects: Vec::new(),
            work: 0,
        }
    }
}

impl<T> Default for Enclosures<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Inclusion> Representation for Enclosures<T> {
    fn start(&mut self, nodes: &Nodes) {
        self.objects
            .resize_with(nodes.ranges().len(), || T::constant(Interval::ENTIRE));
        for (index, &side) in nodes.domain().iter().enumerate() {
            self.objects[index] = T::variable(index, side);
        }
    }

    fn evaluate(&mut self, slot: Slot, nodes: &Nodes) -> Interval {
        let (op, ranges) = (&nodes.tape().ops()[slot.index()], nodes.ranges());
        self.work += 20 + 5 * op.cost();
        for operand in op.operands() {
            self.objects[operand.index()].restrict(ranges[operand.index()]);
        }
        let mut object = op.evaluate_in(&self.objects);
        object.restrict(ranges[slot.index()]);
        self.objects[slot.index()] = object;
        self.objects[slot.index()].range()
    }

    fn work(&self) -> u64 {
        self.work
    }
}
