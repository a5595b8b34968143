//! The result of a search.

use std::time::Duration;

use crate::{Kind, Precision, Quantifiers, Tile};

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
}

impl std::ops::Add for Stats {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(
            self.splits.saturating_add(other.splits),
            self.elapsed.saturating_add(other.elapsed),
        )
    }
}

/// Boxes that together hold every solution, however the search ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Paving {
    status: Status,
    tiles: Vec<Tile>,
    stats: Stats,
    precision: Option<Precision>,
    quantifiers: Option<Quantifiers>,
}

impl Paving {
    /// A paving from stored parts. Nothing is checked.
    pub fn new(status: Status, tiles: Vec<Tile>, stats: Stats) -> Self {
        Self {
            status,
            tiles,
            stats,
            precision: None,
            quantifiers: None,
        }
    }

    /// States the [precision](Self::precision). Nothing is checked.
    #[must_use]
    pub fn with_precision(self, precision: Option<Precision>) -> Self {
        Self { precision, ..self }
    }

    /// States the [quantifiers](Self::quantifiers), [spelled out](crate::Roles::quantifiers).
    /// Nothing is checked.
    #[must_use]
    pub fn with_quantifiers(self, quantifiers: Option<Quantifiers>) -> Self {
        Self {
            quantifiers,
            ..self
        }
    }

    /// The question that the boxes answer, unless they cover the solutions of the whole problem.
    ///
    /// The boxes then have a side for each projected variable, and cover the set that was asked for.
    pub fn quantifiers(&self) -> Option<&Quantifiers> {
        self.quantifiers.as_ref()
    }

    /// The precision to which every undecided box was searched, if that is known. It is not known
    /// for a region, curve or surface that was covered at its default precision.
    ///
    /// Undecided boxes can be wider than this, since they are merged, or given up.
    pub fn precision(&self) -> Option<&Precision> {
        self.precision.as_ref()
    }

    /// Whether there are undecided boxes that are not known to have been searched this finely.
    pub fn is_coarser_than(&self, asked: &Precision) -> bool {
        self.of_kind(Kind::Undecided).next().is_some_and(|tile| {
            self.precision()
                .is_none_or(|reached| asked.is_finer_than(reached, tile.bounds().len()))
        })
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

    /// The boxes, without a copy.
    pub fn into_tiles(self) -> Vec<Tile> {
        self.tiles
    }

    /// The boxes of one kind.
    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().filter(move |tile| tile.kind() == kind)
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
