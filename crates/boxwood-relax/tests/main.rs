//! The integration tests.

mod affine;
mod chebyshev;
mod cird;
mod elimination;
mod large;
mod polytopes;
mod relaxations;
mod safe_lp;
