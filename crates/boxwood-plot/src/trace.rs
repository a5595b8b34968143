//! Cutting manifold boxes down to the curve or surface that they hold.

use std::collections::BTreeMap;

use boxwood_contract::{Contractor, Effort, Fbpd, Prover};
use boxwood_dag::Problem;
use boxwood_fixpoint::ParametricNewton;
use boxwood_interval::Interval;
use boxwood_result::Tile;

use crate::axis::meets;

/// A piece is small enough once this many would fit along each axis.
const PIECES_ON_AXIS: f64 = 1000.0;
/// The most cuts for one picture, and the work that they may take in rough interval additions.
const CUTS: u64 = 20_000;
const WORK: u64 = 20_000_000;
/// No number of cuts makes a band thin, or a side that has no end.
const DEPTH: usize = 64;

/// A part of one of the boxes.
pub(crate) struct Piece {
    /// The position of its box.
    pub(crate) owner: usize,
    pub(crate) bounds: Vec<Interval>,
    depth: usize,
}

/// Pieces that cover all solutions in view of these manifold boxes.
///
/// The view is a range for each of some variables.
pub(crate) fn trace(problem: &Problem, tiles: &[&Tile], view: &[(usize, [f64; 2])]) -> Vec<Piece> {
    if tiles.is_empty() {
        return Vec::new();
    }
    let independent = problem.without_dependent_equations();
    let problem = independent.as_ref().unwrap_or(problem);
    let (mut propagation, mut newton) = (Fbpd::new(problem), ParametricNewton::new(problem));
    let cost = problem.tape().cost() + (problem.variables().len() as u64).pow(3);
    let mut cuts = (WORK / cost.max(1)).min(CUTS);

    // Those that are largest in the picture are cut first, in case the cuts run out.
    let (mut queue, mut done, mut serial) = (BTreeMap::new(), Vec::new(), 0);
    let mut enqueue = |queue: &mut BTreeMap<(u64, u64), Piece>, piece: Piece| {
        let mut axes = view.iter().map(|&(var, ends)| (piece.bounds[var], ends));
        let shares = axes
            .clone()
            .map(|(side, [lo, hi])| side.width() / (hi - lo));
        let size = shares.fold(0.0, f64::max) * PIECES_ON_AXIS;
        if axes.all(|(side, ends)| meets(side, ends)) {
            serial += 1;
            queue.insert((size.to_bits(), serial), piece);
        }
    };
    for (owner, tile) in tiles.iter().enumerate() {
        let bounds = tile.bounds().to_vec();
        enqueue(
            &mut queue,
            Piece {
                owner,
                bounds,
                depth: 0,
            },
        );
    }
    while let Some(((size, _), mut piece)) = queue.pop_last() {
        let parameters = tiles[piece.owner].parameters();
        let turn = parameters.iter().cycle().nth(piece.depth);
        let is_open = cuts > 0 && piece.depth < DEPTH && f64::from_bits(size) > 1.0;
        let Some(var) = turn.map(|var| var.index()).filter(|_| is_open) else {
            done.push(piece);
            continue;
        };
        cuts -= 1;
        piece.depth += 1;
        let side = piece.bounds[var];
        let at = middle(side);
        for half in [Interval::new(side.lo(), at), Interval::new(at, side.hi())] {
            let mut bounds = piece.bounds.clone();
            bounds[var] = half;
            if propagation.contract(&mut bounds).is_ok()
                && newton.prove(&mut bounds, Effort::Final).is_ok()
            {
                enqueue(&mut queue, Piece { bounds, ..piece });
            }
        }
    }
    done
}

/// The middle on a scale that is even near zero, and logarithmic far from it.
fn middle(side: Interval) -> f64 {
    if side.width() <= 1e6 {
        return side.mid();
    }
    let [lo, hi] = [side.lo(), side.hi()].map(|end| end.clamp(-1e300, 1e300).asinh());
    lo.midpoint(hi).sinh().max(side.lo()).min(side.hi())
}

#[cfg(test)]
mod tests {
    use boxwood_dag::VarId;

    use super::*;

    #[test]
    fn pieces_are_small_and_cover_the_curve() {
        let mut problem = Problem::new();
        let x = problem.var("x", -2.0..=2.0).unwrap();
        let y = problem.var("y", -2.0..=2.0).unwrap();
        problem.require((y + 0.1 * y.sin()).equals(x * x - x));
        let tile = Tile::manifold(
            vec![Interval::new(0.0, 1.5), Interval::new(-1.0, 1.0)],
            vec![VarId::new(0)],
        );
        let pieces = trace(&problem, &[&tile], &[(0, [-2.0, 2.0]), (1, [-2.0, 2.0])]);
        let sides = pieces.iter().flat_map(|piece| &piece.bounds);
        assert!(sides.into_iter().all(|side| side.width() <= 0.004));
        for y in (-20..=60).map(|step| f64::from(step) / 100.0) {
            let x = 0.5 + (0.25 + y + 0.1 * y.sin()).sqrt();
            let holds = |piece: &Piece| {
                piece.bounds[0].inflate(1e-12).contains(x) && piece.bounds[1].contains(y)
            };
            assert!(pieces.iter().any(holds), "{x}, {y}");
        }
    }
}
