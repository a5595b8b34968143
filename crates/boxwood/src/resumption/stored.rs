//! Proving a stored result again before going on from it.

use boxwood_dag::Problem;
use boxwood_result::{Kind, Mismatch, Paving, Status, Stored, Tile};
use boxwood_verify::{Doubt, Verifier};

use super::Resumption;

/// Why a stored result cannot be resumed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ResumeError {
    /// It belongs to another problem.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// Nothing ties it to the problem.
    #[error("the result has no fingerprint, so it may be that of a different model")]
    NoFingerprint,
    /// What one of its boxes claims is false.
    #[error("the result is damaged: box {index} ({}) is false, since {reason}", kind.name())]
    #[non_exhaustive]
    Refuted {
        /// The box's position.
        index: usize,
        /// What it claims.
        kind: Kind,
        /// How that is known to be false.
        reason: String,
    },
    /// What the point of an optimum claims is false, for this reason.
    #[error("the result is damaged: its point is false, since {0}")]
    FalsePoint(String),
}

impl Resumption {
    /// Proves the boxes of a stored result again. Those that cannot be confirmed become pending.
    ///
    /// A box that was deleted from the file goes unnoticed.
    ///
    /// # Errors
    /// If the result may belong to another problem, or has a false box. Searching that box again
    /// would not do: the solutions that it once held may be in no box now.
    pub fn verified(problem: &Problem, stored: Stored) -> Result<Self, ResumeError> {
        stored.check_model(problem)?;
        stored.fingerprint().ok_or(ResumeError::NoFingerprint)?;
        let paving = stored.into_paving();
        let report = Verifier::new(problem).threads(1).verify(&paving);
        if report.doubts().is_empty() {
            return Ok(Self::trusting(paving));
        }
        let (stats, precision) = (paving.stats(), paving.precision().cloned());
        let quantifiers = paving.quantifiers().cloned();
        let mut tiles = paving.into_tiles();
        for &(index, ref doubt) in report.doubts() {
            if let Doubt::Refuted(reason) = doubt {
                let (kind, reason) = (tiles[index].kind(), reason.clone());
                return Err(ResumeError::Refuted {
                    index,
                    kind,
                    reason,
                });
            }
            tiles[index] = Tile::new(Kind::Pending, tiles[index].bounds().to_vec());
        }
        Ok(Self {
            paving: Paving::new(Status::Interrupted, tiles, stats)
                .with_precision(precision)
                .with_quantifiers(quantifiers),
            reopened: report.doubts().len(),
        })
    }
}
