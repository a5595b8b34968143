//! Linear programming: back ends that propose multipliers, and the code that proves bounds from them.

mod certificate;
pub(crate) mod dual_simplex;
pub(crate) mod good_lp;
pub(crate) mod interior_point;
pub(crate) mod program;
pub(crate) mod safe_lp;
pub(crate) mod solver;
