//! Methods from the literature that run only when they are asked for.

mod bound_search;
pub(crate) mod box_consistency;
pub(crate) mod chaotic;
pub(crate) mod hull_consistency;
mod rewriting;
pub(crate) mod shaving;
