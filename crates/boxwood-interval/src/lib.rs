//! Outward-rounded interval arithmetic.

mod arithmetic;
mod binary;
mod decimal;
mod dyadic;
mod exponential;
mod interval;
mod lanes;
mod power;
mod regularity;
pub mod reverse;
pub mod round;
mod scale;
mod step;
pub mod tight;
mod trigonometric;
mod unary;

pub use binary::Binary;
pub use decimal::ParseError;
pub use interval::Interval;
pub use regularity::Regularity;
pub use scale::Scale;
pub use unary::Unary;
