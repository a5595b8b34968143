//! Timing programs side by side.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait_timeout::ChildExt;

/// The least and the most rounds. Short runs are repeated until they have taken [`ENOUGH`] together.
const ROUNDS: (usize, usize) = (3, 21);
const ENOUGH: Duration = Duration::from_secs(1);

pub(crate) struct Runner {
    limit: Duration,
    folder: TempDir,
}

impl Runner {
    pub(crate) fn new(limit: Duration) -> io::Result<Self> {
        Ok(Self {
            limit,
            folder: TempDir::new()?,
        })
    }

    /// A path for output, at which there is no file yet.
    pub(crate) fn scratch(&self, name: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::remove_file(&path).ok();
        path
    }

    /// The median wall-clock seconds of each program, or `None` for one that fails or passes the limit.
    ///
    /// The programs take turns, so that a busy spell of the machine slows them alike.
    pub(crate) fn medians(&self, programs: &mut [Command]) -> io::Result<Vec<Option<f64>>> {
        let (began, mut times) = (Instant::now(), vec![Some(Vec::new()); programs.len()]);
        for round in 0..ROUNDS.1 {
            if round >= ROUNDS.0 && round % 2 == 1 && began.elapsed() > ENOUGH {
                break;
            }
            for (command, times) in programs.iter_mut().zip(&mut times) {
                if let Some(mut earlier) = times.take()
                    && let Some(seconds) = self.time(command)?
                {
                    earlier.push(seconds);
                    *times = Some(earlier);
                }
            }
        }
        let median = |mut times: Vec<f64>| {
            times.sort_by(f64::total_cmp);
            times[times.len() / 2]
        };
        Ok(times.into_iter().map(|times| times.map(median)).collect())
    }

    fn time(&self, command: &mut Command) -> io::Result<Option<f64>> {
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let start = Instant::now();
        let mut child = command.spawn().map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("{}: {error}", command.get_program().display()),
            )
        })?;
        // The extra second lets a program with its own limit write what it has.
        let status = child.wait_timeout(self.limit + Duration::from_secs(1))?;
        let elapsed = start.elapsed();
        if status.is_none() {
            child.kill()?;
            child.wait()?;
        }
        let has_finished = status.is_some_and(|status| status.success()) && elapsed <= self.limit;
        Ok(has_finished.then_some(elapsed.as_secs_f64()))
    }
}
