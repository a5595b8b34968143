//! Tests of the public interface.

mod exclusion;
mod linear;
mod manifold;
mod matrix;
mod models;
mod newton;
mod regions;
mod vertices;
