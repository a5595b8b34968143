//! The integration tests.

mod affine;
mod chebyshev;
mod cird;
mod elimination;
mod envelope;
mod large;
mod polytopes;
mod relaxations;
mod safe_lp;
