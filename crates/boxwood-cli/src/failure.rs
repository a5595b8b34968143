//! How the program ends.

use std::io::{self, Write};
use std::path::Path;

use boxwood::files::SaveError;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Finished = 0,
    /// A check failed, or output could not be written.
    Failed = 1,
    BadInput = 2,
    /// The partial result was written.
    Stopped = 3,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Model(#[from] boxwood::lang::Error),
    #[error(transparent)]
    Search(#[from] boxwood::SearchError),
    #[error(transparent)]
    Optimize(#[from] boxwood::OptimizeError),
    #[error(transparent)]
    Cluster(#[from] boxwood::cluster::Error),
    #[error("{0}")]
    Usage(String),
    #[error("{file}: {reason}")]
    Result { file: String, reason: String },
    #[error(transparent)]
    Save(#[from] SaveError),
}

impl Failure {
    /// Something is wrong with the result in this file.
    pub(crate) fn of_result(path: &Path, reason: impl ToString) -> Self {
        Self::Result {
            file: crate::input::name(path),
            reason: reason.to_string(),
        }
    }

    /// Tells the user, and gives the exit status.
    pub(crate) fn report(&self) -> Exit {
        // Whoever closed a pipe has seen enough.
        if !self.is_closed_pipe() {
            note("error", self);
        }
        match self {
            Self::Save(SaveError::Io(..))
            | Self::Search(boxwood::SearchError::Thread(_))
            | Self::Optimize(boxwood::OptimizeError::Thread(_)) => Exit::Failed,
            _ => Exit::BadInput,
        }
    }

    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(self, Self::Save(SaveError::Io(_, error)) if error.kind() == io::ErrorKind::BrokenPipe)
    }
}

/// Writes to standard error. If that fails there is nobody left to tell.
pub(crate) fn note(level: &str, message: impl std::fmt::Display) {
    let lines: Vec<String> = message
        .to_string()
        .lines()
        .map(crate::text::printable)
        .collect();
    let _ = writeln!(io::stderr(), "{level}: {}", lines.join("\n"));
}
