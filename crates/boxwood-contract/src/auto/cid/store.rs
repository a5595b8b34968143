//! The ranges of every slot in eight lanes, and the work that changes to them call for.

use boxwood_dag::{Op, Tape};
use fearless_simd::{f64x8, prelude::*};

use super::step::{Linear, Multiple};
use super::wide::{Lanes, Wide};
use crate::auto::fbpd::slot_queue::{Group, SlotQueue};
use crate::gauge::Gauge;

/// A range wakes its users when it loses more than this share of its width.
pub(super) const RATIO: f64 = 0.1;

/// The ranges, and the slots that wait because of changes to them.
#[derive(Clone, Debug)]
pub(super) struct Store {
    pub(super) ranges: Vec<Lanes>,
    pub(super) users: Vec<Vec<Group>>,
    pub(super) forward: SlotQueue,
    pub(super) backward: SlotQueue,
    pub(super) touched: SlotQueue,
    /// One bit for each lane in which no range is empty.
    pub(super) alive: u64,
    /// By slot: the lanes in which it has lost much since the slices were cut.
    pub(super) moved: Vec<u64>,
    pub(super) gauge: Gauge,
}

impl Store {
    pub(super) fn new(tape: &Tape) -> Self {
        let slots = tape.ops().len();
        let mut users = vec![Vec::new(); slots];
        for (slot, op) in tape.ops().iter().enumerate() {
            op.operands()
                .for_each(|operand| Group::push(&mut users[operand.index()], slot));
        }
        Self {
            ranges: Vec::new(),
            users,
            forward: SlotQueue::new(slots),
            backward: SlotQueue::new(slots),
            touched: SlotQueue::new(slots),
            alive: 0,
            moved: vec![0; slots],
            gauge: Gauge::new(RATIO, 1),
        }
    }

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, slot: usize) -> Wide<S> {
        self.ranges[slot].load(simd)
    }

    /// Intersects a slot's range, and wakes its users if some lane loses much.
    #[inline(always)]
    pub(super) fn narrow<S: Simd>(&mut self, simd: S, slot: usize, enclosure: Wide<S>) -> Wide<S> {
        let old = self.get(simd, slot);
        let new = old.intersect(enclosure);
        self.ranges[slot].store(new);
        self.touched.insert(slot);
        self.alive &= !new.lo.simd_gt(new.hi).to_bitmask();
        let mut much = (new.hi - new.lo)
            .simd_lt((old.hi - old.lo) * (1.0 - RATIO))
            .to_bitmask();
        if !self.gauge.is_fresh() {
            let zero = f64x8::splat(simd, 0.0);
            much &= (new.lo.simd_gt(zero) | new.hi.simd_lt(zero)).to_bitmask();
        }
        if much & self.alive != 0 {
            self.moved[slot] |= much;
            self.forward.insert_all(&self.users[slot]);
        }
        new
    }

    /// Narrows an operand, and passes any change on to its own operands.
    #[inline(always)]
    pub(super) fn revise<S: Simd>(&mut self, simd: S, slot: usize, enclosure: Wide<S>) -> Wide<S> {
        let old = self.get(simd, slot);
        let changed = (enclosure.lo.simd_gt(old.lo) | enclosure.hi.simd_lt(old.hi)).to_bitmask();
        if changed & self.alive == 0 {
            return old;
        }
        self.backward.insert(slot);
        self.narrow(simd, slot, enclosure)
    }

    #[inline(always)]
    pub(super) fn total<S: Simd>(&self, simd: S, sum: &Linear) -> Wide<S> {
        let constant = f64x8::splat(simd, sum.constant);
        let (mut lo, mut hi, mut size) = (constant, constant, f64x8::splat(simd, 0.0));
        for term in &sum.added {
            let x = self.get(simd, term.slot);
            (lo, hi, size) = (
                lo + x.lo * term.size,
                hi + x.hi * term.size,
                size + x.mag() * term.size,
            );
        }
        for term in &sum.subtracted {
            let x = self.get(simd, term.slot);
            (lo, hi, size) = (
                lo - x.hi * term.size,
                hi - x.lo * term.size,
                size + x.mag() * term.size,
            );
        }
        let error = size * sum.gamma + sum.error;
        Wide {
            lo: lo - error,
            hi: hi + error,
        }
    }

    /// No term can exceed its least value by more than `above`, or fall short of its greatest by
    /// more than `below`. A negative room is a true contradiction, since the total is an enclosure.
    #[inline(always)]
    pub(super) fn confine<S: Simd>(
        &mut self,
        simd: S,
        terms: &[Multiple],
        above: f64x8<S>,
        below: f64x8<S>,
    ) {
        for term in terms {
            let x = self.get(simd, term.slot);
            self.revise(
                simd,
                term.slot,
                Wide {
                    lo: x.hi - below * term.inverse,
                    hi: x.lo + above * term.inverse,
                },
            );
        }
    }

    /// The living lanes that are among `also`, or in which an operand has moved. Only these are
    /// worth an operation that is done one lane at a time.
    pub(super) fn stirred(&self, op: &Op, also: u64) -> u64 {
        self.alive
            & op.operands()
                .fold(also, |lanes, slot| lanes | self.moved[slot.index()])
    }
}
