//! Tests of the public interface.

mod banded;
mod exclusion;
mod linear;
mod manifold;
mod matrix;
mod models;
mod newton;
mod regions;
mod root_prover;
mod vertices;
