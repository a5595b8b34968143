//! `boxwood._core`, the compiled half of the Python package.
//!
//! Python describes a problem as a flat recipe. This crate builds it, runs the facade on it without
//! the GIL, and hands back the boxes as bytes. `boxwood/_core.pyi` states the interface.

mod answer;
mod cluster;
mod errors;
mod operation;
mod optimize;
mod problem;
mod solve;
mod verify;
mod watch;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs the `boxwood` program, and gives its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> PyResult<u8> {
    errors::detached(py, || {
        let status = boxwood_cli::run(&arguments);
        // Only a Rust program flushes this as it ends.
        let _ = std::io::stdout().flush();
        Ok(status)
    })
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{
        answer::Answer,
        cluster::{optimize_slice, solve_slice},
        main,
        operation::{enclose, format_interval},
        optimize::optimize,
        problem::Problem,
        solve::solve,
        verify::verify,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MODEL_BYTES: usize = boxwood::lang::limits::FILE_SIZE;
}
