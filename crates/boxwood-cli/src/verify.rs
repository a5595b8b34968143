//! `boxwood verify`: proves the boxes of a result again, and reports on them.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use boxwood::result::Record;
use boxwood::verify::{Doubt, Report, Verifier};
use boxwood::{Kind, Paving};

use crate::failure::{Exit, Failure};
use crate::progress::ProgressLine;
use crate::text::{count, grouped};
use crate::{args, input, optimize, output};

/// A shorter run shows no progress.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) fn run(options: &args::Verify) -> Result<Exit, Failure> {
    let (source, result) = options.source.and_file(options.result.as_deref())?;
    let model = source.parse(Some(&result))?;
    let record = input::result(&result, Record::read);
    let warnings = match record {
        Ok(Record::Paving(_)) => model.warnings(),
        _ => model.warnings_for_optimizing(),
    };
    source.warn(warnings, model.problem());
    let stored = match record? {
        Record::Paving(stored) => stored,
        Record::Optimum(stored) => return optimize::verify(options, &model, &stored, &result),
        _ => {
            return Err(Failure::of_result(
                &result,
                "this kind of result cannot be verified",
            ));
        }
    };
    let (line, start) = (ProgressLine::new(options.quiet), Instant::now());
    let report = Verifier::new(model.problem())
        .threads(options.threads.unwrap_or(0))
        .timeout(options.timeout.unwrap_or(Duration::MAX))
        .on_progress(|done, all| {
            if start.elapsed() >= PATIENCE {
                let details = format!("{done} of {} checked", count(all, "box"));
                line.show(done as f64 / all.max(1) as f64, &details, start.elapsed());
            }
        })
        .verify_stored(&stored)
        .map_err(|mismatch| Failure::of_result(&result, mismatch))?;
    line.finish();
    if !options.quiet {
        output::print(|out| write(out, stored.paving(), &report))?;
    }
    Ok(match tally(&report) {
        [0, 0, 0] => Exit::Finished,
        [0, 0, _] => Exit::Stopped,
        _ => Exit::Failed,
    })
}

/// How many claims are false, how many are open, and how many were not reached.
fn tally(report: &Report) -> [usize; 3] {
    let boxes = report.doubts().iter().map(|(_, doubt)| doubt);
    let volumes = report.volumes().iter().filter_map(|v| v.as_ref().err());
    let mut tally = [0; 3];
    for doubt in boxes.chain(volumes) {
        tally[match doubt {
            Doubt::Refuted(_) => 0,
            Doubt::Unchecked => 2,
            _ => 1,
        }] += 1;
    }
    tally
}

fn write(out: &mut impl Write, paving: &Paving, report: &Report) -> io::Result<()> {
    write_doubts(out, paving, report)?;
    for &kind in Kind::ALL {
        let total = paving.of_kind(kind).count();
        let boxes = count(total, &format!("{} box", kind.name()));
        match report.confirmed(kind) {
            _ if total == 0 => {}
            Some(proved) => writeln!(out, "{boxes}: {} proved again", grouped(proved as u64))?,
            None => writeln!(out, "{boxes}: nothing to prove")?,
        }
    }
    if let total @ 1.. = report.volumes().len() {
        let confirmed = report.volumes().iter().flatten().count();
        let volumes = count(total, "stated volume");
        writeln!(out, "{volumes}: {confirmed} confirmed from the boxes")?;
    }
    let name = report.arithmetic();
    match tally(report) {
        [0, 0, 0] => writeln!(out, "Verified, in {name} arithmetic.")?,
        [refuted, open, unchecked] => {
            write!(
                out,
                "NOT verified, in {name} arithmetic: {refuted} false, {open} neither proved nor disproved"
            )?;
            match unchecked {
                0 => writeln!(out, ".")?,
                _ => writeln!(out, ", {unchecked} not checked within the time limit.")?,
            }
        }
    }
    writeln!(
        out,
        "The discarded space is not re-checked: this does not show that no solution is missing."
    )
}

/// Lists the first claims that failed, with the false ones before the others.
fn write_doubts(out: &mut impl Write, paving: &Paving, report: &Report) -> io::Result<()> {
    const LISTED: usize = 20;
    let boxes = report.doubts().iter().map(|(i, doubt)| (Some(*i), doubt));
    let volumes = report.volumes().iter().filter_map(|v| v.as_ref().err());
    let mut doubts: Vec<_> = boxes.chain(volumes.map(|doubt| (None, doubt))).collect();
    doubts.retain(|&(_, doubt)| *doubt != Doubt::Unchecked);
    doubts.sort_by_key(|(_, doubt)| !matches!(doubt, Doubt::Refuted(_)));
    for &(index, doubt) in doubts.iter().take(LISTED) {
        let verdict = match doubt {
            Doubt::Refuted(_) => "REFUTED",
            _ => "UNCONFIRMED",
        };
        write!(out, "{verdict}: ")?;
        if let Some(index) = index {
            let kind = paving.tiles()[index].kind().name();
            write!(out, "box {index} ({kind}): ")?;
        }
        writeln!(out, "{doubt}")?;
    }
    if doubts.len() > LISTED {
        writeln!(out, "... and {} more", doubts.len() - LISTED)?;
    }
    Ok(())
}
