//! The operations that have no vector form, done one lane at a time.

use boxwood_dag::{Op, Tape};
use boxwood_interval::Interval;

use super::store::Store;
use super::wide::{LANES, Lanes};
use crate::Projector;

/// Scratch space for the operations that are done one lane at a time.
#[derive(Clone, Debug)]
pub(super) struct Scalar {
    ranges: Vec<Interval>,
    pub(super) operands: Vec<(usize, Lanes)>,
    projector: Projector,
}

impl Scalar {
    pub(super) fn new(tape: &Tape) -> Self {
        Self {
            ranges: vec![Interval::ENTIRE; tape.ops().len()],
            operands: Vec::new(),
            projector: Projector::new(tape),
        }
    }

    /// Copies the operands' ranges, to be read and narrowed one lane at a time.
    fn open(&mut self, op: &Op, store: &Store) {
        self.operands.clear();
        self.operands.extend(
            op.operands()
                .map(|slot| (slot.index(), store.ranges[slot.index()])),
        );
    }

    fn select(&mut self, lane: usize) {
        self.operands
            .iter()
            .for_each(|(slot, lanes)| self.ranges[*slot] = lanes.get(lane));
    }

    #[inline(never)]
    pub(super) fn image(&mut self, op: &Op, slot: usize, lanes: u64, store: &Store) -> Lanes {
        self.open(op, store);
        let mut image = store.ranges[slot];
        for lane in members(lanes) {
            self.select(lane);
            image.set(lane, op.evaluate(&self.ranges));
        }
        image
    }

    /// Leaves an enclosure of each operand in `operands`.
    #[inline(never)]
    pub(super) fn project(&mut self, op: &Op, slot: usize, lanes: u64, store: &Store) {
        self.open(op, store);
        for lane in members(lanes) {
            self.select(lane);
            let outcome = self.projector.project(
                op,
                store.ranges[slot].get(lane),
                &mut self.ranges,
                |_, _, _| {},
            );
            for (slot, lanes) in &mut self.operands {
                lanes.set(
                    lane,
                    outcome.map_or(Interval::EMPTY, |()| self.ranges[*slot]),
                );
            }
        }
    }
}

fn members(lanes: u64) -> impl Iterator<Item = usize> {
    (0..LANES).filter(move |lane| lanes >> lane & 1 == 1)
}
