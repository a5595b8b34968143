//! The corner Taylor relaxation of X-Newton (Araya, Trombettoni and Neveu 2012).

use std::sync::Arc;

use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Jacobian, Problem, Relation, Row};
use boxwood_interval::{Interval, Regularity};

use crate::{Polytope, Relaxation};

/// First-order expansions at two opposite corners of the box. In a [`PolytopeHull`] this is X-Newton.
///
/// From a corner `c` the sign of each `x − c` is known, so `f(c) + J·(x − c)` has bounds that are
/// linear in `x`, with ends of the interval Jacobian `J` for coefficients. An equation gives four
/// rows, an inequality two and a linear constraint one. A constraint that is not proved continuous
/// on the box gives none.
///
/// [`PolytopeHull`]: crate::PolytopeHull
#[derive(Clone, Debug)]
pub struct CornerTaylor {
    over_box: Evaluator,
    jacobian: Jacobian,
    corners: [Corner; 2],
    work: u64,
}

#[derive(Clone, Debug)]
struct Corner {
    point: Vec<Interval>,
    /// By variable: the column of `x − c`, and whether that is at least 0 rather than at most 0.
    steps: Vec<(usize, bool)>,
    values: Evaluator,
}

impl CornerTaylor {
    /// The relaxation of all of the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        let over_box = Evaluator::new(problem);
        let corner = Corner {
            point: Vec::new(),
            steps: Vec::new(),
            values: over_box.clone(),
        };
        Self {
            over_box,
            jacobian: Jacobian::new(problem),
            corners: [corner.clone(), corner],
            work: 0,
        }
    }

    /// Varied corners cut better than fixed ones. They are drawn from the box's own bits, so that
    /// the result does not depend on which boxes came before.
    fn choose_corners(&mut self, domain: &[Interval], polytope: &mut Polytope) {
        let mix = |hash: u64, bits: u64| {
            (hash.rotate_left(23) ^ bits).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let seed = domain.iter().fold(1, |hash, x| {
            mix(mix(hash, x.lo().to_bits()), x.hi().to_bits())
        });
        for (corner, opposite) in self.corners.iter_mut().zip([false, true]) {
            corner.point.clear();
            corner.steps.clear();
            let mut hash = seed;
            for (j, x) in domain.iter().enumerate() {
                hash = mix(hash, 1);
                let from_below = if x.is_bounded() {
                    (hash >> 63 == 1) == opposite
                } else {
                    x.lo().is_finite()
                };
                let end = if from_below { x.lo() } else { x.hi() };
                // With no finite end the point is empty, and so are the rows that use it.
                corner.point.push(Interval::point(end));
                corner
                    .steps
                    .push((polytope.add_view(j, end, 1.0), from_below));
            }
            corner.values.evaluate(&corner.point);
        }
    }
}

impl Corner {
    fn add_rows(&self, index: usize, row: &Row, gradient: &[Interval], polytope: &mut Polytope) {
        if row
            .variables()
            .iter()
            .any(|var| self.point[var.index()].is_empty())
        {
            return;
        }
        let room = row.relation().target() - self.values.residual(index);
        let steps = || {
            row.variables()
                .iter()
                .map(|var| self.steps[var.index()])
                .zip(gradient)
        };
        if row.is_linear() {
            return polytope.add_interval_row(steps().map(|((column, _), &a)| (column, a)), room);
        }
        let end = |a: &Interval, lower: bool| if lower { a.lo() } else { a.hi() };
        let under = steps().map(|((column, rising), a)| (column, end(a, rising)));
        polytope.add_row(under, room + Interval::NON_POSITIVE);
        if row.relation() == Relation::Equal {
            let over = steps().map(|((column, rising), a)| (column, end(a, !rising)));
            polytope.add_row(over, room + Interval::NON_NEGATIVE);
        }
    }
}

impl Relaxation for CornerTaylor {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        let tape = Arc::clone(self.over_box.tape());
        self.work += 3 * tape.cost() + 20 * domain.len() as u64;
        self.over_box.evaluate(domain);
        self.choose_corners(domain, polytope);
        for (index, row) in tape.rows().iter().enumerate() {
            let residual = self.over_box.residual(index);
            if row.relation().fails_throughout(residual) {
                return Err(Infeasible);
            }
            if row.relation().holds_throughout(residual)
                || self.over_box.regularity(index) < Regularity::Continuous
            {
                continue;
            }
            self.work += 2 * row.cost() + 4 * row.variables().len() as u64;
            let gradient = self.jacobian.update_row(index, &self.over_box);
            for corner in &self.corners[..if row.is_linear() { 1 } else { 2 }] {
                corner.add_rows(index, row, gradient, polytope);
            }
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.work
    }
}
