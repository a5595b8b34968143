//! The shape of a curve or surface that nothing can prove.

use boxwood_contract::Stop;
use boxwood_dag::{Evaluator, Problem};

use super::RegionMethod;
use super::node::Node;
use super::paver::Paver;
use super::scaling::divide;
use crate::pool::Outcome;
use crate::{Reason, Tile};

/// The work allowed for all boxes together, in rough interval additions.
const WORK: u64 = 2_000_000;
/// The most boxes that one paving may visit.
const NODES: u64 = 20_000;
/// An outline replaces its box if it takes up at most this share of it.
const THIN: f64 = 0.125;

/// Replaces each box that was given up by a coarse paving of it, where that is thin.
///
/// A box stays as it is if it has a side wider than `widest`, or may hold a pole. An outline of poles
/// would pass for one of solutions.
pub(crate) fn outline(tiles: &mut Vec<Tile>, problem: &Problem, widest: f64) {
    let mut evaluator = Evaluator::new(problem);
    let mut is_wide = |tile: &Tile| {
        let bounds = tile.bounds();
        tile.reason() == Some(Reason::GivenUp)
            && bounds.iter().all(|side| side.width() <= widest)
            && (problem.equations()).all(|row| evaluator.evaluate_row(row, bounds).is_bounded())
    };
    let wide: Vec<Tile> = tiles.extract_if(.., |tile| is_wide(tile)).collect();
    let nodes = (WORK / problem.tape().cost().max(1)).min(NODES) / wide.len().max(1) as u64;
    for tile in wide {
        match thin_paving(problem, &tile, nodes as usize) {
            Some(pieces) => tiles.extend(pieces),
            None => tiles.push(tile),
        }
    }
}

/// The finest paving of a box that this many nodes afford, if it is thin.
fn thin_paving(problem: &Problem, tile: &Tile, nodes: usize) -> Option<Vec<Tile>> {
    let settings = RegionMethod::Uca6Plus.settings();
    let mut finest = None;
    for cells in [16.0, 64.0, 256.0] {
        let grid = divide(problem, tile.bounds(), |_| cells).ok()?;
        let mut outcome = Outcome::default();
        let root = Node::root(problem, settings, tile.bounds().to_vec());
        Paver::new(problem, settings, &grid, None, &Stop::new()).explore_up_to(
            nodes,
            root,
            &mut outcome,
        );
        if !outcome.cells.is_empty() {
            break;
        }
        let pieces = outcome.tiles.iter();
        let volume: f64 = pieces.map(|piece| grid.volume(piece.bounds())).sum();
        finest = (volume <= THIN * grid.volume(tile.bounds())).then_some(outcome.tiles);
    }
    let pieces = finest?.into_iter().map(Tile::into_bounds);
    Some(
        pieces
            .map(|bounds| Tile::undecided(bounds, Reason::GivenUp))
            .collect(),
    )
}
