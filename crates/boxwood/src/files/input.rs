//! Loading the result of a known problem.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use boxwood_dag::{Objective, Problem};
use boxwood_result::{Mismatch, ReadError, Stored, StoredOptimum};

/// Why a result cannot be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LoadError {
    /// The file with this name cannot be read, or holds no valid result.
    #[error("{0}: {1}")]
    Read(String, #[source] ReadError),
    /// The file with this name holds the result of another problem.
    #[error("{0}: {1}")]
    Mismatch(String, #[source] Mismatch),
}

/// Loads a JSON result of this problem. What its boxes claim is not checked.
///
/// # Errors
/// If the file cannot be read, holds no valid result, or is known to belong to another problem.
pub fn load(path: impl AsRef<Path>, problem: &Problem) -> Result<Stored, LoadError> {
    let name = path.as_ref().display().to_string();
    match File::open(path) {
        Ok(file) => read(file, &name, problem),
        Err(error) => Err(LoadError::Read(name, error.into())),
    }
}

/// [Loads](load) a result from a stream, which errors call by this name.
///
/// # Errors
/// Those of [`load`].
pub fn read(stream: impl Read, name: &str, problem: &Problem) -> Result<Stored, LoadError> {
    let stored = Stored::read(stream).map_err(|error| LoadError::Read(name.into(), error))?;
    match stored.check_model(problem) {
        Ok(()) => Ok(stored),
        Err(mismatch) => Err(LoadError::Mismatch(name.into(), mismatch)),
    }
}

/// Loads a JSON optimum of this objective over this problem. What it claims is not checked.
///
/// # Errors
/// If the file cannot be read, holds no valid optimum, or is known to belong to another model.
pub fn load_optimum(
    path: impl AsRef<Path>,
    problem: &Problem,
    objective: &Objective,
) -> Result<StoredOptimum, LoadError> {
    let name = || path.as_ref().display().to_string();
    let stored = (File::open(&path).map_err(ReadError::from))
        .and_then(StoredOptimum::read)
        .map_err(|error| LoadError::Read(name(), error))?;
    match stored.check_model(problem, objective) {
        Ok(()) => Ok(stored),
        Err(mismatch) => Err(LoadError::Mismatch(name(), mismatch)),
    }
}
