//! `boxwood optimize`.

mod gauge;
mod options;
mod report;
mod verify;

use std::path::Path;

use boxwood::files::{Worth, Writer};
use boxwood::result::StoredOptimum;
use boxwood::{Accuracy, Objective, Optimizer, Optimum, Problem, ResumeError, resumable_optimum};

use self::gauge::Gauge;
pub(crate) use self::options::{Options, finite, share};
use self::report::Report;
pub(crate) use self::verify::verify;
use crate::failure::{Exit, Failure, note};
use crate::files::Files;
use crate::input;
use crate::plot::Chart;
use crate::supervisor::{Supervisor, conclude};

pub(crate) fn run(options: &Options) -> Result<Exit, Failure> {
    let (source, outputs, limits) = (&options.source, &options.outputs, &options.limits);
    // Whatever can be refused is refused before the search starts.
    let model = source.parse(limits.resume.as_deref())?;
    source.warn(model.warnings_for_optimizing(), model.problem());
    let (problem, objective, title) = (model.problem(), model.objective()?, source.name());
    let chart = Chart::new(&options.picture, &title)?;
    let files = Files::new(source, outputs, &options.picture, limits)?;
    let supervisor = Supervisor::new(limits, &files, outputs.quiet);
    let earlier = (limits.resume.as_deref())
        .map(|path| resumption(path, problem, objective))
        .transpose()?;
    let usual = earlier
        .as_ref()
        .map_or_else(Accuracy::new, Optimum::accuracy);
    let accuracy = options.goal.accuracy(usual);

    let mut gauge = Gauge::new(objective.sense(), accuracy);
    let mut optimizer = Optimizer::new(problem, objective)
        .accuracy(accuracy)
        .method(options.strategy)
        .on_progress(|bounds| gauge.show(&supervisor.progress, bounds));
    if let Some(earlier) = earlier {
        optimizer = optimizer.resume(earlier);
    }
    if let Some(period) = supervisor.checkpoint_period() {
        optimizer = optimizer.on_checkpoint(period, |optimum| {
            supervisor.checkpoint(|out| optimum.write_json(problem, objective, out));
        });
    }
    let optimum = &supervisor.watch(optimizer).run()?;
    supervisor.progress.finish();

    let failures = files.write(
        Worth::of(optimum.stats()),
        |out| optimum.write_json(problem, objective, out),
        |out| optimum.write_csv(problem, out),
        chart.map(|chart| move |out: &mut Writer| chart.write(out, optimum)),
        |out, saved| Report::new(problem, optimum, outputs.all).write(out, &title, saved),
    );
    Ok(conclude(optimum.status(), &failures))
}

/// Reads an optimum to go on from, and proves its point again.
fn resumption(path: &Path, problem: &Problem, objective: &Objective) -> Result<Optimum, Failure> {
    let stored = input::result(path, StoredOptimum::read)?;
    let had_point = stored.optimum().point().is_some();
    let earlier = resumable_optimum(problem, objective, stored).map_err(|error| {
        let advice = match error {
            ResumeError::FalsePoint(_) => {
                "\nIts bounds may be false too, so run again without --resume."
            }
            _ => "",
        };
        Failure::of_result(path, format!("{error}{advice}"))
    })?;
    if had_point && earlier.point().is_none() {
        note(
            "note",
            "the stored point could not be confirmed, so the whole domain is searched again",
        );
    }
    Ok(earlier)
}
