//! Turning the clouds of undecided boxes into a few, each with its reason.

use boxwood_cluster::{Cluster, components};
use boxwood_contract::{Stop, budget};
use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::{Interval, Regularity};

use crate::ledger::Ledger;
use crate::precision::Resolution;
use crate::scout::{Finding, Scout};
use crate::{Kind, Reason, Tile};

/// More wide boxes than this are merged even if they lie apart.
const FEW: usize = 8;
/// Boxes that all lie further than this from the origin are tails, and no hull of them covers it.
const FAR: f64 = 100.0;

pub(super) fn tidy(
    tiles: &mut Vec<Tile>,
    problem: &Problem,
    resolution: &Resolution,
    ledger: &Ledger,
) {
    let open: Vec<Tile> = tiles
        .extract_if(.., |tile| tile.kind() == Kind::Undecided)
        .collect();
    if open.is_empty() {
        return;
    }
    // A multiple root or a pole leaves a cloud of boxes, with holes where rounding happened to help.
    let gap = |var: usize| 2.0 * resolution.tolerance(var, Interval::ZERO).min(1e-6);
    let clouds = groups(open, |var, side| side.inflate(gap(var)));
    let open = clouds
        .into_iter()
        .flat_map(|cloud| hulls_around(cloud, &|_| None))
        .collect();
    // Pruning nibbles at each box of a stretch that is given up, so they are bridged across gaps
    // that are small beside both their widths and their distances from the origin.
    let stretches = groups(open, |_, side| {
        side.inflate(0.5 * side.width().min(side.mig()))
    });
    let root_in = |bounds: &[Interval]| ledger.meeting(bounds).map(<[_]>::to_vec);
    let mut open: Vec<Tile> = stretches
        .into_iter()
        .flat_map(|stretch| hulls_around(stretch, &root_in))
        .collect();
    diagnose(&mut open, problem, gap);
    // Nobody is helped by a long list of boxes that were given up.
    let is_wide = |tile: &Tile| tile.reason() >= Some(Reason::Overflow);
    if open.iter().filter(|tile| is_wide(tile)).count() > FEW {
        let origin_in = |bounds: &[Interval]| {
            let origin = bounds.iter().map(|side| side.intersect(Interval::ZERO));
            bounds
                .iter()
                .all(|side| side.contains(0.0))
                .then(|| origin.collect())
        };
        let wide = open.extract_if(.., |tile| is_wide(tile)).collect();
        open.extend(hulls_around(wide, &|bounds| {
            origin_in(bounds).or_else(|| root_in(bounds))
        }));
    }
    tiles.append(&mut open);
}

/// Looks into each merged box for a closer reason than the search could give.
fn diagnose(open: &mut [Tile], problem: &Problem, gap: impl Fn(usize) -> f64) {
    let (mut scout, mut evaluator) = (
        Scout::new(problem, true, &Stop::new()),
        Evaluator::new(problem),
    );
    for tile in open
        .iter_mut()
        .take(budget::EXPLAINED_SIDES / problem.variables().len().max(1))
    {
        let bounds = tile.bounds();
        let is_narrow =
            |(var, side): (usize, &Interval)| side.width() <= 2.0 * gap(var) + 1e-3 * side.mig();
        let closer = match tile.reason() {
            Some(Reason::GivenUp) if bounds.iter().enumerate().all(is_narrow) => Reason::Singular,
            Some(Reason::Precision) => {
                evaluator.evaluate(bounds);
                let is_smooth = problem
                    .equations()
                    .all(|row| evaluator.regularity(row) == Regularity::Smooth);
                match scout.probe(scout.start(bounds, 0), bounds) {
                    Finding::OutOfRange => Reason::Overflow,
                    Finding::Nothing | Finding::Root if is_smooth => Reason::Precision,
                    _ => Reason::Singular,
                }
            }
            _ => continue,
        };
        tile.set_undecided(closer);
    }
}

/// The groups of boxes that touch once they are padded.
fn groups(tiles: Vec<Tile>, pad: impl Fn(usize, Interval) -> Interval) -> Vec<Vec<Tile>> {
    let padded = |tile: &Tile| {
        tile.bounds()
            .iter()
            .enumerate()
            .map(|(var, &side)| pad(var, side))
            .collect()
    };
    let padded: Vec<Vec<Interval>> = tiles.iter().map(padded).collect();
    let members = |group: &Cluster| {
        group
            .members()
            .iter()
            .map(|&index| tiles[index].clone())
            .collect()
    };
    match components(&padded) {
        Ok(groups) => groups.iter().map(members).collect(),
        Err(_) => tiles.into_iter().map(|tile| vec![tile]).collect(),
    }
}

/// The hull of at least one box, with the gravest of their reasons.
fn hull(tiles: &[Tile]) -> Tile {
    let mut all = tiles[0].clone();
    for tile in tiles {
        all.bounds_mut()
            .iter_mut()
            .zip(tile.bounds())
            .for_each(|(all, &side)| *all = all.hull(side));
        if let Some(gravest) = all.reason().max(tile.reason()) {
            all.set_undecided(gravest);
        }
    }
    all
}

/// A large cube around the origin that none of the boxes meets, though their hull does.
fn clearing(tiles: &[Tile], hull: &[Interval]) -> Option<Vec<Interval>> {
    let distance = |tile: &Tile| {
        tile.bounds()
            .iter()
            .map(|side| side.mig())
            .fold(0.0, f64::max)
    };
    let nearest = tiles.iter().map(distance).fold(f64::MAX, f64::min);
    let side = Interval::ZERO.inflate(0.5 * nearest);
    (nearest > FAR && hull.iter().all(|all| all.intersects(side))).then(|| vec![side; hull.len()])
}

/// A few hulls that cover the boxes, and keep clear of each landmark that the boxes keep clear of.
///
/// `landmark_in` gives one that a box meets, if there is any. The clearing amid tails is another.
fn hulls_around(
    tiles: Vec<Tile>,
    landmark_in: &impl Fn(&[Interval]) -> Option<Vec<Interval>>,
) -> Vec<Tile> {
    let (mut stack, mut hulls) = (vec![tiles], Vec::new());
    while let Some(mut tiles) = stack.pop() {
        let all = hull(&tiles);
        let landmark = clearing(&tiles, all.bounds()).or_else(|| landmark_in(all.bounds()));
        let landmark = landmark.unwrap_or_default();
        let is_beyond = |tile: &Tile, (var, above): (usize, bool)| match above {
            true => tile.bounds()[var].lo() > landmark[var].hi(),
            false => tile.bounds()[var].hi() < landmark[var].lo(),
        };
        let faces = (0..landmark.len()).flat_map(|var| [(var, false), (var, true)]);
        let beyond = faces.map(|face| {
            (
                tiles.iter().filter(|tile| is_beyond(tile, face)).count(),
                face,
            )
        });
        match beyond.max() {
            Some((1.., face)) => {
                let far = tiles.extract_if(.., |tile| is_beyond(tile, face)).collect();
                stack.extend([far, tiles]);
            }
            _ => hulls.push(all),
        }
    }
    hulls
}
