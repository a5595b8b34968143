//! Ways to enclose the solutions in a box in a polytope.

pub(crate) mod affine;
pub(crate) mod corner_taylor;
pub(crate) mod linear_part;
pub(crate) mod midpoint_taylor;
pub(crate) mod quad;
