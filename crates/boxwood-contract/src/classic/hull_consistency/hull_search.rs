//! The hull of the solutions, by a search at its faces (Vu 2005, 3.2.2.1).

use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::classic::bound_search::{End, Grain};
use crate::halves::halves;
use crate::{Contractor, Infeasible, Progress, Stop, narrow};

/// Branches and prunes within the box, and returns the hull of the leaves.
///
/// Only a leaf that holds up a face of that hull is split. With enough splits this is global hull
/// consistency, as far as the inner contractor can tell which thin boxes hold solutions.
#[derive(Clone, Debug)]
pub struct HullSearch<C> {
    inner: C,
    precision: f64,
    splits: usize,
    /// Only this many variables, the first ones, are split.
    outputs: usize,
    leaves: Vec<Vec<Interval>>,
    /// The room of refuted leaves, to be used again.
    spare: Vec<Vec<Interval>>,
    stop: Stop,
}

impl<C: Contractor> HullSearch<C> {
    /// A search that prunes with `inner`.
    pub fn using(inner: C) -> Self {
        Self {
            inner,
            precision: 0.001,
            splits: 256,
            outputs: usize::MAX,
            leaves: Vec::new(),
            spare: Vec::new(),
            stop: Stop::new(),
        }
    }

    /// The width at which a leaf's side is split no more, as a share of the box's (0.001).
    #[must_use]
    pub fn precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// The most splits for one box (256).
    #[must_use]
    pub fn max_splits(self, splits: usize) -> Self {
        Self { splits, ..self }
    }

    pub(crate) fn outputs(self, outputs: usize) -> Self {
        Self { outputs, ..self }
    }

    /// Contracts a copy of `parent` with one side replaced, and keeps it unless it is refuted.
    fn grow(&mut self, parent: &[Interval], var: usize, side: Interval) {
        let mut leaf = self.spare.pop().unwrap_or_default();
        parent.clone_into(&mut leaf);
        leaf[var] = side;
        match self.inner.contract(&mut leaf) {
            Ok(_) => self.leaves.push(leaf),
            Err(Infeasible) => self.spare.push(leaf),
        }
    }

    /// Splits the leaf that holds up one face, and says whether it could.
    fn refine(&mut self, var: usize, end: End, domain: &[Interval]) -> Result<bool, Infeasible> {
        let depth = |leaf: usize| end.orient(self.leaves[leaf][var]).lo();
        // Of leaves that tie, the newest is taken, so that one of them soon becomes thin.
        let outermost = (0..self.leaves.len())
            .rev()
            .min_by(|&a, &b| depth(a).total_cmp(&depth(b)))
            .ok_or(Infeasible)?;
        let leaf = &self.leaves[outermost];
        let share = |var: usize| leaf[var].width() / domain[var].width().min(f64::MAX);
        let cut = (0..leaf.len().min(self.outputs))
            .filter(|&var| !Grain::share_of(domain[var], self.precision).covers(leaf[var]))
            .filter_map(|var| Some((var, halves(leaf[var])?)))
            .max_by(|a, b| share(a.0).total_cmp(&share(b.0)));
        if let Some((var, halves)) = cut {
            let parent = self.leaves.remove(outermost);
            halves.into_iter().for_each(|h| self.grow(&parent, var, h));
            self.spare.push(parent);
        }
        Ok(cut.is_some())
    }
}

impl<C: Contractor> Contractor for HullSearch<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let mut progress = self.inner.contract(domain)?;
        self.spare.append(&mut self.leaves);
        let mut root = self.spare.pop().unwrap_or_default();
        domain.clone_into(&mut root);
        self.leaves.push(root);

        let faces = 2 * domain.len().min(self.outputs);
        let (mut splits, mut idle) = (0, 0);
        for face in (0..faces).cycle() {
            if splits == self.splits || idle == faces || self.stop.is_requested() {
                break;
            }
            if self.refine(face / 2, End::BOTH[face % 2], domain)? {
                (splits, idle) = (splits + 1, 0);
            } else {
                idle += 1;
            }
        }
        for (var, side) in domain.iter_mut().enumerate() {
            let sides = self.leaves.iter().map(|leaf| leaf[var]);
            progress |= narrow(side, sides.fold(Interval::EMPTY, Interval::hull))?;
        }
        Ok(progress)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.inner.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.inner.watch(stop);
    }

    fn work(&self) -> u64 {
        self.inner.work()
    }
}
