//! The relative smear of each variable in the constraints.

mod blocks;

use std::sync::OnceLock;

use boxwood_dag::{Evaluator, Jacobian, Op, Problem, Tape};
use boxwood_interval::Interval;

use self::blocks::triangular_blocks;

/// What a linear constraint counts for. Pruning handles those well, so splitting gains little.
const LINEAR_WEIGHT: f64 = 0.001;

/// Estimates how much of the constraints' uncertainty is owed to each variable.
///
/// A variable's smear in a constraint is its width times the magnitude of the partial derivative,
/// as a share of the constraint's total. Each constraint that is not yet satisfied is weighted by how
/// far it is from linear on the box, and adds as much again for the variables that make it so.
/// Where a square system falls into blocks that can be solved in turn, the earliest open one leads.
#[derive(Clone, Debug)]
pub struct Smear {
    evaluator: Evaluator,
    jacobian: Jacobian,
    scores: Vec<f64>,
    blocks: OnceLock<Vec<Vec<usize>>>,
    impacts: Vec<[f64; 2]>,
}

impl Smear {
    /// Scratch space for the problem.
    pub fn new(problem: &Problem) -> Self {
        let variables = problem.variables().len();
        Self {
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            blocks: OnceLock::new(),
            scores: vec![0.0; variables],
            impacts: Vec::with_capacity(variables),
        }
    }

    /// One finite, non-negative score per variable.
    pub fn scores(&mut self, domain: &[Interval]) -> &[f64] {
        self.evaluator.evaluate(domain);
        self.scores.fill(0.0);
        for (index, row) in self.evaluator.tape().rows().iter().enumerate() {
            if row
                .relation()
                .holds_throughout(self.evaluator.residual(index))
                && row.is_polynomial()
            {
                continue;
            }
            let sides = row.variables().iter().map(|var| domain[var.index()]);
            let gradient = self.jacobian.update_row(index, &self.evaluator);
            self.impacts.clear();
            self.impacts.extend(
                sides
                    .zip(gradient)
                    .map(|(side, &slope)| impact(side, slope)),
            );
            let [total, curved] = self
                .impacts
                .iter()
                .fold([0.0; 2], |[a, b], [c, d]| [a + c, b + d]);
            if total > 0.0 {
                let weight = curved / total + LINEAR_WEIGHT;
                for (var, [whole, curved]) in row.variables().iter().zip(&self.impacts) {
                    self.scores[var.index()] += (curved + weight * whole) / total;
                }
            }
        }
        self.focus(domain);
        &self.scores
    }

    /// Puts off every block after the first that is still wide. Searching two at once would
    /// multiply their numbers of boxes, where searching them in turn adds them.
    fn focus(&mut self, domain: &[Interval]) {
        let tape = self.evaluator.tape();
        let blocks = self.blocks.get_or_init(|| {
            let blocks = (!has_wide_constant(tape)).then(|| triangular_blocks(tape));
            blocks.flatten().unwrap_or_default()
        });
        let is_narrow = |&var: &usize| domain[var].width() < 1e-3 * domain[var].mag() + 1e-7;
        let later = blocks
            .iter()
            .skip_while(|block| block.iter().all(is_narrow))
            .skip(1);
        later.flatten().for_each(|&var| self.scores[var] *= 1e-6);
    }

    /// The rough cost of one call, in interval additions.
    pub(crate) fn cost(&self) -> u64 {
        4 * self.evaluator.tape().cost()
    }
}

/// Such a constant smears a block's root, so that no amount of splitting finishes the block.
fn has_wide_constant(tape: &Tape) -> bool {
    let is_wide = |constant: Interval| constant.width() > 1e-4 * constant.mag();
    tape.ops().iter().any(|op| {
        matches!(op, Op::Sum(sum) if is_wide(sum.constant())
            || sum.terms().iter().any(|term| is_wide(term.coefficient())))
    })
}

/// What a side adds to a constraint's range: in all, and by the uncertainty of its slope.
fn impact(side: Interval, slope: Interval) -> [f64; 2] {
    // Capping each factor keeps the product finite.
    const CAP: f64 = 1e150;
    // Across a pole the slopes say nothing. By plain width, a large factor of the pole would be
    // cut into millions of pieces before the variables that cause it.
    let scale = if slope.mag() < CAP {
        1.0
    } else {
        side.mig().max(1.0)
    };
    [slope.mag(), slope.rad()].map(|size| size.min(CAP) * (side.width() / scale).min(CAP))
}
