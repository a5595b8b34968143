//! One line on the terminal that shows how far a run has come.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const TEMPLATE: &str = "[{bar:16}] {wide_msg}";
const STEPS: u64 = 1000;

/// The line appears when it is first shown, and wipes itself when it is dropped.
#[derive(Debug)]
pub(crate) struct ProgressLine {
    is_wanted: bool,
    bar: OnceLock<ProgressBar>,
}

impl ProgressLine {
    /// A line that is shown only on a terminal, and not if the run is to be quiet.
    pub(crate) fn new(quiet: bool) -> Self {
        Self {
            is_wanted: !quiet && io::stderr().is_terminal(),
            bar: OnceLock::new(),
        }
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    /// Shows the share that is done, from 0 to 1, then the details, then the time taken.
    pub(crate) fn show(&self, done: f64, details: &str, elapsed: Duration) {
        if !self.is_wanted {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
            ProgressBar::new(STEPS)
                .with_style(style.progress_chars("# "))
                .with_finish(ProgressFinish::AndClear)
        });
        // Rounded down, so that 100% means finished.
        let steps = (done * STEPS as f64) as u64;
        let (percent, seconds) = (100.0 * steps as f64 / STEPS as f64, elapsed.as_secs());
        let (minutes, seconds) = (seconds / 60, seconds % 60);
        bar.set_message(format!("{percent:5.1}%  {details}  {minutes}:{seconds:02}"));
        bar.set_position(steps);
    }

    /// Takes the line out of the way while something else is printed.
    pub(crate) fn suspend(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Wipes the line for good.
    pub(crate) fn finish(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
