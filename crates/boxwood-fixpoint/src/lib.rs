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
//!
//! | Task | Type |
//! | --- | --- |
//! | Products, inverses, M-matrix, H-matrix and regularity tests | [`IntervalMatrix`] |
//! | Linear equations and inequalities | [`LinearSystem`], [`LinearMethod`] |
//! | Krawczyk, Hansen-Sengupta and interval Newton; existence, uniqueness, epsilon-inflation | [`Newton`] |
//! | Iterating a map of your own | [`FixedPoint`] |
//! | Settling the boxes of a search: isolated solutions | [`RootProver`] |
//! | Settling the boxes of a search: curves and surfaces | [`ParametricNewton`] |
//! | Lipschitz, monotone, power-series and Taylor exclusion tests | [`Exclusion`] |
//! | Kantorovich's and Schichl and Neumaier's regions | [`QuadraticModel`] |
//! | Bisection driven by a test alone | [`include()`], [`exclude`], [`sivia`] |
//!
//! Preconditioners are computed in floating point with [nalgebra], and only steer. Everything that
//! discards or proves is rounded outward.

#![forbid(unsafe_code)]

mod certify;
mod error;
mod exclusion;
mod linear;
mod nonlinear;

pub use certify::{BandedSystem, RootProver};
pub use error::Error;
pub use exclusion::{
    Exclusion, ExclusionTest, Membership, QuadraticModel, exclude, include, sivia,
};
pub use linear::{IntervalMatrix, LinearMethod, LinearSystem};
/// The version of nalgebra whose matrices this crate takes and returns.
pub use nalgebra;
pub use nonlinear::{Expansion, FixedPoint, Newton, Operator, ParametricNewton, Zeros};
