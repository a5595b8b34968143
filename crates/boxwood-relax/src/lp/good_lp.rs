//! The back end built on the `good_lp` crate.

use boxwood_contract::Stop;
use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, microlp, variable,
};

use crate::{Advice, Goal, LinearProgram, LpSolver};

/// Solves each LP from cold with `good_lp` and its `minilp` feature.
///
/// That solver reports neither multipliers nor rays, so it is given the dual LP, whose solution is
/// the multipliers. It is much slower than [`DualSimplex`](crate::DualSimplex), and serves as an
/// independent check on it. It cannot count or cap its iterations: each LP is given one second, and
/// [`work`](LpSolver::work) is an estimate from the program's size.
#[derive(Clone, Debug, Default)]
pub struct GoodLp {
    work: u64,
}

const SECONDS_PER_LP: f64 = 1.0;

impl GoodLp {
    /// A new solver.
    pub fn new() -> Self {
        Self::default()
    }

    /// Maximises `y·centre − |y|·radius − ‖c − Aᵀy‖₁` subject to `|y| ≤ limit`, and returns the
    /// maximum. For every `y` that expression is a lower bound on `c·e`.
    fn solve_dual(
        &mut self,
        program: &LinearProgram,
        goal: Option<Goal>,
        limit: f64,
        multipliers: &mut [f64],
    ) -> Option<f64> {
        let mut unknowns = ProblemVariables::new();
        let mut signed = |limit| [(); 2].map(|()| unknowns.add(variable().min(0.0).max(limit)));
        let mut objective = Expression::default();
        let mut columns = vec![Expression::default(); program.columns()];
        let mut duals = Vec::with_capacity(program.rows());
        for row in (0..program.rows()).map(|i| program.row(i)) {
            let [plus, minus] = signed(limit);
            objective.add_mul(row.centre - row.radius, plus);
            objective.add_mul(-row.centre - row.radius, minus);
            for &(j, a) in row.terms {
                columns[j].add_mul(a, plus);
                columns[j].add_mul(-a, minus);
            }
            duals.push((plus, minus));
            self.work += 10 * (row.terms.len() * (program.rows() + 10)) as u64;
        }
        for column in &mut columns {
            let [plus, minus] = signed(f64::INFINITY);
            objective -= plus + minus;
            *column += plus - minus;
        }

        let cost = |j| {
            goal.filter(|goal| goal.column == j)
                .map_or(0.0, |goal| goal.sign)
        };
        let solution = unknowns
            .maximise(&objective)
            .using(microlp)
            .with_time_limit(SECONDS_PER_LP)
            .with_all(
                columns
                    .into_iter()
                    .enumerate()
                    .map(|(j, column)| column.eq(cost(j))),
            )
            .solve()
            .ok()?;
        for (y, (plus, minus)) in multipliers.iter_mut().zip(duals) {
            *y = solution.value(plus) - solution.value(minus);
        }
        Some(solution.eval(objective))
    }
}

impl LpSolver for GoodLp {
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], _: &Stop) -> Advice {
        // A positive lower bound on the objective 0 is a contradiction.
        match self.solve_dual(program, None, 1.0, multipliers) {
            Some(bound) if bound > 0.0 => Advice::Certify,
            Some(_) => Advice::Skip,
            None => Advice::GiveUp,
        }
    }

    fn bound(
        &mut self,
        program: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        _: &Stop,
    ) -> Advice {
        match self.solve_dual(program, Some(goal), f64::INFINITY, multipliers) {
            Some(bound) if bound > goal.cutoff => Advice::Certify,
            _ => Advice::Skip,
        }
    }

    fn work(&self) -> u64 {
        self.work
    }
}
