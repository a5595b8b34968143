//! A paving or an optimum, as Python reads it.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use boxwood::cluster::Clustering;
use boxwood::files::{OutputFile, SaveError, Worth};
use boxwood::plot::{Figure, Plot};
use boxwood::result::{Bounds, Record, solution_volume};
use boxwood::{Interval, Optimum, Outcome, Paving, Reason, Sense, Stats, Tile};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::errors::{choice, detached, guarded, invalid, unsaved};
use crate::problem::{Built, Problem};

pub(crate) enum Content {
    Paving(Paving),
    Optimum(Optimum),
}

pub(crate) enum Origin {
    /// A search in this process, which is trusted.
    Search(Arc<Built>),
    /// This JSON text, which is not. It is kept for its fingerprints, volumes and clusters.
    File(Vec<u8>, Box<Record>),
}

pub(crate) struct Held {
    pub(crate) content: Content,
    pub(crate) origin: Origin,
}

impl Held {
    fn tiles(&self) -> &[Tile] {
        match &self.content {
            Content::Paving(paving) => paving.tiles(),
            Content::Optimum(optimum) => optimum.tiles(),
        }
    }

    fn stats(&self) -> Stats {
        match &self.content {
            Content::Paving(paving) => paving.stats(),
            Content::Optimum(optimum) => optimum.stats(),
        }
    }

    /// Whether a search in this process found it, for this very problem.
    pub(crate) fn is_trusted_for(&self, built: &Arc<Built>) -> bool {
        matches!(&self.origin, Origin::Search(own) if Arc::ptr_eq(own, built))
    }

    pub(crate) fn json(&self) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        match (&self.origin, &self.content) {
            (Origin::File(text, _), _) => return Ok(text.clone()),
            (Origin::Search(built), Content::Paving(paving)) => {
                Outcome::new(&built.problem, paving).write_json(&mut text)?
            }
            (Origin::Search(built), Content::Optimum(optimum)) => {
                optimum.write_json(&built.problem, built.objective()?, &mut text)?
            }
        }
        Ok(text)
    }

    fn save_csv(&self, file: &OutputFile, built: &Built) -> Result<(), SaveError> {
        match &self.content {
            Content::Paving(paving) => file.save_csv(Outcome::new(&built.problem, paving)),
            Content::Optimum(optimum) => file.save_optimum_csv(&built.problem, optimum),
        }
    }
}

/// The result of a run. It pickles as its JSON file.
#[pyclass(frozen, module = "boxwood._core")]
pub(crate) struct Answer(pub(crate) Arc<Held>);

impl Answer {
    pub(crate) fn found(content: Content, built: &Arc<Built>) -> Self {
        let origin = Origin::Search(built.clone());
        Self(Arc::new(Held { content, origin }))
    }

    fn paving(&self) -> PyResult<&Paving> {
        match &self.0.content {
            Content::Paving(paving) => Ok(paving),
            Content::Optimum(_) => Err(invalid("this is an optimum, not a paving")),
        }
    }
}

#[pymethods]
impl Answer {
    #[new]
    fn read(py: Python, json: &[u8]) -> PyResult<Self> {
        detached(py, || {
            let record = Record::read(json).map_err(invalid)?;
            let content = match &record {
                Record::Paving(stored) => Content::Paving(stored.paving().clone()),
                Record::Optimum(stored) => Content::Optimum(stored.optimum().clone()),
                _ => return Err(invalid("this kind of result cannot be read in Python")),
            };
            let origin = Origin::File(json.to_vec(), record.into());
            Ok(Self(Arc::new(Held { content, origin })))
        })
    }

    fn __getnewargs__(&self, py: Python) -> PyResult<(Vec<u8>,)> {
        detached(py, || Ok((self.0.json()?,)))
    }

    fn check_model(&self, py: Python, problem: &Problem) -> PyResult<()> {
        let (Origin::File(_, record), built) = (&self.0.origin, &problem.built) else {
            return Ok(());
        };
        detached(py, || {
            let verdict = match &**record {
                Record::Paving(stored) => stored.check_model(&built.problem),
                Record::Optimum(stored) => stored.check_model(&built.problem, built.objective()?),
                _ => Ok(()),
            };
            verdict.map_err(invalid)
        })
    }

    fn save_json(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, || {
            let (file, text) = (OutputFile::new(path).map_err(unsaved)?, self.0.json()?);
            let worth = Worth::of(self.0.stats());
            (file.write(worth, |out| io::Write::write_all(out, &text))).map_err(unsaved)
        })
    }

    fn save_csv(&self, py: Python, path: PathBuf, problem: &Problem) -> PyResult<()> {
        detached(py, || {
            let saved =
                OutputFile::new(path).and_then(|file| self.0.save_csv(&file, &problem.built));
            saved.map_err(unsaved)
        })
    }

    #[getter]
    fn is_optimum(&self) -> bool {
        matches!(self.0.content, Content::Optimum(_))
    }

    #[getter]
    fn status(&self) -> &'static str {
        match &self.0.content {
            Content::Paving(paving) => paving.status().name(),
            Content::Optimum(optimum) => optimum.status().name(),
        }
    }

    #[getter]
    fn splits(&self) -> u64 {
        self.0.stats().splits()
    }

    #[getter]
    fn seconds(&self) -> f64 {
        self.0.stats().elapsed().as_secs_f64()
    }

    fn names(&self) -> Vec<&str> {
        match (&self.0.origin, &self.0.content) {
            (Origin::Search(built), Content::Paving(paving)) => {
                Outcome::new(&built.problem, paving).names()
            }
            (Origin::Search(built), _) => {
                let variables = built.problem.variables().iter();
                variables.map(|variable| variable.name()).collect()
            }
            (Origin::File(_, record), _) => {
                let names = match &**record {
                    Record::Paving(stored) => stored.variables(),
                    Record::Optimum(stored) => stored.variables(),
                    _ => &[],
                };
                names.iter().map(String::as_str).collect()
            }
        }
    }

    fn boxes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let sides = self.0.tiles().iter().flat_map(Tile::bounds);
        doubles(py, sides.flat_map(|side| [side.lo(), side.hi()]))
    }

    /// Small boxes that cover the solutions in the manifold boxes, for a picture with these axes.
    fn trace<'py>(
        &self,
        py: Python<'py>,
        problem: &Problem,
        x: &str,
        y: &str,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let problem = &problem.built.problem;
        let pieces = detached(py, || {
            let plot = Plot::with_axes(problem, Some(x), Some(y), Figure::new());
            plot.map_err(invalid)?
                .trace(self.paving()?)
                .map_err(invalid)
        })?;
        let sides = pieces.iter().flatten();
        doubles(py, sides.flat_map(|side| [side.lo(), side.hi()]))
    }

    fn kinds(&self) -> (Vec<u8>, Vec<&'static str>) {
        labels(self.0.tiles(), |tile| tile.kind().name())
    }

    fn reasons(&self) -> (Vec<u8>, Vec<&'static str>) {
        labels(self.0.tiles(), |tile| {
            tile.reason().map_or("", Reason::name)
        })
    }

    #[staticmethod]
    fn advice(reason: &str) -> &'static str {
        let known = Reason::ALL.iter().find(|known| known.name() == reason);
        known.map_or("", |known| known.advice())
    }

    fn parameters(&self) -> Vec<u8> {
        let flags = self.0.tiles().iter().flat_map(|tile| {
            let is_free = |side| tile.parameters().iter().any(|var| var.index() == side);
            (0..tile.bounds().len()).map(move |side| u8::from(is_free(side)))
        });
        flags.collect()
    }

    fn midpoints<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let sides: Vec<&Interval> = match &self.0.content {
            Content::Paving(paving) => paving.solutions().flat_map(Tile::bounds).collect(),
            Content::Optimum(optimum) => optimum.point().into_iter().flatten().collect(),
        };
        doubles(py, sides.iter().map(|side| side.mid()))
    }

    fn volume(&self) -> PyResult<(f64, f64)> {
        let volume = guarded(|| Ok(solution_volume(self.paving()?.tiles())))?;
        Ok((volume.lo() + 0.0, volume.hi()))
    }

    fn is_projection(&self) -> PyResult<bool> {
        Ok(self.paving()?.quantifiers().is_some())
    }

    fn clusters(&self, py: Python, method: &str) -> PyResult<Vec<Vec<usize>>> {
        let method = choice("method", Some(method), Clustering::ALL, Clustering::name)?;
        let method = method.unwrap_or(Clustering::Colonization);
        detached(py, || {
            boxwood::clusters(self.paving()?, method).map_err(invalid)
        })
    }

    fn optimum<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let Content::Optimum(optimum) = &self.0.content else {
            return Err(invalid("this is a paving, not an optimum"));
        };
        let row = |at: &Bounds| [at.elapsed().as_secs_f64(), at.lower(), at.upper()];
        let point = optimum.point().into_iter().flatten();
        let facts = PyDict::new(py);
        facts.set_item("is_maximum", optimum.sense() == Sense::Maximize)?;
        facts.set_item("lower", optimum.lower() + 0.0)?;
        facts.set_item("upper", optimum.upper() + 0.0)?;
        facts.set_item("is_closed", optimum.is_closed())?;
        facts.set_item("is_infeasible", optimum.is_infeasible())?;
        facts.set_item("tolerance", optimum.accuracy().equation_tolerance())?;
        facts.set_item("point", doubles(py, point.flat_map(|x| [x.lo(), x.hi()]))?)?;
        facts.set_item(
            "history",
            doubles(py, optimum.history().iter().flat_map(row))?,
        )?;
        Ok(facts)
    }
}

/// The numbers as `numpy.frombuffer` reads them.
fn doubles(py: Python, values: impl Iterator<Item = f64> + Clone) -> PyResult<Bound<PyBytes>> {
    PyBytes::new_with(py, 8 * values.clone().count(), |bytes| {
        for (place, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
            // Adding zero turns -0 into 0.
            *place = (value + 0.0).to_ne_bytes();
        }
        Ok(())
    })
}

/// A byte for each box, and the label that each value of that byte stands for.
fn labels(tiles: &[Tile], label: fn(&Tile) -> &'static str) -> (Vec<u8>, Vec<&'static str>) {
    let mut seen = Vec::new();
    let codes = tiles.iter().map(label).map(|label| {
        let known = seen.iter().position(|&known| known == label);
        known.unwrap_or_else(|| {
            seen.push(label);
            seen.len() - 1
        }) as u8
    });
    (codes.collect(), seen)
}
