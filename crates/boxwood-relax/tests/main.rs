//! The integration tests.

mod affine;
mod cird;
mod polytopes;
mod relaxations;
mod safe_lp;
