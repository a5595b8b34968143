//! The relaxation by Chebyshev models.

pub(crate) mod models;
pub(crate) mod monomial;
pub(crate) mod plan;

use std::sync::Arc;

use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Problem, Slot};
use boxwood_interval::Interval;

use crate::polytope::UNIT;
use crate::{Polytope, Relaxation};
use models::{Models, PRIVATE};
use plan::{ModelId, Plan};

/// Expands each constraint in Chebyshev polynomials of the variables, scaled to [-1, 1].
///
/// Every product of such polynomials lies in [-1, 1], and becomes a column that the constraints
/// share. This is affine arithmetic carried beyond the first order: `x²`, `x³` and `x(1 − x)` are
/// all written in the same few columns, so the LP can cancel curvature between constraints. A
/// product with too many terms, and any other function, is linearised, with one column for its error.
/// A function whose line overshoots its range also gets a row that holds it to that range.
#[derive(Clone, Debug)]
pub struct Chebyshev {
    evaluator: Evaluator,
    rows: Rows,
}

#[derive(Clone, Debug)]
struct Rows {
    plan: Arc<Plan>,
    models: Models,
    functions: Vec<(ModelId, Slot)>,
    /// Each monomial's column, counted from the first that this relaxation adds.
    columns: Vec<usize>,
    column_count: usize,
    variables: usize,
    work: u64,
}

impl Chebyshev {
    /// The relaxation for this problem.
    pub fn new(problem: &Problem) -> Self {
        let (plan, variables) = (Plan::new(problem.tape()), problem.variables().len());
        let functions: Vec<_> = plan.functions().collect();
        let uses = plan.uses(
            plan.constraints
                .iter()
                .map(|row| row.0)
                .chain(functions.iter().map(|row| row.0)),
        );
        let (mut columns, mut column_count) = (vec![PRIVATE; uses.len()], 0);
        for monomial in
            (1..uses.len()).filter(|&monomial| monomial <= variables || uses[monomial] > 1)
        {
            columns[monomial] = column_count;
            column_count += 1;
        }
        let rows = Rows {
            models: Models::new(&plan),
            plan: Arc::new(plan),
            functions,
            columns,
            column_count,
            variables,
            work: 0,
        };
        Self {
            evaluator: Evaluator::new(problem),
            rows,
        }
    }

    /// As [`relax`](Relaxation::relax), given a range for each slot of the tape that holds at every
    /// solution in the box, such as [`Fbpd::ranges`](boxwood_contract::Fbpd::ranges).
    ///
    /// Returns the number of rows up to the last constraint's. The later ones bound functions.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    pub fn relax_within(
        &mut self,
        ranges: &[Interval],
        polytope: &mut Polytope,
    ) -> Result<usize, Infeasible> {
        self.rows.write(ranges, polytope)
    }
}

impl Rows {
    fn write(&mut self, ranges: &[Interval], polytope: &mut Polytope) -> Result<usize, Infeasible> {
        self.work += self.plan.cost();
        self.models.update(&self.plan, ranges)?;
        let first = polytope.columns();
        for (var, side) in ranges[..self.variables].iter().enumerate() {
            polytope.add_view(var, side.mid(), side.rad());
        }
        for _ in self.variables..self.column_count {
            polytope.add_column(UNIT);
        }
        for &(model, target) in &self.plan.constraints {
            self.add_row(model, target, first, polytope);
        }
        let constraints = polytope.rows();
        // On a wide box the line for eˣ reaches far below zero, and would hide that eˣ cannot.
        for &(model, slot) in &self.functions {
            if ranges[slot.index()].width() < 0.7 * self.models.width(model) {
                self.add_row(model, ranges[slot.index()], first, polytope);
            }
        }
        Ok(constraints)
    }

    fn add_row(&self, model: ModelId, target: Interval, first: usize, polytope: &mut Polytope) {
        let (terms, range) = self.models.row(&self.plan, model, &self.columns);
        polytope.add_row(terms.map(|(column, a)| (first + column, a)), target - range);
    }
}

impl Relaxation for Chebyshev {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.evaluator.evaluate(domain);
        self.rows.work += self.evaluator.tape().cost();
        self.rows.write(self.evaluator.ranges(), polytope).map(drop)
    }

    fn work(&self) -> u64 {
        self.rows.work
    }
}
