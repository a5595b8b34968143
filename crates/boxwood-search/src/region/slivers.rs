//! Keeps inner boxes within a domain whose bounds are not doubles.
//!
//! The search covers the domain's outer enclosure. Between that and the inner enclosure lies a
//! sliver, mostly one ulp thick, of which nobody knows how much belongs to the domain.

use boxwood_cluster::{components, merge_aligned};
use boxwood_contract::budget;
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::{Kind, Reason, Tile};

/// Cuts the slivers off the finished tiles, and covers each patch of them with one undecided box.
pub(super) fn separate_slivers(problem: &Problem, tiles: &mut Vec<Tile>) {
    let sticks_out = |tile: &Tile, var: usize, allowed| !tile.bounds()[var].is_subset_of(allowed);
    let domain = problem.inner_domain();
    let crosses =
        |tile: &Tile, var: usize| tile.kind() == Kind::Inner && sticks_out(tile, var, domain[var]);
    let outer = problem.domain();
    let crossed = (0..domain.len())
        .filter(|&var| domain[var] != outer[var] && tiles.iter().any(|tile| crosses(tile, var)));
    if (2 * crossed.count()).saturating_pow(2) > budget::SLIVER_WORK / domain.len().max(1) {
        return tiles
            .iter_mut()
            .filter(|tile| (0..domain.len()).any(|var| crosses(tile, var)))
            .for_each(|tile| tile.set_undecided(Reason::Precision));
    }
    for (var, inner) in domain.into_iter().enumerate() {
        if inner.is_empty() {
            let proved = tiles.iter_mut().filter(|tile| tile.kind() == Kind::Inner);
            return proved.for_each(|tile| tile.set_undecided(Reason::Precision));
        }
        let (down, up) = (f64::NEG_INFINITY, f64::INFINITY);
        let faces = [
            (
                Interval::new(inner.lo(), up),
                Interval::new(down, inner.lo()),
            ),
            (
                Interval::new(down, inner.hi()),
                Interval::new(inner.hi(), up),
            ),
        ];
        for (allowed, beyond) in faces {
            if !tiles
                .iter()
                .any(|tile| tile.kind() == Kind::Inner && sticks_out(tile, var, allowed))
            {
                continue;
            }
            let mut slivers = Vec::new();
            tiles.retain_mut(|tile| {
                if !matches!(tile.kind(), Kind::Inner | Kind::Undecided)
                    || !sticks_out(tile, var, allowed)
                {
                    return true;
                }
                let side = tile.bounds()[var];
                tile.bounds_mut()[var] = side.intersect(beyond);
                slivers.push(tile.bounds().to_vec());
                tile.bounds_mut()[var] = side.intersect(allowed);
                // The sliver covers the face itself, but only an inner box says that it is feasible.
                !side.is_subset_of(beyond)
                    || (tile.kind() == Kind::Inner && !tile.bounds()[var].is_empty())
            });
            tiles.extend(
                cover(&slivers)
                    .into_iter()
                    .map(|bounds| Tile::undecided(bounds, Reason::Precision)),
            );
        }
    }
}

/// The hull of each connected patch, unless it would join that patch to another.
fn cover(slivers: &[Vec<Interval>]) -> Vec<Vec<Interval>> {
    const ONE_DIMENSION: &str = "the tiles of a paving have one dimension";
    let patches = components(slivers).expect(ONE_DIMENSION);
    let hulls: Vec<_> = patches.iter().map(|patch| patch.hull()).collect();
    let mut boxes = Vec::new();
    for group in components(&hulls).expect(ONE_DIMENSION) {
        if group.members().len() == 1 {
            boxes.push(group.hull().to_vec());
        } else {
            let members = group
                .members()
                .iter()
                .flat_map(|&patch| patches[patch].members());
            let parts: Vec<_> = members.map(|&sliver| &slivers[sliver]).collect();
            boxes.append(&mut merge_aligned(&parts).expect(ONE_DIMENSION));
        }
    }
    boxes
}
