//! `boxwood solve`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, iter};

use boxwood::result::Outcome;
use boxwood::search::Limit;
use boxwood::{Control, Paving, Solver, Status};

use crate::args::{Limits, Solve};
use crate::failure::{Exit, Failure, note};
use crate::output::{self, Output, Worth};
use crate::plot::Plot;
use crate::progress::ProgressLine;
use crate::report::Report;
use crate::resume::resume;
use crate::text::count;
use crate::{input, precision, signals};

const CHECKPOINT_PERIOD: Duration = Duration::from_secs(60);

pub(crate) fn run(options: &Solve) -> Result<Exit, Failure> {
    // Whatever can be refused is refused before the search starts.
    input::check_stdin(&options.model, options.limits.resume.as_deref())?;
    let model = input::model(&options.model)?;
    let (problem, title) = (model.problem(), input::name(&options.model));
    let precision = precision::choose(&options.widths, &model)?;
    let plot = Plot::new(&options.picture, problem, &title)?;
    let files = Files::new(options)?;

    let progress = ProgressLine::default();
    let checkpoint = |paving: &Paving| {
        let outcome = Outcome::new(problem, paving);
        if let Some(json) = files.saved()
            && let Err(failure) = json.write(Worth::Precious, |out| outcome.write_json(out))
        {
            progress.clear();
            note(
                "warning",
                format_args!("no checkpoint was saved: {failure}"),
            );
        }
    };
    let mut control = control(&options.limits).on_limit(|&limit| {
        progress.clear();
        explain(limit, &options.limits);
    });
    if let Some(path) = &options.limits.resume {
        control = resume(control, path, problem, &options.widths, precision.as_ref())?;
    }
    if !options.outputs.quiet && io::stderr().is_terminal() {
        control = control.on_progress(|snapshot| progress.show(snapshot));
    }
    if files.saved().is_some() {
        let period = options.limits.checkpoint.unwrap_or(CHECKPOINT_PERIOD);
        control = control.on_checkpoint(period, checkpoint);
    }

    let method = &options.method;
    let mut solver = Solver::new(problem)
        .strategy(method.strategy)
        .search(method.search)
        .split(method.split)
        .lp(method.lp);
    if let Some(precision) = precision {
        solver = solver.precision(precision);
    }
    if let Some(width) = options.widths.manifold_width {
        solver = solver.manifold_width(width);
    }
    // Last, since until the search starts a signal should simply end the program.
    match signals::catch() {
        Ok(stop) => control = control.stop_on(stop),
        Err(error) => note(
            "warning",
            format_args!("Ctrl-C will lose the result: {error}"),
        ),
    }
    let paving = solver.control(control).solve()?;
    progress.clear();

    // Clustering many boxes takes a while, and a supervisor's next signal may end the program.
    if options.outputs.cluster.is_some()
        && (paving.status() != Status::Complete || worth(&paving) == Worth::Precious)
    {
        checkpoint(&paving);
    }
    let clusters = options
        .outputs
        .cluster
        .map(|method| method.cluster(paving.tiles()))
        .transpose()?;
    let clusters: Option<Vec<_>> =
        clusters.map(|all| all.iter().map(|one| one.members().to_vec()).collect());
    let outcome = Outcome::new(problem, &paving);
    let outcome = clusters
        .as_deref()
        .map_or(outcome, |clusters| outcome.with_clusters(clusters));
    let mut failures = files.write(outcome, plot.as_ref());
    // If a file could not be written, the report is all that is left of the run.
    if !options.outputs.quiet && !files.all().any(Output::is_stdout) {
        let saved = files
            .saved()
            .filter(|_| failures.is_empty())
            .map(Output::name);
        let report = Report {
            outcome,
            title: &title,
            saved,
            lists_all: options.outputs.all,
        };
        failures.extend(output::print(|out| report.write(out)).err());
    }
    let exit = if paving.status() == Status::Complete {
        Exit::Finished
    } else {
        Exit::Stopped
    };
    Ok(failures.iter().fold(exit, |_, failure| failure.report()))
}

fn worth(paving: &Paving) -> Worth {
    if paving.stats().elapsed().as_secs() > 0 {
        Worth::Precious
    } else {
        Worth::QuickToRedo
    }
}

fn control<'a>(limits: &Limits) -> Control<'a> {
    let mut control = Control::new().threads(limits.threads.unwrap_or(0));
    if let Some(timeout) = limits.timeout {
        control = control.timeout(timeout);
    }
    if let Some(solutions) = limits.max_solutions {
        control = control.max_solutions(solutions);
    }
    if let Some(boxes) = limits.max_boxes {
        control = control.max_boxes(boxes);
    }
    control
}

/// Says why the search stopped, unless it is just what was asked for.
fn explain(limit: Limit, limits: &Limits) {
    let (number, noun, option, is_given) = match limit {
        Limit::Solutions(number) => (number, "solution", "--max-solutions", true),
        Limit::Boxes(number) => (
            number,
            "box",
            "--max-boxes",
            limits.max_boxes == Some(number),
        ),
        Limit::Memory => {
            let advice = "resume with more memory, or start again with a coarser --eps";
            return note(
                "note",
                format_args!("memory ran short, so the search stopped; {advice}"),
            );
        }
        _ => return,
    };
    let counted = match limits.resume {
        Some(_) => ", those of the resumed result included",
        None if is_given => return,
        None => "",
    };
    let limit = count(number, noun);
    note(
        "note",
        format_args!("stopped at the limit of {limit}{counted}; raise {option} to go on"),
    );
}

/// The outputs that were asked for, each found to be writable.
struct Files {
    json: Option<Output>,
    csv: Option<Output>,
    plot: Option<Output>,
}

impl Files {
    fn new(options: &Solve) -> Result<Self, Failure> {
        let open = |path: &Option<PathBuf>| path.as_deref().map(Output::new).transpose();
        let outputs = &options.outputs;
        let files = Self {
            json: open(&outputs.json)?,
            csv: open(&outputs.csv)?,
            plot: open(&options.picture.plot)?,
        };
        let refuse = |output: &Output, reason: &str| {
            Err(Failure::Usage(format!("{} {reason}", output.name())))
        };
        let is = |output: &Output, path: &Path| {
            output
                .file()
                .is_some_and(|file| fs::canonicalize(path).is_ok_and(|path| path == file))
        };
        for (position, output) in files.all().enumerate() {
            let is_json = position == 0 && files.json.is_some();
            if files
                .all()
                .take(position)
                .any(|earlier| earlier.collides_with(output))
            {
                return refuse(output, "is named for two outputs");
            } else if is(output, &options.model) {
                return refuse(output, "is the model, which would be lost");
            } else if output.is_model() {
                return refuse(output, "is a model, which would be lost");
            } else if !is_json
                && options
                    .limits
                    .resume
                    .as_ref()
                    .is_some_and(|path| is(output, path))
            {
                return refuse(output, "is the result to resume, which would be lost");
            }
        }
        if options.limits.checkpoint.is_some() && files.saved().is_none() {
            return Err(Failure::Usage(
                "--checkpoint needs --json to name a regular file".into(),
            ));
        }
        Ok(files)
    }

    fn all(&self) -> impl Iterator<Item = &Output> {
        [&self.json, &self.csv, &self.plot].into_iter().flatten()
    }

    /// The file from which the run can be resumed.
    fn saved(&self) -> Option<&Output> {
        self.json.as_ref().filter(|json| json.file().is_some())
    }

    /// Writes every output, even if some fail.
    fn write(&self, outcome: Outcome, plot: Option<&Plot>) -> Vec<Failure> {
        let worth = worth(outcome.paving());
        iter::empty()
            .chain(
                self.json
                    .iter()
                    .map(|file| file.write(worth, |out| outcome.write_json(out))),
            )
            .chain(
                self.csv
                    .iter()
                    .map(|file| file.write(worth, |out| outcome.write_csv(out))),
            )
            .chain(
                self.plot
                    .iter()
                    .zip(plot)
                    .map(|(file, plot)| file.write(worth, |out| plot.write(out, outcome))),
            )
            .filter_map(Result::err)
            .collect()
    }
}
