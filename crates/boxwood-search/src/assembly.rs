//! From the boxes that the threads found to the boxes that are reported.

use boxwood_contract::budget;

use crate::{Kind, Tile};

/// How much work goes into a result's looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finish {
    /// Boxes are merged, and ordered by position.
    Tidy,
    /// Boxes stay as they were found, since tidying so many would hold up a stop.
    Rough,
}

impl Finish {
    pub(crate) fn of(tiles: &[Tile]) -> Self {
        if tiles.len() > budget::TIDIED_BOXES
            && tiles.iter().any(|tile| tile.kind() == Kind::Pending)
        {
            Self::Rough
        } else {
            Self::Tidy
        }
    }
}
