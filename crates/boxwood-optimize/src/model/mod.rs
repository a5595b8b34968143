//! The problem in the form that the optimiser works on, and the sweeps over it.

mod curve;
mod derivatives;
mod factorings;
mod logarithms;
mod program;
mod propagation;

pub(crate) use self::factorings::Factoring;
pub(crate) use curve::{Bend, Curve};
pub(crate) use derivatives::Derivatives;
pub(crate) use logarithms::collect_logarithms;
pub(crate) use program::{Program, Shape, with_constraints};
pub(crate) use propagation::{Extension, Propagator};
