//! Pavings of sets that are more than a list of constraints.
//!
//! [`project`] paves the values of some variables such that, for all values of some others, there
//! exist values of the rest that make a solution. A [`Set`] combines such sets with `&`, `|`, `!`
//! and [`all_but`](Set::all_but). A set of your own joins in through [`Shape`].
//!
//! ```
//! use boxwood_dag::Problem;
//! use boxwood_result::{Quantifiers, solution_volume};
//! use boxwood_search::Control;
//!
//! // The shadow of a sphere is a disc.
//! let mut sphere = Problem::new();
//! let x = sphere.var("x", -2.0..=2.0)?;
//! let y = sphere.var("y", -2.0..=2.0)?;
//! let z = sphere.var("z", -2.0..=2.0)?;
//! sphere.require((x.sqr() + y.sqr() + z.sqr()).equals(1.0));
//!
//! let shadow = Quantifiers::new().project(["x", "y"]);
//! let paving = boxwood_sets::project(&sphere, &shadow, None, Control::new())?;
//! let area = solution_volume(paving.tiles());
//! assert!(area.contains(std::f64::consts::PI) && area.width() < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod counting;
mod node;
mod paving;
mod quantified;
mod set;
mod sides;

pub use paving::project;
pub use set::{Set, Shape};
