//! Failures as Python exceptions.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use boxwood::files::SaveError;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// Bad input.
pub(crate) fn invalid(reason: impl Display) -> PyErr {
    PyValueError::new_err(reason.to_string())
}

pub(crate) fn unsaved(error: SaveError) -> PyErr {
    match &error {
        SaveError::Io(_, cause) => io::Error::new(cause.kind(), error.to_string()).into(),
        _ => invalid(error),
    }
}

/// Turns a panic into a `RuntimeError`. PyO3's own exception would pass `except Exception`.
pub(crate) fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(PyRuntimeError::new_err(format!(
            "this is a bug in Boxwood: {}",
            text.unwrap_or("a thread failed")
        )))
    })
}

/// Does [guarded] work without the GIL.
pub(crate) fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| guarded(work))
}

/// The one of the library's choices that has this name, if a name is given.
pub(crate) fn choice<T: Copy>(
    option: &str,
    given: Option<&str>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> PyResult<Option<T>> {
    let find = |given| {
        let found = all.iter().copied().find(|&one| name(one) == given);
        found.ok_or_else(|| {
            let names: Vec<_> = all.iter().map(|&one| name(one)).collect();
            let names = names.join(", ");
            invalid(format!("{option} must be one of {names}, not `{given}`"))
        })
    };
    given.map(find).transpose()
}
