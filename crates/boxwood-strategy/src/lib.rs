//! The named ways to prune, prove and split, and the scheduler that is the default.
//!
//! Each name builds a part for one thread of a search. [`Strategy::Auto`] is the scheduler: it
//! propagates, and then runs dearer stages for as long as each pays.
//!
//! ```
//! use boxwood_dag::Problem;
//! use boxwood_search::{Control, Precision, branch_and_prune};
//! use boxwood_strategy::{Lp, Provers, Split, Strategy};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", -10.0..=10.0)?;
//! problem.require(x.sqr().equals(2.0));
//!
//! let parts = || {
//!     let contractor = Strategy::Auto.contractor(&problem, Lp::default());
//!     (contractor, Provers::new(&problem, f64::INFINITY), Split::Smear.splitter(&problem))
//! };
//! let paving = branch_and_prune(&problem, &Precision::absolute(1e-8), Control::new(), parts)?;
//! assert_eq!(paving.solutions().count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod auto;
mod choices;
mod lp;
mod prover;
mod pruning;
mod search;

pub use lp::Lp;
pub use prover::Provers;
pub use pruning::Strategy;
pub use search::{Search, Split};
