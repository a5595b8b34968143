//! The two waiting lists, and the strategies that choose between them (Vu 2005, 7.3.3).

use std::collections::BinaryHeap;

use boxwood_dag::Slot;

/// Which waiting list supplies the next node, when both have one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The pruning list.
    #[default]
    PruningFirst,
    /// The list that supplied the last node.
    Loyal,
    /// The two lists in turn.
    Rotational,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Evaluate(Slot),
    Prune(Slot),
    PruneGround,
}

/// Operands precede their users on the tape, so slot order serves as the thesis's node levels:
/// evaluation takes the lowest slot and pruning the highest.
#[derive(Clone, Debug)]
pub(super) struct Waiting {
    pub(super) choice: Choice,
    /// Holds each slot's distance from `last`, so that the lowest slot is the greatest entry.
    evaluation: List,
    pruning: List,
    last: usize,
    ground: bool,
    was_pruning: bool,
}

impl Waiting {
    pub(super) fn new(slots: usize) -> Self {
        let list = List {
            heap: BinaryHeap::new(),
            members: vec![false; slots],
        };
        Self {
            choice: Choice::default(),
            evaluation: list.clone(),
            pruning: list,
            last: slots.saturating_sub(1),
            ground: false,
            was_pruning: true,
        }
    }

    pub(super) fn clear(&mut self) {
        self.evaluation.clear();
        self.pruning.clear();
        (self.ground, self.was_pruning) = (false, true);
    }

    pub(super) fn clear_evaluations(&mut self) {
        self.evaluation.clear();
    }

    pub(super) fn push(&mut self, task: Task) {
        match task {
            Task::Evaluate(slot) => self.evaluation.push(self.last - slot.index()),
            Task::Prune(slot) => self.pruning.push(slot.index()),
            Task::PruneGround => self.ground = true,
        }
    }

    pub(super) fn next(&mut self) -> Option<Task> {
        let prefers_pruning = match self.choice {
            Choice::PruningFirst => true,
            Choice::Loyal => self.was_pruning,
            Choice::Rotational => !self.was_pruning,
        };
        self.was_pruning =
            self.evaluation.heap.is_empty() || (prefers_pruning && !self.pruning.heap.is_empty());
        let task = if self.was_pruning {
            self.pruning.pop().map(|slot| Task::Prune(Slot::new(slot)))
        } else {
            self.evaluation
                .pop()
                .map(|distance| Task::Evaluate(Slot::new(self.last - distance)))
        };
        task.or_else(|| std::mem::take(&mut self.ground).then_some(Task::PruneGround))
    }
}

/// A set that gives up its greatest member.
#[derive(Clone, Debug)]
struct List {
    heap: BinaryHeap<usize>,
    members: Vec<bool>,
}

impl List {
    fn push(&mut self, entry: usize) {
        if !std::mem::replace(&mut self.members[entry], true) {
            self.heap.push(entry);
        }
    }

    fn pop(&mut self) -> Option<usize> {
        self.heap
            .pop()
            .inspect(|&entry| self.members[entry] = false)
    }

    fn clear(&mut self) {
        self.heap
            .drain()
            .for_each(|entry| self.members[entry] = false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Evaluations are 1 to 3 and prunings 7 to 9, of which 8 arrives after the third task.
    fn order(choice: Choice) -> Vec<usize> {
        let mut waiting = Waiting {
            choice,
            ..Waiting::new(10)
        };
        waiting.push(Task::PruneGround);
        [3, 1, 2, 1]
            .into_iter()
            .for_each(|slot| waiting.push(Task::Evaluate(Slot::new(slot))));
        [7, 9]
            .into_iter()
            .for_each(|slot| waiting.push(Task::Prune(Slot::new(slot))));
        let mut order = Vec::new();
        while let Some(task) = waiting.next() {
            order.push(match task {
                Task::Evaluate(slot) | Task::Prune(slot) => slot.index(),
                Task::PruneGround => 0,
            });
            if order.len() == 3 {
                waiting.push(Task::Prune(Slot::new(8)));
            }
        }
        order
    }

    #[test]
    fn each_strategy_has_its_order() {
        assert_eq!(order(Choice::PruningFirst), [9, 7, 1, 8, 2, 3, 0]);
        assert_eq!(order(Choice::Loyal), [9, 7, 1, 2, 3, 8, 0]);
        assert_eq!(order(Choice::Rotational), [1, 9, 2, 8, 3, 7, 0]);
    }
}
