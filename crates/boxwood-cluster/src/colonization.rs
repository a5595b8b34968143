//! Colonization: the exact connected components.
//!
//! The thesis tests every pair of boxes (algorithm 8.1). The same colonies come from walking a
//! bounding-box tree against itself, skipping two subtrees when their hulls are apart or when they
//! already lie in one colony. The second rule keeps heavily overlapping boxes cheap.

use crate::rows::touch;
use crate::tree::{BoxTree, Labels, Node};

/// Gives the same label to exactly the boxes that a chain of touching boxes joins.
pub(crate) fn colonize(tree: &BoxTree) -> Labels {
    let count = tree.rows().len();
    let mut colonies = Colonies {
        tree,
        parents: (0..count).collect(),
        united: vec![false; count],
    };
    let mut pairs = Vec::new();
    for (_, siblings) in tree.bottom_up() {
        pairs.push(siblings);
        while let Some([a, b]) = pairs.pop() {
            if !touch(tree.hull(a), tree.hull(b)) || colonies.are_one(a, b) {
                continue;
            }
            let (large, small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
            match tree.children(large) {
                Some(children) => pairs.extend(children.map(|child| [child, small])),
                None => colonies.join(a, b),
            }
        }
        // Asking now records the answer for the siblings, which their ancestors rely on.
        colonies.are_one(siblings[0], siblings[1]);
    }
    let id = |row| tree.rows().id(row);
    (0..count)
        .map(|row| (id(row), id(colonies.find(row))))
        .collect()
}

/// A union-find over the rows of a tree.
struct Colonies<'a> {
    tree: &'a BoxTree,
    parents: Vec<usize>,
    /// For each fork, whether all its boxes are known to lie in one colony.
    united: Vec<bool>,
}

impl Colonies<'_> {
    fn find(&mut self, mut row: usize) -> usize {
        while self.parents[row] != row {
            self.parents[row] = self.parents[self.parents[row]];
            row = self.parents[row];
        }
        row
    }

    fn join(&mut self, a: Node, b: Node) {
        let (a, b) = (self.find(a.first_row()), self.find(b.first_row()));
        self.parents[a.max(b)] = a.min(b);
    }

    fn are_one(&mut self, a: Node, b: Node) -> bool {
        (self.is_united(a) & self.is_united(b)) && self.start_together(a, b)
    }

    fn start_together(&mut self, a: Node, b: Node) -> bool {
        self.find(a.first_row()) == self.find(b.first_row())
    }

    /// Looks one level down, since boxes elsewhere may have joined the children meanwhile.
    fn is_united(&mut self, node: Node) -> bool {
        let (Some(fork), Some([left, right])) = (node.fork(), self.tree.children(node)) else {
            return true;
        };
        if !self.united[fork] {
            let known = |child: Node| child.fork().is_none_or(|fork| self.united[fork]);
            self.united[fork] = known(left) && known(right) && self.start_together(left, right);
        }
        self.united[fork]
    }
}
