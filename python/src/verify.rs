//! Proving a result again.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use boxwood::Verifier;
use boxwood::result::Record;
use boxwood::verify::Doubt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::answer::{Answer, Content, Held, Origin};
use crate::errors::{detached, guarded, invalid};
use crate::problem::{Built, Problem};
use crate::watch::duration;

/// The position of the box if the claim is a box's, the verdict, and the reason.
type Finding = (Option<usize>, &'static str, String);

/// The claims that were not confirmed.
///
/// A verifier cannot be stopped. So it has a thread of its own, which Ctrl-C leaves to finish alone.
#[pyfunction]
pub(crate) fn verify(
    py: Python,
    problem: &Problem,
    answer: &Answer,
    threads: Option<usize>,
    timeout: Option<f64>,
) -> PyResult<Vec<Finding>> {
    let (built, held) = (problem.built.clone(), answer.0.clone());
    detached(py, || {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let findings = guarded(|| {
                let verifier = Verifier::new(&built.problem).threads(threads.unwrap_or(0));
                check(&verifier.timeout(duration(timeout)), &built, &held)
            });
            let _ = sender.send(findings);
        })?;
        loop {
            match receiver.recv_timeout(Duration::from_millis(100)) {
                Ok(findings) => return findings,
                Err(RecvTimeoutError::Timeout) => {
                    Python::try_attach(|py| py.check_signals()).transpose()?;
                }
                Err(error) => return Err(PyRuntimeError::new_err(error.to_string())),
            }
        }
    })
}

fn check(verifier: &Verifier, built: &Built, held: &Held) -> PyResult<Vec<Finding>> {
    let report = match (&held.content, &held.origin) {
        (Content::Optimum(optimum), _) => {
            let doubt = verifier.verify_optimum(built.objective()?, optimum).err();
            return Ok(doubt.iter().map(|doubt| finding(None, doubt)).collect());
        }
        (_, Origin::File(_, record)) if let Record::Paving(stored) = &**record => {
            verifier.verify_stored(stored).map_err(invalid)?
        }
        (Content::Paving(paving), _) => verifier.verify(paving),
    };
    let boxes = report.doubts().iter();
    let boxes = boxes.map(|(index, doubt)| finding(Some(*index), doubt));
    let volumes = report.volumes().iter().filter_map(|one| one.as_ref().err());
    Ok(boxes
        .chain(volumes.map(|doubt| finding(None, doubt)))
        .collect())
}

fn finding(index: Option<usize>, doubt: &Doubt) -> Finding {
    let verdict = match doubt {
        Doubt::Refuted(_) => "refuted",
        Doubt::Unchecked => "unchecked",
        _ => "unconfirmed",
    };
    (index, verdict, doubt.to_string())
}
