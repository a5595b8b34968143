//! Why a search cannot run.

use boxwood_dag::ModelError;

/// Why a search cannot run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// The problem is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A precision is negative or NaN.
    #[error("a precision must be zero or positive, not {0}")]
    Precision(f64),
    /// A box to start or resume from does not fit the problem.
    #[error("a box has {found} sides, but the problem has {expected} variables")]
    Dimension {
        /// The number of variables.
        expected: usize,
        /// The number of sides.
        found: usize,
    },
    /// Not even one thread could be started.
    #[error("cannot start a thread: {0}")]
    Thread(#[source] std::io::Error),
}
