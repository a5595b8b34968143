//! The branching half of a node, and the loop over nodes (Vu 2005, algorithms 4.1 and 4.4).

use std::sync::Arc;

use boxwood_contract::{Contractor, Stop, Tails, budget};
use boxwood_dag::{Evaluator, Problem, Tape, VarId};

use super::box_splitting::{Slab, share_left};
use super::grid::{Grid, VAST};
use super::harvest::Harvest;
use super::method::{Around, Operators, Settings};
use super::node::{Node, Stack, State};
use super::pruner::Pruner;
use crate::pool::{Explorer, Outcome};
use crate::scout::{SAMPLES, SPOT, Sight, Start, spot};
use crate::{Kind, Reason, Tile};

/// A node costs less than a visit to the shared pool, so below `SHARED_DEPTH` a thread explores
/// `BATCH` nodes on a stack of its own. Counting nodes, not time, keeps the result the same on any
/// number of threads.
const BATCH: usize = 2048;
const SHARED_DEPTH: u32 = 8;

/// The secondary solver takes no box of more cells than this. It never contracts, so it would leave
/// too much of a large one undecided.
const SECONDARY_VOLUME: f64 = 2048.0;

/// Beyond this magnitude, doubles are more than one apart.
const FAR: f64 = 1e16;

/// One thread's part in a region search.
pub(super) struct Paver<'a> {
    tape: Arc<Tape>,
    settings: Settings,
    grid: &'a Grid,
    integers: Vec<usize>,
    pruner: Pruner<'a>,
    tails: Tails,
    evaluator: Evaluator,
    stack: Stack,
    inner: Harvest,
    undecided: Harvest,
    given_up: Vec<Tile>,
    /// The active variables (definition 4.23), each with its width in cells.
    active: Vec<(usize, f64)>,
    influences: Vec<f64>,
    /// The slabs around the best complementary box so far, and around the one being tried.
    slabs: Vec<Slab>,
    trial: Vec<Slab>,
    /// How many boxes fit in [`budget::REGION_INTERVALS`].
    most_boxes: usize,
    splits: u64,
    stop: Stop,
}

impl Explorer for Paver<'_> {
    type State = State;

    fn explore(&mut self, node: Node, outcome: &mut Outcome<State>) {
        let nodes = if node.state.depth < SHARED_DEPTH {
            1
        } else {
            BATCH
        };
        self.explore_up_to(nodes, node, outcome);
    }
}

impl<'a> Paver<'a> {
    pub(super) fn new(
        problem: &Problem,
        settings: Settings,
        grid: &'a Grid,
        custom: Option<Box<dyn Contractor + 'a>>,
        stop: &Stop,
    ) -> Self {
        let is_integer = |&var: &usize| problem.variables()[var].domain().is_integer();
        Self {
            tape: Arc::clone(problem.tape()),
            settings,
            grid,
            integers: (0..problem.variables().len()).filter(is_integer).collect(),
            pruner: Pruner::new(problem, settings, grid, custom, stop),
            tails: Tails::new(problem),
            evaluator: Evaluator::new(problem),
            stack: Stack::default(),
            inner: Harvest::new(Kind::Inner, settings.merge),
            undecided: Harvest::new(Kind::Undecided, settings.merge),
            given_up: Vec::new(),
            active: Vec::new(),
            influences: vec![0.0; problem.variables().len()],
            slabs: Vec::new(),
            trial: Vec::new(),
            most_boxes: (budget::REGION_INTERVALS / Node::size(problem)).max(2),
            splits: 0,
            stop: stop.clone(),
        }
    }

    /// Searches depth first, and hands back what is left after this many nodes.
    pub(super) fn explore_up_to(
        &mut self,
        nodes: usize,
        mut node: Node,
        outcome: &mut Outcome<State>,
    ) {
        self.visit(&mut node);
        for _ in 1..nodes {
            let held = self.stack.len() + self.inner.len() + self.undecided.len();
            if held > self.most_boxes || self.stop.is_requested() || !self.stack.pop_into(&mut node)
            {
                break;
            }
            self.visit(&mut node);
        }
        outcome.cells.extend(self.stack.drain());
        self.inner.move_to(&mut outcome.tiles);
        self.undecided.move_to(&mut outcome.tiles);
        outcome.tiles.append(&mut self.given_up);
        outcome.splits += std::mem::take(&mut self.splits);
    }

    fn visit(&mut self, node: &mut Node) {
        if self.pruner.prune(node).is_err() {
            return;
        }
        if node.state.running.is_empty() && self.settings.inner_at_any_size {
            return self.accept(node);
        }
        let is_unbounded = node.bounds.iter().any(|side| !side.is_bounded());
        // `Tails` learns from the boxes that it sees. A fresh copy keeps the result the same on any thread.
        if is_unbounded && self.tails.clone().contract(&mut node.bounds).is_err() {
            return;
        }
        self.list_active(node);
        if !node.state.secondary && self.split_around_violators(node) {
            return;
        }
        match self.choose_variable(node) {
            Some((var, cells)) if let Some(reason) = self.blur(node, var, cells) => {
                self.given_up
                    .push(Tile::undecided(node.bounds.clone(), reason));
            }
            Some((var, cells)) => {
                node.state.secondary = node.state.secondary
                    || (self.active.len() <= self.settings.secondary_dimension
                        && self.grid.volume(&node.bounds) <= SECONDARY_VOLUME);
                self.bisect(node, var, cells);
            }
            None => self.finish(node),
        }
    }

    /// Why a box is to be given up, if every sample of it is a blind spot.
    ///
    /// Only a box that is vast or far out is sampled. Any other is soon split down to the precision.
    fn blur(&mut self, node: &Node, var: usize, cells: f64) -> Option<Reason> {
        // An integer side counts as infinitely many cells, however few values it has.
        let vast =
            cells > VAST && (node.bounds[var].width() > VAST || !self.integers.contains(&var));
        let far = || {
            node.bounds
                .iter()
                .any(|side| side.lo() > FAR || side.hi() < -FAR)
        };
        if !(vast || far()) || node.state.running.is_empty() {
            return None;
        }
        let mut reason = Reason::Overflow;
        for index in 0..SAMPLES {
            let mut start = Start::new(index);
            let sides = node.bounds.iter().map(|&side| {
                let x = start.within(side);
                spot(x, SPOT * x.abs(), side).intersect(side)
            });
            let spot: Vec<_> = sides.collect();
            let sights = node
                .state
                .running
                .iter()
                .map(|row| Sight::of(&mut self.evaluator, row, &spot));
            match Sight::of_all(sights) {
                Sight::Clear => return None,
                Sight::Faint => reason = Reason::GivenUp,
                Sight::Underflow | Sight::Overflow => {}
            }
        }
        Some(reason)
    }

    /// The feasibility checker (definition 4.9), for a box with no side left to split.
    fn finish(&mut self, node: &mut Node) {
        // Rounding may just have fixed an integer, at which the constraints have not been tried.
        if !self.integers.is_empty() && self.pruner.prune(node).is_err() {
            return;
        }
        let propagate = self.settings.operators == Operators::Contractors
            && node.state.running.iter().nth(1).is_some();
        if node.state.running.is_empty() {
            self.accept(node);
        } else if !(propagate && self.pruner.refutes(node)) {
            self.undecided.add(&node.bounds);
        }
    }

    /// Files a box on which every constraint holds. It is inner once its integers are fixed.
    fn accept(&mut self, node: &Node) {
        match self
            .integers
            .iter()
            .copied()
            .find(|&var| !node.bounds[var].is_point())
        {
            None => self.inner.add(&node.bounds),
            Some(var) => match self.grid.cells(var, node.bounds[var]) {
                1.0 => self.undecided.add(&node.bounds),
                cells => self.bisect(node, var, cells),
            },
        }
    }

    fn list_active(&mut self, node: &Node) {
        self.active.clear();
        for (var, &side) in node.bounds.iter().enumerate() {
            let runs =
                |&row: &usize| !self.settings.drop_constraints || node.state.running.contains(row);
            let cells = self.grid.cells(var, side);
            if cells > 1.0 && self.tape.rows_of(VarId::new(var)).iter().any(runs) {
                self.active.push((var, cells));
            }
        }
    }

    /// The widest active side, weighted by its influence where linear forms tell it. Sides of
    /// infinitely many cells, unbounded or integer, come first and take turns.
    fn choose_variable(&mut self, node: &Node) -> Option<(usize, f64)> {
        // In the plane, a box that fits the boundary depends on both sides alike.
        let weighted = self.active.len() > 1
            && node.bounds.len() > 2
            && self.active.iter().all(|&(_, cells)| cells < f64::INFINITY)
            && self.pruner.influences(node, &mut self.influences);
        let rank = |&(var, cells): &(usize, f64)| {
            let side = node.bounds[var];
            let tie_break = if side.is_bounded() {
                side.hi() - side.lo()
            } else {
                -side.mig()
            };
            (
                if weighted {
                    cells * self.influences[var]
                } else {
                    cells
                },
                tie_break,
            )
        };
        self.active.iter().copied().reduce(|best, next| {
            if rank(&next) > rank(&best) {
                next
            } else {
                best
            }
        })
    }

    fn bisect(&mut self, node: &Node, var: usize, cells: f64) {
        let [lower, upper] = self.grid.halves(var, node.bounds[var], cells);
        // The finite half goes first, so that a search that is cut short has something to show.
        let halves = if lower.is_bounded() {
            [upper, lower]
        } else {
            [lower, upper]
        };
        for half in halves.into_iter().filter(|half| !half.is_empty()) {
            self.stack.push(node, var, half);
        }
        self.splits += 1;
    }

    /// Cuts off the slabs in which one constraint holds. True if what is left has been queued too;
    /// otherwise the node has become that rest, and is still to be bisected.
    fn split_around_violators(&mut self, node: &mut Node) -> bool {
        let Some((row, left)) = self.choose_slabs(node) else {
            return false;
        };
        let alone = node.state.running.iter().nth(1).is_none();
        self.splits += 1;
        self.slabs
            .sort_unstable_by(|a, b| b.share.total_cmp(&a.share));
        self.slabs.truncate(self.most_boxes);
        for &slab in &self.slabs {
            let side = std::mem::replace(&mut node.bounds[slab.var], slab.side);
            if alone && self.integers.is_empty() {
                self.inner.add(&node.bounds);
            } else {
                self.stack
                    .push(node, slab.var, slab.side)
                    .running
                    .remove(row);
            }
            node.bounds[slab.var] = slab.remainder(side);
        }
        // Other constraints may have slabs to offer in the rest. Requiring progress ensures an end.
        if (!alone && left < 0.9) || !self.integers.is_empty() {
            self.stack.push(node, 0, node.bounds[0]);
            return true;
        }
        self.list_active(node);
        false
    }

    /// The constraint whose slabs leave the smallest share of the box, and that share.
    fn choose_slabs(&mut self, node: &Node) -> Option<(usize, f64)> {
        let candidates = match self.settings.split_around {
            Around::None => return None,
            _ if self.active.is_empty() => return None,
            Around::First => 1,
            Around::Best => usize::MAX,
        };
        let mut best = None;
        for row in node.state.running.iter().take(candidates) {
            self.trial.clear();
            for (var, &violators) in self.tape.rows()[row]
                .variables()
                .iter()
                .zip(self.pruner.violators(row))
            {
                let (var, side) = (var.index(), node.bounds[var.index()]);
                if violators != side {
                    let worth_it = |slab: &Slab| {
                        slab.share >= self.settings.fragmentation_ratio
                            && self.pruner.may_cut(var, side, slab.share)
                    };
                    self.trial
                        .extend(Slab::beside(var, side, violators).filter(worth_it));
                }
            }
            let left = share_left(&self.trial);
            if left < best.map_or(1.0, |(_, least)| least) {
                best = Some((row, left));
                std::mem::swap(&mut self.slabs, &mut self.trial);
            }
        }
        best
    }
}
