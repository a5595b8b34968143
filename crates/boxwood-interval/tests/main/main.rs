//! The interval crate against independent references.

mod arithmetic;
mod decimal;
#[cfg(feature = "inari")]
mod differential;
mod elementary;
mod exact;
mod ieee1788;
mod measures;
mod reverses;
mod sample;
mod series;
mod slopes;
mod special;
mod unions;
