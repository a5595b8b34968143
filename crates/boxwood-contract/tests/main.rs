//! Tests of the contractors.

mod chaotic;
mod consistency;
mod propagation;
