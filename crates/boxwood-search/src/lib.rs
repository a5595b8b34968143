//! Searches that cover every solution of a problem with boxes.
//!
//! [`branch_and_prune`] takes a contractor, a prover and a [`Splitter`]. A [`Control`] says how
//! many threads a search uses, when it stops, where it starts and who hears of its progress. The
//! result is a [`Paving`].
//!
//! ```
//! use boxwood_contract::Fbpd;
//! use boxwood_dag::Problem;
//! use boxwood_search::{Control, Largest, NoProof, Precision, branch_and_prune};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", -10.0..=10.0)?;
//! problem.require(x.sqr().equals(2.0));
//!
//! let parts = || (Fbpd::new(&problem), NoProof, Largest);
//! let paving = branch_and_prune(&problem, &Precision::absolute(1e-6), Control::new(), parts)?;
//! assert_eq!(paving.tiles().len(), 2);
//! assert!(paving.tiles()[1].bounds()[0].contains(2f64.sqrt()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod assembly;
mod control;
mod engine;
mod error;
mod ledger;
mod memory;
mod order;
mod pool;
mod precision;
mod region;
mod roots;
mod scout;
#[doc(hidden)]
pub mod slices;
mod splitter;
mod start;

pub use boxwood_result::{Kind, Paving, Precision, Quantifiers, Reason, Stats, Status, Tile};
pub use control::{Control, Limit, Snapshot};
pub use error::SearchError;
#[doc(hidden)]
pub use memory::is_short as is_memory_short;
#[doc(hidden)]
pub use region::separation;
pub use region::{RegionMethod, RegionSearch};
pub use roots::{NoProof, branch_and_prune, cover_manifold};
pub use slices::{SliceError, Workers};
pub use splitter::{Largest, RelativeSmear, RoundRobin, Splitter};
