//! Writing a result as JSON, one box to a line.

use std::collections::BTreeMap;
use std::io::{self, Write};

use boxwood_interval::Interval;

use super::{FORMAT, PROJECTION_FORMAT, VERSION, shortest};
use crate::fingerprint::of_question;
use crate::{Kind, Outcome, Reason, Stats, Status, Tile, Witness, hull, solution_volume};

impl Outcome<'_> {
    /// Writes the result as JSON, which [`Stored::read`](crate::Stored::read) reads back exactly.
    /// It makes many small writes, so buffer them.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        let (out, tiles) = (&mut out, self.paving().tiles());
        let (status, asked) = (self.paving().status(), self.paving().quantifiers());
        let format = asked.map_or(FORMAT, |_| PROJECTION_FORMAT);
        let fingerprint = of_question(self.problem(), asked);
        opening(out, format, status, &fingerprint, &self.names())?;
        quantifiers(out, self)?;
        precision(out, self)?;
        boxes(out, tiles)?;
        clusters(out, self)?;
        advice(out, tiles)?;
        out.write_all(b",\n \"volume\": ")?;
        pair(out, &solution_volume(tiles))?;
        closing(out, self.paving().stats())
    }
}

pub(super) fn opening(
    out: &mut impl Write,
    format: &str,
    status: Status,
    fingerprint: &str,
    names: &[&str],
) -> io::Result<()> {
    writeln!(
        out,
        r#"{{"format": "{format}", "version": {VERSION}, "status": "{}","#,
        status.name()
    )?;
    writeln!(
        out,
        r#" "solver": "boxwood {}", "fingerprint": "{fingerprint}","#,
        env!("CARGO_PKG_VERSION")
    )?;
    out.write_all(br#" "variables": "#)?;
    list(out, b", ", names, |out, name| {
        Ok(serde_json::to_writer(out, name)?)
    })
}

fn quantifiers(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let Some(quantifiers) = outcome.paving().quantifiers() else {
        return Ok(());
    };
    out.write_all(br#", "forall": "#)?;
    list(out, b", ", quantifiers.universal(), |out, name| {
        Ok(serde_json::to_writer(out, name)?)
    })?;
    write!(out, r#", "outliers": {}"#, quantifiers.outlier_count())
}

fn precision(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let Some(precision) = outcome.paving().precision() else {
        return Ok(());
    };
    out.write_all(b",\n \"precision\": {\"absolute\": ")?;
    let widths = precision.widths(outcome.names().len());
    list(out, b", ", widths, number)?;
    out.write_all(br#", "relative": "#)?;
    number(out, precision.relative())?;
    out.write_all(b"}")
}

pub(super) fn boxes(out: &mut impl Write, tiles: &[Tile]) -> io::Result<()> {
    out.write_all(b",\n \"boxes\": ")?;
    list(out, b",", tiles, |out, tile| {
        out.write_all(b"\n  {\"kind\": \"")?;
        out.write_all(tile.kind().name().as_bytes())?;
        out.write_all(b"\", \"bounds\": ")?;
        list(out, b", ", tile.bounds(), pair)?;
        if let Some(reason) = tile.reason() {
            out.write_all(br#", "reason": ""#)?;
            out.write_all(reason.name().as_bytes())?;
            out.write_all(b"\"")?;
        }
        if tile.kind() == Kind::Manifold {
            out.write_all(br#", "parameters": "#)?;
            list(out, b", ", tile.parameters(), |out, var| {
                write!(out, "{}", var.index())
            })?;
        }
        if !tile.witnesses().is_empty() {
            out.write_all(br#", "witnesses": "#)?;
            list(out, b", ", tile.witnesses(), witness)?;
        }
        out.write_all(b"}")
    })
}

fn witness(out: &mut impl Write, witness: &Witness) -> io::Result<()> {
    out.write_all(br#"{"constraints": "#)?;
    list(out, b", ", witness.constraints(), |out, row| {
        write!(out, "{row}")
    })?;
    out.write_all(br#", "values": "#)?;
    list(out, b", ", witness.sides(), |out, (var, side)| {
        write!(out, "[{}, ", var.index())?;
        pair(out, side)?;
        out.write_all(b"]")
    })?;
    out.write_all(b"}")
}

fn clusters(out: &mut impl Write, outcome: &Outcome) -> io::Result<()> {
    let Some(clusters) = outcome.clusters() else {
        return Ok(());
    };
    out.write_all(b",\n \"clusters\": ")?;
    list(out, b",", clusters, |out, cluster| {
        out.write_all(b"\n  {\"bounds\": ")?;
        list(
            out,
            b", ",
            hull(outcome.members(cluster)).iter().flatten(),
            pair,
        )?;
        out.write_all(br#", "volume": "#)?;
        pair(out, &solution_volume(outcome.members(cluster)))?;
        out.write_all(br#", "boxes": "#)?;
        list(out, b", ", cluster, |out, index| write!(out, "{index}"))?;
        out.write_all(b"}")
    })
}

fn advice(out: &mut impl Write, tiles: &[Tile]) -> io::Result<()> {
    let occurs = |reason: &&Reason| tiles.iter().any(|tile| tile.reason() == Some(**reason));
    let advice: BTreeMap<_, _> = (Reason::ALL.iter().filter(occurs))
        .map(|reason| (reason.name(), reason.advice()))
        .collect();
    if !advice.is_empty() {
        out.write_all(b",\n \"advice\": ")?;
        serde_json::to_writer(out, &advice)?;
    }
    Ok(())
}

pub(super) fn closing(out: &mut impl Write, stats: Stats) -> io::Result<()> {
    let (splits, seconds) = (stats.splits(), stats.elapsed().as_secs_f64());
    writeln!(
        out,
        ",\n \"stats\": {{\"splits\": {splits}, \"seconds\": {seconds:.6}}}}}"
    )
}

pub(super) fn list<W: Write, T>(
    out: &mut W,
    separator: &[u8],
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.write_all(separator)?;
        }
        write(out, item)?;
    }
    out.write_all(b"]")
}

pub(super) fn pair(out: &mut impl Write, side: &Interval) -> io::Result<()> {
    list(out, b", ", [side.lo(), side.hi()], number)
}

pub(super) fn number(out: &mut impl Write, x: f64) -> io::Result<()> {
    if x.is_finite() {
        out.write_all(shortest(&mut zmij::Buffer::new(), x))
    } else {
        write!(out, "\"{x}\"")
    }
}
