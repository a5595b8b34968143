//! The integration tests.

mod polytopes;
mod relaxations;
mod safe_lp;
