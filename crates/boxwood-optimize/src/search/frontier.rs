//! The boxes that wait, lowest bound first for as long as memory allows.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Node;

/// Beyond this, new boxes are taken depth first.
const MOST_BYTES: usize = 128 << 20;

#[derive(Clone, Debug)]
struct Ranked(Node);

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.0.lower.total_cmp(&self.0.lower)).then(self.0.depth.cmp(&other.0.depth))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ranked {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ranked {}

#[derive(Clone, Debug)]
pub(super) struct Frontier {
    heap: BinaryHeap<Ranked>,
    stack: Vec<Node>,
    /// The heap takes no more boxes than this.
    room: usize,
    node_bytes: usize,
}

impl Frontier {
    pub(super) fn new(sides: usize) -> Self {
        let node_bytes = 16 * sides + 16 + size_of::<Node>();
        Self {
            heap: BinaryHeap::new(),
            stack: Vec::new(),
            room: MOST_BYTES / node_bytes,
            node_bytes,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.heap.len() + self.stack.len()
    }

    pub(super) fn node_bytes(&self) -> usize {
        self.node_bytes
    }

    /// Lets the heap grow no further.
    pub(super) fn freeze(&mut self) {
        self.room = self.room.min(self.heap.len());
    }

    pub(super) fn push(&mut self, node: Node) {
        if self.heap.len() < self.room {
            self.heap.push(Ranked(node));
        } else {
            self.stack.push(node);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Node> {
        self.stack.pop().or_else(|| Some(self.heap.pop()?.0))
    }

    pub(super) fn retain(&mut self, is_kept: impl Fn(&Node) -> bool) {
        self.heap.retain(|ranked| is_kept(&ranked.0));
        self.stack.retain(is_kept);
    }

    pub(super) fn lower(&self) -> f64 {
        let nodes = self
            .stack
            .iter()
            .chain(self.heap.peek().map(|ranked| &ranked.0));
        nodes.fold(f64::INFINITY, |least, node| least.min(node.lower))
    }

    pub(super) fn into_nodes(self) -> impl Iterator<Item = Node> {
        self.heap
            .into_iter()
            .map(|ranked| ranked.0)
            .chain(self.stack)
    }
}
