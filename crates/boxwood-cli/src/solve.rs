//! `boxwood solve`.

use boxwood::files::Worth;
use boxwood::{Outcome, Paving, Solver, Status};

use crate::args::Solve;
use crate::failure::{Exit, Failure};
use crate::files::Files;
use crate::input;
use crate::output::{self, Output};
use crate::plot::Plot;
use crate::report::Report;
use crate::supervisor::{Supervisor, conclude};

pub(crate) fn run(options: &Solve) -> Result<Exit, Failure> {
    let (source, outputs, limits) = (&options.source, &options.outputs, &options.limits);
    // Whatever can be refused is refused before the search starts.
    let model = source.read(limits.resume.as_deref())?;
    let (problem, title) = (model.problem(), source.name());
    let plot = Plot::new(&options.picture, problem, &title)?;
    let files = Files::new(source, outputs, &options.picture, limits)?;
    let supervisor = Supervisor::new(limits, &files, outputs.quiet);
    let mut solver = configure(Solver::for_model(&model), options)?;
    if let Some(path) = &limits.resume {
        solver = solver.resume(input::resumption(path, problem)?);
    }

    let checkpoint = |paving: &Paving| {
        supervisor.checkpoint(|out| Outcome::new(problem, paving).write_json(out))
    };
    let mut control = supervisor.control();
    if let Some(period) = supervisor.checkpoint_period() {
        control = control.on_checkpoint(period, checkpoint);
    }
    let paving = solver.control(control).solve()?;
    supervisor.progress.finish();

    let mut outcome = Outcome::new(problem, &paving);
    let clusters;
    if let Some(method) = outputs.cluster {
        // Clustering many boxes takes a while, and the next signal may end the program.
        if paving.status() != Status::Complete || Worth::of(paving.stats()) == Worth::Precious {
            checkpoint(&paving);
        }
        clusters = boxwood::clusters(&paving, method)?;
        outcome = outcome.with_clusters(&clusters);
    }
    let mut failures = write(&files, outcome, plot.as_ref());
    // If a file could not be written, the report is all that is left of the run.
    if !outputs.quiet && !files.use_stdout() {
        let saved = files.saved().filter(|_| failures.is_empty());
        let report = Report {
            outcome,
            title: &title,
            saved: saved.map(Output::name),
            lists_all: outputs.all,
        };
        failures.extend(output::print(|out| report.write(out)).err());
    }
    Ok(conclude(paving.status(), &failures))
}

fn configure<'a>(solver: Solver<'a>, options: &Solve) -> Result<Solver<'a>, Failure> {
    let (method, widths) = (&options.method, &options.widths);
    solver
        .strategy(method.strategy)
        .search(method.search)
        .split(method.split)
        .lp(method.lp)
        .manifold_width(widths.manifold_width.unwrap_or(f64::INFINITY))
        .widths(&widths.chosen())
        .map_err(|error| Failure::Usage(format!("--var-eps: {error}")))
}

/// Writes every output, even if some fail.
fn write(files: &Files, outcome: Outcome, plot: Option<&Plot>) -> Vec<Failure> {
    let worth = Worth::of(outcome.paving().stats());
    let written = [
        (files.json.as_ref()).map(|file| file.write(worth, |out| outcome.write_json(out))),
        (files.csv.as_ref()).map(|file| file.write(worth, |out| outcome.write_csv(out))),
        (files.plot.as_ref().zip(plot))
            .map(|(file, plot)| file.write(worth, |out| plot.write(out, outcome))),
    ];
    written
        .into_iter()
        .flatten()
        .filter_map(Result::err)
        .collect()
}
