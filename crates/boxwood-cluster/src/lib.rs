//! Sets of boxes: their connected pieces, fewer boxes for the same set, and set operations.
//!
//! ```
//! use boxwood_cluster::{Clustering, merge_aligned};
//! use boxwood_interval::Interval;
//!
//! let square = |x: f64, y: f64| [Interval::new(x, x + 1.0), Interval::new(y, y + 1.0)];
//! let boxes = [square(0.0, 0.0), square(5.0, 5.0), square(1.0, 0.0)];
//!
//! let pieces = Clustering::Colonization.cluster(&boxes)?;
//! assert_eq!(pieces[0].members(), [0, 2]);
//! assert_eq!(pieces[0].hull(), [Interval::new(0.0, 2.0), Interval::new(0.0, 1.0)]);
//! assert_eq!(pieces[1].members(), [1]);
//!
//! assert_eq!(merge_aligned(&boxes)?.len(), 2);
//! # Ok::<(), boxwood_cluster::Error>(())
//! ```
//!
//! A box is anything that gives a slice of [`Interval`](boxwood_interval::Interval)s. Boxes are
//! closed, so two that share only a corner touch. They may overlap, and their sides may be points
//! or unbounded. A box with an empty side holds no point and is ignored.
//!
//! The algorithms are those of X.-H. Vu, *Rigorous Solution Techniques for Numerical Constraint
//! Satisfaction Problems* (EPFL, 2005), section 4.4.5 and chapter 8.

#![forbid(unsafe_code)]

mod clustering;
mod colonization;
mod error;
mod evr;
mod mcc;
mod merge;
mod rows;
mod sdc;
mod tree;

pub use boxwood_interval::volume;
pub use clustering::{Cluster, Clustering, components, components_within, with_disjoint_hulls};
pub use error::Error;
pub use evr::ExtremeVertices;
pub use merge::merge_aligned;
