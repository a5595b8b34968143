//! The order of a result's boxes.

use std::cmp::Ordering;

use boxwood_interval::Interval;

use crate::assembly::Finish;
use crate::{Kind, Tile};

/// Orders boxes by kind, then by position, whichever thread found them.
pub(crate) fn sort(tiles: &mut [Tile], finish: Finish) {
    match finish {
        Finish::Tidy => {
            tiles.sort_unstable_by(|a, b| a.kind().cmp(&b.kind()).then_with(|| by_corners(a, b)))
        }
        // Being stable, this keeps the boxes in the order of their memory, which writes fastest.
        Finish::Rough => tiles.sort_by_key(Tile::kind),
    }
    let solutions = tiles.partition_point(|tile| tile.kind() == Kind::Solution);
    sort_roots(&mut tiles[..solutions]);
}

fn by_corners(a: &Tile, b: &Tile) -> Ordering {
    let by = |end: fn(Interval) -> f64| {
        let sides = a.bounds().iter().zip(b.bounds());
        sides
            .map(|(&a, &b)| end(a).total_cmp(&end(b)))
            .find(|order| order.is_ne())
    };
    by(Interval::lo)
        .or_else(|| by(Interval::hi))
        .unwrap_or(Ordering::Equal)
}

/// Orders roots by their first coordinate, and those that may share it by the next.
///
/// The last digits of an enclosure depend on the path that led to it, but enclosures of one number
/// always overlap. Overlap is not transitive, so no comparison of two boxes would be a total order:
/// instead, each run of sides that are linked by overlaps counts as one value.
fn sort_roots(roots: &mut [Tile]) {
    let mut ties = vec![(roots, 0)];
    while let Some((mut tied, var)) = ties.pop() {
        if tied.len() < 2 || var == tied[0].bounds().len() {
            tied.sort_unstable_by(by_corners);
            continue;
        }
        tied.sort_unstable_by(|a, b| a.bounds()[var].lo().total_cmp(&b.bounds()[var].lo()));
        while let Some(first) = tied.first() {
            let mut reach = first.bounds()[var].hi();
            let linked = tied[1..].iter().take_while(|root| {
                let side = root.bounds()[var];
                let overlaps = side.lo() <= reach;
                reach = reach.max(side.hi());
                overlaps
            });
            let length = 1 + linked.count();
            let (run, rest) = tied.split_at_mut(length);
            ties.push((run, var + 1));
            tied = rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_come_in_the_order_of_their_coordinates_however_they_are_enclosed() {
        let values = [
            -1e60, -1e-60, 0.0, 1e-60, 2e-60, 1.0, 1.00000001, 1e60, 2e60,
        ];
        let points: Vec<[f64; 2]> = values
            .iter()
            .flat_map(|&x| values.map(|y| [x, y]))
            .collect();
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut enclose = |x: f64| {
                let noise = Interval::new(-rng.f64(), rng.f64());
                Interval::point(x) + noise * (1e-15 * x.abs() + 1e-300)
            };
            let mut tiles: Vec<Tile> = points
                .iter()
                .map(|point| Tile::new(Kind::Solution, point.map(&mut enclose).to_vec()))
                .collect();
            let expected = tiles.clone();
            rng.shuffle(&mut tiles);
            sort(&mut tiles, [Finish::Tidy, Finish::Rough][seed as usize % 2]);
            assert_eq!(tiles, expected, "seed {seed}");
        }
    }

    #[test]
    fn the_order_of_overlapping_boxes_does_not_depend_on_their_arrival() {
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let mut tile = |_| {
                let kind = Kind::ALL[rng.usize(..2) * 3];
                let mut side = |_| Interval::new(0.0, rng.u8(..3).into()) + f64::from(rng.u8(..20));
                Tile::new(kind, (0..2).map(&mut side).collect())
            };
            let mut tiles: Vec<Tile> = (0..40).map(&mut tile).collect();
            let mut shuffled = tiles.clone();
            rng.shuffle(&mut shuffled);
            sort(&mut tiles, Finish::Tidy);
            sort(&mut shuffled, Finish::Tidy);
            assert_eq!(tiles, shuffled, "seed {seed}");
        }
    }
}
