//! Tests of the public interface.

mod linear;
mod matrix;
mod vertices;
