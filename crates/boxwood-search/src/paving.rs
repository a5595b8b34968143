//! The result of a search.

use std::fmt;
use std::time::Duration;

use boxwood_dag::VarId;
use boxwood_interval::Interval;

/// What is proved of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It holds exactly one solution, which no other `Solution` box holds.
    Solution,
    /// For each value of its [parameters](Tile::parameters), it holds exactly one solution.
    Manifold,
    /// Every point is a solution, faces included.
    Inner,
    /// Nothing. [`Tile::reason`] says why.
    Undecided,
    /// Nothing. The search stopped before finishing it.
    Pending,
}

impl Kind {
    /// Every kind, in the order of a paving.
    pub const ALL: &[Self] = &[
        Self::Solution,
        Self::Manifold,
        Self::Inner,
        Self::Undecided,
        Self::Pending,
    ];

    /// The kind's name in reports and result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solution => "solution",
            Self::Manifold => "manifold",
            Self::Inner => "inner",
            Self::Undecided => "undecided",
            Self::Pending => "pending",
        }
    }
}

/// Why a box is [undecided](Kind::Undecided).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// It was split down to the precision asked for, or as far as doubles allow.
    Precision,
    /// It surrounds a multiple root, a kink, a pole or a jump, where no proof applies.
    Singular,
    /// Its values are too large or too small for doubles.
    Overflow,
    /// It is wider than the precision, but splitting it would yield only more undecided boxes.
    GivenUp,
}

impl Reason {
    /// Every reason.
    pub const ALL: &[Self] = &[
        Self::Precision,
        Self::Singular,
        Self::Overflow,
        Self::GivenUp,
    ];

    /// The reason's name in result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Precision => "precision",
            Self::Singular => "singular",
            Self::Overflow => "overflow",
            Self::GivenUp => "given-up",
        }
    }

    /// What a user might try, in one sentence.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Precision => "Try a finer precision, or move any bound that a root lies on.",
            Self::Singular => {
                "Try factoring out a repeated root, or bounding the variables away from the spot."
            }
            Self::Overflow => "Try tighter bounds, other units, or the logarithm of both sides.",
            Self::GivenUp => {
                "Try tighter bounds or narrower interval constants, and check that the equations are independent."
            }
        }
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// No box is pending.
    Complete,
    /// The time ran out.
    Timeout,
    /// A stop was requested, or the search was still under way.
    Interrupted,
    /// The limit on solutions or on boxes was reached.
    Limit,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = &[
        Self::Complete,
        Self::Timeout,
        Self::Interrupted,
        Self::Limit,
    ];

    /// The status's name in reports and result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete => "complete",
            Self::Timeout => "timeout",
            Self::Interrupted => "interrupted",
            Self::Limit => "limit",
        }
    }
}

/// A box, with what is proved of it. Its [reason](Self::reason) proves nothing, and is not compared.
#[derive(Clone, Debug)]
pub struct Tile {
    pub(crate) kind: Kind,
    pub(crate) bounds: Vec<Interval>,
    parameters: Box<[VarId]>,
    pub(crate) reason: Option<Reason>,
}

impl Tile {
    /// A box with no parameters.
    pub fn new(kind: Kind, bounds: Vec<Interval>) -> Self {
        Self::of(kind, None, bounds)
    }

    pub(crate) fn of(kind: Kind, reason: Option<Reason>, bounds: Vec<Interval>) -> Self {
        Self {
            kind,
            bounds,
            parameters: Box::default(),
            reason,
        }
    }

    /// A [manifold](Kind::Manifold) box.
    pub fn manifold(bounds: Vec<Interval>, parameters: Vec<VarId>) -> Self {
        Self {
            kind: Kind::Manifold,
            bounds,
            parameters: parameters.into(),
            reason: None,
        }
    }

    /// An [undecided](Kind::Undecided) box.
    pub fn undecided(bounds: Vec<Interval>, reason: Reason) -> Self {
        Self::of(Kind::Undecided, Some(reason), bounds)
    }

    /// Why the box is undecided. A search gives a reason for each such box, and for no other kind.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// What is proved.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// One side per variable.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// The free variables of a manifold box; none for other kinds.
    pub fn parameters(&self) -> &[VarId] {
        &self.parameters
    }
}

impl PartialEq for Tile {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, &self.bounds, &self.parameters)
            == (other.kind, &other.bounds, &other.parameters)
    }
}

impl AsRef<[Interval]> for Tile {
    fn as_ref(&self) -> &[Interval] {
        &self.bounds
    }
}

impl std::ops::Index<VarId> for Tile {
    type Output = Interval;
    fn index(&self, var: VarId) -> &Interval {
        &self.bounds[var.index()]
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, side) in self.bounds.iter().enumerate() {
            f.write_str(if position == 0 { "" } else { " × " })?;
            side.fmt(f)?;
        }
        Ok(())
    }
}

/// What a search cost. A resumed search counts on from the earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stats {
    splits: u64,
    elapsed: Duration,
}

impl Stats {
    /// The cost of a stored search.
    pub fn new(splits: u64, elapsed: Duration) -> Self {
        Self { splits, elapsed }
    }

    /// How many times a box was split.
    pub fn splits(&self) -> u64 {
        self.splits
    }

    /// Wall-clock time.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self::new(
            self.splits.saturating_add(other.splits),
            self.elapsed.saturating_add(other.elapsed),
        )
    }
}

/// Boxes that together hold every solution, however the search ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Paving {
    pub(crate) status: Status,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) stats: Stats,
}

impl Paving {
    /// A paving from stored parts. Nothing is checked.
    pub fn new(status: Status, tiles: Vec<Tile>, stats: Stats) -> Self {
        Self {
            status,
            tiles,
            stats,
        }
    }

    /// How the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Every box. A search orders them by kind, then by position. One that stops early with over
    /// 200,000 boxes neither merges them nor orders any but the solutions by position.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The boxes of one kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().filter(move |tile| tile.kind == kind)
    }

    /// The boxes that hold exactly one solution each.
    pub fn solutions(&self) -> impl Iterator<Item = &Tile> {
        self.of_kind(Kind::Solution)
    }

    /// What the search cost.
    pub fn stats(&self) -> Stats {
        self.stats
    }
}
