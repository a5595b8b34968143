//! Going on from an earlier result.

#[cfg(all(feature = "files", feature = "verify"))]
pub(crate) mod optimum;
#[cfg(all(feature = "files", feature = "verify"))]
pub(crate) mod stored;

use boxwood_result::{Paving, Quantifiers};

/// An earlier result that a [solver can go on from](crate::Solver::resume).
#[derive(Clone, Debug)]
pub struct Resumption {
    pub(crate) paving: Paving,
    reopened: usize,
}

impl Resumption {
    /// Takes a paving's word for what it has proved. That suits one that this program has just
    /// computed, for the same problem.
    pub fn trusting(paving: Paving) -> Self {
        Self {
            paving,
            reopened: 0,
        }
    }

    /// The question that the result answers, if it is a projection.
    pub fn quantifiers(&self) -> Option<&Quantifiers> {
        self.paving.quantifiers()
    }

    /// How many boxes will be searched again because their claim could not be confirmed.
    pub fn reopened(&self) -> usize {
        self.reopened
    }
}
