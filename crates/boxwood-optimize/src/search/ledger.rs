//! The state of a search. At any moment it gives a true result.
//!
//! A box is split for as long as it takes, unless the split is *doubtful*: its side is nearly as
//! narrow as doubles allow, or its bound is already as high as any bound can get. Doubtful splits are
//! paid from a purse. When that is empty, their boxes are reported as undecided.

mod loans;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use boxwood_interval::Interval;
use boxwood_result::{Bounds, Optimum, Reason, Stats, Status};
use boxwood_search::Limit;

use super::frontier::Frontier;
use super::task::Task;
use super::{Node, Split, tiles};
use crate::point::Point;

/// The purse holds this many splits, and one for each that was not doubtful.
const PURSE: u64 = 20_000;

#[derive(Clone, Debug)]
pub(super) struct Ledger<'a> {
    task: &'a Task<'a>,
    start: Instant,
    earlier: Stats,
    frontier: Frontier,
    /// For each worker, a copy of its box.
    in_hand: Vec<Option<Node>>,
    /// The boxes that other processes are working on, by ticket, each list with its lowest bound first.
    lent: BTreeMap<u64, Vec<Node>>,
    shift: Option<loans::Shift>,
    minimizers: Vec<Node>,
    undecided: Vec<(Node, Reason)>,
    pub(super) best: Option<Arc<Point>>,
    /// A lower bound on the whole problem.
    floor: f64,
    /// The least bound of a box that is set aside.
    settled: f64,
    /// A cost that could be neither proved nor ruled out.
    phantom: f64,
    splits: u64,
    doubtful_splits: u64,
    /// The number of boxes at which those that the point beats are next thrown out.
    next_purge: usize,
    history: Vec<Bounds>,
    next_entry: u64,
    max_boxes: Option<usize>,
    pub(super) limit: Option<Limit>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(
        task: &'a Task<'a>,
        start: Instant,
        earlier: Option<Optimum>,
        max_boxes: Option<usize>,
    ) -> Self {
        let root = task.root();
        let mut ledger = Self {
            task,
            start,
            earlier: Stats::default(),
            frontier: Frontier::new(root.sides.len()),
            in_hand: Vec::new(),
            lent: BTreeMap::new(),
            shift: None,
            minimizers: Vec::new(),
            undecided: Vec::new(),
            best: None,
            floor: root.lower,
            settled: f64::INFINITY,
            phantom: f64::INFINITY,
            splits: 0,
            doubtful_splits: 0,
            next_purge: 1000,
            history: Vec::new(),
            next_entry: 0,
            max_boxes,
            limit: None,
        };
        if !earlier.is_some_and(|earlier| ledger.adopt(&earlier)) {
            ledger.frontier.push(root);
        }
        ledger.history.push(ledger.bounds());
        ledger
    }

    /// Takes over an earlier result. Returns whether its boxes hold all that is of interest now.
    fn adopt(&mut self, earlier: &Optimum) -> bool {
        let cost = earlier.bounds().in_sense(self.task.sense);
        let (then, now) = (earlier.accuracy(), self.task.accuracy);
        self.best = earlier.point().map(|sides| {
            let (sides, upper) = (sides.to_vec(), cost.upper());
            Arc::new(Point { sides, upper })
        });
        (self.floor, self.earlier) = (self.floor.max(cost.lower()), earlier.stats());
        self.history = earlier.history().to_vec();
        let is_coarser = then.rel_gap() > now.rel_gap() || then.abs_gap() > now.abs_gap();
        let is_enough = then.minimizers() || !(is_coarser || now.minimizers());
        for tile in earlier.tiles().iter().filter(|_| is_enough) {
            // No box has a bound of its own yet, and each must get one before any is split.
            (self.frontier).push(self.task.node(tile.bounds().to_vec(), f64::NEG_INFINITY));
        }
        is_enough
    }

    fn upper(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.upper)
    }

    /// In the objective's own sign.
    pub(super) fn bounds(&self) -> Bounds {
        let (upper, open) = (self.upper(), self.frontier.lower().min(self.settled));
        let open = self
            .in_hand
            .iter()
            .flatten()
            .chain(self.lent.values().filter_map(|nodes| nodes.first()))
            .fold(open, |least, node| least.min(node.lower));
        let lower = open.min(self.task.cutoff(upper)).max(self.floor).min(upper);
        let stats = self.earlier + Stats::new(self.splits, self.start.elapsed());
        Bounds::new(lower + 0.0, upper + 0.0, stats).in_sense(self.task.sense)
    }

    fn boxes(&self) -> usize {
        self.frontier.len() + self.minimizers.len() + self.undecided.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.boxes() * self.frontier.node_bytes()
    }

    /// Goes on depth first, or stops if even the boxes at hand leave too little memory.
    pub(super) fn save_memory(&mut self, must_stop: bool) {
        self.frontier.freeze();
        self.limit = self.limit.or(must_stop.then_some(Limit::Memory));
    }

    /// Makes room for one more worker, and returns its number.
    pub(super) fn enrol(&mut self) -> usize {
        self.in_hand.push(None);
        self.in_hand.len() - 1
    }

    pub(super) fn waiting(&self) -> usize {
        self.frontier.len()
    }

    pub(super) fn is_busy(&self) -> bool {
        self.in_hand.iter().any(Option::is_some)
    }

    pub(super) fn take(&mut self, worker: usize) -> Option<Node> {
        let node = std::iter::from_fn(|| self.frontier.pop());
        let upper = self.best.as_ref().map_or(f64::INFINITY, |best| best.upper);
        let node = { node }.find(|node| !self.task.is_beaten(node.lower, upper));
        self.in_hand[worker].clone_from(&node);
        node
    }

    /// Hears of a cost that a worker could not prove.
    pub(super) fn suspect(&mut self, phantom: f64) {
        self.phantom = self.phantom.min(phantom);
    }

    /// Hears of a worker's best point.
    pub(super) fn learn(&mut self, point: &Arc<Point>) {
        if point.upper < self.upper() {
            self.best = Some(Arc::clone(point));
            // A run of ever better points may have no end, as at a pole.
            if self.history.len() < 200 {
                self.history.push(self.bounds());
            }
        }
    }

    /// Takes back what is left of a worker's box.
    pub(super) fn give(&mut self, worker: usize, rest: Option<(Node, Option<Split>)>) {
        let (task, upper) = (self.task, self.upper());
        if let Some((node, split)) = rest.filter(|rest| !task.is_beaten(rest.0.lower, upper)) {
            self.place(node, split);
        }
        self.in_hand[worker] = None;
        if self.splits > self.next_entry {
            self.next_entry = self.splits + self.splits / 8;
            self.history.push(self.bounds());
        }
        let is_over = |ledger: &Self| {
            ledger
                .max_boxes
                .filter(|&most| ledger.boxes() >= most.max(1))
        };
        if self.frontier.len() >= self.next_purge || is_over(self).is_some() {
            self.frontier
                .retain(|node| !task.is_beaten(node.lower, upper));
            self.next_purge = (2 * self.frontier.len()).max(1000);
            self.limit = self.limit.or(is_over(self).map(Limit::Boxes));
        }
    }

    fn place(&mut self, mut node: Node, split: Option<Split>) {
        let (task, upper) = (self.task, self.upper());
        let is_closed = node.lower >= task.accuracy.closing_bound(upper);
        let mut sides = node.sides[..task.program.variables()].iter().enumerate();
        if is_closed && sides.all(|(var, &side)| side.width() <= task.minimizer_width(var, side)) {
            self.settled = self.settled.min(node.lower);
            self.minimizers.push(node);
            return;
        }
        let doubt = match split {
            Some(split) => self
                .doubt(&node, split)
                .or(is_closed.then_some(Reason::GivenUp)),
            None => Some(Reason::Precision),
        };
        let can_pay = 2 * self.doubtful_splits < PURSE + self.splits;
        match split.filter(|_| doubt.is_none() || can_pay) {
            Some(Split { side, parts }) => {
                self.splits += 1;
                self.doubtful_splits += u64::from(doubt.is_some());
                node.depth = node.depth.saturating_add(1);
                for (mut child, part) in [node.clone(), node].into_iter().zip(parts) {
                    child.sides[side] = part;
                    self.frontier.push(child);
                }
            }
            None => {
                let is_far = node.sides.iter().any(|side| side.mig() > 1e100);
                let reason = match doubt {
                    _ if is_far => Reason::Overflow,
                    _ if node.lower == f64::NEG_INFINITY => Reason::Singular,
                    doubt => doubt.unwrap_or(Reason::GivenUp),
                };
                self.settled = self.settled.min(node.lower);
                self.undecided.push((node, reason));
            }
        }
    }

    fn doubt(&self, node: &Node, split: Split) -> Option<Reason> {
        let side: Interval = node.sides[split.side];
        let domain = self.task.program.domains.get(split.side);
        let whole = domain.map_or(1.0, |domain| domain.outer().width().min(1.0));
        if side.width() <= 1e-12 * side.mig().max(1e-20 * whole) || side.mig() > 1e100 {
            return Some(Reason::Precision);
        }
        let (accuracy, upper) = (self.task.accuracy, self.upper());
        let highest = self.phantom.min(self.settled);
        let slack = if upper.is_finite() {
            1e-3 * (upper - highest)
        } else {
            0.0
        };
        let is_in_vain = highest < accuracy.closing_bound(upper)
            && node.lower >= accuracy.closing_bound(highest).min(highest - slack);
        is_in_vain.then_some(Reason::GivenUp)
    }

    /// The result so far. `status` is the reason for which any box is still pending.
    pub(super) fn into_optimum(mut self, status: Status) -> Optimum {
        let (task, upper, bounds) = (self.task, self.upper(), self.bounds());
        let is_open = |node: &Node| !task.is_beaten(node.lower, upper);
        let pending = self
            .frontier
            .into_nodes()
            .chain(self.in_hand.into_iter().flatten())
            .chain(self.lent.into_values().flatten());
        let pending: Vec<Node> = pending.filter(is_open).collect();
        self.minimizers.retain(is_open);
        self.undecided.retain(|(node, _)| is_open(node));
        self.history.push(bounds);
        let status = if pending.is_empty() {
            Status::Complete
        } else {
            status
        };
        Optimum::new(task.sense, task.accuracy, status, bounds)
            .with_point(self.best.map(|best| best.sides.clone()))
            .with_tiles(tiles::assemble(
                task,
                self.minimizers,
                self.undecided,
                pending,
            ))
            .with_history(self.history)
    }
}
