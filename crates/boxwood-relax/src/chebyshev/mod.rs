//! The relaxation by Chebyshev models.

mod models;
mod monomial;
mod plan;

use std::sync::Arc;

use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Problem};
use boxwood_interval::{Interval, round};

use crate::polytope::UNIT;
use crate::{Polytope, Relaxation};
use models::Models;
use plan::Plan;

/// Marks a monomial that only one constraint has.
const PRIVATE: usize = usize::MAX;

/// Expands each constraint in Chebyshev polynomials of the variables, scaled to [-1, 1].
///
/// Every product of such polynomials lies in [-1, 1], and becomes a column that the constraints
/// share. This is affine arithmetic carried beyond the first order: `x²`, `x³` and `x(1 − x)` are
/// all written in the same few columns, so the LP can cancel curvature between constraints. A
/// product with too many terms, and any other function, is linearised, with one column for its error.
#[derive(Clone, Debug)]
pub struct Chebyshev {
    evaluator: Evaluator,
    rows: Rows,
}

#[derive(Clone, Debug)]
struct Rows {
    plan: Arc<Plan>,
    models: Models,
    /// Each constraint's model and target.
    constraints: Vec<(usize, Interval)>,
    /// Each monomial's column, counted from the first that this relaxation adds.
    columns: Vec<usize>,
    column_count: usize,
    variables: usize,
    work: u64,
}

impl Chebyshev {
    /// The relaxation for this problem.
    pub fn new(problem: &Problem) -> Self {
        let (tape, plan) = (problem.tape(), Plan::new(problem.tape()));
        let constraints = tape.rows().iter().map(|row| (plan.of_slot[row.root().index()], row.relation().target()));
        let constraints: Vec<_> = constraints.collect();
        let mut uses = vec![0usize; plan.monomial_count];
        for &(model, _) in &constraints {
            plan.support(model).iter().for_each(|&monomial| uses[monomial as usize] += 1);
        }
        let variables = tape.variable_count();
        let (mut columns, mut column_count) = (vec![PRIVATE; uses.len()], 0);
        for monomial in (1..uses.len()).filter(|&monomial| monomial <= variables || uses[monomial] > 1) {
            columns[monomial] = column_count;
            column_count += 1;
        }
        let models = Models::new(&plan);
        let rows = Rows { plan: Arc::new(plan), models, constraints, columns, column_count, variables, work: 0 };
        Self { evaluator: Evaluator::new(problem), rows }
    }

    /// As [`relax`](Relaxation::relax), given a range for each slot of the tape that holds at every
    /// solution in the box, such as [`Fbpd::ranges`](boxwood_contract::Fbpd::ranges).
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    pub fn relax_within(&mut self, ranges: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.rows.write(ranges, polytope)
    }
}

impl Rows {
    fn write(&mut self, ranges: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.work += (self.plan.entries + 8 * self.plan.steps.len()) as u64;
        self.models.update(&self.plan, ranges)?;
        let first = polytope.columns();
        for (var, side) in ranges[..self.variables].iter().enumerate() {
            polytope.add_view(var, side.mid(), side.rad());
        }
        for _ in self.variables..self.column_count {
            polytope.add_column(UNIT);
        }
        for &(model, target) in &self.constraints {
            let (coefficients, error) = self.models.get(&self.plan, model);
            let terms = self.plan.support(model).iter().zip(coefficients).skip(1);
            let terms = terms.map(|(&monomial, &coefficient)| (self.columns[monomial as usize], coefficient));
            let private: f64 = terms.clone().filter(|term| term.0 == PRIVATE).map(|term| term.1.abs()).sum();
            let slack = round::mul_up(private + error, 1.0 + (coefficients.len() + 2) as f64 * f64::EPSILON);
            if error.is_finite() {
                let shared = terms.filter(|term| term.0 != PRIVATE).map(|(column, a)| (first + column, a));
                polytope.add_row(shared, target - Interval::from_mid_rad(coefficients[0], slack));
            }
        }
        Ok(())
    }
}

impl Relaxation for Chebyshev {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.evaluator.evaluate(domain);
        self.rows.work += self.evaluator.tape().cost();
        self.rows.write(self.evaluator.ranges(), polytope)
    }

    fn work(&self) -> u64 {
        self.rows.work
    }
}
