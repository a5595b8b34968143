//! Forward-backward propagation on eight slices of a box at once.

use std::sync::Arc;

use boxwood_dag::Tape;
use boxwood_interval::Interval;
use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::scalar::Scalar;
use super::step::Step;
use super::store::{RATIO, Store};
use super::wide::{LANES, Lanes, Wide, is_moderate};
use crate::gauge::Gauge;
use crate::{Infeasible, Stop, reduction};

/// Holds a range for each slot. Between two calls all lanes are the same.
#[derive(Clone, Debug)]
pub(super) struct Propagation {
    tape: Arc<Tape>,
    steps: Vec<Step>,
    costs: Vec<u64>,
    /// By slot: whether it and its operands are moderate. Ranges only shrink, so they stay so.
    moderate: Vec<bool>,
    /// The variables' sides, and scratch space for the other slots.
    sides: Vec<Interval>,
    scalar: Scalar,
    store: Store,
    pub(super) stop: Stop,
    pub(super) work: u64,
}

/// What slicing one variable gained.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Gain {
    /// The sum of the shares of their width that the sides lost.
    pub(super) lost: f64,
    /// The variable for which that share times the width left is greatest.
    pub(super) front: usize,
}

impl Propagation {
    pub(super) fn new(tape: &Arc<Tape>) -> Self {
        let steps: Vec<Step> = tape.ops().iter().map(Step::new).collect();
        Self {
            costs: steps.iter().map(Step::cost).collect(),
            steps,
            moderate: Vec::new(),
            sides: Vec::new(),
            scalar: Scalar::new(tape),
            store: Store::new(tape),
            stop: Stop::new(),
            work: 0,
            tape: Arc::clone(tape),
        }
    }

    /// Starts from non-empty ranges that hold at every solution.
    pub(super) fn load(&mut self, ranges: &[Interval]) {
        ranges[..self.tape.variable_count()].clone_into(&mut self.sides);
        self.store.ranges.clear();
        self.store
            .ranges
            .extend(ranges.iter().copied().map(Lanes::splat));
        self.moderate.clear();
        if ranges.iter().copied().all(is_moderate) {
            self.moderate.resize(ranges.len(), true);
        } else {
            let ops = self.tape.ops().iter().zip(ranges);
            self.moderate.extend(ops.map(|(op, &range)| {
                is_moderate(range) && op.operands().all(|slot| is_moderate(ranges[slot.index()]))
            }));
        }
        self.store.forward.clear();
        self.store.backward.clear();
        self.store.touched.clear();
        self.store.moved.fill(0);
        self.work += 2 * ranges.len() as u64;
    }

    pub(super) fn sides(&self) -> &[Interval] {
        &self.sides
    }

    /// Propagates each slice of a variable, and keeps the hull of what is left of them.
    ///
    /// After an error, only [`load`](Self::load) may follow.
    #[inline(always)]
    pub(super) fn disjoin<S: Simd>(
        &mut self,
        simd: S,
        var: usize,
        slices: &Lanes,
    ) -> Result<Gain, Infeasible> {
        let store = &mut self.store;
        store.alive = (1 << LANES) - 1;
        store.gauge = Gauge::new(RATIO, 1).along(self.sides.len());
        store.ranges[var] = *slices;
        store.touched.insert(var);
        store.moved[var] = store.alive;
        store.forward.insert_all(&store.users[var]);
        while !self.store.forward.is_empty() && !self.stop.is_requested() {
            self.store.gauge.step();
            self.sweep(simd)?;
        }

        let (store, mut cursor) = (&mut self.store, 0);
        let (mut gain, mut best) = (Gain::default(), 0.0);
        let alive = mask64x8::from_bitmask(simd, store.alive);
        let nothing = Lanes::EMPTY.load(simd);
        while let Some(slot) = store.touched.pop_lowest(&mut cursor) {
            let range = store.ranges[slot].load(simd);
            let lo = alive.select(range.lo, nothing.lo).reduce_min();
            let hi = alive.select(range.hi, nothing.hi).reduce_max();
            store.ranges[slot].store(Wide {
                lo: f64x8::splat(simd, lo),
                hi: f64x8::splat(simd, hi),
            });
            if let Some(side) = self.sides.get_mut(slot) {
                let lost = reduction(std::mem::replace(side, Interval::new(lo, hi)), *side);
                gain.lost += lost;
                if lost * (hi - lo) > best {
                    (gain.front, best) = (slot, lost * (hi - lo));
                }
            }
            store.moved[slot] = 0;
            self.work += 3;
        }
        Ok(gain)
    }

    /// Empties the forward list from the leaves up, then the backward list from the roots down.
    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S) -> Result<(), Infeasible> {
        let mut cursor = 0;
        while let Some(slot) = self.store.forward.pop_lowest(&mut cursor) {
            self.work += self.costs[slot];
            let image = self.image(simd, slot);
            let new = self.store.narrow(simd, slot, image);
            let slack = new.lo.simd_gt(image.lo) | new.hi.simd_lt(image.hi);
            self.store
                .backward
                .insert_if(slack.to_bitmask() & self.store.alive != 0, slot);
            if self.store.alive == 0 {
                return Err(Infeasible);
            }
        }
        let mut cursor = 0;
        while let Some(slot) = self.store.backward.pop_highest(&mut cursor) {
            self.work += 2 * self.costs[slot];
            self.project(simd, slot);
            self.store.forward.remove(slot);
            if self.store.alive == 0 {
                return Err(Infeasible);
            }
        }
        Ok(())
    }

    /// Encloses a slot's values, given its operands' ranges.
    #[inline(always)]
    fn image<S: Simd>(&mut self, simd: S, slot: usize) -> Wide<S> {
        let store = &self.store;
        match *if self.moderate[slot] {
            &self.steps[slot]
        } else {
            &Step::Scalar
        } {
            Step::Sum(ref sum) => store.total(simd, sum),
            Step::Mul(a, b) => store.get(simd, a).mul(store.get(simd, b)),
            Step::Div(a, b) => store
                .get(simd, slot)
                .solve_product(store.get(simd, b), store.get(simd, a)),
            Step::Power(a, 2) => store.get(simd, a).power(2),
            Step::Power(a, exponent) => store.get(simd, a).power(exponent),
            Step::Recip(a) => store
                .get(simd, slot)
                .solve_product(store.get(simd, a), one(simd)),
            Step::Sqrt(a) => store.get(simd, a).root(2),
            Step::Abs(a) => store.get(simd, a).abs(),
            Step::Var | Step::Scalar => {
                let op = &self.tape.ops()[slot];
                let lanes = store.stirred(op, 0);
                self.work += (op.cost() + 4) * u64::from(lanes.count_ones());
                self.scalar.image(op, slot, lanes, store).load(simd)
            }
        }
    }

    /// Narrows a slot's operands, given its range.
    #[inline(always)]
    fn project<S: Simd>(&mut self, simd: S, slot: usize) {
        let store = &mut self.store;
        let result = store.get(simd, slot);
        match *if self.moderate[slot] {
            &self.steps[slot]
        } else {
            &Step::Scalar
        } {
            Step::Var => {}
            Step::Sum(ref sum) => {
                let total = store.total(simd, sum);
                let (above, below) = (result.hi - total.lo, total.hi - result.lo);
                store.confine(simd, &sum.added, above, below);
                store.confine(simd, &sum.subtracted, below, above);
            }
            Step::Mul(a, b) => {
                let right = store.get(simd, b);
                let left = store.revise(simd, a, store.get(simd, a).solve_product(right, result));
                store.revise(simd, b, right.solve_product(left, result));
            }
            Step::Div(a, b) => {
                let divisor = store.get(simd, b);
                let dividend = store.revise(simd, a, result.mul(divisor));
                store.revise(simd, b, divisor.solve_product(result, dividend));
            }
            Step::Power(a, 2) => {
                _ = store.revise(simd, a, store.get(simd, a).solve_power(2, result))
            }
            Step::Power(a, exponent) => {
                _ = store.revise(simd, a, store.get(simd, a).solve_power(exponent, result))
            }
            Step::Recip(a) => {
                _ = store.revise(simd, a, store.get(simd, a).solve_product(result, one(simd)))
            }
            Step::Sqrt(a) => _ = store.revise(simd, a, result.power(2)),
            Step::Abs(a) => _ = store.revise(simd, a, store.get(simd, a).solve_abs(result)),
            Step::Scalar => {
                let op = &self.tape.ops()[slot];
                let lanes = store.stirred(op, store.moved[slot]);
                if lanes == 0 {
                    return;
                }
                self.work += 2 * (op.cost() + 4) * u64::from(lanes.count_ones());
                self.scalar.project(op, slot, lanes, store);
                for (operand, lanes) in &self.scalar.operands {
                    store.revise(simd, *operand, lanes.load(simd));
                }
            }
        }
    }
}

#[inline(always)]
fn one<S: Simd>(simd: S) -> Wide<S> {
    Lanes::splat(Interval::ONE).load(simd)
}
