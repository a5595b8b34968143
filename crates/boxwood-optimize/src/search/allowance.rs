//! How often a dear step runs. All costs are counted in operations, so that a run repeats exactly.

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
    pub(super) runs: u64,
    pub(super) spent: u64,
    pub(super) gained: f64,
}

impl Allowance {
    pub(super) fn new(share: f64) -> Self {
        Self { share, trust: crate::tune!("rc", 2.0), credit: 0.0, clock: 0, cost: 0.0, runs: 0, spent: 0, gained: 0.0 }
    }

    /// For a step that must save up for a first run of this cost, and is not taken on trust.
    pub(super) fn sceptical(share: f64, cost: f64) -> Self {
        Self { trust: crate::tune!("src", 0.5), credit: -cost, runs: 1, cost, ..Self::new(share) }
    }

    /// Whether the step may run, now that the search has done this much work.
    pub(super) fn permits(&mut self, clock: u64) -> bool {
        self.credit += self.share * (clock - self.clock) as f64;
        self.credit = self.credit.min(crate::tune!("cap", 50.0) * self.cost);
        self.clock = clock;
        self.credit >= 0.0
    }

    /// Books a run. A gain of 1 is worth as much as ruling out the box, which costs `node` on average.
    pub(super) fn book(&mut self, cost: u64, gain: f64, node: f64) {
        self.spent += cost;
        self.gained += gain;
        let cost = cost as f64;
        if self.runs == 0 {
            self.credit += crate::tune!("grace", 5.0) * cost;
        }
        self.runs += 1;
        self.cost += (cost - self.cost) / (self.runs as f64).min(16.0);
        self.credit += gain * (crate::tune!("rn", 4.0) * node + self.trust * self.cost) - cost;
    }
}
