//! Searches for the regions that inequalities define (Vu 2005, chapter 4).

mod box_splitting;
mod grid;
mod harvest;
mod linear_form;
mod method;
mod node;
mod outline;
mod paver;
mod pruner;
mod reviser;
mod scaling;
pub mod separation;
mod slivers;
#[cfg(test)]
mod tests;

use std::time::Instant;

use boxwood_cluster::merge_aligned;
use boxwood_contract::{Contractor, Stop};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::assembly::Finish;
use crate::engine::{self, Search};
use crate::ledger::{Claim, Ledger};
use crate::precision::Resolution;
use crate::{Control, Kind, Paving, Precision, SearchError, Tile};
pub(crate) use grid::Grid;
pub use method::RegionMethod;
use method::{Around, Settings};
use node::Node;
pub(crate) use outline::outline;
use paver::Paver;
pub(crate) use scaling::manifold_grid;

/// Covers a solution region with [inner](Kind::Inner) boxes, and its boundary with
/// [undecided](Kind::Undecided) ones.
///
/// A [`RegionMethod`] gives the defaults for the other settings. Equations are allowed, but no root
/// is proved. The result of a complete run is the same on any number of threads, unless it is
/// [given a contractor](Self::run_with) that adapts as it goes.
///
/// ```
/// use boxwood_dag::Problem;
/// use boxwood_search::{Control, Kind, Precision, RegionMethod, RegionSearch};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -2.0..=2.0)?;
/// let y = problem.var("y", -2.0..=2.0)?;
/// problem.require((x.sqr() + y.sqr()).at_most(1.0));
///
/// let search = RegionSearch::new(RegionMethod::Uca6Plus).precision(Precision::absolute(0.01));
/// let disc = search.run(&problem, Control::new())?;
/// let area = boxwood_cluster::volume(disc.of_kind(Kind::Inner));
/// assert!(3.0 < area.lo() && area.hi() < std::f64::consts::PI);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct RegionSearch {
    settings: Settings,
    precision: Option<Precision>,
}

impl Default for RegionSearch {
    fn default() -> Self {
        Self::new(RegionMethod::default())
    }
}

impl RegionSearch {
    /// The method with its usual settings.
    pub fn new(method: RegionMethod) -> Self {
        Self {
            settings: method.settings(),
            precision: None,
        }
    }

    /// How narrow the boundary is made.
    ///
    /// By default the region is located first, and its hull is divided into 1,000 cells on each of two
    /// axes, 91 on each of three, and so on. On an unbounded axis they grow with the distance.
    #[must_use]
    pub fn precision(self, precision: Precision) -> Self {
        Self {
            precision: Some(precision),
            ..self
        }
    }

    /// Whether a box is split around a complementary box where possible, rather than always bisected.
    #[must_use]
    pub fn box_splitting(mut self, enabled: bool) -> Self {
        self.settings.split_around = match self.settings.split_around {
            _ if !enabled => Around::None,
            Around::None => Around::Best,
            around => around,
        };
        self
    }

    /// Box splitting cuts off only slabs of at least this share of their side (0.25). A smaller ratio
    /// proves more of the region, with more boxes. It is taken to be at least 0.001.
    #[must_use]
    pub fn fragmentation_ratio(mut self, ratio: f64) -> Self {
        self.settings.fragmentation_ratio = ratio.max(1e-3);
        self
    }

    /// Whether complementary boxing starts from the parent's complementary boxes.
    #[must_use]
    pub fn memorise(mut self, enabled: bool) -> Self {
        self.settings.memorise = enabled;
        self
    }

    /// Whether the operators leave a side alone once it is within the precision.
    #[must_use]
    pub fn restricted_dimensional(mut self, enabled: bool) -> Self {
        self.settings.restricted = enabled;
        self
    }

    /// The thesis's D_stop. A box with at most this many sides left to split goes to the secondary
    /// solver, which lays a grid on it and sorts the cells without contracting them. Zero turns it off.
    #[must_use]
    pub fn secondary_dimension(mut self, dimension: usize) -> Self {
        self.settings.secondary_dimension = dimension;
        self
    }

    /// Whether affine arithmetic sharpens the operators on constraints that repeat a variable.
    #[must_use]
    pub fn affine(mut self, enabled: bool) -> Self {
        self.settings.affine = enabled;
        self
    }

    /// Whether aligned boxes of one kind are merged (they are).
    #[must_use]
    pub fn merge(mut self, enabled: bool) -> Self {
        self.settings.merge = enabled;
        self
    }

    /// Runs the search.
    ///
    /// # Errors
    /// If the problem, the precision or a starting box is malformed.
    pub fn run(&self, problem: &Problem, control: Control) -> Result<Paving, SearchError> {
        self.start(problem, control, &|| None)
    }

    /// Runs the search with another domain reduction operator, made once on each thread.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn run_with<'a, C: Contractor + 'a>(
        &self,
        problem: &Problem,
        control: Control,
        contractor: impl Fn() -> C + Sync,
    ) -> Result<Paving, SearchError> {
        self.start(problem, control, &|| Some(contractor().boxed()))
    }

    fn start(
        &self,
        problem: &Problem,
        mut control: Control,
        custom: &Custom,
    ) -> Result<Paving, SearchError> {
        let started = Instant::now();
        problem.validate()?;
        let (hull, grid) = match &self.precision {
            Some(precision) => {
                let logarithmic = vec![None; problem.variables().len()];
                (
                    Some(problem.domain()),
                    Grid {
                        resolution: Resolution::new(precision, problem)?,
                        logarithmic,
                    },
                )
            }
            None => scaling::scaled_grid(problem)?,
        };
        control.precision = self.precision.clone();
        control.timeout =
            (control.timeout).map(|timeout| timeout.saturating_sub(started.elapsed()));
        engine::run(
            problem,
            &Run {
                problem,
                settings: self.settings,
                grid: &grid,
                hull,
                custom,
            },
            control,
        )
    }
}

type Custom<'f, 'c> = dyn Fn() -> Option<Box<dyn Contractor + 'c>> + Sync + 'f;

struct Run<'a, 'c> {
    problem: &'a Problem,
    settings: Settings,
    grid: &'a Grid,
    /// A box that holds every solution, unless there is none.
    hull: Option<Vec<Interval>>,
    custom: &'a Custom<'a, 'c>,
}

impl<'a, 'c: 'a> Search for Run<'a, 'c> {
    type Explorer = Paver<'a>;

    fn explorer(&self, stop: &Stop) -> Paver<'a> {
        Paver::new(
            self.problem,
            self.settings,
            self.grid,
            (self.custom)(),
            stop,
        )
    }

    fn seed(&self, mut bounds: Vec<Interval>, cells: &mut Vec<Node>, _: &mut Vec<Tile>) {
        let Some(hull) = &self.hull else { return };
        bounds
            .iter_mut()
            .zip(hull)
            .for_each(|(side, &hull)| *side = side.intersect(hull));
        if !bounds.iter().any(|side| side.is_empty()) {
            cells.push(Node::root(self.problem, self.settings, bounds));
        }
    }

    fn assemble(&self, mut tiles: Vec<Tile>, ledger: &Ledger, finish: Finish) -> Vec<Tile> {
        if self.settings.merge && finish == Finish::Tidy {
            merge(&mut tiles);
        }
        slivers::separate_slivers(self.problem, &mut tiles);
        tiles.extend(ledger.claims().iter().map(Claim::tile));
        tiles
    }
}

/// Merges the aligned inner boxes, and the aligned undecided ones that have the same reason. A
/// witness serves only its own box.
pub(crate) fn merge(tiles: &mut Vec<Tile>) {
    let is_merged = |tile: &&Tile| {
        matches!(tile.kind(), Kind::Inner | Kind::Undecided) && tile.witnesses().is_empty()
    };
    let mut merged = Vec::new();
    while let Some((kind, reason)) = tiles
        .iter()
        .find(is_merged)
        .map(|tile| (tile.kind(), tile.reason()))
    {
        let alike = tiles.extract_if(.., |tile| {
            (tile.kind(), tile.reason()) == (kind, reason) && tile.witnesses().is_empty()
        });
        let boxes = merge_aligned(&alike.collect::<Vec<_>>());
        let boxes = boxes
            .expect("the tiles of a paving have one dimension")
            .into_iter();
        merged.extend(boxes.map(|bounds| match reason {
            Some(reason) => Tile::undecided(bounds, reason),
            None => Tile::new(kind, bounds),
        }));
    }
    merged.append(tiles);
    *tiles = merged;
}
