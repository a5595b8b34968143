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

mod auto;
#[doc(hidden)]
pub mod budget;
mod classic;
mod combinators;
mod contractor;
mod gauge;
mod halves;
mod progress;
mod prover;
mod stop;
#[cfg(feature = "testkit")]
pub mod testkit;

pub use combinators::{Fixpoint, Then};
pub use contractor::Contractor;
pub use progress::{Infeasible, Progress, narrow, reduction};
pub use prover::{Effort, Prover, Root, Verdict};
pub use stop::Stop;

pub use auto::cid::Cid;
pub use auto::fbpd::Fbpd;
pub use auto::fbpd::projection::Projector;
pub use auto::integrality::Integrality;
pub use auto::smear::Smear;
pub use auto::tails::Tails;

pub use classic::box_consistency::constraint_newton::{ConstraintNewton, Narrowing};
pub use classic::box_consistency::subsystem::{Subsystem, SubsystemError};
pub use classic::box_consistency::univariate::Extension;
pub use classic::chaotic::family::{Family, Scheme};
pub use classic::chaotic::monfroy::Monfroy;
pub use classic::chaotic::{Chaotic, Schedule};
pub use classic::hull_consistency::decomposition::Decomposition;
pub use classic::hull_consistency::hc3::Hc3;
pub use classic::hull_consistency::hc4::{Hc4, Hc4Revise};
pub use classic::hull_consistency::hull_search::HullSearch;
pub use classic::shaving::kb::Kb;
pub use classic::shaving::shave::Shave;
