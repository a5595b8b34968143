//! `boxwood verify`: proves the boxes of a result again, and reports on them.

use std::io::{self, Write};

use boxwood::verify::{Doubt, Report, Verifier};
use boxwood::{Kind, Paving};

use crate::failure::{Exit, Failure};
use crate::text::count;
use crate::{args, input, output};

pub(crate) fn run(options: &args::Verify) -> Result<Exit, Failure> {
    let (source, result) = options.source.and_file(options.result.as_deref())?;
    let model = source.read(Some(&result))?;
    let paving = input::result(&result, model.problem())?.into_paving();
    let report = Verifier::new(model.problem()).verify(&paving);
    output::print(|out| write(out, &paving, &report))?;
    Ok(if report.is_verified() {
        Exit::Finished
    } else {
        Exit::Failed
    })
}

fn write(out: &mut impl Write, paving: &Paving, report: &Report) -> io::Result<()> {
    const LISTED: usize = 20;
    let doubts = report.doubts();
    for (index, doubt) in doubts.iter().take(LISTED) {
        let verdict = match doubt {
            Doubt::Refuted(_) => "REFUTED",
            _ => "UNCONFIRMED",
        };
        let kind = paving.tiles()[*index].kind().name();
        writeln!(out, "{verdict}: box {index} ({kind}): {doubt}")?;
    }
    if doubts.len() > LISTED {
        writeln!(out, "... and {} more", doubts.len() - LISTED)?;
    }
    for &kind in Kind::ALL {
        let total = paving.of_kind(kind).count();
        let boxes = count(total, &format!("{} box", kind.name()));
        match report.confirmed(kind) {
            _ if total == 0 => {}
            Some(confirmed) => writeln!(out, "{boxes}: {confirmed} proved again")?,
            None => writeln!(out, "{boxes}: nothing to prove")?,
        }
    }
    let refuted = doubts
        .iter()
        .filter(|(_, doubt)| matches!(doubt, Doubt::Refuted(_)))
        .count();
    let name = report.arithmetic();
    match (refuted, doubts.len() - refuted) {
        (0, 0) => writeln!(out, "Verified, in {name} arithmetic.")?,
        (_, open) => writeln!(
            out,
            "NOT verified, in {name} arithmetic: {refuted} false, {open} neither proved nor disproved."
        )?,
    }
    writeln!(
        out,
        "The discarded space is not re-checked: this does not show that no solution is missing."
    )
}
