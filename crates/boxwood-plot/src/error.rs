//! Why a picture cannot be made.

use std::io;
use std::path::PathBuf;

/// Why a picture cannot be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file's name does not tell its format.
    #[error("`{}` must end in .pdf, .svg or .png", .0.display())]
    Extension(PathBuf),
    /// A size is malformed, too small or too large.
    #[error("{0}")]
    Size(&'static str),
    /// A range is malformed, or cannot be shown.
    #[error("{0}")]
    Range(&'static str),
    /// There is nothing to put on an axis.
    #[error("the model has no variable")]
    NoVariable,
    /// An axis was given a name that no variable has.
    #[error("the model has no variable `{0}`")]
    UnknownVariable(String),
    /// An option concerns the vertical axis, and only one variable is drawn.
    #[error("{0} needs a second variable, and only one is drawn")]
    OneVariable(&'static str),
    /// The boxes are not those of the problem, or the clusters not those of the boxes.
    #[error("{0}")]
    Mismatch(&'static str),
    /// A sample of bounds cannot be drawn.
    #[error("sample {index} {fault}")]
    Sample {
        /// Its position, from 0.
        index: usize,
        /// What is wrong with it.
        fault: &'static str,
    },
    /// The file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}
