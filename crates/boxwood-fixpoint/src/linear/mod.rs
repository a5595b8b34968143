//! Interval matrices and linear interval equations.

mod epsilon_inflation;
mod gauss_elimination;
mod gauss_seidel;
mod hull;
mod image;
mod inverse;
mod krawczyk;
mod matrix;
mod method;
mod preconditioner;
mod regularity;
mod subsystem;
mod system;

pub use matrix::IntervalMatrix;
pub use method::LinearMethod;
pub use system::LinearSystem;

pub(crate) use epsilon_inflation::inflate;
pub(crate) use image::Image;
pub(crate) use matrix::dot;
pub(crate) use method::Stepper;
pub(crate) use preconditioner::Preconditioner;
pub(crate) use subsystem::Subsystem;
