//! Searching on a cluster. `boxwood._cluster` carries the slices, and the facade does the rest.

use std::time::Duration;

use boxwood::{Optimizer, Stop, Workers};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{detached, invalid};
use crate::problem::Problem;
use crate::solve::Options;
use crate::watch::duration;

/// A `boxwood._cluster.Cluster`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Carrier {
    client: Option<Py<PyAny>>,
    task_seconds: Option<f64>,
}

impl Carrier {
    /// The workers, if the options name a client. They fire `stop` if it fails.
    pub(crate) fn workers(&self, stop: &Stop) -> Option<Cluster<'_>> {
        Some(Cluster {
            cluster: self.client.as_ref()?,
            span: duration(self.task_seconds.or(Some(1.0))),
            stop: stop.clone(),
        })
    }
}

pub(crate) struct Cluster<'a> {
    cluster: &'a Py<PyAny>,
    span: Duration,
    stop: Stop,
}

impl Cluster<'_> {
    /// An exception is left in the attribute `failure`, and stops the search with nothing lost.
    fn call<T: for<'py> FromPyObjectOwned<'py, Error: Into<PyErr>>>(
        &self,
        method: &str,
        arguments: impl for<'py> PyCallArgs<'py>,
    ) -> Option<T> {
        if self.stop.is_requested() {
            std::thread::sleep(Duration::from_millis(1));
            return None;
        }
        let outcome = Python::try_attach(|py| {
            let value = self.cluster.call_method1(py, method, arguments);
            let value = value.and_then(|value| value.extract(py).map_err(Into::into));
            (value.map_err(|error| self.cluster.setattr(py, "failure", error.into_value(py)))).ok()
        });
        outcome.flatten().or_else(|| {
            self.stop.request();
            None
        })
    }
}

impl Workers for Cluster<'_> {
    fn capacity(&mut self) -> usize {
        self.call("capacity", ()).unwrap_or(0)
    }

    fn span(&self) -> Duration {
        self.span
    }

    fn submit(&mut self, slice: Vec<u8>) {
        self.call::<Py<PyAny>>("submit", (slice,));
    }

    fn receive(&mut self, patience: Duration) -> Option<Vec<u8>> {
        self.call("receive", (patience.as_secs_f64(),)).flatten()
    }
}

#[pyfunction]
pub(crate) fn solve_slice<'py>(
    problem: &Problem,
    options: &Bound<'py, PyAny>,
    slice: &[u8],
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, built, options) = (options.py(), &problem.built, options.extract::<Options>()?);
    let report = detached(py, || {
        options.solver(built)?.solve_slice(slice).map_err(invalid)
    })?;
    Ok(PyBytes::new(py, &report))
}

#[pyfunction]
pub(crate) fn optimize_slice<'py>(
    py: Python<'py>,
    problem: &Problem,
    slice: &[u8],
) -> PyResult<Bound<'py, PyBytes>> {
    let built = &problem.built;
    let report = detached(py, || {
        let optimizer = Optimizer::new(&built.problem, built.objective()?);
        optimizer.run_slice(slice).map_err(invalid)
    })?;
    Ok(PyBytes::new(py, &report))
}
