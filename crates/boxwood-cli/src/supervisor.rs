//! What any command does around a search: limits, signals, progress and checkpoints.

use std::io;
use std::time::Duration;

use boxwood::files::{Worth, Writer};
use boxwood::search::{Limit, Snapshot};
use boxwood::{Control, Optimizer, Status};

use crate::args::Limits;
use crate::failure::{Exit, Failure, note};
use crate::files::Files;
use crate::progress::ProgressLine;
use crate::signals;
use crate::text::{count, grouped};

const CHECKPOINT_PERIOD: Duration = Duration::from_secs(60);

pub(crate) struct Supervisor<'a> {
    limits: &'a Limits,
    files: &'a Files,
    pub(crate) progress: ProgressLine,
}

impl<'a> Supervisor<'a> {
    pub(crate) fn new(limits: &'a Limits, files: &'a Files, quiet: bool) -> Self {
        Self {
            limits,
            files,
            progress: ProgressLine::new(quiet),
        }
    }

    /// Threads, limits, signals and progress. Call it last, since until the search starts a signal
    /// should simply end the program.
    pub(crate) fn control(&self) -> Control<'_> {
        let limits = self.limits;
        let mut control = Control::new()
            .threads(limits.threads.unwrap_or(0))
            .stop_on(signals::stop_token())
            .on_limit(|&limit| {
                self.progress
                    .suspend(|| explain(limit, limits, "a coarser --eps"))
            });
        if let Some(timeout) = limits.timeout {
            control = control.timeout(timeout);
        }
        if let Some(boxes) = limits.max_boxes {
            control = control.max_boxes(boxes);
        }
        if self.progress.is_wanted() {
            control = control.on_progress(|snapshot| self.show(snapshot));
        }
        control
    }

    /// The like for an optimiser, whose progress is left to the caller.
    pub(crate) fn watch<'b>(&'b self, optimizer: Optimizer<'b>) -> Optimizer<'b> {
        let limits = self.limits;
        let optimizer = optimizer
            .threads(limits.threads.unwrap_or(0))
            .timeout(limits.timeout.unwrap_or(Duration::MAX))
            .stop_on(signals::stop_token())
            .on_limit(|&limit| {
                self.progress
                    .suspend(|| explain(limit, limits, "a wider --rel-gap"))
            });
        limits
            .max_boxes
            .into_iter()
            .fold(optimizer, Optimizer::max_boxes)
    }

    fn show(&self, snapshot: &Snapshot) {
        let stats = snapshot.stats();
        let rate = grouped((stats.splits() as f64 / stats.elapsed().as_secs_f64()) as u64);
        let details = format!(
            "{}  {rate} splits/s",
            count(snapshot.solutions(), "solution")
        );
        self.progress
            .show(snapshot.done(), &details, stats.elapsed());
    }

    /// How often a checkpoint is due, if there is a file for it.
    pub(crate) fn checkpoint_period(&self) -> Option<Duration> {
        let period = self.limits.checkpoint.unwrap_or(CHECKPOINT_PERIOD);
        self.files.saved().map(|_| period)
    }

    /// Saves a checkpoint. If that fails, the search is still worth finishing.
    pub(crate) fn checkpoint(&self, json: impl FnOnce(&mut Writer) -> io::Result<()>) {
        if let Some(file) = self.files.saved()
            && let Err(failure) = file.write(Worth::Precious, json)
        {
            let message = format!("no checkpoint was saved: {failure}");
            self.progress.suspend(|| note("warning", message));
        }
    }
}

/// Reports the outputs that failed, and gives the exit status of a run.
pub(crate) fn conclude(status: Status, failures: &[Failure]) -> Exit {
    let exit = match status {
        Status::Complete => Exit::Finished,
        _ => Exit::Stopped,
    };
    failures.iter().fold(exit, |_, failure| failure.report())
}

/// Says why the search stopped, unless it is just what was asked for. `less` is how to ask for less.
fn explain(limit: Limit, limits: &Limits, less: &str) {
    let (number, noun, option, is_given) = match limit {
        Limit::Solutions(number) => (number, "solution", "--max-solutions", true),
        Limit::Boxes(number) => (
            number,
            "box",
            "--max-boxes",
            limits.max_boxes == Some(number),
        ),
        Limit::Memory => {
            let advice = format!("resume with more memory, or start again with {less}");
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
