//! Why an optimisation cannot run.

use boxwood_dag::ModelError;

/// Why an optimisation cannot run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OptimizeError {
    /// The problem or the objective is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A gap or a tolerance is out of range.
    #[error("the {name} must be at least 0 and below {limit}, not {value}")]
    Accuracy {
        /// Which one it is.
        name: &'static str,
        /// What was given.
        value: f64,
        /// What it must stay below.
        limit: f64,
    },
    /// The result to resume answers another question, in this way.
    #[error("the result to resume answers another question: {0}")]
    Resume(&'static str),
    /// What passed between the coordinator and a worker does not fit.
    #[error(transparent)]
    Slice(#[from] boxwood_search::SliceError),
    /// Not even one thread could be started.
    #[error("cannot start a thread: {0}")]
    Thread(#[source] std::io::Error),
}
