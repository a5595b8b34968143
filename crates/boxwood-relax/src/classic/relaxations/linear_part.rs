//! The relaxation of the dual simplex exclusion test (Yamamura and Tanaka 2002; Vu 2005, 3.3.2.1).

use boxwood_contract::Infeasible;
use boxwood_dag::{Evaluator, Op, Problem};
use boxwood_interval::Interval;

use crate::{Polytope, Relaxation};

/// Keeps the linear terms of each constraint, and replaces every other term by a column with that
/// term's range. Constraints that share a term share the column.
///
/// It suits systems `Px + Q·g(x) = r` that are mostly linear. Only the ranges depend on the box, so
/// the simplex method can [go on](crate::DualSimplex::reusing_tableau) from the last box's tableau.
#[derive(Clone, Debug)]
pub struct LinearPart {
    evaluator: Evaluator,
    work: u64,
}

impl LinearPart {
    /// The relaxation of all of the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        Self {
            evaluator: Evaluator::new(problem),
            work: 0,
        }
    }
}

impl Relaxation for LinearPart {
    fn relax(&mut self, domain: &[Interval], polytope: &mut Polytope) -> Result<(), Infeasible> {
        self.evaluator.evaluate(domain);
        let (tape, ranges) = (self.evaluator.tape(), self.evaluator.ranges());
        self.work += 2 * tape.cost() + 2 * ranges.len() as u64;
        let shift = polytope.columns() - domain.len();
        let column = |slot: usize| {
            if slot < domain.len() {
                slot
            } else {
                slot + shift
            }
        };
        for &range in &ranges[domain.len()..] {
            polytope.add_column(range);
        }
        for row in tape.rows() {
            let root = row.root().index();
            if row.relation().fails_throughout(ranges[root]) {
                return Err(Infeasible);
            }
            let target = row.relation().target();
            if let Op::Sum(sum) = &tape.ops()[root] {
                let terms = sum
                    .terms()
                    .iter()
                    .map(|term| (column(term.slot().index()), term.coefficient()));
                polytope.add_interval_row(terms, target - sum.constant());
            } else {
                polytope.add_row([(column(root), 1.0)], target);
            }
        }
        Ok(())
    }

    fn work(&self) -> u64 {
        self.work
    }
}
