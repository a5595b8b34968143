//! Writing a result as JSON, one box to a line.

use std::collections::BTreeMap;
use std::io::{self, Write};

use boxwood::{Interval, Kind, Reason};

use super::{FORMAT, Outcome, VERSION, fingerprint, shortest, solution_volume};

pub(crate) fn write_json<W: Write>(out: &mut W, outcome: Outcome) -> io::Result<()> {
    let Outcome {
        problem,
        paving,
        clusters,
    } = outcome;
    writeln!(
        out,
        r#"{{"format": "{FORMAT}", "version": {VERSION}, "status": "{}","#,
        paving.status().name()
    )?;
    writeln!(
        out,
        r#" "solver": "boxwood {}", "fingerprint": "{}","#,
        env!("CARGO_PKG_VERSION"),
        fingerprint(problem)
    )?;
    out.write_all(br#" "variables": "#)?;
    list(out, b", ", outcome.names(), |out, name| {
        Ok(serde_json::to_writer(out, name)?)
    })?;

    out.write_all(b",\n \"boxes\": ")?;
    list(out, b",", paving.tiles(), |out, tile| {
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
        out.write_all(b"}")
    })?;

    if let Some(clusters) = clusters {
        out.write_all(b",\n \"clusters\": ")?;
        list(out, b",", clusters, |out, cluster| {
            out.write_all(b"\n  {\"bounds\": ")?;
            list(out, b", ", cluster.hull(), pair)?;
            out.write_all(br#", "volume": "#)?;
            pair(out, &solution_volume(outcome.members(cluster)))?;
            out.write_all(br#", "boxes": "#)?;
            list(out, b", ", cluster.members(), |out, index| {
                write!(out, "{index}")
            })?;
            out.write_all(b"}")
        })?;
    }

    let occurs = |reason: &&Reason| {
        paving
            .tiles()
            .iter()
            .any(|tile| tile.reason() == Some(**reason))
    };
    let advice = Reason::ALL
        .iter()
        .filter(occurs)
        .map(|reason| (reason.name(), reason.advice()));
    let advice: BTreeMap<_, _> = advice.collect();
    if !advice.is_empty() {
        out.write_all(b",\n \"advice\": ")?;
        serde_json::to_writer(&mut *out, &advice)?;
    }

    out.write_all(b",\n \"volume\": ")?;
    pair(out, &solution_volume(paving.tiles().iter()))?;
    let (splits, seconds) = (
        paving.stats().splits(),
        paving.stats().elapsed().as_secs_f64(),
    );
    writeln!(
        out,
        ",\n \"stats\": {{\"splits\": {splits}, \"seconds\": {seconds:.6}}}}}"
    )
}

fn list<W: Write, T>(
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

fn pair(out: &mut impl Write, side: &Interval) -> io::Result<()> {
    list(out, b", ", [side.lo(), side.hi()], |out, bound| {
        if bound.is_finite() {
            out.write_all(shortest(&mut zmij::Buffer::new(), bound))
        } else {
            write!(out, "\"{bound}\"")
        }
    })
}
