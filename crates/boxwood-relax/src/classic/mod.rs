//! Methods from the literature that run only when they are asked for.

pub mod cird;
pub(crate) mod exclusion;
pub(crate) mod kolev;
pub(crate) mod relaxations;
