//! Rigorous global optimisation: a proved enclosure of the minimum, and a point that is proved feasible.
//!
//! ```
//! use boxwood_dag::{Objective, Problem};
//! use boxwood_optimize::Optimizer;
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", ..)?;
//! let y = problem.var("y", ..)?;
//! problem.require((x.sqr() + y.sqr()).equals(2.0));
//!
//! let optimum = Optimizer::new(&problem, &Objective::minimize(x + y)).run()?;
//! assert!(optimum.is_closed() && optimum.lower() <= -2.0 && -2.0 <= optimum.upper());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The search is a branch and bound that takes the box with the lowest bound first.
//!
//! | Module | Job |
//! | --- | --- |
//! | `model` | The tape, with its ranges, propagation and derivatives |
//! | `lp` | Lower bounds from a linear relaxation |
//! | `bound` | Lower bounds from derivatives and from chains, and the rules of dominance |
//! | `point` | Upper bounds: a local solver, and the proof that its point is feasible |
//! | `search` | The order of boxes, their splitting, and the threads |
#![forbid(unsafe_code)]

mod bound;
mod error;
mod lp;
mod model;
mod optimizer;
#[cfg(test)]
mod planted;
mod point;
mod search;
mod skyline;
#[cfg(test)]
mod tests;

pub use boxwood_result::{Accuracy, Bounds, Optimum};
pub use error::OptimizeError;
pub use optimizer::{Method, Optimizer};
