//! The one rule for giving up on a box.
//!
//! A box is split for as long as it takes, unless it is [doubtful](super::doubt). A doubtful box gets a
//! last look: Newton's method seeks its roots, and a limited number of splits try to settle it. What is
//! still open and doubtful after that is undecided.

use std::collections::VecDeque;

use boxwood_contract::{Contractor, Prover};
use boxwood_dag::VarId;
use boxwood_interval::Interval;

use super::doubt::Doubt;
use super::worker::{Path, Worker};
use crate::pool::{Cell, Explorer, Outcome};
use crate::precision::Resolution;
use crate::scout::{Finding, SAMPLES};
use crate::{Reason, Splitter, Tile};

/// The splits that one thread's last looks may waste at first. Every eighth box that it explores adds one.
const PURSE: u64 = 4096;
/// The splits of a last look that can hope for no more than to trim its box.
const TRIM: u64 = 32;

impl<C: Contractor, P: Prover, S: Splitter> Worker<'_, C, P, S> {
    /// Accounts for a doubtful box: by roots, by undecided boxes, and by pieces that are not doubtful.
    pub(super) fn last_look(
        &mut self,
        cell: Cell<Path>,
        doubt: Doubt,
        outcome: &mut Outcome<Path>,
    ) {
        // Samples from hundreds of orders of magnitude say little about the part that is near.
        if let Doubt::Blind(_) = doubt
            && let Some((var, at)) = self.cut_at_horizon(&cell.bounds)
        {
            outcome.splits += 1;
            return outcome.cells.extend(self.cut(cell, VarId::new(var), at));
        }
        let purse = (PURSE + self.watch.explored() / 8).saturating_sub(self.wasted);
        let allowance = match doubt {
            _ if !self.is_isolated => 0,
            Doubt::Remote => purse / 8,
            Doubt::Narrow if purse > SAMPLES && self.may_hide_tiny_roots(&cell.bounds) => purse / 4,
            Doubt::Narrow | Doubt::Blind(_) => TRIM.min(purse / 64),
        };
        let open = self.split_evenly(cell, allowance, outcome);
        if doubt == Doubt::Narrow {
            self.recall(1);
            let hull = open.into_iter().map(|piece| piece.bounds).reduce(hull);
            hull.iter().for_each(|hull| self.watch.note_failure(hull));
            return outcome
                .tiles
                .extend(hull.map(|hull| Tile::undecided(hull, Reason::Precision)));
        }
        for mut piece in open {
            if self.settle_at_last(&mut piece.bounds, outcome) {
                continue;
            }
            match self.verdict_on_piece(&piece.bounds, doubt) {
                Some(reason) => {
                    self.watch.note_failure(&piece.bounds);
                    outcome.tiles.push(Tile::undecided(piece.bounds, reason));
                }
                None => outcome.cells.push(piece),
            }
        }
    }

    /// Seeks the roots of a box within the precision, and tells whether splitting it by magnitude may
    /// settle it. No split removes a blind spot.
    fn may_hide_tiny_roots(&mut self, bounds: &[Interval]) -> bool {
        if !bounds.iter().any(|side| side.mag() > 2.0 * side.mig()) {
            return false;
        }
        self.wasted += SAMPLES / 4;
        let scout = self.scout();
        (2..SAMPLES).for_each(|index| _ = scout.hunt(bounds, index));
        let finding = scout.probe(scout.start(bounds, 0), bounds);
        matches!(finding, Finding::Nothing | Finding::Root)
    }

    /// Splits a box breadth first, at most this often, and returns the pieces that stay open.
    ///
    /// The splits count as wasted unless they settle the box.
    fn split_evenly(
        &mut self,
        cell: Cell<Path>,
        allowance: u64,
        outcome: &mut Outcome<Path>,
    ) -> Vec<Cell<Path>> {
        let (mut queue, mut open, mut splits) = (VecDeque::from([cell]), Vec::new(), 0);
        while let Some(cell) = queue.pop_front() {
            let may_split = splits < allowance
                && !self.stop.is_requested()
                && (splits == 0 || !self.scout().is_out_of_range(&cell.bounds))
                && (self.is_splittable(&cell.bounds)
                    || self.list_candidates(&cell.bounds, Resolution::is_divisible));
            if !may_split {
                open.push(cell);
                continue;
            }
            splits += 1;
            for mut half in self.split(cell) {
                if !self.settle(&mut half.bounds, outcome) {
                    queue.push_back(half);
                }
            }
        }
        outcome.splits += splits;
        self.wasted += if open.is_empty() { 0 } else { splits };
        open
    }

    /// Why a piece that a last look left open is undecided, unless it is worth a search of its own.
    fn verdict_on_piece(&mut self, bounds: &[Interval], doubt: Doubt) -> Option<Reason> {
        if self.stop.is_requested() {
            return None;
        }
        let scout = self.scout();
        let findings = [2, 3].map(|index| scout.probe(scout.start(bounds, index), bounds));
        if findings.contains(&Finding::Root) {
            return None;
        }
        if findings == [Finding::OutOfRange; 2] {
            return Some(Reason::Overflow);
        }
        match doubt {
            Doubt::Remote => {
                (!scout.hunt(bounds, 5) && self.is_remote(bounds)).then_some(Reason::GivenUp)
            }
            Doubt::Blind(reason) => Some(reason),
            Doubt::Narrow => Some(Reason::Precision),
        }
    }
}

pub(super) fn hull(mut all: Vec<Interval>, more: Vec<Interval>) -> Vec<Interval> {
    all.iter_mut()
        .zip(more)
        .for_each(|(all, side)| *all = all.hull(side));
    all
}
