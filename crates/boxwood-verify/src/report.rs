//! What was confirmed, and what was not.

use std::fmt;

use boxwood_result::Kind;

use crate::arithmetic::{Arithmetic, Chosen};

/// Why a claim was not confirmed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// It is proved false, for this reason.
    Refuted(String),
    /// It was neither proved nor disproved within a fixed amount of work.
    Unconfirmed(String),
    /// The time ran out first.
    Unchecked,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Refuted(reason) | Self::Unconfirmed(reason) => reason,
            Self::Unchecked => "the time ran out",
        })
    }
}

impl std::error::Error for Doubt {}

/// What a [`Verifier`](crate::Verifier) found.
#[derive(Clone, Debug)]
#[must_use]
pub struct Report {
    /// Each kind that claims something, with the number of its boxes that were confirmed.
    pub(crate) confirmed: [(Kind, usize); 3],
    pub(crate) doubts: Vec<(usize, Doubt)>,
    pub(crate) volumes: Vec<Result<(), Doubt>>,
}

impl Report {
    /// Whether every claim was confirmed.
    pub fn is_verified(&self) -> bool {
        self.doubts.is_empty() && self.volumes.iter().all(Result::is_ok)
    }

    /// The boxes whose claim was not confirmed, by their positions in the paving, in order.
    pub fn doubts(&self) -> &[(usize, Doubt)] {
        &self.doubts
    }

    /// How many boxes of this kind were confirmed. `None` if such boxes claim nothing.
    pub fn confirmed(&self, kind: Kind) -> Option<usize> {
        let entry = self.confirmed.iter().find(|entry| entry.0 == kind);
        entry.map(|&(_, count)| count)
    }

    /// The verdict on each volume that a stored result states: the whole's, then each cluster's.
    ///
    /// A volume is confirmed if it follows from the boxes, taken as true and as complete.
    pub fn volumes(&self) -> &[Result<(), Doubt>] {
        &self.volumes
    }

    /// Whose interval operations were used: `Boxwood's` or `inari's`.
    pub fn arithmetic(&self) -> &'static str {
        Chosen::NAME
    }
}
