//! Reading a result back. Fields that this version does not know are skipped.

use std::io::{self, Read};

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _};

use super::fields::{self, Bound, Cost, Entry, Group, Widths, named, status};
use super::optimum::{Asked, Direction, Moment};
use super::{FORMAT, OPTIMUM_FORMAT, PROJECTION_FORMAT, StoredOptimum, VERSION};
use crate::fingerprint::of_question;
use crate::{Kind, Outcome, Paving, Quantifiers, Status};

/// A result that was read from JSON. Its boxes fit its variables; what they claim is not checked.
#[derive(Clone, Debug)]
pub struct Stored {
    variables: Vec<String>,
    fingerprint: Option<String>,
    volume: Option<Interval>,
    clusters: Option<Vec<Vec<usize>>>,
    cluster_volumes: Vec<Option<Interval>>,
    paving: Paving,
}

/// A result of either kind that was read from JSON.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Record {
    /// Boxes that hold every solution.
    Paving(Stored),
    /// A minimum or a maximum.
    Optimum(StoredOptimum),
}

impl Record {
    /// Reads whichever result the source holds. It buffers the source.
    ///
    /// # Errors
    /// If the source fails, or holds no well-formed result of a version that this release knows.
    pub fn read(source: impl Read) -> Result<Self, ReadError> {
        let file: File = fields::parse(source)?;
        match file.format {
            Format::Optimum => StoredOptimum::from_file(file).map(Self::Optimum),
            _ => Stored::from_file(file).map(Self::Paving),
        }
    }
}

/// Why a result cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The source failed.
    #[error("cannot read the result: {0}")]
    Io(#[from] io::Error),
    /// The text is not JSON, or a field is missing or malformed.
    #[error("not a valid result: {0}")]
    Json(#[source] Box<dyn std::error::Error + Send + Sync>),
    /// The box at this position is malformed, in this way.
    #[error("not a valid result: box {0} {1}")]
    Box(usize, String),
    /// The stated time is negative or too large.
    #[error("not a valid result: {0} is no number of seconds")]
    Seconds(f64),
    /// The stated precision does not fit the variables, or is negative.
    #[error("not a valid result: the precision needs one width for each variable, none negative")]
    Precision,
    /// The text is marked as UTF-16, but is not.
    #[error("not a valid result: it starts as UTF-16 text but is damaged")]
    Utf16,
    /// The parts of an optimum are missing or do not fit each other, in this way.
    #[error("not a valid optimum: {0}")]
    Optimum(&'static str),
    /// A paving was wanted, and the file holds an optimum.
    #[error("this is the result of `optimize`, not of `solve`")]
    NoPaving,
    /// An optimum was wanted, and the file holds a paving.
    #[error("this is the result of `solve`, not of `optimize`")]
    NoOptimum,
}

impl From<serde_json::Error> for ReadError {
    fn from(error: serde_json::Error) -> Self {
        Self::Json(error.into())
    }
}

/// How a stored result is known to belong to another problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The names of the variables, or their order.
    #[error("this is the result of a different model: the variables differ")]
    Variables,
    /// The [`fingerprint`](crate::fingerprint).
    #[error("this is the result of a different model: a domain or a constraint differs")]
    Fingerprint,
    /// The objective, or whether it is minimised or maximised.
    #[error("this is the result of a different model: the objective differs")]
    Objective,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Whole,
    Projection,
    Optimum,
}

/// The fields of all formats, since the one that names the format may come last.
#[derive(Deserialize)]
#[serde(expecting = "a Boxwood result")]
pub(super) struct File {
    #[serde(deserialize_with = "format")]
    format: Format,
    #[serde(rename = "version", deserialize_with = "version")]
    _version: (),
    #[serde(deserialize_with = "status")]
    pub(super) status: Status,
    pub(super) fingerprint: Option<String>,
    pub(super) variables: Vec<String>,
    #[serde(default)]
    forall: Vec<String>,
    #[serde(default)]
    outliers: usize,
    precision: Option<Widths>,
    pub(super) boxes: Vec<Entry>,
    clusters: Option<Vec<Group>>,
    volume: Option<[Bound; 2]>,
    #[serde(default)]
    pub(super) stats: Cost,
    pub(super) objective_fingerprint: Option<String>,
    pub(super) sense: Option<Direction>,
    pub(super) accuracy: Option<Asked>,
    pub(super) objective: Option<[Bound; 2]>,
    pub(super) point: Option<Vec<[Bound; 2]>>,
    #[serde(default)]
    pub(super) history: Vec<Moment>,
}

impl Stored {
    /// Reads what [`Outcome::write_json`](crate::Outcome::write_json) wrote. It buffers the source.
    ///
    /// # Errors
    /// If the source fails, or holds no well-formed result of a version that this release knows.
    pub fn read(source: impl Read) -> Result<Self, ReadError> {
        match Record::read(source)? {
            Record::Paving(stored) => Ok(stored),
            Record::Optimum(_) => Err(ReadError::NoPaving),
        }
    }

    fn from_file(file: File) -> Result<Self, ReadError> {
        let dimension = file.variables.len();
        let tiles = fields::tiles(file.boxes, dimension, file.status, Kind::ALL)?;
        let precision = file
            .precision
            .map(|widths| widths.into_precision(dimension));
        let (clusters, cluster_volumes) = (file.clusters)
            .map(|groups| groups.into_iter().map(Group::into_parts).unzip())
            .unzip();
        let quantifiers = (file.format == Format::Projection).then(|| {
            let quantifiers = Quantifiers::new().project(&file.variables);
            quantifiers.for_all(file.forall).outliers(file.outliers)
        });
        Ok(Self {
            variables: file.variables,
            fingerprint: file.fingerprint,
            volume: file.volume.map(fields::interval),
            clusters,
            cluster_volumes: cluster_volumes.unwrap_or_default(),
            paving: Paving::new(file.status, tiles, file.stats.into_stats()?)
                .with_precision(precision.transpose()?)
                .with_quantifiers(quantifiers),
        })
    }

    /// Compares the variables, and the fingerprint if the file has one, with a problem's.
    ///
    /// # Errors
    /// If the result belongs to another problem.
    pub fn check_model(&self, problem: &Problem) -> Result<(), Mismatch> {
        let names = problem.variables().iter().map(|variable| variable.name());
        let quantifiers = self.paving.quantifiers();
        let fits = match quantifiers {
            Some(stated) => {
                (stated.resolve(problem)).is_ok_and(|roles| roles.quantifiers() == stated)
            }
            None => self.variables.iter().eq(names),
        };
        if !fits {
            Err(Mismatch::Variables)
        } else if self
            .fingerprint()
            .is_some_and(|stored| stored != of_question(problem, quantifiers))
        {
            Err(Mismatch::Fingerprint)
        } else {
            Ok(())
        }
    }

    /// The name of the variable on each side of a box.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The [`fingerprint`](crate::fingerprint) of the problem, if the file states it. That of a
    /// projection also depends on the quantifiers, and on the order of the constraints.
    pub fn fingerprint(&self) -> Option<&str> {
        self.fingerprint.as_deref()
    }

    /// The bounds that the file states on the volume of the solutions. Empty if they are reversed.
    pub fn volume(&self) -> Option<Interval> {
        self.volume
    }

    /// For each cluster that the file lists: the positions of its boxes, which need not exist, and
    /// any bounds that it states on its volume.
    pub fn clusters(&self) -> impl Iterator<Item = (&[usize], Option<Interval>)> {
        let members = self.clusters.iter().flatten().map(Vec::as_slice);
        members.zip(self.cluster_volumes.iter().copied())
    }

    /// The boxes.
    pub fn paving(&self) -> &Paving {
        &self.paving
    }

    /// The boxes and the stored clusters beside their problem, to be written or drawn again.
    ///
    /// # Errors
    /// If the result [belongs to another problem](Self::check_model).
    pub fn outcome<'a>(&'a self, problem: &'a Problem) -> Result<Outcome<'a>, Mismatch> {
        self.check_model(problem)?;
        let outcome = Outcome::new(problem, &self.paving);
        // Clusters prove nothing, so those that no longer fit the boxes are dropped, not refused.
        let boxes = self.paving.tiles().len();
        let fits = |members: &Vec<usize>| members.iter().max().is_some_and(|&last| last < boxes);
        let clusters = (self.clusters.as_deref()).filter(|clusters| clusters.iter().all(fits));
        Ok(clusters.map_or(outcome, |clusters| outcome.with_clusters(clusters)))
    }

    /// The boxes, without a copy.
    pub fn into_paving(self) -> Paving {
        self.paving
    }
}

fn format<'de, D: Deserializer<'de>>(source: D) -> Result<Format, D::Error> {
    let name = |format| match format {
        Format::Whole => FORMAT,
        Format::Projection => PROJECTION_FORMAT,
        Format::Optimum => OPTIMUM_FORMAT,
    };
    let all = &[Format::Whole, Format::Projection, Format::Optimum];
    named(source, "format", all, name)
}

fn version<'de, D: Deserializer<'de>>(source: D) -> Result<(), D::Error> {
    match u64::deserialize(source)? {
        VERSION => Ok(()),
        other => Err(D::Error::custom(format!(
            "this program reads version {VERSION}, but found version {other}"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use boxwood_dag::VarId;

    use super::*;
    use crate::{Precision, Stats, Tile};

    #[test]
    fn bounds_and_names_read_back_exactly() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut problem, name) = (Problem::new(), "\"θ\\\n</script>");
        problem.var(name, ..).unwrap();
        let sides = (0..5000)
            .map(|_| Interval::new(f64::from_bits(rng.u64(..)), f64::from_bits(rng.u64(..))));
        let sides = sides.chain([
            Interval::ENTIRE,
            Interval::new(5e-324, f64::MAX),
            Interval::new(-0.0, 1e22),
        ]);
        let mut tiles: Vec<Tile> = sides
            .filter(|side| !side.is_empty())
            .map(|side| Tile::new(Kind::Pending, vec![side]))
            .collect();
        tiles.push(Tile::manifold(vec![Interval::ONE], vec![VarId::new(0)]));
        let paving = Paving::new(
            Status::Limit,
            tiles,
            Stats::new(7, Duration::from_millis(1500)),
        );

        let mut text = Vec::new();
        Outcome::new(&problem, &paving)
            .write_json(&mut text)
            .unwrap();
        let marked = format!("\u{feff}{}", str::from_utf8(&text).unwrap());
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
            .map(|unit| marked.encode_utf16().flat_map(unit).collect::<Vec<u8>>());
        assert!(matches!(
            Stored::read(&big[..big.len() - 1]),
            Err(ReadError::Utf16)
        ));
        for bytes in [text, marked.into_bytes(), little, big] {
            let stored = Stored::read(&bytes[..]).unwrap();
            assert_eq!(stored.paving, paving);
            assert_eq!(stored.variables, [name]);
        }
    }

    #[test]
    fn the_precision_and_the_clusters_read_back() {
        let model = boxwood_lang::parse_inline("x + y <= 1").unwrap();
        let precision = Precision::absolute(0.1).with(VarId::new(1), f64::INFINITY);
        let tiles = vec![Tile::new(Kind::Undecided, vec![Interval::ONE; 2]); 3];
        let paving = Paving::new(Status::Complete, tiles, Stats::default())
            .with_precision(Some(precision.or_relative(1e-3)));
        let (clusters, mut text) = ([vec![0, 2], vec![1]], Vec::new());
        let outcome = Outcome::new(model.problem(), &paving).with_clusters(&clusters);
        outcome.write_json(&mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let read = |old, new| Stored::read(text.replace(old, new).as_bytes());

        let stored = Stored::read(text.as_bytes()).unwrap();
        let again = stored.outcome(model.problem()).unwrap();
        assert_eq!(again.paving(), &paving);
        assert_eq!(again.clusters(), outcome.clusters());
        let stated: Vec<_> = stored.clusters().collect();
        assert_eq!(
            stated[0],
            (
                &clusters[0][..],
                Some(crate::solution_volume(outcome.members(&clusters[0])))
            )
        );
        let misfit = read("[0, 2]", "[0, 3]").unwrap();
        assert_eq!(misfit.outcome(model.problem()).unwrap().clusters(), None);
        for widths in ["[", "[-0.1, ", "[1, 1, "] {
            assert!(matches!(read("[0.1, ", widths), Err(ReadError::Precision)));
        }
    }

    #[test]
    fn a_damaged_result_is_refused_or_well_formed() {
        let original = include_bytes!("../../../boxwood-cli/tests/fixtures/version1.json");
        let scraps = [
            "1e999",
            "-1",
            "\"inf\"",
            "\"-inf\"",
            "null",
            "[]",
            "{",
            "]",
            ",",
            "\"",
            "99999999999999999999",
            "7",
        ];
        let (mut rng, mut accepted) = (fastrand::Rng::with_seed(2), 0);
        for _ in 0..10_000 {
            let mut text = original.to_vec();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(..=text.len());
                let end = text.len().min(start + rng.usize(..8));
                let new = match rng.u8(..20) {
                    0 => b"[".repeat(2000),
                    1..4 => vec![rng.u8(..)],
                    4..8 => Vec::new(),
                    _ => scraps[rng.usize(..scraps.len())].into(),
                };
                text.splice(start..end, new);
            }
            let Ok(Stored {
                variables, paving, ..
            }) = Stored::read(&text[..])
            else {
                continue;
            };
            accepted += 1;
            for tile in paving.tiles() {
                assert_eq!(tile.bounds().len(), variables.len());
                assert!(tile.bounds().iter().all(|side| !side.is_empty()));
                assert!(
                    tile.parameters()
                        .iter()
                        .all(|var| var.index() < variables.len())
                );
            }
        }
        assert!((100..9000).contains(&accepted), "{accepted}");
    }
}
