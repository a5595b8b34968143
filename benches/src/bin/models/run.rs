//! Timing one process.

use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;
use wait_timeout::ChildExt;

/// Short runs are repeated this often, or until they have taken [`ENOUGH`] together.
const REPEATS: usize = 20;
const ENOUGH: Duration = Duration::from_secs(2);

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

    /// The wall-clock seconds of the fastest run, which a shared machine disturbs least, or `None`
    /// if a run fails or passes the limit.
    pub(crate) fn time(&self, command: &mut Command) -> io::Result<Option<f64>> {
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let (began, mut times) = (Instant::now(), Vec::new());
        while times.is_empty() || (times.len() < REPEATS && began.elapsed() < ENOUGH) {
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
            if !status.is_some_and(|status| status.success()) || elapsed > self.limit {
                return Ok(None);
            }
            times.push(elapsed);
        }
        Ok(times.iter().min().map(Duration::as_secs_f64))
    }
}
