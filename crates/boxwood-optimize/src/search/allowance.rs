//! How often a dear step runs. All costs are counted in operations, so that a run repeats exactly.

/// The share of all the work that a step may spend, whatever it gains.
pub(super) const SHARE: f64 = 0.05;
/// A step may run this often before it must show a gain.
const GRACE: f64 = 5.0;
/// A step can save up for this many runs.
const MOST_SAVED: f64 = 50.0;
/// Ruling out a box spares the search about this many.
const BOXES_SPARED: f64 = 4.0;

/// A step may always spend its share of all the work. What it gains earns it more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) share: f64,
    /// What a gain of 1 earns, in runs of the step itself.
    trust: f64,
    /// What it may spend before it must pause.
    credit: f64,
    /// The work of the search when the credit was last brought up to date.
    clock: u64,
    /// The mean cost of a recent run.
    cost: f64,
    runs: u64,
}

impl Allowance {
    pub(super) const TRUSTING: Self = Self {
        share: SHARE,
        trust: 2.0,
        credit: 0.0,
        clock: 0,
        cost: 0.0,
        runs: 0,
    };

    /// For a step that must save up for a first run of this cost, and is not taken on trust.
    pub(super) fn sceptical(cost: f64) -> Self {
        Self {
            trust: 0.5,
            credit: -cost,
            runs: 1,
            cost,
            ..Self::TRUSTING
        }
    }

    /// Whether the step may run, now that the search has done this much work.
    pub(super) fn permits(&mut self, clock: u64) -> bool {
        self.credit += self.share * (clock - self.clock) as f64;
        self.credit = self.credit.min(MOST_SAVED * self.cost);
        self.clock = clock;
        self.credit >= 0.0
    }

    /// Books a run. A gain of 1 is worth as much as ruling out the box, which costs `node` on average.
    pub(super) fn book(&mut self, cost: u64, gain: f64, node: f64) {
        let cost = cost as f64;
        if self.runs == 0 {
            self.credit += GRACE * cost;
        }
        self.runs += 1;
        self.cost += (cost - self.cost) / (self.runs as f64).min(16.0);
        self.credit += gain * (BOXES_SPARED * node + self.trust * self.cost) - cost;
    }
}
