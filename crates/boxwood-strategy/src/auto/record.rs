//! What a stage of the default pruning has gained and cost.

use boxwood_contract::reduction;
use boxwood_interval::Interval;

/// Boxes are told apart by size, since a relaxation that fails on wide ones excels on narrow ones.
const CLASSES: usize = 64;
/// The biased exponent of the widths in the first class, 2⁻²⁰.
const SMALLEST: u64 = 1023 - 20;
/// No run counts for more bits than this, not even one that rules the box out.
const MOST_BITS: f64 = 3.0;
/// The number of runs that a mean remembers.
const MEMORY: u32 = 32;

/// The class of a box's size: the mean binary exponent of its widths.
pub(super) fn size_class(domain: &[Interval]) -> usize {
    let class = |side: &Interval| {
        let exponent = (side.hi() - side.lo()).abs().to_bits() >> 52;
        (exponent.saturating_sub(SMALLEST) as usize).min(CLASSES - 1)
    };
    domain.iter().map(class).sum::<usize>() / domain.len().max(1)
}

/// Tells of each side of a box whether narrowing it further is the prover's business.
///
/// A side that holds zero has no digits of its own, so it is measured against the best-known
/// magnitude among the others.
pub(super) fn is_tiny_in(domain: &[Interval]) -> impl Fn(Interval) -> bool + use<> {
    let scale = domain.iter().map(|side| side.mig()).fold(0.0, f64::max);
    let around_zero = 1e-12 * scale.min(1.0);
    move |side| {
        side.width()
            <= if side.contains(0.0) {
                around_zero
            } else {
                1e-9 * side.mig()
            }
    }
}

/// About the bits of volume that a contraction removed. No side counts for more than two.
pub(super) fn bits_gained(before: &[Interval], after: &[Interval]) -> f64 {
    let is_tiny = is_tiny_in(before);
    let sides = before.iter().zip(after).filter(|&(&old, _)| !is_tiny(old));
    sides
        .map(|(&old, &new)| reduction(old, new))
        .map(|lost| lost * (1.0 + lost))
        .sum()
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    count: u32,
    value: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.count = (self.count + 1).min(MEMORY);
        self.value += (value - self.value) / f64::from(self.count);
    }
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    /// By class: the bits gained, and the boxes skipped since the last run.
    classes: [(Mean, u32); CLASSES],
    /// Over all classes.
    bits: Mean,
    work: Mean,
}

impl Record {
    pub(super) fn new(expected_cost: f64) -> Self {
        Self {
            classes: [Default::default(); CLASSES],
            bits: Mean::default(),
            work: Mean {
                count: 0,
                value: expected_cost,
            },
        }
    }

    /// The work of one run.
    pub(super) fn cost(&self) -> f64 {
        self.work.value
    }

    /// Whether to run on a box of this class, if a run should gain `price` bits and costs `ratio`
    /// times as much as the other stages.
    ///
    /// A stage that falls short is still tried now and then: the more rarely the further short it is,
    /// the dearer it is, and the more often it has been tried.
    pub(super) fn is_due(&mut self, class: usize, price: f64, ratio: f64) -> bool {
        let (own, skipped) = &mut self.classes[class];
        let dearness = (ratio / 2.0).max(1.0);
        // A dear stage gets no free trial on a new class.
        let bits = if own.count == 0 && dearness > 1.0 {
            &self.bits
        } else {
            own
        };
        let shortfall = price / bits.value.max(1e-9);
        let due = f64::from(*skipped)
            >= dearness * (shortfall * shortfall - 1.0).min(f64::from(bits.count));
        *skipped = if due { 0 } else { *skipped + 1 };
        due
    }

    pub(super) fn note(&mut self, class: usize, bits: f64, work: f64) {
        let bits = bits.min(MOST_BITS);
        self.classes[class].0.add(bits);
        self.bits.add(bits);
        self.work.add(work);
    }
}
