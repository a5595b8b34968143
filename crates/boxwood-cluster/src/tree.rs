//! A balanced bounding-box tree, fitted: each node holds the hull of the boxes below it.

use std::ops::Range;

use boxwood_interval::Interval;

use crate::rows::{Rows, enters};

/// How many boxes are looked at to choose a cut.
const SAMPLE: usize = 15;

/// Pairs of a box's position and its cluster's label, which is the position of one of its boxes.
pub(crate) type Labels = Vec<(usize, usize)>;

/// A subtree. Its boxes are the rows `start..end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// The position among the forks in preorder. It means nothing for a leaf.
    fork: usize,
    start: usize,
    end: usize,
}

impl Node {
    pub(crate) fn rows(self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn first_row(self) -> usize {
        self.start
    }

    pub(crate) fn len(self) -> usize {
        self.end - self.start
    }

    /// An index below the number of boxes for a node with children, and nothing for a leaf.
    pub(crate) fn fork(self) -> Option<usize> {
        (self.len() > 1).then_some(self.fork)
    }

    fn split(self, middle: usize) -> [Self; 2] {
        // A subtree of k boxes has k - 1 forks.
        let right = self.fork + (middle - self.start);
        [
            Self {
                fork: self.fork + 1,
                start: self.start,
                end: middle,
            },
            Self {
                fork: right,
                start: middle,
                end: self.end,
            },
        ]
    }
}

/// The boxes are reordered so that every subtree is contiguous in memory.
#[derive(Debug)]
pub(crate) struct BoxTree {
    rows: Rows,
    middles: Vec<usize>,
    hulls: Vec<Interval>,
}

impl BoxTree {
    pub(crate) fn new(mut rows: Rows) -> Self {
        let forks = rows.len().saturating_sub(1);
        let mut middles = Vec::with_capacity(forks);
        let mut stack = vec![Node {
            fork: 0,
            start: 0,
            end: rows.len(),
        }];
        while let Some(node) = stack.pop() {
            if node.fork().is_some() {
                let middle = divide(&mut rows, node.rows());
                middles.push(middle);
                stack.extend(node.split(middle).into_iter().rev());
            }
        }
        let hulls = vec![Interval::EMPTY; forks * rows.dimension()];
        let mut tree = Self {
            rows,
            middles,
            hulls,
        };
        tree.fit();
        tree
    }

    fn fit(&mut self) {
        let dimension = self.rows.dimension();
        let mut walk = PostOrder::new(self);
        while let Some((fork, [left, right])) = walk.next(self) {
            for axis in 0..dimension {
                self.hulls[fork * dimension + axis] =
                    self.hull(left)[axis].hull(self.hull(right)[axis]);
            }
        }
    }

    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    pub(crate) fn root(&self) -> Option<Node> {
        let end = self.rows.len();
        (end > 0).then_some(Node {
            fork: 0,
            start: 0,
            end,
        })
    }

    pub(crate) fn children(&self, node: Node) -> Option<[Node; 2]> {
        node.fork().map(|fork| node.split(self.middles[fork]))
    }

    pub(crate) fn hull(&self, node: Node) -> &[Interval] {
        let dimension = self.rows.dimension();
        match node.fork() {
            Some(fork) => &self.hulls[fork * dimension..][..dimension],
            None => self.rows.get(node.start),
        }
    }

    /// Visits each fork, with its two children, after all the forks below it.
    pub(crate) fn bottom_up(&self) -> impl Iterator<Item = (usize, [Node; 2])> {
        let mut walk = PostOrder::new(self);
        std::iter::from_fn(move || walk.next(self))
    }

    /// The largest subtrees in which `holds` is true of every pair of siblings.
    pub(crate) fn maximal_subtrees(&self, mut holds: impl FnMut([Node; 2]) -> bool) -> Vec<Node> {
        let mut whole = vec![false; self.middles.len()];
        let is_whole = |whole: &[bool], node: Node| node.fork().is_none_or(|fork| whole[fork]);
        let mut subtrees = Vec::new();
        for (fork, children) in self.bottom_up() {
            whole[fork] = children.iter().all(|&child| is_whole(&whole, child)) && holds(children);
            if !whole[fork] {
                subtrees.extend(
                    children
                        .into_iter()
                        .filter(|&child| is_whole(&whole, child)),
                );
            }
        }
        subtrees.extend(self.root().filter(|&root| is_whole(&whole, root)));
        subtrees
    }

    /// Whether one of the rows `0..end` reaches inside `target`.
    pub(crate) fn any_enters(&self, target: &[Interval], end: usize) -> bool {
        let mut stack = Vec::from_iter(self.root());
        while let Some(node) = stack.pop() {
            if node.start < end && enters(self.hull(node), target) {
                match self.children(node) {
                    Some(children) => stack.extend(children),
                    None => return true,
                }
            }
        }
        false
    }
}

/// A walk that does not borrow the tree between steps, so that hulls can be written on the way.
struct PostOrder {
    /// Each node is marked once its children have been queued.
    stack: Vec<(Node, bool)>,
}

impl PostOrder {
    fn new(tree: &BoxTree) -> Self {
        Self {
            stack: Vec::from_iter(tree.root().map(|root| (root, false))),
        }
    }

    fn next(&mut self, tree: &BoxTree) -> Option<(usize, [Node; 2])> {
        loop {
            let (node, opened) = self.stack.pop()?;
            match tree.children(node) {
                Some(children) if opened => return Some((node.fork, children)),
                Some([left, right]) => {
                    self.stack
                        .extend([(node, true), (right, false), (left, false)]);
                }
                None => {}
            }
        }
    }
}

/// Reorders two or more rows into two groups, each of at least an eighth of them, and returns
/// where the second starts.
fn divide(rows: &mut Rows, range: Range<usize>) -> usize {
    if range.len() == 2 || rows.dimension() == 0 {
        return range.start.midpoint(range.end);
    }
    let size = range.len().min(SAMPLE);
    let sample = (0..size).map(|k| range.start + (2 * k + 1) * range.len() / (2 * size));
    let mut picked = [0; SAMPLE];
    picked
        .iter_mut()
        .zip(sample)
        .for_each(|(slot, row)| *slot = row);
    let picked = &picked[..size];

    let axis = (0..rows.dimension())
        .map(|axis| (crossings(rows, picked, axis), axis))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0, |(_, axis)| axis);
    let mut centres = [0.0; SAMPLE];
    for (centre, &row) in centres.iter_mut().zip(picked) {
        *centre = rows.side(row, axis).mid();
    }
    let pivot = median(&mut centres[..size]);
    let middle = partition(rows, range.clone(), axis, |centre| centre < pivot);
    if (middle - range.start).min(range.end - middle) >= range.len().div_ceil(8) {
        return middle;
    }

    // The sample misled, or many centres are equal: cut at the true median, and among its ties.
    let mut centres: Vec<f64> = range
        .clone()
        .map(|row| rows.side(row, axis).mid())
        .collect();
    let pivot = median(&mut centres);
    let ties = partition(rows, range.clone(), axis, |centre| centre < pivot);
    partition(rows, ties..range.end, axis, |centre| centre == pivot);
    range.start.midpoint(range.end)
}

/// How many of the picked boxes a random cut across `axis` would meet. Unlike the longest side,
/// this does not depend on the units of the axes.
fn crossings(rows: &Rows, picked: &[usize], axis: usize) -> f64 {
    let sides = || picked.iter().map(|&row| rows.side(row, axis));
    let (least, most) = sides().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), side| {
        (least.min(side.mid()), most.max(side.mid()))
    });
    if least == most {
        return f64::INFINITY;
    }
    let spread = (most - least).min(f64::MAX);
    sides()
        .map(|side| (side.hi() - side.lo()).min(spread))
        .sum::<f64>()
        / spread
}

fn median(values: &mut [f64]) -> f64 {
    *values
        .select_nth_unstable_by(values.len() / 2, f64::total_cmp)
        .1
}

/// Moves the rows whose centres pass to the front, and returns where the others start.
fn partition(
    rows: &mut Rows,
    range: Range<usize>,
    axis: usize,
    pass: impl Fn(f64) -> bool,
) -> usize {
    let Range { mut start, mut end } = range;
    loop {
        while start < end && pass(rows.side(start, axis).mid()) {
            start += 1;
        }
        while start < end && !pass(rows.side(end - 1, axis).mid()) {
            end -= 1;
        }
        if start == end {
            return start;
        }
        rows.swap(start, end - 1);
    }
}
