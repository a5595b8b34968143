//! Max-connected clustering: cuts along axis-parallel empty slabs until none is left.
//!
//! The outcome does not depend on the order of the cuts, so they are made in the cheapest order.

use boxwood_interval::Interval;

use crate::rows::touch;
use crate::tree::{BoxTree, Labels, Node};

const END: usize = usize::MAX;

pub(crate) fn mcc(tree: &BoxTree) -> Labels {
    // While sibling hulls touch, a subtree projects onto each axis without a gap. No slab divides
    // it, and its hull can stand for it.
    let atoms = tree.maximal_subtrees(|[left, right]| touch(tree.hull(left), tree.hull(right)));
    let mut sweeps = Sweeps::new(tree, &atoms);
    let mut labels = Labels::with_capacity(tree.rows().len());
    let mut groups = vec![Vec::from_iter(0..atoms.len())];
    while let Some(group) = groups.pop() {
        let mut left = group.len();
        sweeps.load(&group);
        while let Some(part) = sweeps.cut_off(left / 2) {
            left -= part.len();
            groups.push(part);
        }
        let mut label = None;
        for atom in group.into_iter().filter(|&atom| sweeps.loaded[atom]) {
            let label = *label.get_or_insert(tree.rows().id(atoms[atom].first_row()));
            labels.extend(atoms[atom].rows().map(|row| (tree.rows().id(row), label)));
        }
    }
    labels
}

/// The atoms of one group, in the order in which a plane meets them from one end of one axis.
struct Sweep {
    /// Where the plane meets and leaves each atom. Downward sweeps negate their coordinates.
    spans: Vec<Interval>,
    /// The previous and the next atom.
    links: Vec<[usize; 2]>,
    head: usize,
    cursor: usize,
    /// The far end of the atoms before the cursor.
    reach: f64,
}

impl Sweep {
    fn link(&mut self, group: &[usize], order: &mut Vec<(f64, usize)>) {
        order.clear();
        order.extend(group.iter().map(|&atom| (self.spans[atom].lo(), atom)));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.head = END;
        for &(_, atom) in order.iter().rev() {
            self.links[atom] = [END, self.head];
            if self.head != END {
                self.links[self.head][0] = atom;
            }
            self.head = atom;
        }
    }

    fn unlink(&mut self, atom: usize) {
        let [previous, next] = self.links[atom];
        match previous {
            END => self.head = next,
            _ => self.links[previous][1] = next,
        }
        if next != END {
            self.links[next][0] = previous;
        }
    }

    /// Passes one atom that is not the last, and says whether an empty slab follows it.
    fn advance(&mut self) -> bool {
        self.reach = self.reach.max(self.spans[self.cursor].hi());
        self.cursor = self.links[self.cursor][1];
        self.reach < self.spans[self.cursor].lo()
    }
}

/// Sweeping from all 2d ends at once finds the smallest part that can be cut off, in time
/// proportional to that part. Only it is sorted again, and it is at most half of its group, so even
/// a spiral that yields one box per cut costs O(d n log² n).
struct Sweeps {
    sweeps: Vec<Sweep>,
    loaded: Vec<bool>,
    order: Vec<(f64, usize)>,
}

impl Sweeps {
    fn new(tree: &BoxTree, atoms: &[Node]) -> Self {
        let sweep = |end: usize| {
            let sides = atoms.iter().map(|&atom| tree.hull(atom)[end / 2]);
            Sweep {
                spans: sides
                    .map(|side| if end.is_multiple_of(2) { side } else { -side })
                    .collect(),
                links: vec![[END; 2]; atoms.len()],
                head: END,
                cursor: END,
                reach: f64::NEG_INFINITY,
            }
        };
        Self {
            sweeps: (0..2 * tree.rows().dimension()).map(sweep).collect(),
            loaded: vec![false; atoms.len()],
            order: Vec::new(),
        }
    }

    fn load(&mut self, group: &[usize]) {
        group.iter().for_each(|&atom| self.loaded[atom] = true);
        if group.len() > 1 {
            self.sweeps
                .iter_mut()
                .for_each(|sweep| sweep.link(group, &mut self.order));
        }
    }

    /// Removes and returns at most `limit` atoms that a slab separates from the others.
    fn cut_off(&mut self, limit: usize) -> Option<Vec<usize>> {
        for sweep in &mut self.sweeps {
            (sweep.cursor, sweep.reach) = (sweep.head, f64::NEG_INFINITY);
        }
        let (size, found) = (1..=limit).find_map(|size| {
            self.sweeps
                .iter_mut()
                .position(Sweep::advance)
                .map(|found| (size, found))
        })?;
        let part = (0..size).map(|_| {
            let atom = self.sweeps[found].head;
            self.sweeps.iter_mut().for_each(|sweep| sweep.unlink(atom));
            self.loaded[atom] = false;
            atom
        });
        Some(part.collect())
    }
}
