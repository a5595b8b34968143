//! The nodes of a region search, and a stack that recycles their memory.

use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;

use super::linear_form::Term;
use super::method::Settings;
use crate::pool::Cell;

/// What is known about a box.
#[derive(Clone, Debug)]
pub(super) struct State {
    /// The constraints not yet proved on it: its partial DAG.
    pub(super) running: ConstraintSet,
    /// The complementary boxes of all constraints, end to end, if they are memorised.
    pub(super) memory: Vec<Interval>,
    /// The constraints whose linear forms are accurate enough for every part of the box.
    pub(super) linear: ConstraintSet,
    /// The linear forms of all constraints, end to end, once there is such a one.
    pub(super) forms: Vec<Term>,
    /// Whether the secondary solver has taken over.
    pub(super) secondary: bool,
    pub(super) depth: u32,
}

pub(super) type Node = Cell<State>;

/// Popped nodes keep their buffers, so that a search allocates only for its results.
#[derive(Debug, Default)]
pub(super) struct Stack {
    nodes: Vec<Node>,
    len: usize,
}

impl Stack {
    /// Pushes a copy of `parent` with one side replaced.
    #[inline]
    pub(super) fn push(&mut self, parent: &Node, var: usize, side: Interval) -> &mut State {
        if self.len == self.nodes.len() {
            self.nodes.push(parent.clone());
        }
        let Node { bounds, state } = &mut self.nodes[self.len];
        self.len += 1;
        bounds.copy_from_slice(&parent.bounds);
        bounds[var] = side;
        state.running.clone_from(&parent.state.running);
        state.memory.copy_from_slice(&parent.state.memory);
        state.linear.clone_from(&parent.state.linear);
        state.forms.clone_from(&parent.state.forms);
        state.secondary = parent.state.secondary;
        state.depth = parent.state.depth.saturating_add(1);
        state
    }

    /// Replaces `node` by the top one, if there is one.
    #[inline]
    pub(super) fn pop_into(&mut self, node: &mut Node) -> bool {
        let Some(top) = self.len.checked_sub(1) else {
            return false;
        };
        self.len = top;
        std::mem::swap(node, &mut self.nodes[top]);
        true
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Empties the stack, bottom first.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Node> {
        self.nodes.drain(..std::mem::take(&mut self.len))
    }
}

impl Node {
    /// About how many intervals a node of this problem may hold.
    pub(super) fn size(problem: &Problem) -> usize {
        let rows = problem.tape().rows().iter();
        1 + problem.variables().len() + rows.map(|row| row.variables().len()).sum::<usize>()
    }

    /// A box about which nothing is known.
    pub(super) fn root(problem: &Problem, settings: Settings, bounds: Vec<Interval>) -> Self {
        let rows = problem.tape().rows();
        let remembered = if settings.memorise {
            rows.iter().map(|row| row.variables().len()).sum()
        } else {
            0
        };
        let memory = vec![Interval::ENTIRE; remembered];
        Self {
            bounds,
            state: State {
                running: ConstraintSet::all(rows.len()),
                memory,
                linear: ConstraintSet::none(rows.len()),
                forms: Vec::new(),
                secondary: false,
                depth: 0,
            },
        }
    }
}
