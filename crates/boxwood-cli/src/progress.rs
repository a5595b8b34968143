//! One line on the terminal that shows how far the search has come.

use std::cell::Cell;
use std::io::{self, Write};

use boxwood::search::Snapshot;

use crate::text::{count, grouped};

/// The line wipes itself when it is dropped.
#[derive(Debug, Default)]
pub(crate) struct ProgressLine {
    shown: Cell<usize>,
}

impl ProgressLine {
    pub(crate) fn show(&self, snapshot: &Snapshot) {
        const BAR: usize = 16;
        let seconds = snapshot.stats().elapsed().as_secs_f64();
        let line = format!(
            "[{:BAR$}] {:5.1}%  {}  {} splits/s  {}:{:02}",
            "#".repeat((snapshot.done() * BAR as f64) as usize),
            (snapshot.done() * 1000.0).floor() / 10.0,
            count(snapshot.solutions(), "solution"),
            grouped((snapshot.stats().splits() as f64 / seconds) as u64),
            seconds as u64 / 60,
            seconds as u64 % 60,
        );
        let width = self.shown.get().max(line.len());
        self.shown.set(width);
        let _ = io::stderr().write_all(format!("\r{line:width$}").as_bytes());
    }

    pub(crate) fn clear(&self) {
        // Spaces rather than an escape sequence, which not every terminal knows.
        if let width @ 1.. = self.shown.take() {
            let _ = io::stderr().write_all(format!("\r{:1$}\r", "", width + "^C".len()).as_bytes());
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.clear();
    }
}
