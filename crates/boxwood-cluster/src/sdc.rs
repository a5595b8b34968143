//! Separator-driven clustering: a tree is taken apart above every node that has a separator.
//!
//! Proposition 8.7 of the thesis says that the clusters are connected. They need not be: in the tree
//! ((A, B), C) with A = [0,2]×[0,1], B = [0,1]×[1,3] and C = [2,3]×[2,3], no node has a separator,
//! yet C touches neither A nor B.

use boxwood_interval::Interval;

use crate::tree::{BoxTree, Labels, Node};

/// Labels the largest subtrees without a separator, each by the id of one of its boxes.
pub(crate) fn sdc(tree: &BoxTree) -> Labels {
    let mut slab = Vec::new();
    let subtrees = tree.maximal_subtrees(|siblings| !separated(tree, siblings, &mut slab));
    let id = |row| tree.rows().id(row);
    let labels = |node: Node| node.rows().map(move |row| (id(row), id(node.first_row())));
    subtrees.into_iter().flat_map(labels).collect()
}

/// Whether an empty slab divides the hull of two siblings that have no separator of their own.
///
/// The thesis works on the search tree, where no other box enters a node's hull. A tree built from a
/// bare list lacks that property, so the slab is checked against all boxes: a gap that a box of
/// another subtree fills says something about the tree, but nothing about the set.
fn separated(tree: &BoxTree, [left, right]: [Node; 2], slab: &mut Vec<Interval>) -> bool {
    let sides = || tree.hull(left).iter().zip(tree.hull(right));
    let gaps = sides().enumerate().filter(|(_, (a, b))| !a.intersects(**b));
    gaps.into_iter().any(|(axis, (a, b))| {
        slab.clear();
        slab.extend(sides().map(|(a, b)| a.hull(*b)));
        slab[axis] = Interval::new(a.hi().min(b.hi()), a.lo().max(b.lo()));
        !tree.any_enters(slab, tree.rows().len())
    })
}
