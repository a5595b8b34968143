//! The default LP back end: a bounded dual simplex method.

mod ratio_test;
mod simd;
mod tableau;
mod witnesses;

use boxwood_contract::Stop;

use self::ratio_test::RatioTest;
use self::tableau::{Place, Tableau};
use self::witnesses::Witnesses;
use crate::{Advice, Goal, LinearProgram, LpSolver};

/// An unknown may overstep its bound by this much. Programs are scaled, so it can be absolute.
const FEASIBILITY: f64 = 1e-9;

const SMALLEST_PIVOT: f64 = 1e-9;

/// The most entries in a tableau: 64 MB.
const LARGEST_TABLEAU: usize = 8 << 20;

/// A warm-started dual simplex method, made for the 2n small LPs of a polytope hull.
///
/// - It starts from a basis of problem variables, which is the preconditioned Newton step.
/// - Every unknown has two bounds, so any basis is dual feasible once the nonbasic unknowns are at
///   the right ones. Each LP therefore starts where the last one ended, and may stop at any time
///   with a valid bound.
/// - It skips or cuts short the LPs that feasible points already met show cannot gain.
///
/// It allocates only while programs grow, and gives up on those whose dense tableau would exceed
/// 64 MB.
#[derive(Clone, Debug, Default)]
pub struct DualSimplex {
    pivot_limit: Option<usize>,
    reuses_tableau: bool,
    tableau: Tableau,
    ratio_test: RatioTest,
    witnesses: Witnesses,
    pivots: u64,
    work: u64,
}

/// How a run of pivots ended.
enum End {
    /// The tableau's point is feasible, or near enough for the goal, or the pivots ran out.
    Bounded,
    /// This row cannot be met.
    Contradiction(usize),
}

impl DualSimplex {
    /// A solver that allows each LP 20 pivots, and two more for each row.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows each LP this many pivots. One that runs out gives the bound reached so far.
    #[must_use]
    pub fn with_pivot_limit(mut self, pivots: usize) -> Self {
        self.pivot_limit = Some(pivots);
        self
    }

    /// Goes on from the last program's tableau whenever only the ranges have changed, as Yamamura
    /// and Tanaka (2002) do. Checking for that is wasted on relaxations whose coefficients vary.
    #[must_use]
    pub fn with_tableau_reuse(mut self) -> Self {
        self.reuses_tableau = true;
        self
    }

    /// The number of dual simplex pivots so far.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    #[inline(always)]
    fn start(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice {
        self.witnesses
            .reset(program.rows() + program.columns(), program.objectives());
        if !(self.reuses_tableau && self.tableau.rescale(program)) {
            self.tableau.load(program);
            for column in 0..program.objectives() {
                if stop.is_requested() {
                    return Advice::GiveUp;
                }
                self.make_basic(column, column);
            }
        }

        // Look for a feasible point by minimising the violations at the centre.
        let spare = self.tableau.rows();
        let mut is_center_feasible = true;
        for i in 0..spare {
            let offset = self.tableau.offset(i);
            if offset.abs() > self.tableau.limits[i] + FEASIBILITY {
                self.tableau.add_to_spare(offset.signum(), i);
                is_center_feasible = false;
            }
        }
        if is_center_feasible {
            self.witnesses.record_center(&self.tableau);
            return Advice::Skip;
        }
        self.tableau.move_to_best_corner(spare, 1.0);
        let end = self.iterate(spare, None, stop);
        self.tableau.row_mut(spare).fill(0.0);
        match end {
            End::Bounded => Advice::Skip,
            End::Contradiction(row) => self.propose(row, multipliers),
        }
    }

    #[inline(always)]
    fn minimize(&mut self, goal: Goal, multipliers: &mut [f64], stop: &Stop) -> Advice {
        if self.witnesses.least(goal.column, goal.sign) <= goal.cutoff {
            return Advice::Skip;
        }
        let cost = match self.tableau.places[goal.column] {
            Place::Basic(row) => Some(row),
            Place::Nonbasic(column) => self.make_basic(column, 0),
        };
        let Some(cost) = cost else {
            return Advice::Skip;
        };
        self.tableau.move_to_best_corner(cost, goal.sign);
        match self.iterate(cost, Some(goal), stop) {
            End::Contradiction(row) => self.propose(row, multipliers),
            End::Bounded if goal.sign * self.tableau.values[cost] > goal.cutoff => {
                self.propose(cost, multipliers)
            }
            End::Bounded => Advice::Skip,
        }
    }

    #[inline(always)]
    fn propose(&self, row: usize, multipliers: &mut [f64]) -> Advice {
        self.tableau.multipliers(row, multipliers);
        Advice::Certify
    }

    /// Pivots `column` into the row that confines it most, and returns that row. The first `kept`
    /// unknowns stay basic.
    #[inline(always)]
    fn make_basic(&mut self, column: usize, kept: usize) -> Option<usize> {
        // Adding this to the limits prefers large pivots among thin rows, for stability.
        const THIN: f64 = 0.01;
        let tableau = &mut self.tableau;
        let (mut best, mut best_score) = (None, 0.0);
        for i in 0..tableau.rows() {
            let size = tableau.entry(i, column).abs();
            let score = size / (tableau.limits[i] + THIN);
            if score > best_score && size > SMALLEST_PIVOT && tableau.basic[i] >= kept {
                (best, best_score) = (Some(i), score);
            }
        }
        tableau.pivot(best?, column);
        best
    }

    /// Pivots towards the minimum of row `cost`, whose own unknown is treated as free.
    #[inline(always)]
    fn iterate(&mut self, cost: usize, goal: Option<Goal>, stop: &Stop) -> End {
        for _ in 0..self.pivot_limit.unwrap_or(20 + 2 * self.tableau.rows()) {
            let Some(row) = self.leaving(cost) else {
                self.record_optimum(cost);
                break;
            };
            if goal.is_some_and(|goal| self.is_near_enough(cost, goal)) || stop.is_requested() {
                break;
            }
            let tableau = &mut self.tableau;
            let value = tableau.values[row];
            let excess = value.abs() - tableau.limits[row];
            let (entries, costs) = (tableau.row(row), tableau.row(cost));
            let entering =
                self.ratio_test
                    .entering(entries, costs, &tableau.corner, value.signum(), excess);
            tableau.effort += (4 + self.ratio_test.flips.len()) * (tableau.corner.len() / 2 + 32);
            let Some(column) = entering else {
                return End::Contradiction(row);
            };
            tableau.flip(&self.ratio_test.flips);
            tableau.pivot(row, column);
            self.pivots += 1;
        }
        End::Bounded
    }

    /// The row, other than `cost`, whose unknown is furthest out of bounds.
    #[inline(always)]
    fn leaving(&self, cost: usize) -> Option<usize> {
        let (mut worst, mut worst_excess) = (None, FEASIBILITY);
        for (i, (value, limit)) in self
            .tableau
            .values
            .iter()
            .zip(&self.tableau.limits)
            .enumerate()
        {
            let excess = value.abs() - limit;
            if excess > worst_excess && i != cost {
                (worst, worst_excess) = (Some(i), excess);
            }
        }
        worst
    }

    /// Records the tableau's point, at which only the unknown of row `cost` can be out of bounds.
    #[inline(always)]
    fn record_optimum(&mut self, cost: usize) {
        let tableau = &self.tableau;
        if cost == tableau.rows() || tableau.values[cost].abs() <= tableau.limits[cost] {
            self.witnesses.record(tableau, 1.0);
        } else if !self.witnesses.is_empty() {
            self.witnesses
                .record(tableau, self.witnesses.feasible_share(tableau));
        }
    }

    /// Whether a feasible point shows that more pivots are not worth making.
    #[inline(always)]
    fn is_near_enough(&mut self, cost: usize, goal: Goal) -> bool {
        if self.witnesses.is_empty() {
            return false;
        }
        let share = self.witnesses.feasible_share(&self.tableau);
        let mean = goal.sign * self.witnesses.mean(goal.column);
        let lower = goal.sign * self.tableau.values[cost];
        let upper = mean + share * (lower - mean);
        let is_near = upper <= goal.cutoff || upper - lower <= goal.tolerance * (mean - upper);
        if is_near {
            self.witnesses.record(&self.tableau, share);
        }
        is_near
    }

    /// About a dozen entries of the tableau are updated in the time of one interval operation.
    fn count_work(&mut self) {
        self.work += (std::mem::take(&mut self.tableau.effort) / 12) as u64;
    }
}

impl LpSolver for DualSimplex {
    fn load(&mut self, program: &LinearProgram, multipliers: &mut [f64], stop: &Stop) -> Advice {
        let entries = (program.rows() + 1).saturating_mul(program.columns() + simd::LANES);
        if program.columns() == 0 || entries > LARGEST_TABLEAU {
            return Advice::GiveUp;
        }
        let advice = simd::vectorized(
            #[inline(always)]
            || self.start(program, multipliers, stop),
        );
        self.count_work();
        advice
    }

    fn bound(
        &mut self,
        _: &LinearProgram,
        goal: Goal,
        multipliers: &mut [f64],
        stop: &Stop,
    ) -> Advice {
        let advice = simd::vectorized(
            #[inline(always)]
            || self.minimize(goal, multipliers, stop),
        );
        self.count_work();
        advice
    }

    fn work(&self) -> u64 {
        self.work
    }
}
