//! Mehrotra's predictor-corrector method (1992), on eight LPs that differ only in their objectives.

use boxwood_contract::Stop;
use fearless_simd::{f64x8, prelude::*};

use super::skyline::Skyline;
use crate::Goal;

pub(super) const LANES: usize = 8;

const MOST_ITERATIONS: u64 = 40;
/// The share of the way to a bound that a step may go.
const DAMPING: f64 = 0.99;

/// One column, in every lane.
#[derive(Clone, Copy)]
struct Column<S: Simd> {
    /// The distances to its lower and upper bound, their multipliers, and the steps in these.
    gaps: [f64x8<S>; 2],
    duals: [f64x8<S>; 2],
    step: f64x8<S>,
    dual_steps: [f64x8<S>; 2],
    /// Its cost less what the rows' multipliers charge it.
    reduced: f64x8<S>,
    /// What each product of a gap and its multiplier is to become, over that gap.
    aims: [f64x8<S>; 2],
}

struct Iterate<'a, S: Simd> {
    skyline: &'a Skyline,
    zero: f64x8<S>,
    columns: Vec<Column<S>>,
    theta: Vec<f64x8<S>>,
    factors: Vec<f64x8<S>>,
    multipliers: Vec<f64x8<S>>,
    multiplier_steps: Vec<f64x8<S>>,
}

/// Writes each row's multipliers for the best bound met in each lane. Returns the iterations made.
#[inline(always)]
pub(super) fn minimise<S: Simd>(
    simd: S,
    skyline: &Skyline,
    goals: &[Goal],
    best: &mut [[f64; LANES]],
    stop: &Stop,
) -> u64 {
    let mut iterate = Iterate::new(simd, skyline, goals, best.len());
    let mut best_bound = iterate.zero - 1.0;
    best.fill([0.0; LANES]);
    for iteration in 1..=MOST_ITERATIONS {
        let gap = iterate.advance();
        let bound = iterate.bound();
        let better = bound.simd_gt(best_bound);
        best_bound = better.select(bound, best_bound);
        for (best, &multiplier) in best.iter_mut().zip(&iterate.multipliers) {
            better
                .select(multiplier, f64x8::load_array_ref(simd, best))
                .store_array(best);
        }
        let is_open = |(lane, goal): (usize, &Goal)| gap[lane] > goal.tolerance.max(1e-9);
        if best_bound.simd_gt(1.0).any_true()
            || !goals.iter().enumerate().any(is_open)
            || stop.is_requested()
        {
            return iteration;
        }
    }
    MOST_ITERATIONS
}

impl<'a, S: Simd> Iterate<'a, S> {
    #[inline(always)]
    fn new(simd: S, skyline: &'a Skyline, goals: &[Goal], rows: usize) -> Self {
        let (zero, count) = (f64x8::splat(simd, 0.0), skyline.width);
        let centre = Column {
            gaps: [zero + 1.0; 2],
            duals: [zero + 1.0; 2],
            step: zero,
            dual_steps: [zero; 2],
            reduced: zero,
            aims: [zero; 2],
        };
        let mut columns = vec![centre; count];
        for (lane, goal) in goals.iter().cycle().take(LANES).enumerate() {
            columns[goal.column].reduced[lane] = goal.sign;
        }
        Self {
            skyline,
            zero,
            columns,
            theta: vec![zero; count],
            factors: vec![zero; skyline.entries()],
            multipliers: vec![zero; rows],
            multiplier_steps: vec![zero; rows],
        }
    }

    /// Makes one step, and returns an estimate of how far the bound still is from the minimum.
    #[inline(always)]
    fn advance(&mut self) -> f64x8<S> {
        for (theta, column) in self.theta.iter_mut().zip(&mut self.columns) {
            let Column {
                gaps: [l, u],
                duals: [p, q],
                ..
            } = *column;
            (*theta, column.aims) = (l * u / (p * u + q * l), [self.zero; 2]);
        }
        self.skyline.factor(&self.theta, &mut self.factors);
        let lengths = self.direction();
        let (now, predicted) = (
            self.complementarity([self.zero; 2]),
            self.complementarity(lengths),
        );
        let share = predicted / now;
        let aim = now * share * share * share / (2 * self.columns.len()) as f64;
        for column in &mut self.columns {
            let Column {
                gaps: [l, u],
                step,
                dual_steps: [dp, dq],
                ..
            } = *column;
            column.aims = [(aim - step * dp) / l, (aim + step * dq) / u];
        }
        let [primal, dual] = self.direction();
        for (j, column) in self.columns.iter_mut().enumerate() {
            let Column {
                gaps: [l, u],
                duals: [p, q],
                step,
                dual_steps: [dp, dq],
                ..
            } = *column;
            (column.gaps, column.duals) = (
                [l + primal * step, u - primal * step],
                [p + dual * dp, q + dual * dq],
            );
            for &(i, a) in self.skyline.columns.row(j) {
                column.reduced -= dual * self.multiplier_steps[i] * a;
            }
        }
        for (multiplier, &step) in self.multipliers.iter_mut().zip(&self.multiplier_steps) {
            *multiplier += dual * step;
        }
        self.complementarity([self.zero; 2])
    }

    /// Newton's step towards the aims. Returns how far the primal and the dual part may go.
    #[inline(always)]
    fn direction(&mut self) -> [f64x8<S>; 2] {
        for (step, &centre) in self.multiplier_steps.iter_mut().zip(&self.skyline.centres) {
            *step = self.zero + centre;
        }
        for (j, (column, &theta)) in self.columns.iter_mut().zip(&self.theta).enumerate() {
            column.step = theta * (column.aims[0] - column.aims[1] - column.reduced);
            for &(i, a) in self.skyline.columns.row(j) {
                self.multiplier_steps[i] -= (column.gaps[0] - 1.0 + column.step) * a;
            }
        }
        self.skyline
            .solve(&self.factors, &mut self.multiplier_steps);
        let (mut primal, mut dual) = (self.zero + DAMPING, self.zero + DAMPING);
        for (j, (column, &theta)) in self.columns.iter_mut().zip(&self.theta).enumerate() {
            for &(i, a) in self.skyline.columns.row(j) {
                column.step += theta * self.multiplier_steps[i] * a;
            }
            let Column {
                gaps: [l, u],
                duals: [p, q],
                step,
                aims,
                ..
            } = *column;
            let (down, up) = (-step / l, step / u);
            let [dp, dq] = [aims[0] - p + p * down, aims[1] - q + q * up];
            column.dual_steps = [dp, dq];
            (primal, dual) = (primal.max(down.max(up)), dual.max((-dp / p).max(-dq / q)));
        }
        [primal.recip() * DAMPING, dual.recip() * DAMPING]
    }

    /// The sum of the products of gaps and multipliers, after steps of these lengths.
    #[inline(always)]
    fn complementarity(&self, [primal, dual]: [f64x8<S>; 2]) -> f64x8<S> {
        let mut total = self.zero;
        for &Column {
            gaps: [l, u],
            duals: [p, q],
            step,
            dual_steps: [dp, dq],
            ..
        } in &self.columns
        {
            total += (l + primal * step) * (p + dual * dp) + (u - primal * step) * (q + dual * dq);
        }
        total
    }

    /// The bound that the multipliers give, but for rounding.
    #[inline(always)]
    fn bound(&self) -> f64x8<S> {
        let mut bound = self.zero;
        for (&multiplier, &centre) in self.multipliers.iter().zip(&self.skyline.centres) {
            bound += multiplier * centre;
        }
        for column in &self.columns {
            bound -= column.reduced.abs();
        }
        bound
    }
}
