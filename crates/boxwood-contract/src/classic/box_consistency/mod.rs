//! Searching within a constraint, or a few, which pays where a variable occurs more than once.

mod bc4;
mod box_k;
pub(crate) mod constraint_newton;
mod distributed;
mod mohc;
mod occurrences;
pub(crate) mod subsystem;
pub(crate) mod univariate;
