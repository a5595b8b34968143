//! From the boxes that the threads found to the boxes that are reported.

use boxwood_cluster::components_within;
use boxwood_interval::Interval;

use crate::ledger::Ledger;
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
    /// Tidying this many boxes takes a few tenths of a second.
    const MANY: usize = 200_000;

    pub(crate) fn of(tiles: &[Tile]) -> Self {
        if tiles.len() > Self::MANY && tiles.iter().any(|tile| tile.kind == Kind::Pending) {
            Self::Rough
        } else {
            Self::Tidy
        }
    }
}

/// Replaces undecided boxes that lie within `gaps` of each other by their hull.
///
/// A multiple root or a pole leaves a cloud of boxes, with holes where rounding happened to help.
pub(crate) fn merge_undecided(tiles: &mut Vec<Tile>, gaps: &[f64]) {
    let undecided: Vec<Tile> = tiles
        .extract_if(.., |tile| tile.kind == Kind::Undecided)
        .collect();
    match components_within(&undecided, gaps) {
        Ok(clouds) => tiles.extend(
            clouds
                .iter()
                .map(|cloud| Tile::new(Kind::Undecided, cloud.hull().to_vec())),
        ),
        Err(_) => tiles.extend(undecided),
    }
}

/// Merges wide undecided boxes across gaps that are small beside both their widths and their
/// distances from the origin, unless their hull would cover a root.
///
/// Pruning nibbles at the ends of each box in a stretch that is given up, so they do not touch.
pub(crate) fn bridge_undecided(tiles: &mut Vec<Tile>, ledger: &Ledger) {
    let undecided: Vec<Tile> = tiles
        .extract_if(.., |tile| tile.kind == Kind::Undecided)
        .collect();
    let pad = |side: &Interval| side.inflate(0.5 * side.width().min(side.mig()));
    let padded = undecided
        .iter()
        .map(|tile| tile.bounds.iter().map(pad).collect());
    let padded: Vec<Vec<Interval>> = padded.collect();
    let gaps = vec![0.0; padded.first().map_or(0, Vec::len)];
    let Ok(clouds) = components_within(&padded, &gaps) else {
        return tiles.extend(undecided);
    };
    for cloud in clouds.iter() {
        let members = || cloud.members().iter().map(|&index| &undecided[index]);
        let mut hull = vec![Interval::EMPTY; gaps.len()];
        for tile in members() {
            hull.iter_mut()
                .zip(&tile.bounds)
                .for_each(|(all, &side)| *all = all.hull(side));
        }
        if ledger.meets(&hull) {
            tiles.extend(members().cloned());
        } else {
            tiles.push(Tile::new(Kind::Undecided, hull));
        }
    }
}
