//! Reading a result back. Fields that this version does not know are skipped.

use std::fmt;
use std::io::{self, BufReader, Read};
use std::time::Duration;

use boxwood::{Interval, Kind, Paving, Reason, Stats, Status, Tile, VarId};
use serde::Deserialize;
use serde::de::{self, Deserializer, Error as _, Unexpected};

use super::{FORMAT, VERSION};
use crate::text::shortened;

/// A result whose boxes fit its variables. What they claim is not checked.
#[derive(Debug)]
pub(crate) struct Stored {
    pub(crate) variables: Vec<String>,
    pub(crate) fingerprint: Option<String>,
    pub(crate) paving: Paving,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("cannot read the result: {0}")]
    Io(#[from] io::Error),
    #[error("not a valid result: {0}")]
    Json(#[from] serde_json::Error),
    #[error("not a valid result: box {0} {1}")]
    Box(usize, String),
    #[error("not a valid result: {0} is no number of seconds")]
    Seconds(f64),
    #[error("not a valid result: it starts as UTF-16 text but is damaged")]
    Utf16,
}

#[derive(Deserialize)]
#[serde(expecting = "a Boxwood result")]
struct File {
    #[serde(rename = "format", deserialize_with = "format")]
    _format: (),
    #[serde(rename = "version", deserialize_with = "version")]
    _version: (),
    #[serde(deserialize_with = "status")]
    status: Status,
    fingerprint: Option<String>,
    variables: Vec<String>,
    boxes: Vec<Entry>,
    #[serde(default)]
    stats: Cost,
}

#[derive(Deserialize)]
#[serde(expecting = "a box")]
struct Entry {
    #[serde(deserialize_with = "kind")]
    kind: Kind,
    bounds: Vec<[Bound; 2]>,
    #[serde(default)]
    parameters: Vec<usize>,
    #[serde(default, deserialize_with = "reason")]
    reason: Option<Reason>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "statistics")]
struct Cost {
    splits: u64,
    seconds: f64,
}

pub(crate) fn read(source: impl Read) -> Result<Stored, ReadError> {
    let File {
        status,
        fingerprint,
        variables,
        boxes,
        stats,
        ..
    } = parse(source)?;
    let tiles = boxes.into_iter().enumerate().map(|(index, entry)| {
        entry
            .into_tile(variables.len(), status)
            .map_err(|reason| ReadError::Box(index, reason))
    });
    let tiles = tiles.collect::<Result<_, _>>()?;
    let elapsed = Duration::try_from_secs_f64(stats.seconds)
        .map_err(|_| ReadError::Seconds(stats.seconds))?;
    Ok(Stored {
        variables,
        fingerprint,
        paving: Paving::new(status, tiles, Stats::new(stats.splits, elapsed)),
    })
}

/// Reads UTF-8, or the marked UTF-16 into which Windows PowerShell turns redirected output.
fn parse(mut source: impl Read) -> Result<File, ReadError> {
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

impl Entry {
    fn into_tile(self, dimension: usize, status: Status) -> Result<Tile, String> {
        let Self {
            kind,
            bounds,
            mut parameters,
            reason,
        } = self;
        let bounds: Vec<Interval> = bounds
            .into_iter()
            .map(|[lo, hi]| Interval::new(lo.0, hi.0))
            .collect();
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
            Ok(Tile::new(kind, bounds))
        }
    }
}

fn format<'de, D: Deserializer<'de>>(source: D) -> Result<(), D::Error> {
    named(source, "format", &[()], |()| FORMAT)
}

fn version<'de, D: Deserializer<'de>>(source: D) -> Result<(), D::Error> {
    match u64::deserialize(source)? {
        VERSION => Ok(()),
        other => Err(D::Error::custom(format!(
            "this program reads version {VERSION}, but found version {other}"
        ))),
    }
}

fn status<'de, D: Deserializer<'de>>(source: D) -> Result<Status, D::Error> {
    named(source, "status", Status::ALL, Status::name)
}

fn kind<'de, D: Deserializer<'de>>(source: D) -> Result<Kind, D::Error> {
    named(source, "kind", Kind::ALL, Kind::name)
}

/// A reason that this version does not know is skipped, since it proves nothing.
fn reason<'de, D: Deserializer<'de>>(source: D) -> Result<Option<Reason>, D::Error> {
    let text = String::deserialize(source)?;
    Ok(Reason::ALL
        .iter()
        .copied()
        .find(|reason| reason.name() == text))
}

fn named<'de, D: Deserializer<'de>, T: Copy>(
    source: D,
    what: &str,
    all: &[T],
    name: fn(T) -> &'static str,
) -> Result<T, D::Error> {
    let text = String::deserialize(source)?;
    let known = all.iter().copied().find(|&item| name(item) == text);
    known.ok_or_else(|| D::Error::custom(format!("unknown {what} `{}`", shortened(&text, 40))))
}

struct Bound(f64);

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
            _ => Err(E::invalid_value(
                Unexpected::Str(&shortened(text, 40)),
                &self,
            )),
        }
    }
}

#[cfg(test)]
mod tests {
    use boxwood::Problem;

    use super::*;
    use crate::result::{Outcome, write_json};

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
        write_json(
            &mut text,
            Outcome {
                problem: &problem,
                paving: &paving,
                clusters: None,
            },
        )
        .unwrap();
        let marked = format!("\u{feff}{}", str::from_utf8(&text).unwrap());
        let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
            .map(|unit| marked.encode_utf16().flat_map(unit).collect::<Vec<u8>>());
        assert!(matches!(read(&big[..big.len() - 1]), Err(ReadError::Utf16)));
        for bytes in [text, marked.into_bytes(), little, big] {
            let stored = read(&bytes[..]).unwrap();
            assert_eq!(stored.paving, paving);
            assert_eq!(stored.variables, [name]);
        }
    }

    #[test]
    fn a_damaged_result_is_refused_or_well_formed() {
        let original = include_bytes!("../../tests/fixtures/version1.json");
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
            }) = read(&text[..])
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
