//! Boxes with what is proved of them, and the files that hold them.
//!
//! A [`Paving`] is a list of [`Tile`]s that together hold every solution. An [`Outcome`] puts it
//! beside its problem. With the `files` feature, an outcome is written as JSON or CSV, and the JSON
//! is read back as a `Stored` result. An [`Optimum`] is the result of an optimisation, and has files
//! of the same two kinds.
//!
//! ```
//! use boxwood_interval::Interval;
//! use boxwood_result::{Kind, Paving, Reason, Stats, Status, Tile, solution_volume};
//!
//! let tiles = vec![
//!     Tile::new(Kind::Inner, vec![Interval::new(0.0, 2.0)]),
//!     Tile::undecided(vec![Interval::new(2.0, 2.5)], Reason::Precision),
//! ];
//! let paving = Paving::new(Status::Complete, tiles, Stats::default());
//! let volume = solution_volume(paving.tiles());
//! assert!(volume.lo() > 1.99 && volume.hi() < 2.51);
//! ```
#![forbid(unsafe_code)]

#[cfg(feature = "files")]
mod file;
mod fingerprint;
mod kind;
mod optimum;
mod outcome;
mod paving;
mod precision;
mod quantifiers;
mod tile;
mod witness;

#[cfg(feature = "files")]
pub use file::{Mismatch, ReadError, Record, Stored, StoredOptimum};
pub use fingerprint::fingerprint;
#[doc(hidden)]
pub use fingerprint::of_objective as objective_fingerprint;
pub use kind::{Kind, Reason};
pub use optimum::{Accuracy, Bounds, Optimum};
pub use outcome::Outcome;
pub use paving::{Paving, Stats, Status};
pub use precision::Precision;
pub use quantifiers::{QuantifierError, Quantifiers, Roles};
pub use tile::{Tile, hull, solution_volume};
pub use witness::Witness;
