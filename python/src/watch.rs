//! What any run does around a search: limits, Ctrl-C, progress and checkpoints.

use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;

use boxwood::Stop;
use boxwood::files::{OutputFile, SaveError};
use boxwood::search::Limit;
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::errors::unsaved;

/// The options that solving and optimising share.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Limits {
    pub(crate) threads: Option<usize>,
    timeout: Option<f64>,
    pub(crate) max_boxes: Option<usize>,
    checkpoint: Option<PathBuf>,
    checkpoint_period: Option<f64>,
    pub(crate) resume: Option<Py<Answer>>,
    progress: Option<Py<PyAny>>,
}

impl Limits {
    pub(crate) fn timeout(&self) -> Duration {
        duration(self.timeout)
    }

    pub(crate) fn checkpoint_period(&self) -> Option<Duration> {
        let seconds = self.checkpoint_period.unwrap_or(60.0);
        self.checkpoint.as_ref().map(|_| duration(Some(seconds)))
    }
}

/// No limit is the longest one.
pub(crate) fn duration(seconds: Option<f64>) -> Duration {
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.unwrap_or(Duration::MAX)
}

/// The result, the exception that cut the run short, and what the user should be warned of.
pub(crate) type Ending = (Answer, Option<PyErr>, Vec<String>);

/// It lives on the calling thread, as the callbacks do.
pub(crate) struct Watch<'a> {
    limits: &'a Limits,
    file: Option<OutputFile>,
    pub(crate) stop: Stop,
    raised: RefCell<Option<PyErr>>,
    warnings: RefCell<Vec<String>>,
}

impl<'a> Watch<'a> {
    /// Refuses a checkpoint that cannot be written, before any work is done.
    pub(crate) fn new(limits: &'a Limits) -> PyResult<Self> {
        let file = limits.checkpoint.as_ref().map(OutputFile::new).transpose();
        Ok(Self {
            limits,
            file: file.map_err(unsaved)?,
            stop: Stop::new(),
            raised: RefCell::default(),
            warnings: RefCell::default(),
        })
    }

    /// Lets Python handle its signals and show progress. An exception from either stops the search.
    pub(crate) fn tick(&self, figures: impl for<'py> PyCallArgs<'py>) {
        if self.stop.is_requested() {
            return;
        }
        let outcome = Python::try_attach(|py| {
            py.check_signals()?;
            match &self.limits.progress {
                Some(show) => show.call1(py, figures).map(drop),
                None => Ok(()),
            }
        });
        // With no outcome, the interpreter is shutting down.
        if !matches!(outcome, Some(Ok(()))) {
            self.raised.replace(outcome.and_then(Result::err));
            self.stop.request();
        }
    }

    pub(crate) fn warn(&self, warning: impl Into<String>) {
        let (mut warnings, warning) = (self.warnings.borrow_mut(), warning.into());
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Says why the search stopped, unless it is just what was asked for.
    pub(crate) fn explain(&self, limit: Limit) {
        match limit {
            Limit::Boxes(boxes) if self.limits.max_boxes != Some(boxes) => self.warn(format!(
                "the search stopped at the limit of {boxes} boxes; raise max_boxes to go on"
            )),
            Limit::Memory => self.warn("memory ran short, so the search stopped"),
            _ => {}
        }
    }

    /// Saves a checkpoint if one is wanted. If that fails, the result is still worth having.
    pub(crate) fn checkpoint(&self, save: impl FnOnce(&OutputFile) -> Result<(), SaveError>) {
        if let Some(Err(error)) = self.file.as_ref().map(save) {
            self.warn(format!("no checkpoint was saved: {error}"));
        }
    }

    pub(crate) fn end(&self, answer: Answer) -> Ending {
        (answer, self.raised.take(), self.warnings.take())
    }
}
