//! Which part of the plane a picture of boxes shows.

use boxwood_interval::Interval;
use boxwood_result::{Kind, Tile};

use crate::Range;
use crate::axis::{LARGEST, meets, padded};

/// Beyond this, a twentieth power overflows, so boxes there tell of rounding and not of the model.
const HORIZON: f64 = 1e15;
/// An endless boundary is followed to this many times its distance from the origin.
const REACH: f64 = 10.0;
const MARGIN: f64 = 0.05;
/// The margin on a side where boxes go on for ever, wide enough to show that they do.
const OPEN_MARGIN: f64 = 0.3;

/// The ends of an axis for each variable: its chosen range, or one that fits the boxes.
pub(crate) fn choose(tiles: &[Tile], axes: &[(usize, Option<Range>)]) -> Vec<[f64; 2]> {
    let mut crops: Vec<Option<[f64; 2]>> = axes
        .iter()
        .map(|axis| axis.1.map(|range| range.0))
        .collect();
    let within = |crops: Vec<Option<[f64; 2]>>| {
        tiles.iter().filter(move |tile| {
            let mut both = axes.iter().zip(&crops);
            both.all(|(axis, crop)| crop.is_none_or(|crop| meets(tile.bounds()[axis.0], crop)))
        })
    };
    let chosen = within(crops.clone());
    let endless: Vec<usize> = (axes.iter())
        .filter(|&&(var, range)| range.is_none() && is_endless(chosen.clone(), var))
        .map(|axis| axis.0)
        .collect();
    if !endless.is_empty() {
        let reach = reach(chosen, &endless);
        for (axis, crop) in axes.iter().zip(&mut crops) {
            if endless.contains(&axis.0) {
                *crop = Some([-reach, reach]);
            }
        }
    }
    let is_cropped = crops.iter().any(Option::is_some);
    let shown = within(crops.clone());
    let ends = axes
        .iter()
        .zip(crops)
        .map(|(&(var, range), crop)| match (range, crop) {
            (Some(range), _) => range.0,
            (None, crop) => {
                let crop = crop.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
                fit(shown.clone(), var, crop, is_cropped)
            }
        });
    ends.collect()
}

fn is_boundary(tile: &Tile) -> bool {
    tile.kind() != Kind::Inner
}

/// Whether the boundary runs off to infinity along this variable, as a parabola does.
fn is_endless<'a>(mut tiles: impl Iterator<Item = &'a Tile> + Clone, var: usize) -> bool {
    let crosses = |side: Interval| side.mig() <= HORIZON && side.mag() > HORIZON;
    tiles
        .clone()
        .any(|tile| tile.bounds()[var].mag() >= LARGEST)
        && tiles.any(|tile| is_boundary(tile) && crosses(tile.bounds()[var]))
}

/// How far from the origin to look along these variables. Every proved root stays in view.
fn reach<'a>(tiles: impl Iterator<Item = &'a Tile>, vars: &[usize]) -> f64 {
    let (mut nearest, mut last_root) = (HORIZON, 0.0_f64);
    for tile in tiles.filter(|tile| is_boundary(tile)) {
        let distance = vars
            .iter()
            .map(|&var| tile.bounds()[var].mig())
            .fold(0.0, f64::max);
        nearest = nearest.min(distance);
        if tile.kind() == Kind::Solution {
            last_root = last_root.max(distance);
        }
    }
    (REACH * nearest.max(1.0))
        .max(2.0 * last_root)
        .min(2.0 * LARGEST)
}

/// The ends that show the finite bounds of these boxes, with a margin, but no more than `crop`.
fn fit<'a>(
    tiles: impl Iterator<Item = &'a Tile>,
    var: usize,
    crop: [f64; 2],
    is_cropped: bool,
) -> [f64; 2] {
    let [mut whole, mut boundary, mut inner, mut remote] = [Interval::EMPTY; 4];
    for tile in tiles {
        let side = extent(tile, var);
        whole = whole.hull(side);
        // A half-line that starts where doubles overflow would squash all else.
        let hull = match is_boundary(tile) {
            _ if !side.is_bounded() && side.mig() > HORIZON => &mut remote,
            true => &mut boundary,
            false => &mut inner,
        };
        for bound in [side.lo(), side.hi()] {
            let bound = bound.clamp(crop[0], crop[1]);
            if bound.is_finite() && !side.is_empty() {
                *hull = hull.hull(Interval::point(bound));
            }
        }
    }
    let is_open = [whole.lo() == f64::NEG_INFINITY, whole.hi() == f64::INFINITY];
    let mut shown = boundary.hull(inner);
    if shown.is_empty() {
        shown = remote;
    } else if is_cropped && !boundary.is_empty() {
        // Towards infinity, inner boxes end wherever a boundary that is out of view cut them.
        let [lo, hi] = is_open.map(|is_open| if is_open { boundary } else { shown });
        shown = Interval::new(lo.lo(), hi.hi());
    }
    let [lo, hi] = padded(
        shown,
        is_open.map(|is_open| if is_open { OPEN_MARGIN } else { MARGIN }),
    );
    [lo.max(crop[0]), hi.min(crop[1])]
}

/// The part of a side that the axis must show. A root's width is only rounding.
fn extent(tile: &Tile, var: usize) -> Interval {
    let side = tile.bounds()[var];
    let is_speck = side.contains(0.0) && side.mag() < 1e-13;
    if tile.kind() == Kind::Solution && is_speck {
        Interval::ZERO
    } else {
        side
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INF: f64 = f64::INFINITY;

    fn tile(kind: Kind, x: [f64; 2], y: [f64; 2]) -> Tile {
        Tile::new(kind, [x, y].map(|[lo, hi]| Interval::new(lo, hi)).to_vec())
    }

    /// `y >= x^2` for x from 0, in cells that grow with the distance.
    fn parabola() -> Vec<Tile> {
        let cuts: Vec<f64> = [0.0]
            .into_iter()
            .chain((0..40).map(|n| 2f64.powi(n)))
            .chain([INF])
            .collect();
        let cells = cuts.windows(2).flat_map(|x| {
            let y = [x[0] * x[0], x[1] * x[1]];
            [
                tile(Kind::Undecided, [x[0], x[1]], y),
                tile(Kind::Inner, [0.0, x[0]], y),
            ]
        });
        cells.collect()
    }

    #[test]
    fn an_endless_boundary_is_shown_near_the_origin_and_with_every_root() {
        let mut tiles = parabola();
        assert_eq!(
            choose(&tiles, &[(0, None), (1, None)]),
            [[-0.2, 4.2], [-0.5, 10.0]]
        );
        tiles.push(tile(Kind::Solution, [-500.0; 2], [7.0; 2]));
        assert!(choose(&tiles, &[(0, None), (1, None)])[0][0] < -500.0);
    }

    #[test]
    fn a_free_axis_fits_the_boundary_within_the_chosen_range() {
        let view = choose(&parabola(), &[(0, Range::new(0.0, 30.0).ok()), (1, None)]);
        assert_eq!(view[0], [0.0, 30.0]);
        assert!((900.0..1500.0).contains(&view[1][1]), "{view:?}");
    }

    #[test]
    fn a_bounded_boundary_is_shown_whole_and_a_remote_tail_is_not() {
        let tiles = [
            tile(Kind::Undecided, [0.0, 1.0], [0.0; 2]),
            tile(Kind::Inner, [1.0, 1000.0], [0.0; 2]),
            tile(Kind::Undecided, [1e300, INF], [0.0; 2]),
        ];
        assert_eq!(choose(&tiles, &[(0, None)]), [[-50.0, 1300.0]]);
    }
}
