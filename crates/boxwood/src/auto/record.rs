//! What a stage of the default pruning has gained and cost.

use boxwood_interval::Interval;

/// Boxes are told apart by size, since a relaxation that fails on wide ones excels on narrow ones.
const SIZES: usize = 64;

/// The class of a box's size: the mean binary exponent of its widths.
pub(super) fn size_class(domain: &[Interval]) -> usize {
    let exponent = |side: &Interval| ((side.hi() - side.lo()).to_bits() >> 52 & 0x7ff).clamp(1023 - 20, 1023 + 43) - (1023 - 20);
    (domain.iter().map(exponent).sum::<u64>() as usize / domain.len().max(1)).min(SIZES - 1)
}

/// The bits of volume that a contraction removed. No side counts for more than two.
pub(super) fn bits_gained(before: &[Interval], after: &[Interval]) -> f64 {
    let bits = |(&old, &new): (&Interval, &Interval)| {
        let lost = if old.width() < 1e-9 * old.mag() + 1e-12 { 0.0 } else { boxwood_contract::reduction(old, new) };
        lost * (1.0 + lost)
    };
    before.iter().zip(after).map(bits).sum()
}

#[derive(Clone, Copy, Debug, Default)]
struct Class {
    runs: u32,
    /// Running means.
    value: f64,
    skipped: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    classes: [Class; SIZES],
    runs: u32,
    /// The running mean of the work of one run.
    pub(super) cost: f64,
}

impl Record {
    pub(super) fn new(expected_cost: f64) -> Self {
        Self { classes: [Class::default(); SIZES], runs: 0, cost: expected_cost }
    }

    /// Whether to run on a box of this class, if a run should be worth `price`.
    ///
    /// A stage that falls short is still tried now and then, the more rarely the further short.
    pub(super) fn is_due(&mut self, class: usize, price: f64) -> bool {
        let class = &mut self.classes[class];
        let shortfall = price / class.value.max(1e-9);
        let pause = (shortfall * shortfall - 1.0).min(f64::from(class.runs.min(32)));
        let due = f64::from(class.skipped) >= pause;
        class.skipped = if due { 0 } else { class.skipped + 1 };
        due
    }

    pub(super) fn note(&mut self, class: usize, value: f64, work: u64) {
        let class = &mut self.classes[class];
        class.runs = class.runs.saturating_add(1);
        class.value += (value - class.value) / f64::from(class.runs.min(32));
        self.runs = self.runs.saturating_add(1);
        self.cost += (work as f64 - self.cost) / f64::from(self.runs.min(32));
    }
}
