//! Narrowing a box towards the hull of each constraint's solutions.

pub(crate) mod decomposition;
pub(crate) mod hc3;
pub(crate) mod hc4;
pub(crate) mod hull_search;
