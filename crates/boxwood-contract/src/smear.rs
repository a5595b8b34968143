//! The relative smear of each variable in the constraints.

use boxwood_dag::{Evaluator, Jacobian, Problem};
use boxwood_interval::Interval;

/// Estimates how much of the constraints' uncertainty is owed to each variable.
///
/// Every constraint that is not yet satisfied shares out one point among its variables, in
/// proportion to the width of each times the magnitude of the partial derivative.
#[derive(Clone, Debug)]
pub struct Smear {
    evaluator: Evaluator,
    jacobian: Jacobian,
    scores: Vec<f64>,
    impacts: Vec<f64>,
}

impl Smear {
    /// Scratch space for the problem.
    pub fn new(problem: &Problem) -> Self {
        let variables = problem.variables().len();
        Self {
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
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
            let widths = row
                .variables()
                .iter()
                .map(|var| domain[var.index()].width());
            let gradient = self.jacobian.update_row(index, &self.evaluator);
            self.impacts.clear();
            // Capping each factor keeps the products finite, and ranks the variables by width
            // where their derivatives are unbounded.
            self.impacts.extend(
                widths
                    .zip(gradient)
                    .map(|(w, slope)| w.min(1e150) * slope.mag().min(1e150)),
            );
            let total: f64 = self.impacts.iter().sum();
            if total > 0.0 {
                for (var, impact) in row.variables().iter().zip(&self.impacts) {
                    self.scores[var.index()] += impact / total;
                }
            }
        }
        &self.scores
    }

    /// The rough cost of one call, in interval additions.
    pub(crate) fn cost(&self) -> u64 {
        4 * self.evaluator.tape().cost()
    }
}
