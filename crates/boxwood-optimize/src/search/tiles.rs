//! The boxes of a result, from those that the search has left.

use boxwood_cluster::components_within;
use boxwood_interval::Interval;
use boxwood_result::{Kind, Reason, Tile};

use super::Node;
use super::task::Task;

/// More boxes than this are not worth the time to group them.
const MOST_GROUPED: usize = 100_000;
/// A box around a minimiser is compared with this many undecided ones, and left out if one holds it.
const MOST_COVERS: usize = 100;

pub(super) fn assemble(
    task: &Task,
    minimizers: Vec<Node>,
    undecided: Vec<(Node, Reason)>,
    pending: Vec<Node>,
) -> Vec<Tile> {
    let sides = |mut node: Node| {
        node.sides.truncate(task.program.variables());
        node.sides
    };
    let mut hulls = Vec::new();
    for &reason in Reason::ALL {
        let nodes = undecided.iter().filter(|entry| entry.1 == reason);
        let boxes = nodes.map(|entry| sides(entry.0.clone())).collect();
        let groups = grouped(task, boxes, f64::INFINITY).into_iter();
        hulls.extend(groups.map(|sides| Tile::undecided(sides, reason)));
    }
    let is_covered = |sides: &[Interval]| {
        let holds = |hull: &Tile| {
            sides
                .iter()
                .zip(hull.bounds())
                .all(|(a, &b)| a.is_subset_of(b))
        };
        hulls.iter().take(MOST_COVERS).any(holds)
    };
    let minimizers = minimizers
        .into_iter()
        .map(sides)
        .filter(|sides| !is_covered(sides));
    let mut tiles: Vec<Tile> = (grouped(task, minimizers.collect(), 100.0).into_iter())
        .map(|sides| Tile::new(Kind::Minimizer, sides))
        .collect();
    tiles.extend(hulls);
    tiles.extend(
        pending
            .into_iter()
            .map(|node| Tile::new(Kind::Pending, sides(node))),
    );
    tiles
}

/// Replaces each group of neighbours by its hull, unless that is `most` times as wide as the box of
/// a minimiser should be. Such a group follows a curve or a surface.
fn grouped(task: &Task, boxes: Vec<Vec<Interval>>, most: f64) -> Vec<Vec<Interval>> {
    let variables = 0..task.program.variables();
    let gaps: Vec<f64> = variables
        .map(|var| task.minimizer_width(var, Interval::ZERO))
        .collect();
    let groups = (boxes.len() <= MOST_GROUPED).then(|| components_within(&boxes, &gaps));
    let Some(Ok(groups)) = groups else {
        return boxes;
    };
    let mut result = Vec::new();
    for group in groups {
        let mut sides = group.hull().iter().enumerate();
        if sides.any(|(var, &side)| side.width() > most * task.minimizer_width(var, side)) {
            result.extend(group.members().iter().map(|&member| boxes[member].clone()));
        } else {
            result.push(group.hull().to_vec());
        }
    }
    let corner = |sides: &Vec<Interval>| sides.iter().map(|side| side.lo()).collect::<Vec<f64>>();
    result.sort_by(|a, b| {
        corner(a)
            .partial_cmp(&corner(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    result
}
