//! Interval linear algebra, Newton-like operators, and proofs about the zeros of a function.
//!
//! ```
//! use boxwood_fixpoint::{IntervalMatrix, LinearMethod, LinearSystem};
//! use boxwood_interval::Interval;
//!
//! // Barth and Nuding's system, whose solutions form a star with the hull [-4, 4]².
//! let i = Interval::new;
//! let a = IntervalMatrix::from_rows(&[[i(2.0, 4.0), i(-2.0, 1.0)], [i(-1.0, 2.0), i(2.0, 4.0)]])?;
//! let system = LinearSystem::new(a, vec![i(-2.0, 2.0); 2])?;
//! let x = system.preconditioned().enclose(LinearMethod::Hull)?;
//! assert!(i(-4.0, 4.0).is_subset_of(x[0]) && x[0].is_subset_of(i(-14.1, 14.1)));
//! # Ok::<(), boxwood_fixpoint::Error>(())
//! ```

#![forbid(unsafe_code)]

mod certify;
mod error;
mod exclusion;
mod linear;
mod nonlinear;

pub use certify::RootProver;
pub use error::Error;
pub use exclusion::{
    Exclusion, ExclusionTest, Membership, QuadraticModel, exclude, include, sivia,
};
pub use linear::{IntervalMatrix, LinearMethod, LinearSystem};
/// The version of nalgebra whose matrices this crate takes and returns.
pub use nalgebra;
pub use nonlinear::{Expansion, FixedPoint, Newton, Operator, ParametricNewton, Zeros};
