//! Finding the regular roots early, by Newton's method from many starts.
//!
//! A search can spend long in the tails of a generous domain. The roots that a hunt proves meanwhile
//! are in the result however the run ends.

use boxwood_interval::Interval;

use crate::scout::Scout;

/// A side that is wider than this is a sign of bounds that were not thought about.
pub(super) const GENEROUS: f64 = 1e9;

/// The schedule of the starts in one box. They cost a bounded share of the search.
#[derive(Debug)]
pub(super) struct Hunt {
    bounds: Vec<Interval>,
    /// The boxes that the search explores for each batch of starts.
    period: u64,
    /// The batches that come before the search's first split. Each new root earns more, up to a limit.
    lead: u64,
    next: u64,
    /// The hunt ends here, unless it finds another root.
    end: u64,
}

impl Hunt {
    const BATCH: u64 = 16;
    const LONGEST_LEAD: u64 = 16;

    pub(super) fn new(bounds: &[Interval]) -> Self {
        let is_generous = bounds.iter().any(|side| side.width() > GENEROUS);
        Self {
            bounds: bounds.to_vec(),
            period: if is_generous { 32 } else { 512 },
            lead: if is_generous { 4 } else { 0 },
            next: 0,
            end: 32 * Self::BATCH,
        }
    }

    /// Whether a batch is due at the search's box of this number.
    pub(super) fn is_due(&self, now: u64) -> bool {
        self.next < self.end && self.lead + now / self.period > self.next / Self::BATCH
    }

    pub(super) fn run(&mut self, scout: &mut Scout) {
        for _ in 0..Self::BATCH {
            if scout.hunt(&self.bounds, self.next) {
                self.end = self.end.max(4 * self.next);
                if self.lead > 0 {
                    self.lead = (self.lead + 2).min(Self::LONGEST_LEAD);
                }
            }
            self.next += 1;
        }
    }
}
