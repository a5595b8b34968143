//! Boxes in which rounding hides the truth of every running constraint.
//!
//! Beyond 10¹⁰³, `x³ − x²` overflows; beyond 10⁸, `√(x² + 1) − x` drowns in its own rounding errors.
//! No box there can be decided, however small, and an unbounded domain has some 10¹⁸ of them.

use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::Interval;

use super::node::Node;
use crate::probe::{is_far_out, probe};

/// The points tried: the nearest to the origin, the farthest, and some in between.
const PROBES: u8 = 8;

/// A heuristic: a wrong answer costs time or leaves a box undecided, and loses nothing.
#[derive(Debug)]
pub(super) struct NoiseTest {
    evaluator: Evaluator,
    point: Vec<Interval>,
}

impl NoiseTest {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            evaluator: Evaluator::new(problem),
            point: problem.domain(),
        }
    }

    /// Whether no running constraint can be decided at any of a few points of the box.
    pub(super) fn is_noise(&mut self, node: &Node) -> bool {
        // The rim of the overflowing zone is as long as the zone is wide. It is traced only to within
        // a factor of two.
        let largest = node
            .bounds
            .iter()
            .max_by(|a, b| a.mag().total_cmp(&b.mag()));
        let far_out = largest.is_some_and(|&side| is_far_out(side));
        let overflows = |residual: Interval| !residual.is_bounded();
        (far_out && (0..PROBES).any(|index| self.is_open_at(index, node, overflows)))
            || (0..PROBES).all(|index| self.is_open_at(index, node, |_| true))
    }

    /// Whether, at one point, every running constraint is open with a residual that passes `test`.
    fn is_open_at(&mut self, index: u8, node: &Node, test: fn(Interval) -> bool) -> bool {
        for (var, (point, side)) in self.point.iter_mut().zip(&node.bounds).enumerate() {
            let x = probe(index, var, *side);
            // No split can take the half-line beyond the last double away from it.
            *point = if x.abs() == f64::MAX {
                side.intersect(Interval::point(x) * Interval::new(1.0, f64::INFINITY))
            } else {
                Interval::point(x)
            };
        }
        node.state.running.iter().all(|row| {
            let residual = self.evaluator.evaluate_row(row, &self.point);
            let relation = self.evaluator.tape().rows()[row].relation();
            !relation.fails_throughout(residual)
                && !relation.holds_throughout(residual)
                && test(residual)
        })
    }
}
