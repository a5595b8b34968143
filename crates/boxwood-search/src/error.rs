//! Why a search cannot run.

use boxwood_dag::ModelError;
use boxwood_result::QuantifierError;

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
    /// The quantifiers do not fit the problem.
    #[error(transparent)]
    Quantifiers(#[from] QuantifierError),
    /// A result to resume was made with other quantifiers.
    #[error(
        "the result to resume answers another question: its projected variables, its quantifiers or its outliers differ"
    )]
    OtherQuestion,
    /// A precision is given for this variable, which is quantified.
    #[error("`{0}` is not a projected variable, so it has no precision of its own")]
    NotProjected(String),
    /// A set has a variable of this name, which the space that is paved lacks.
    #[error("a set has the variable `{0}`, but the space to be paved has not")]
    ForeignSet(String),
    /// The search cannot be shared among workers, or what passed between them does not fit.
    #[error(transparent)]
    Slice(#[from] crate::SliceError),
    /// Not even one thread could be started.
    #[error("cannot start a thread: {0}")]
    Thread(#[source] std::io::Error),
}
