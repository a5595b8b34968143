//! Tests that a box holds no zero, regions that hold none, and searches built on such tests.

mod inclusion;
mod kantorovich;
mod power_series;
mod quadratic_model;
mod schichl_neumaier;
mod test;

pub use inclusion::{Membership, exclude, include, sivia};
pub use quadratic_model::QuadraticModel;
pub use test::{Exclusion, ExclusionTest};
