//! Contractors: operators that shrink a box without losing a solution.
//!
//! One trait, [`Contractor`], covers every propagation and consistency algorithm, and its
//! combinators compose them into strategies. A [`Prover`] goes further and settles a box.
//!
//! ```
//! use boxwood_contract::{Contractor, Fbpd, Shave};
//! use boxwood_dag::Problem;
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", 0.0..=10.0)?;
//! let y = problem.var("y", 0.0..=10.0)?;
//! problem.require((x + y).equals(2.0));
//! problem.require((x - y).equals(0.0));
//!
//! let mut prune = Fbpd::new(&problem).then(Shave::new(&problem)).to_fixpoint(0.1);
//! let mut domain = problem.domain();
//! prune.contract(&mut domain)?;
//! assert!(domain[0].contains(1.0) && domain[0].width() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod acid;
mod bc4;
mod blocks;
mod bound_search;
mod box_k;
mod chaotic;
mod cid;
mod combinators;
mod constraint_newton;
mod contractor;
mod decomposition;
mod distributed;
mod family;
mod fbpd;
mod gauge;
mod hc3;
mod hc4;
mod hull_search;
mod integrality;
mod kb;
mod mohc;
mod monfroy;
mod occurrences;
mod projection;
mod prover;
mod rewriting;
mod shave;
mod slot_queue;
mod smear;
mod stop;
mod subsystem;
mod tails;
#[cfg(feature = "testkit")]
pub mod testkit;
mod univariate;

pub use chaotic::{Chaotic, Schedule};
pub use cid::Cid;
pub use combinators::{Fixpoint, Then};
pub use constraint_newton::{ConstraintNewton, Narrowing};
pub use contractor::{Contractor, Infeasible, Progress, narrow, reduction};
pub use decomposition::Decomposition;
pub use family::{Family, Scheme};
pub use fbpd::Fbpd;
pub use hc3::Hc3;
pub use hc4::{Hc4, Hc4Revise};
pub use hull_search::HullSearch;
pub use integrality::Integrality;
pub use kb::Kb;
pub use monfroy::Monfroy;
pub use projection::Projector;
pub use prover::{Effort, Prover, Root, Verdict};
pub use shave::Shave;
pub use smear::Smear;
pub use stop::Stop;
pub use subsystem::{Subsystem, SubsystemError};
pub use tails::Tails;
pub use univariate::Extension;
