//! Enclosures beyond the natural extension: slopes, Hessians and the range forms built on them.

mod curve;
mod form;
mod hessian;
mod slope;
#[cfg(test)]
mod tests;

pub use form::{RangeEvaluator, RangeForm};
pub use hessian::Hessian;
pub use slope::Slopes;
