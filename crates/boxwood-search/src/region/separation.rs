//! Paves a set that is known only through a separator (Jaulin and Desrochers 2014).
//!
//! This is the interface between this crate and `boxwood-sets`, and is not a stable one.

use std::collections::VecDeque;
use std::time::Instant;

use boxwood_contract::Stop;
use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_result::Witness;

use super::box_splitting::Slab;
use super::grid::Grid;
pub use super::linear_form::{Lineariser, Term};
pub use super::reviser::{Reviser, Truth};
use super::{merge, scaling, slivers};
use crate::assembly::Finish;
use crate::engine::{self, Search};
use crate::ledger::Ledger;
use crate::pool::{Cell, Explorer, Outcome};
use crate::precision::Resolution;
use crate::{Control, Kind, Paving, Precision, Quantifiers, Reason, SearchError, Tile};

/// As for a region, but fewer, since each box is a search of its own.
const FACE_BITS: f64 = 9.0;
const SURVEY_ROUNDS: usize = 32;
const SURVEY_BOXES: usize = 128;

/// An inner slab is cut off a box that will be split only if it has this share of its side.
const SLAB: f64 = 0.25;
/// The same for a box that is within the precision.
const LAST_SLAB: f64 = 0.05;

/// Sorts the points of a box into members of a set and strangers to it.
pub trait Separator {
    /// What is known about a box, and so about each of its parts.
    type Memory: Clone + Send;

    /// Separates a box that lies within the one of which `memory` tells, and updates that.
    fn separate(&mut self, visit: Visit, memory: &mut Self::Memory, result: &mut Separation);

    /// The witnesses of a part of the box last separated that has no point in common with its strangers.
    fn witnesses(&self, memory: &Self::Memory, inner: &[Interval]) -> Vec<Witness>;
}

/// A box to be separated.
#[derive(Clone, Copy, Debug)]
pub struct Visit<'a> {
    /// Its sides.
    pub bounds: &'a [Interval],
    /// For each side, the scale of the errors that matter: half its width, or half a cell's.
    pub radii: &'a [f64],
    /// Whether it is within the precision, so that there will be no better chance.
    pub is_last: bool,
}

/// Two parts of a box, which together cover it. A part with an empty side is empty.
#[derive(Clone, Debug, Default)]
pub struct Separation {
    /// Holds each point of the box that is in the set.
    pub members: Vec<Interval>,
    /// Holds each point of the box that is not.
    pub strangers: Vec<Interval>,
}

fn is_void(sides: &[Interval]) -> bool {
    sides.iter().any(|side| side.is_empty())
}

/// Paves a set within the domain of `space`. `blank` is the memory that knows nothing.
///
/// # Errors
/// If the precision or a starting box is malformed.
pub fn pave_set<S: Separator<Memory: Sync>>(
    space: &Problem,
    quantifiers: Option<Quantifiers>,
    precision: Option<Precision>,
    mut control: Control,
    blank: S::Memory,
    separator: impl Fn(&Stop) -> S + Sync,
) -> Result<Paving, SearchError> {
    let started = Instant::now();
    let (hull, grid) = if let Some(precision) = &precision {
        let grid = Grid {
            resolution: Resolution::new(precision, space)?,
            logarithmic: vec![None; space.variables().len()],
        };
        (Some(space.domain()), grid)
    } else {
        let is_late = || {
            control
                .timeout
                .is_some_and(|limit| started.elapsed() >= limit)
        };
        let hull = scaling::close_in(space, SURVEY_ROUNDS, |hull, grid| {
            let mut paver = SetPaver::new(grid, separator(&control.stop));
            let mut outcome = Outcome::default();
            let mut waiting = VecDeque::from([Cell {
                bounds: hull.to_vec(),
                state: blank.clone(),
            }]);
            for _ in (0..SURVEY_BOXES).take_while(|_| !is_late() && !control.stop.is_requested()) {
                let Some(cell) = waiting.pop_front() else {
                    break;
                };
                paver.explore(cell, &mut outcome);
                waiting.extend(outcome.cells.drain(..));
            }
            outcome.cells.extend(waiting);
            outcome
        })?;
        let sides = hull.clone().unwrap_or_else(|| space.domain());
        (hull, scaling::grid_for(space, &sides, |_| true, FACE_BITS)?)
    };
    (control.precision, control.quantifiers) = (precision, quantifiers);
    control.timeout = (control.timeout).map(|limit| limit.saturating_sub(started.elapsed()));
    let run = Run {
        space,
        grid: &grid,
        hull,
        blank,
        separator: &separator,
    };
    engine::run(space, &run, control)
}

struct Run<'a, S: Separator> {
    space: &'a Problem,
    grid: &'a Grid,
    /// A box that holds the set, unless that is empty.
    hull: Option<Vec<Interval>>,
    blank: S::Memory,
    separator: &'a (dyn Fn(&Stop) -> S + Sync),
}

impl<'a, S: Separator<Memory: Sync>> Search for Run<'a, S> {
    type Explorer = SetPaver<'a, S>;

    fn explorer(&self, stop: &Stop) -> Self::Explorer {
        SetPaver::new(self.grid, (self.separator)(stop))
    }

    fn seed(&self, mut bounds: Vec<Interval>, cells: &mut Vec<Cell<S::Memory>>, _: &mut Vec<Tile>) {
        let Some(hull) = &self.hull else { return };
        for (side, &hull) in bounds.iter_mut().zip(hull) {
            *side = side.intersect(hull);
        }
        if !is_void(&bounds) {
            let state = self.blank.clone();
            cells.push(Cell { bounds, state });
        }
    }

    fn assemble(&self, mut tiles: Vec<Tile>, _: &Ledger, finish: Finish) -> Vec<Tile> {
        if finish == Finish::Tidy {
            merge(&mut tiles);
        }
        slivers::separate_slivers(self.space, &mut tiles);
        tiles
    }
}

struct SetPaver<'a, S> {
    grid: &'a Grid,
    separator: S,
    radii: Vec<f64>,
    parts: Separation,
}

impl<'a, S: Separator> SetPaver<'a, S> {
    fn new(grid: &'a Grid, separator: S) -> Self {
        Self {
            grid,
            separator,
            radii: Vec::new(),
            parts: Separation::default(),
        }
    }

    /// The side with the most cells, and their number, unless none is to be split.
    fn widest(&self, bounds: &[Interval]) -> Option<(usize, f64)> {
        let cells = |var: usize| (var, self.grid.cells(var, bounds[var]));
        // Sides of infinitely many cells take turns.
        let rank = |&(var, cells): &(usize, f64)| (cells, -bounds[var].mig());
        let sides = (0..bounds.len()).map(cells).filter(|side| side.1 > 1.0);
        sides.reduce(|best, next| {
            if rank(&next) > rank(&best) {
                next
            } else {
                best
            }
        })
    }

    fn inner(&self, bounds: Vec<Interval>, memory: &S::Memory) -> Tile {
        let witnesses = self.separator.witnesses(memory, &bounds);
        Tile::new(Kind::Inner, bounds).with_witnesses(witnesses)
    }

    /// Files the parts of the box that lie beside its strangers. False if nothing is left.
    fn cut_off_slabs(&self, cell: &mut Cell<S::Memory>, tiles: &mut Vec<Tile>) -> bool {
        let (bounds, strangers) = (&mut cell.bounds, &self.parts.strangers);
        if (bounds.iter().zip(strangers)).any(|(side, &other)| !side.intersects(other)) {
            tiles.push(self.inner(std::mem::take(bounds), &cell.state));
            return false;
        }
        let least = self.widest(bounds).map_or(LAST_SLAB, |_| SLAB);
        for (var, &doubtful) in strangers.iter().enumerate() {
            let slabs = Slab::beside(var, bounds[var], doubtful);
            for slab in slabs.filter(|slab| slab.share >= least) {
                let side = std::mem::replace(&mut bounds[var], slab.side);
                tiles.push(self.inner(bounds.clone(), &cell.state));
                bounds[var] = slab.remainder(side);
            }
        }
        true
    }
}

impl<S: Separator> Explorer for SetPaver<'_, S> {
    type State = S::Memory;

    fn explore(&mut self, mut cell: Cell<S::Memory>, outcome: &mut Outcome<S::Memory>) {
        let resolution = &self.grid.resolution;
        let is_last = self.widest(&cell.bounds).is_none();
        self.radii.clear();
        self.radii
            .extend(cell.bounds.iter().enumerate().map(|(var, &side)| {
                0.5 * (side.hi() - side.lo()).max(resolution.tolerance(var, side))
            }));
        let visit = Visit {
            bounds: &cell.bounds,
            radii: &self.radii,
            is_last,
        };
        self.separator
            .separate(visit, &mut cell.state, &mut self.parts);

        let mut has_open_integer = false;
        for (var, side) in cell.bounds.iter_mut().enumerate() {
            *side = side.intersect(self.parts.members[var]);
            if resolution.is_integer(var) {
                *side = Interval::new(side.lo().ceil(), side.hi().floor());
                has_open_integer |= !side.is_point();
            }
        }
        // A box is inner only once its integers are fixed.
        if is_void(&cell.bounds)
            || !(has_open_integer || self.cut_off_slabs(&mut cell, &mut outcome.tiles))
        {
            return;
        }
        match self.widest(&cell.bounds) {
            Some((var, cells)) => {
                let [lower, upper] = self.grid.halves(var, cell.bounds[var], cells);
                // The finite half goes first, so that a search that is cut short has something to show.
                let (first, second) = if lower.is_bounded() {
                    (lower, upper)
                } else {
                    (upper, lower)
                };
                for (mut part, half) in [(cell.clone(), second), (cell, first)] {
                    part.bounds[var] = half;
                    outcome.cells.extend((!half.is_empty()).then_some(part));
                }
                outcome.splits += 1;
            }
            None if is_last => {
                (outcome.tiles).push(Tile::undecided(cell.bounds, Reason::Precision))
            }
            None => outcome.cells.push(cell),
        }
    }
}
