//! ACID's choice of the variables to shave (Neveu, Trombettoni and Araya 2015).

use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::Smear;

/// Calls in one cycle, and how many of them are spent learning.
const CYCLE: usize = 1000;
const LEARNING: usize = 50;
/// A shave counts as useful if the sides lose this share of their width on average.
const USEFUL: f64 = 0.002;

/// Learns how many variables are worth shaving.
///
/// Each cycle starts by shaving twice as many as before and noting the last useful turn of each
/// call. The mean of those serves for the rest of the cycle.
#[derive(Clone, Debug)]
pub(crate) struct Acid {
    smear: Smear,
    order: Vec<usize>,
    calls: usize,
    turns: usize,
    useful_now: usize,
    useful_total: usize,
    work: u64,
}

impl Acid {
    pub(crate) fn new(problem: &Problem) -> Self {
        let variables = problem.variables().len();
        Self {
            smear: Smear::new(problem),
            order: (0..variables).collect(),
            calls: 0,
            turns: variables.div_ceil(2),
            useful_now: 0,
            useful_total: 0,
            work: 0,
        }
    }

    /// Ranks the variables for this box, and returns how many turns to take.
    pub(crate) fn plan(&mut self, domain: &[Interval]) -> usize {
        let phase = self.calls % CYCLE;
        self.calls += 1;
        self.useful_total += std::mem::take(&mut self.useful_now);
        match phase {
            0 => self.useful_total = 0,
            LEARNING => self.turns = (self.useful_total + LEARNING / 2) / LEARNING,
            _ => {}
        }
        let turns = if phase < LEARNING {
            (2 * self.turns).max(2)
        } else {
            self.turns
        };
        let turns = turns.min(5 * domain.len());
        if turns > 0 {
            self.work += self.smear.cost();
            let scores = self.smear.scores(domain);
            self.order
                .sort_unstable_by(|&a, &b| scores[b].total_cmp(&scores[a]).then(a.cmp(&b)));
        }
        turns
    }

    pub(crate) fn variable(&self, turn: usize) -> usize {
        self.order[turn % self.order.len()]
    }

    pub(crate) fn record(&mut self, turn: usize, gain: f64) {
        if gain > USEFUL {
            self.useful_now = turn + 1;
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }
}
