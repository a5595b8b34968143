//! The integration tests.

mod affine;
mod cird;
mod large;
mod polytopes;
mod relaxations;
mod safe_lp;
