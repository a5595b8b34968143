//! Tests of the contractors.

mod propagation;
