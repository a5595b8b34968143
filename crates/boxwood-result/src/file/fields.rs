//! Reading the parts that a result file is made of: its encoding, names, bounds, boxes and cost.

use std::fmt;
use std::io::{BufReader, Read};
use std::time::Duration;

use boxwood_dag::VarId;
use boxwood_interval::Interval;
use serde::Deserialize;
use serde::de::{self, DeserializeOwned, Deserializer, Error as _, Unexpected};

use super::ReadError;
use crate::{Kind, Precision, Reason, Stats, Status, Tile, Witness};

/// Reads UTF-8, or the marked UTF-16 into which Windows PowerShell turns redirected output.
pub(super) fn parse<T: DeserializeOwned>(mut source: impl Read) -> Result<T, ReadError> {
    let mut start = Vec::new();
    source.by_ref().take(3).read_to_end(&mut start)?;
    let unit = match start[..] {
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ => {
            let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
            let source = BufReader::with_capacity(1 << 16, start.chain(source));
            return Ok(serde_json::from_reader(source)?);
        }
    };
    let mut bytes = start.split_off(2);
    source.read_to_end(&mut bytes)?;
    let (units, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(units.iter().copied().map(unit)).collect();
    match (text, rest) {
        (Ok(text), []) => Ok(serde_json::from_str(&text)?),
        _ => Err(ReadError::Utf16),
    }
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "statistics")]
pub(super) struct Cost {
    splits: u64,
    seconds: f64,
}

impl Cost {
    pub(super) fn into_stats(self) -> Result<Stats, ReadError> {
        let elapsed = Duration::try_from_secs_f64(self.seconds)
            .map_err(|_| ReadError::Seconds(self.seconds))?;
        Ok(Stats::new(self.splits, elapsed))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a precision")]
pub(super) struct Widths {
    absolute: Vec<Bound>,
    relative: Bound,
}

impl Widths {
    pub(super) fn into_precision(self, dimension: usize) -> Result<Precision, ReadError> {
        let mut all = self.absolute.iter().chain([&self.relative]);
        if self.absolute.len() != dimension || all.any(|width| width.0 < 0.0) {
            return Err(ReadError::Precision);
        }
        let usual = self.absolute.first().map_or(0.0, |width| width.0);
        let others = (self.absolute.iter().enumerate()).filter(|(_, width)| width.0 != usual);
        let precision = others.fold(Precision::absolute(usual), |precision, (var, width)| {
            precision.with(VarId::new(var), width.0)
        });
        Ok(precision.or_relative(self.relative.0))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a cluster")]
pub(super) struct Group {
    boxes: Vec<usize>,
    volume: Option<[Bound; 2]>,
}

impl Group {
    /// The positions of its boxes, and its volume if that is stated.
    pub(super) fn into_parts(self) -> (Vec<usize>, Option<Interval>) {
        (self.boxes, self.volume.map(interval))
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a box")]
pub(super) struct Entry {
    #[serde(deserialize_with = "kind")]
    kind: Kind,
    bounds: Vec<[Bound; 2]>,
    #[serde(default)]
    parameters: Vec<usize>,
    #[serde(default, deserialize_with = "reason")]
    reason: Option<Reason>,
    #[serde(default)]
    witnesses: Vec<Hint>,
}

#[derive(Deserialize)]
#[serde(expecting = "a witness")]
struct Hint {
    constraints: Vec<usize>,
    values: Vec<(u32, [Bound; 2])>,
}

impl Hint {
    fn into_witness(self) -> Witness {
        let side = |(var, side)| (VarId::new(var as usize), interval(side));
        let sides = self.values.into_iter().map(side).collect();
        Witness::new(self.constraints, sides)
    }
}

pub(super) fn tiles(
    entries: Vec<Entry>,
    dimension: usize,
    status: Status,
    kinds: &[Kind],
) -> Result<Vec<Tile>, ReadError> {
    let tiles = entries.into_iter().enumerate().map(|(index, entry)| {
        if !kinds.contains(&entry.kind) {
            let reason = format!(
                "is of the kind `{}`, which this format lacks",
                entry.kind.name()
            );
            return Err(ReadError::Box(index, reason));
        }
        entry
            .into_tile(dimension, status)
            .map_err(|reason| ReadError::Box(index, reason))
    });
    tiles.collect()
}

impl Entry {
    fn into_tile(self, dimension: usize, status: Status) -> Result<Tile, String> {
        let Self {
            kind,
            bounds,
            mut parameters,
            reason,
            witnesses,
        } = self;
        let bounds: Vec<Interval> = bounds.into_iter().map(interval).collect();
        parameters.sort_unstable();
        if bounds.len() != dimension {
            Err(format!(
                "has {} sides for {dimension} variables",
                bounds.len()
            ))
        } else if bounds.iter().any(|side| side.is_empty()) {
            Err("has a side whose bounds are reversed, or hold no number".into())
        } else if kind == Kind::Pending && status == Status::Complete {
            Err("is pending, but the status is complete".into())
        } else if (kind == Kind::Manifold) == parameters.is_empty() {
            Err("must have parameters if, and only if, it is a manifold box".into())
        } else if parameters.last() >= Some(&dimension) || !parameters.is_sorted_by(|a, b| a < b) {
            Err("has a parameter that is repeated, or is no variable's position".into())
        } else if kind == Kind::Manifold {
            Ok(Tile::manifold(
                bounds,
                parameters.into_iter().map(VarId::new).collect(),
            ))
        } else if let (Kind::Undecided, Some(reason)) = (kind, reason) {
            Ok(Tile::undecided(bounds, reason))
        } else {
            let witnesses = witnesses.into_iter().map(Hint::into_witness);
            Ok(Tile::new(kind, bounds).with_witnesses(witnesses.collect()))
        }
    }
}

pub(super) fn status<'de, D: Deserializer<'de>>(source: D) -> Result<Status, D::Error> {
    named(source, "status", Status::ALL, Status::name)
}

fn kind<'de, D: Deserializer<'de>>(source: D) -> Result<Kind, D::Error> {
    named(
        source,
        "kind",
        Kind::ALL.iter().chain(&[Kind::Minimizer]),
        Kind::name,
    )
}

/// A reason that this version does not know is skipped, since it proves nothing.
fn reason<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Reason>, D::Error> {
    let text = String::deserialize(source)?;
    Ok(Reason::ALL
        .iter()
        .copied()
        .find(|reason| reason.name() == text))
}

pub(super) fn named<'de, D: Deserializer<'de>, T: Copy + 'static>(
    source: D,
    what: &str,
    all: impl IntoIterator<Item = &'static T>,
    name: fn(T) -> &'static str,
) -> Result<T, D::Error> {
    let text = String::deserialize(source)?;
    let known = all.into_iter().copied().find(|&item| name(item) == text);
    known.ok_or_else(|| D::Error::custom(format!("unknown {what} `{}`", shortened(&text))))
}

/// The start of a text, in a form that cannot send commands to a terminal.
fn shortened(text: &str) -> String {
    const LENGTH: usize = 40;
    let mut short: String = text
        .chars()
        .take(LENGTH)
        .flat_map(char::escape_debug)
        .collect();
    short.extend(text.chars().nth(LENGTH).map(|_| '…'));
    short
}

pub(super) fn interval([lo, hi]: [Bound; 2]) -> Interval {
    Interval::new(lo.0, hi.0)
}

pub(super) struct Bound(pub(super) f64);

impl<'de> Deserialize<'de> for Bound {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(BoundVisitor).map(Self)
    }
}

struct BoundVisitor;

impl de::Visitor<'_> for BoundVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, "inf" or "-inf""#)
    }

    fn visit_f64<E>(self, number: f64) -> Result<f64, E> {
        Ok(number)
    }

    fn visit_i64<E>(self, number: i64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_u64<E>(self, number: u64) -> Result<f64, E> {
        Ok(number as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        match text {
            "inf" => Ok(f64::INFINITY),
            "-inf" => Ok(f64::NEG_INFINITY),
            _ => Err(E::invalid_value(Unexpected::Str(&shortened(text)), &self)),
        }
    }
}
