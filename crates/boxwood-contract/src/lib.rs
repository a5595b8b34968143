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
mod combinators;
mod contractor;
mod fbpd;
mod hc4;
mod integrality;
mod projection;
mod prover;
mod shave;
mod slot_queue;
mod smear;
mod stop;
#[cfg(feature = "testkit")]
pub mod testkit;

pub use combinators::{Fixpoint, Then};
pub use contractor::{Contractor, Infeasible, Progress, narrow, reduction};
pub use fbpd::Fbpd;
pub use hc4::{Hc4, Hc4Revise};
pub use integrality::Integrality;
pub use projection::Projector;
pub use prover::{Effort, Prover, Root, Verdict};
pub use shave::Shave;
pub use smear::Smear;
pub use stop::Stop;
