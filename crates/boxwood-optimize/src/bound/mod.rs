//! Bounds from derivatives, and rules that discard points because better ones exist.

mod chain;
mod dominance;
mod mixing;
mod quadratic;
mod separable;
mod squares;
mod taylor;

pub(crate) use chain::Chain;
pub(crate) use dominance::Dominance;
pub(crate) use taylor::Taylor;
