//! The result of an optimisation.

use std::time::Duration;

use boxwood_dag::Sense;
use boxwood_interval::Interval;

use crate::{Kind, Stats, Status, Tile};

/// What an optimisation is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Accuracy {
    rel_gap: f64,
    abs_gap: f64,
    equation_tolerance: f64,
    minimizers: bool,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self::new()
    }
}

impl Accuracy {
    /// A relative gap of 10⁻⁶ or an absolute one of 10⁻⁸, exact equations, and one point.
    pub fn new() -> Self {
        Self {
            rel_gap: 1e-6,
            abs_gap: 1e-8,
            equation_tolerance: 0.0,
            minimizers: false,
        }
    }

    /// The bounds may differ by this share of the point's bound. It must be below 1.
    #[must_use]
    pub fn with_rel_gap(self, rel_gap: f64) -> Self {
        Self { rel_gap, ..self }
    }

    /// The bounds may differ by this much.
    #[must_use]
    pub fn with_abs_gap(self, abs_gap: f64) -> Self {
        Self { abs_gap, ..self }
    }

    /// Changes the problem: the two sides of each equation may differ by this much.
    #[must_use]
    pub fn with_equation_tolerance(self, equation_tolerance: f64) -> Self {
        Self {
            equation_tolerance,
            ..self
        }
    }

    /// Whether to enclose every point at which the optimum is attained.
    #[must_use]
    pub fn with_minimizers(self, minimizers: bool) -> Self {
        Self { minimizers, ..self }
    }

    /// See [`with_rel_gap`](Self::with_rel_gap).
    pub fn rel_gap(&self) -> f64 {
        self.rel_gap
    }

    /// See [`with_abs_gap`](Self::with_abs_gap).
    pub fn abs_gap(&self) -> f64 {
        self.abs_gap
    }

    /// Zero if equations hold exactly.
    pub fn equation_tolerance(&self) -> f64 {
        self.equation_tolerance
    }

    /// See [`with_minimizers`](Self::with_minimizers).
    pub fn minimizers(&self) -> bool {
        self.minimizers
    }

    /// The least lower bound on a minimum that closes the gap to this upper bound, rounded up.
    pub fn closing_bound(&self, upper: f64) -> f64 {
        if !upper.is_finite() {
            return upper;
        }
        // The slight shortfall keeps the gap closed for a reader who takes the decimals as exact.
        let gap = self.abs_gap.max(self.rel_gap * upper.abs()) * (1.0 - 1e-6);
        (Interval::point(upper) - gap).hi().min(upper)
    }
}

/// An enclosure of the optimum at one moment of a run, in the objective's own sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    lower: f64,
    upper: f64,
    stats: Stats,
}

impl Bounds {
    /// Bounds from stored parts. Nothing is checked.
    pub fn new(lower: f64, upper: f64, stats: Stats) -> Self {
        Self {
            lower,
            upper,
            stats,
        }
    }

    /// The optimum is at least this.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// The optimum is at most this.
    pub fn upper(&self) -> f64 {
        self.upper
    }

    /// The distance between the bounds. It is zero if both are the same infinity.
    pub fn gap(&self) -> f64 {
        if self.lower == self.upper {
            0.0
        } else {
            self.upper - self.lower
        }
    }

    /// What the run had cost by then.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    /// The time that the run had taken by then.
    pub fn elapsed(&self) -> Duration {
        self.stats.elapsed()
    }

    /// The bounds on the objective if these are on its cost, and the other way round.
    #[must_use]
    pub fn in_sense(self, sense: Sense) -> Self {
        match sense {
            Sense::Minimize => self,
            Sense::Maximize => Self::new(0.0 - self.upper, 0.0 - self.lower, self.stats),
        }
    }
}

/// A proved enclosure of a minimum or a maximum, however the search ended.
///
/// The minimum is the infimum of the objective over the solutions at which it is defined. It is `+∞`
/// if there are none, and a maximum is then `-∞`.
#[derive(Clone, Debug, PartialEq)]
pub struct Optimum {
    sense: Sense,
    accuracy: Accuracy,
    status: Status,
    bounds: Bounds,
    point: Option<Vec<Interval>>,
    tiles: Vec<Tile>,
    history: Vec<Bounds>,
}

impl Optimum {
    /// Every kind of box that an optimum has, in its order.
    pub const KINDS: &[Kind] = &[Kind::Minimizer, Kind::Undecided, Kind::Pending];

    /// An optimum from stored parts, with no point, boxes or history. Nothing is checked.
    pub fn new(sense: Sense, accuracy: Accuracy, status: Status, bounds: Bounds) -> Self {
        Self {
            sense,
            accuracy,
            status,
            bounds,
            point: None,
            tiles: Vec::new(),
            history: Vec::new(),
        }
    }

    /// States the [point](Self::point).
    #[must_use]
    pub fn with_point(self, point: Option<Vec<Interval>>) -> Self {
        Self { point, ..self }
    }

    /// States the [boxes](Self::tiles).
    #[must_use]
    pub fn with_tiles(self, tiles: Vec<Tile>) -> Self {
        Self { tiles, ..self }
    }

    /// States the [history](Self::history).
    #[must_use]
    pub fn with_history(self, history: Vec<Bounds>) -> Self {
        Self { history, ..self }
    }

    /// Whether this is a minimum or a maximum.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// What was asked for.
    pub fn accuracy(&self) -> Accuracy {
        self.accuracy
    }

    /// How the search ended. A complete one may leave the gap [open](Self::is_closed).
    pub fn status(&self) -> Status {
        self.status
    }

    /// The final bounds, with what they cost.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The optimum is at least this.
    pub fn lower(&self) -> f64 {
        self.bounds.lower
    }

    /// The optimum is at most this.
    pub fn upper(&self) -> f64 {
        self.bounds.upper
    }

    /// Whether the bounds are as close as was asked for.
    pub fn is_closed(&self) -> bool {
        let cost = self.bounds.in_sense(self.sense);
        cost.lower >= self.accuracy.closing_bound(cost.upper)
    }

    /// Whether it is proved that the objective is defined at no solution.
    pub fn is_infeasible(&self) -> bool {
        self.bounds.in_sense(self.sense).lower == f64::INFINITY
    }

    /// A box that holds a solution whose objective lies within the bounds, if one was proved.
    pub fn point(&self) -> Option<&[Interval]> {
        self.point.as_deref()
    }

    /// If the optimum beats the point by more than the gap, it is that of the pending and undecided boxes.
    /// If [minimisers](Accuracy::minimizers) were asked for, all the boxes together hold each one.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The boxes of one kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().filter(move |tile| tile.kind() == kind)
    }

    /// The bounds at some moments of the run, in order. The last are the final ones.
    pub fn history(&self) -> &[Bounds] {
        &self.history
    }

    /// What the search cost.
    pub fn stats(&self) -> Stats {
        self.bounds.stats
    }
}
