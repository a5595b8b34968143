//! The bounded dual simplex method, over either kind of basis.

use std::hint::select_unpredictable;

use boxwood_contract::Stop;

use super::basis::{Basis, Effort, Pivot};
use super::ratio_test::RatioTest;
use super::simd;
use super::tolerances::{FEASIBILITY, LARGEST_ENTRY, NEGLIGIBLE, SMALLEST_PIVOT, THIN};
use super::vertex::{Place, Vertex, zero};
use super::witnesses::Witnesses;
use crate::{Advice, Goal, LinearProgram};

/// A reduced cost below this is rounding noise. Flipping its column would only lose feasibility.
const SMALLEST_COST: f64 = 1e-11;

/// What the caller allows one LP.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    pub(super) pivots: usize,
    pub(super) stop: &'a Stop,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Method<B> {
    pub(super) basis: B,
    pub(super) pivots: u64,
    vertex: Vertex,
    /// By column: the reduced costs.
    costs: Vec<f64>,
    /// The pivot's row and column.
    row: Vec<f64>,
    column: Vec<f64>,
    violated: Vec<(usize, f64)>,
    ratio_test: RatioTest,
    witnesses: Witnesses,
    effort: Effort,
}

/// Why an LP ended without a bound.
enum Halt {
    /// This row cannot be met.
    Contradiction(usize),
    /// The basis cannot be used any more.
    Breakdown,
}

impl<B: Basis> Method<B> {
    /// Takes on `program`, unless it is too large for this kind of basis.
    #[inline(always)]
    pub(super) fn load(&mut self, program: &LinearProgram) -> bool {
        zero(&mut self.costs, program.columns());
        zero(&mut self.row, program.columns());
        zero(&mut self.column, program.rows());
        self.witnesses
            .reset(program.rows() + program.columns(), program.objectives());
        self.basis.load(program, &mut self.vertex)
    }

    /// Makes the first `variables` unknowns basic where it can, and looks for a feasible point.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        variables: usize,
        multipliers: &mut [f64],
        budget: Budget,
    ) -> Advice {
        for unknown in 0..variables {
            if budget.stop.is_requested() || self.make_basic(unknown, variables).is_err() {
                return Advice::GiveUp;
            }
        }
        self.violated.clear();
        for (i, (offset, limit)) in self
            .vertex
            .offsets
            .iter()
            .zip(&self.vertex.limits)
            .enumerate()
        {
            if offset.abs() > limit + FEASIBILITY {
                self.violated.push((i, offset.signum()));
            }
        }
        if self.violated.is_empty() {
            self.witnesses.record_centre(&self.vertex);
            return Advice::Skip;
        }
        // Any objective would do. This one leans against the violations at the centre.
        self.basis
            .combine_rows(&self.vertex, &self.violated, &mut self.costs);
        let outcome = self.iterate(None, budget).map(|()| None);
        self.advise(outcome, multipliers)
    }

    /// The goal towards which the present corner leans most, as it is likely to need the fewest
    /// pivots. Hopeless goals go first, since they cost nothing.
    #[inline(always)]
    pub(super) fn choose(&mut self, open: &[Goal]) -> usize {
        let (mut best, mut least) = (0, f64::INFINITY);
        for (position, &goal) in open.iter().enumerate() {
            if self.is_hopeless(goal) {
                return position;
            }
            if let Place::Basic(i) = self.vertex.places[goal.column] {
                let lean = goal.sign * (self.vertex.values[i] - self.vertex.offsets[i]);
                best = select_unpredictable(lean < least, position, best);
                least = if lean < least { lean } else { least };
            }
            self.effort += 12;
        }
        best
    }

    #[inline(always)]
    pub(super) fn bound(&mut self, goal: Goal, multipliers: &mut [f64], budget: Budget) -> Advice {
        if self.is_hopeless(goal) {
            return Advice::Skip;
        }
        let outcome = self.minimize(goal, budget);
        self.advise(outcome, multipliers)
    }

    /// The work done so far, in updates of one entry by a vectorised loop.
    pub(super) fn effort(&self) -> u64 {
        self.effort.total() + self.basis.effort()
    }

    #[inline(always)]
    fn is_hopeless(&self, goal: Goal) -> bool {
        self.witnesses.least(goal.column, goal.sign) <= goal.cutoff
    }

    #[inline(always)]
    fn advise(&mut self, outcome: Result<Option<usize>, Halt>, multipliers: &mut [f64]) -> Advice {
        match outcome {
            Ok(Some(row)) | Err(Halt::Contradiction(row)) => {
                self.basis.multipliers(&self.vertex, row, multipliers);
                Advice::Certify
            }
            Ok(None) => Advice::Skip,
            Err(Halt::Breakdown) => Advice::GiveUp,
        }
    }

    /// Returns the row that bounds the goal's unknown, if that bound gains anything.
    #[inline(always)]
    fn minimize(&mut self, goal: Goal, budget: Budget) -> Result<Option<usize>, Halt> {
        let Some(row) = self.make_basic(goal.column, 0)? else {
            return Ok(None);
        };
        self.basis
            .combine_rows(&self.vertex, &[(row, goal.sign)], &mut self.costs);
        self.iterate(Some((row, goal)), budget)?;
        Ok((goal.sign * self.vertex.values[row] > goal.cutoff).then_some(row))
    }

    /// Returns the row of `unknown`, pivoting it into the one that confines it most if need be. The
    /// first `kept` unknowns stay basic.
    #[inline(always)]
    fn make_basic(&mut self, unknown: usize, kept: usize) -> Result<Option<usize>, Halt> {
        let q = match self.vertex.places[unknown] {
            Place::Basic(row) => return Ok(Some(row)),
            Place::Nonbasic(q) => q,
        };
        self.basis.column(&self.vertex, q, &mut self.column);
        let rows = self
            .column
            .iter()
            .zip(&self.vertex.limits)
            .zip(&self.vertex.basic);
        let best = highest(rows.map(|((entry, limit), &basic)| {
            (
                (entry.abs() > SMALLEST_PIVOT) & (basic >= kept),
                entry.abs() / (limit + THIN),
            )
        }));
        let Some(r) = best else { return Ok(None) };
        self.basis
            .combine_rows(&self.vertex, &[(r, 1.0)], &mut self.row);
        if simd::size(&self.row) * simd::size(&self.column) > LARGEST_ENTRY * self.column[r].abs() {
            return Ok(None);
        }
        self.pivot(r, q)?;
        Ok(best)
    }

    /// Pivots towards the minimum of the costs. A goal's own unknown is treated as free, so that it
    /// stays in its row and its value is a bound throughout.
    #[inline(always)]
    fn iterate(&mut self, goal: Option<(usize, Goal)>, budget: Budget) -> Result<(), Halt> {
        // The cheapest corner is dual feasible, whatever the basis.
        simd::update(&mut self.vertex.corner, &self.costs, |z, cost| {
            if (cost * z > 0.0) & (cost.abs() > SMALLEST_COST) {
                -z
            } else {
                z
            }
        });
        self.basis.evaluate(&mut self.vertex);

        let free_row = goal.map(|(row, _)| row);
        for _ in 0..budget.pivots {
            self.effort += 24 * self.vertex.rows() + 6 * self.vertex.columns() + 150;
            let Some(r) = self.leaving(free_row) else {
                self.record_optimum(free_row);
                break;
            };
            let is_done = match goal {
                Some((row, goal)) => self.is_near_enough(row, goal),
                None => false,
            };
            if is_done || budget.stop.is_requested() {
                break;
            }
            self.step(r)?;
        }
        Ok(())
    }

    /// Brings the unknown of row `r` back to its bound.
    #[inline(always)]
    fn step(&mut self, r: usize) -> Result<(), Halt> {
        let vertex = &mut self.vertex;
        self.basis.combine_rows(vertex, &[(r, 1.0)], &mut self.row);
        let (side, excess) = (
            vertex.values[r].signum(),
            vertex.values[r].abs() - vertex.limits[r],
        );
        let entering =
            self.ratio_test
                .entering(&self.row, &self.costs, &vertex.corner, side, excess);
        let flips = &self.ratio_test.flips;
        self.effort += (1 + flips.len()) * (vertex.columns() / 2 + 60);
        let q = entering.ok_or(Halt::Contradiction(r))?;
        if !flips.is_empty() {
            flips
                .iter()
                .for_each(|&j| vertex.corner[j] = -vertex.corner[j]);
            self.basis.follow_flips(vertex, flips);
        }
        self.basis.column(vertex, q, &mut self.column);
        self.pivots += 1;
        self.pivot(r, q)?;

        let cost = self.costs[q];
        simd::add_multiple(&mut self.costs, cost, &self.row);
        self.costs[q] = cost / self.column[r];
        Ok(())
    }

    /// Exchanges row `r` and column `q`, which are in `self.row` and `self.column`.
    #[inline(always)]
    fn pivot(&mut self, r: usize, q: usize) -> Result<(), Halt> {
        let factor = -1.0 / self.column[r];
        simd::map(&mut self.row, |entry| {
            if entry.abs() < NEGLIGIBLE {
                0.0
            } else {
                factor * entry
            }
        });
        self.vertex.pivot(r, q, &self.column);
        self.effort += 8 * self.vertex.rows() + 200;
        let pivot = Pivot {
            r,
            q,
            new_row: &self.row,
            old_column: &self.column,
        };
        let is_usable = factor.is_finite() && self.basis.pivot(&self.vertex, pivot);
        if is_usable {
            Ok(())
        } else {
            Err(Halt::Breakdown)
        }
    }

    /// The row whose unknown is furthest out of bounds for their width.
    #[inline(always)]
    fn leaving(&self, free_row: Option<usize>) -> Option<usize> {
        let free_row = free_row.unwrap_or(usize::MAX);
        let rows = self
            .vertex
            .values
            .iter()
            .zip(&self.vertex.limits)
            .enumerate();
        highest(rows.map(|(i, (value, limit))| {
            let excess = value.abs() - limit;
            (
                (excess > FEASIBILITY) & (i != free_row),
                excess / (limit + THIN),
            )
        }))
    }

    /// Records the vertex, at which only the free row's unknown can be out of bounds.
    #[inline(always)]
    fn record_optimum(&mut self, free_row: Option<usize>) {
        let vertex = &self.vertex;
        if free_row.is_none_or(|i| vertex.values[i].abs() <= vertex.limits[i]) {
            self.witnesses.record(vertex, 1.0);
        } else if !self.witnesses.is_empty() {
            self.witnesses
                .record(vertex, self.witnesses.feasible_share(vertex));
        }
    }

    /// Whether a feasible point on the way to the vertex shows that more pivots are not worth making.
    #[inline(always)]
    fn is_near_enough(&mut self, row: usize, goal: Goal) -> bool {
        if self.witnesses.is_empty() {
            return false;
        }
        let share = self.witnesses.feasible_share(&self.vertex);
        let mean = goal.sign * self.witnesses.mean(goal.column);
        let lower = goal.sign * self.vertex.values[row];
        let upper = mean + share * (lower - mean);
        let is_near = upper <= goal.cutoff || upper - lower <= goal.tolerance * (mean - upper);
        if is_near {
            self.witnesses.record(&self.vertex, share);
        }
        is_near
    }
}

/// The position of the highest positive score among those allowed. Which that is cannot be
/// predicted, so there are no branches.
#[inline(always)]
fn highest(scores: impl Iterator<Item = (bool, f64)>) -> Option<usize> {
    // Positive floats are ordered as their bits are.
    let (mut best, mut most) = (0, 0);
    for (position, (allowed, score)) in scores.enumerate() {
        let bits = select_unpredictable(allowed, score.to_bits(), 0);
        best = select_unpredictable(bits > most, position, best);
        most = most.max(bits);
    }
    (most > 0).then_some(best)
}
