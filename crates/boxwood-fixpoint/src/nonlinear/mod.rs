//! Fixed-point operators for nonlinear equations.

mod fixed_point;
mod linearisation;
mod newton;
mod parametric_newton;
mod threshold;

pub use fixed_point::FixedPoint;
pub use linearisation::Expansion;
pub use newton::{Newton, Operator, Zeros};
pub use parametric_newton::ParametricNewton;
