//! Timing programs side by side.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait_timeout::ChildExt;

/// The least and the most rounds. Short runs are repeated until they have taken [`ENOUGH`] together.
const ROUNDS: (usize, usize) = (3, 21);
const ENOUGH: Duration = Duration::from_secs(1);

/// Lets a program with its own limit write what it has.
const GRACE: Duration = Duration::from_secs(5);

/// Runs programs within a time limit, and keeps a folder for their output.
#[derive(Debug)]
pub struct Runner {
    limit: Duration,
    least_rounds: usize,
    folder: TempDir,
}

/// One run of a program.
#[derive(Debug)]
pub struct Run {
    /// The wall-clock seconds, if it succeeded within the limit.
    pub seconds: Option<f64>,
    /// The file that holds what it printed.
    pub printed: PathBuf,
}

impl Runner {
    /// A runner that gives each run this long.
    pub fn new(limit: Duration) -> io::Result<Self> {
        Ok(Self {
            limit,
            least_rounds: ROUNDS.0,
            folder: TempDir::new()?,
        })
    }

    /// Repeats even a long run this often.
    #[must_use]
    pub fn least_rounds(self, least_rounds: usize) -> Self {
        Self {
            least_rounds,
            ..self
        }
    }

    /// A path for output, at which there is no file yet.
    pub fn scratch(&self, name: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::remove_file(&path).ok();
        path
    }

    /// The median wall-clock seconds of each program, or `None` for one that fails or passes the limit.
    ///
    /// The programs take turns, so that a busy spell of the machine slows them alike.
    pub fn medians(&self, programs: &mut [Command]) -> io::Result<Vec<Option<f64>>> {
        self.medians_by(programs, |_, run| run.seconds)
    }

    /// The like, where `judge` gives the seconds of a run of the program at a position, if it counts.
    pub fn medians_by(
        &self,
        programs: &mut [Command],
        mut judge: impl FnMut(usize, &Run) -> Option<f64>,
    ) -> io::Result<Vec<Option<f64>>> {
        let (began, mut times) = (Instant::now(), vec![Some(Vec::new()); programs.len()]);
        for round in 0..ROUNDS.1.max(self.least_rounds) {
            if round >= self.least_rounds && round % 2 == 1 && began.elapsed() > ENOUGH {
                break;
            }
            for (position, (command, times)) in programs.iter_mut().zip(&mut times).enumerate() {
                if let Some(mut earlier) = times.take()
                    && let Some(seconds) = judge(position, &self.run(command)?)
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

    fn run(&self, command: &mut Command) -> io::Result<Run> {
        let printed = self.scratch("printed");
        command
            .stdout(File::create(&printed)?)
            .stderr(Stdio::null());
        let start = Instant::now();
        let mut child = command.spawn().map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("{}: {error}", command.get_program().display()),
            )
        })?;
        let status = child.wait_timeout(self.limit + GRACE)?;
        let elapsed = start.elapsed();
        if status.is_none() {
            child.kill()?;
            child.wait()?;
        }
        let has_finished = status.is_some_and(|status| status.success()) && elapsed <= self.limit;
        let seconds = has_finished.then_some(elapsed.as_secs_f64());
        Ok(Run { seconds, printed })
    }
}
