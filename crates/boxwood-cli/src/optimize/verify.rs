//! `boxwood verify` on an optimum: proves its point again, and reports on it.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use boxwood::lang::Model;
use boxwood::result::StoredOptimum;
use boxwood::verify::{Doubt, Verifier};
use boxwood::{Optimum, Problem, Sense};

use super::report::{Words, tolerance};
use crate::failure::{Exit, Failure};
use crate::{args, output};

pub(crate) fn verify(
    options: &args::Verify,
    model: &Model,
    stored: &StoredOptimum,
    path: &Path,
) -> Result<Exit, Failure> {
    let (problem, objective, optimum) = (model.problem(), model.objective()?, stored.optimum());
    (stored.check_model(problem, objective)).map_err(|error| Failure::of_result(path, error))?;
    let verdict = Verifier::new(problem)
        .timeout(options.timeout.unwrap_or(Duration::MAX))
        .verify_optimum(objective, optimum);
    if !options.quiet {
        output::print(|out| write(out, problem, optimum, &verdict))?;
    }
    Ok(match verdict {
        Ok(()) => Exit::Finished,
        Err(Doubt::Unchecked) => Exit::Stopped,
        Err(_) => Exit::Failed,
    })
}

fn write(
    out: &mut impl Write,
    problem: &Problem,
    optimum: &Optimum,
    verdict: &Result<(), Doubt>,
) -> io::Result<()> {
    let Words {
        optimum: noun,
        searched,
        relation,
        ..
    } = Words::of(optimum.sense());
    let bound = match optimum.sense() {
        Sense::Minimize => optimum.upper(),
        Sense::Maximize => optimum.lower(),
    };
    let name = Verifier::ARITHMETIC;
    match verdict {
        Ok(()) if optimum.point().is_none() => {
            writeln!(out, "The result has no point: nothing to prove.")?
        }
        Ok(()) => {
            writeln!(
                out,
                "The point is proved again: the {noun} is {relation} {bound:?}."
            )?;
            tolerance(out, problem, optimum)?;
            writeln!(out, "Verified, in {name} arithmetic.")?;
        }
        Err(doubt) => {
            let label = match doubt {
                Doubt::Refuted(_) => "REFUTED",
                _ => "UNCONFIRMED",
            };
            writeln!(out, "{label}: the point: {doubt}")?;
            writeln!(out, "NOT verified, in {name} arithmetic.")?;
        }
    }
    writeln!(
        out,
        "The discarded space is not re-checked: this does not confirm the {searched} bound."
    )
}
