//! The JSON file of an optimum.

use std::io::{self, Read, Write};
use std::time::Duration;

use boxwood_dag::{Objective, Problem, Sense, Variable};
use boxwood_interval::Interval;
use serde::Deserialize;

use super::fields::{self, Bound, Cost};
use super::json::{boxes, closing, list, number, opening, pair};
use super::reader::File;
use super::{Mismatch, OPTIMUM_FORMAT, ReadError, Record};
use crate::fingerprint::{fingerprint, of_objective};
use crate::{Accuracy, Bounds, Optimum};

impl Optimum {
    /// Writes the optimum of this objective over this problem as JSON, which
    /// [`StoredOptimum::read`] reads back. It makes many small writes, so buffer them.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(
        &self,
        problem: &Problem,
        objective: &Objective,
        mut out: impl Write,
    ) -> io::Result<()> {
        let (out, accuracy) = (&mut out, self.accuracy());
        let names: Vec<&str> = problem.variables().iter().map(Variable::name).collect();
        opening(
            out,
            OPTIMUM_FORMAT,
            self.status(),
            &fingerprint(problem),
            &names,
        )?;
        let sense = match self.sense() {
            Sense::Minimize => "minimize",
            Sense::Maximize => "maximize",
        };
        let print = of_objective(problem, objective);
        write!(
            out,
            ",\n \"sense\": \"{sense}\", \"objective_fingerprint\": \"{print}\""
        )?;
        out.write_all(b",\n \"accuracy\": {")?;
        for (name, value) in [
            ("rel_gap", accuracy.rel_gap()),
            ("abs_gap", accuracy.abs_gap()),
            ("equation_tolerance", accuracy.equation_tolerance()),
        ] {
            write!(out, r#""{name}": "#)?;
            number(out, value)?;
            out.write_all(b", ")?;
        }
        write!(
            out,
            "\"minimizers\": {}}},\n \"objective\": ",
            accuracy.minimizers()
        )?;
        list(out, b", ", [self.lower(), self.upper()], number)?;
        write!(out, ", \"closed\": {},\n \"point\": ", self.is_closed())?;
        match self.point() {
            Some(point) => list(out, b", ", point, pair)?,
            None => out.write_all(b"null")?,
        }
        boxes(out, self.tiles())?;
        out.write_all(b",\n \"history\": ")?;
        list(out, b",", self.history(), |out, bounds| {
            out.write_all(b"\n  {\"objective\": ")?;
            list(out, b", ", [bounds.lower(), bounds.upper()], number)?;
            let (splits, seconds) = (bounds.stats().splits(), bounds.elapsed().as_secs_f64());
            write!(
                out,
                r#", "stats": {{"splits": {splits}, "seconds": {seconds:.6}}}}}"#
            )
        })?;
        closing(out, self.stats())
    }
}

/// An optimum that was read from JSON. Its parts fit each other; what they claim is not checked.
#[derive(Clone, Debug)]
pub struct StoredOptimum {
    variables: Vec<String>,
    fingerprint: Option<String>,
    objective_fingerprint: Option<String>,
    optimum: Optimum,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Minimize,
    Maximize,
}

#[derive(Deserialize)]
#[serde(expecting = "an accuracy")]
pub(super) struct Asked {
    rel_gap: f64,
    abs_gap: f64,
    equation_tolerance: f64,
    minimizers: bool,
}

impl Asked {
    fn into_accuracy(self) -> Result<Accuracy, ReadError> {
        if !(0.0..1.0).contains(&self.rel_gap)
            || self.abs_gap < 0.0
            || self.equation_tolerance < 0.0
        {
            return Err(ReadError::Optimum("a gap or the tolerance is out of range"));
        }
        Ok(Accuracy::new()
            .with_rel_gap(self.rel_gap)
            .with_abs_gap(self.abs_gap)
            .with_equation_tolerance(self.equation_tolerance)
            .with_minimizers(self.minimizers))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "the bounds at one moment")]
pub(super) struct Moment {
    objective: [Bound; 2],
    stats: Cost,
}

impl Moment {
    fn into_bounds(self) -> Result<Bounds, ReadError> {
        let [Bound(lower), Bound(upper)] = self.objective;
        if lower > upper {
            return Err(ReadError::Optimum("bounds on the objective are reversed"));
        }
        Ok(Bounds::new(lower, upper, self.stats.into_stats()?))
    }
}

impl StoredOptimum {
    /// Reads what [`Optimum::write_json`] wrote. It buffers the source.
    ///
    /// # Errors
    /// If the source fails, or holds no well-formed optimum of a version that this release knows.
    pub fn read(source: impl Read) -> Result<Self, ReadError> {
        match Record::read(source)? {
            Record::Optimum(stored) => Ok(stored),
            Record::Paving(_) => Err(ReadError::NoOptimum),
        }
    }

    pub(super) fn from_file(file: File) -> Result<Self, ReadError> {
        let refuse = |reason| Err(ReadError::Optimum(reason));
        let Some(objective) = file.objective else {
            return refuse("the field `objective` is missing");
        };
        let (stats, dimension) = (file.stats, file.variables.len());
        let bounds = Moment { objective, stats }.into_bounds()?;
        let sense = match file.sense {
            Some(Direction::Maximize) => Sense::Maximize,
            Some(Direction::Minimize) | None => Sense::Minimize,
        };
        let accuracy = file.accuracy.map(Asked::into_accuracy).transpose()?;

        let point: Option<Vec<Interval>> =
            (file.point).map(|sides| sides.into_iter().map(fields::interval).collect());
        let attained = bounds.in_sense(sense).upper();
        match &point {
            None if attained < f64::INFINITY => {
                return refuse("it lacks the point that would prove its bound");
            }
            Some(_) if !attained.is_finite() => {
                return refuse("it has a point, but no finite bound for it");
            }
            Some(sides) if sides.len() != dimension => {
                return refuse("the point needs one side for each variable");
            }
            Some(sides) if sides.iter().any(|side| side.is_empty()) => {
                return refuse("the point has a side whose bounds are reversed, or hold no number");
            }
            _ => {}
        }
        let history: Vec<Bounds> =
            (file.history.into_iter().map(Moment::into_bounds)).collect::<Result<_, _>>()?;
        if !history
            .iter()
            .chain([&bounds])
            .map(Bounds::elapsed)
            .is_sorted_by(Duration::le)
        {
            return refuse("its history is not in the order of time");
        }
        let tiles = fields::tiles(file.boxes, dimension, file.status, Optimum::KINDS)?;
        Ok(Self {
            variables: file.variables,
            fingerprint: file.fingerprint,
            objective_fingerprint: file.objective_fingerprint,
            optimum: Optimum::new(sense, accuracy.unwrap_or_default(), file.status, bounds)
                .with_point(point)
                .with_tiles(tiles)
                .with_history(history),
        })
    }

    /// Compares the variables, the sense, and any fingerprints in the file with those of a model.
    ///
    /// # Errors
    /// If the optimum belongs to another problem or another objective.
    pub fn check_model(&self, problem: &Problem, objective: &Objective) -> Result<(), Mismatch> {
        let differs = |stored: &Option<String>, actual| {
            stored.as_ref().is_some_and(|stored| *stored != actual)
        };
        if !self
            .variables
            .iter()
            .eq(problem.variables().iter().map(Variable::name))
        {
            Err(Mismatch::Variables)
        } else if differs(&self.fingerprint, fingerprint(problem)) {
            Err(Mismatch::Fingerprint)
        } else if self.optimum.sense() != objective.sense()
            || differs(
                &self.objective_fingerprint,
                of_objective(problem, objective),
            )
        {
            Err(Mismatch::Objective)
        } else {
            Ok(())
        }
    }

    /// Whether the file has the fingerprints of both its problem and its objective.
    pub fn has_fingerprints(&self) -> bool {
        self.fingerprint.is_some() && self.objective_fingerprint.is_some()
    }

    /// The name of the variable on each side of a box.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The bounds, the point and the boxes.
    pub fn optimum(&self) -> &Optimum {
        &self.optimum
    }

    /// The optimum, without a copy.
    pub fn into_optimum(self) -> Optimum {
        self.optimum
    }
}
