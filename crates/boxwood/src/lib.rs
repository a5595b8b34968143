//! A rigorous solver for nonlinear equations and inequalities over the reals.
//!
//! Boxwood finds every solution and proves it, or covers a solution region with boxes proved to lie
//! inside it.
//!
//! ```
//! use boxwood::{Problem, Solver};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", -2.0..=2.0)?;
//! let y = problem.var("y", -2.0..=2.0)?;
//! problem.require((x.sqr() + y.sqr()).equals(1.0));
//! problem.require(y.equals(x.exp() - 1.0));
//!
//! let paving = Solver::new(&problem).solve()?;
//! for root in paving.solutions() {
//!     println!("{root}");
//! }
//! assert_eq!(paving.solutions().count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The result is a [`Paving`]: boxes that together hold every solution, each with the [`Kind`] of
//! thing that is proved of it. [`lang`] reads Minibex and RealPaver files.
//!
//! [`Solver::quantifiers`] asks about some of the variables only, and a [`Set`] combines such answers.
//! [`minimize`] and [`maximize`] enclose the global optimum of an expression over the solutions.
//!
//! The heavier parts are behind features, which are on by default:
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `files` | The module `files`, which saves and loads results |
//! | `verify` | The `Verifier`, which proves a result again. With `files`, a [`Resumption`] uses it to check a stored one. |
//! | `plot` | The module `plot`, which draws a result |
//!
//! The other modules are the crates that the solver is built from, each usable alone.
#![forbid(unsafe_code)]

mod clusters;
#[cfg(feature = "files")]
pub mod files;
mod optimizer;
mod resumption;
mod solver;
mod widths;

pub use boxwood_affine as affine;
pub use boxwood_cluster as cluster;
pub use boxwood_contract as contract;
pub use boxwood_dag as dag;
pub use boxwood_fixpoint as fixpoint;
pub use boxwood_interval as interval;
pub use boxwood_lang as lang;
pub use boxwood_optimize as optimize;
#[cfg(feature = "plot")]
pub use boxwood_plot as plot;
pub use boxwood_relax as relax;
pub use boxwood_result as result;
pub use boxwood_search as search;
pub use boxwood_sets as sets;
pub use boxwood_strategy as strategy;
#[cfg(feature = "verify")]
pub use boxwood_verify as verify;

pub use boxwood_contract::{Contractor, Stop};
pub use boxwood_dag::{Constant, Domain, Expr, ModelError, Objective, Problem, Sense, Var, VarId};
pub use boxwood_interval::Interval;
pub use boxwood_optimize::{Accuracy, OptimizeError, Optimizer, Optimum};
pub use boxwood_result::{Outcome, Quantifiers};
pub use boxwood_search::{
    Control, Kind, Paving, Precision, Reason, SearchError, Stats, Status, Tile, Workers,
};
pub use boxwood_sets::Set;
pub use boxwood_strategy::{Lp, Search, Split, Strategy};
#[cfg(feature = "verify")]
pub use boxwood_verify::Verifier;
pub use clusters::clusters;
pub use optimizer::{maximize, minimize};
pub use resumption::Resumption;
#[cfg(all(feature = "files", feature = "verify"))]
pub use resumption::optimum::resumable_optimum;
#[cfg(all(feature = "files", feature = "verify"))]
pub use resumption::stored::ResumeError;
pub use solver::Solver;
pub use widths::{UnknownVariable, Widths};
