//! The outputs of one run, checked against each other and against its inputs.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use boxwood::files::{Worth, Writer};

use crate::args::{Limits, Outputs, Source};
use crate::failure::Failure;
use crate::output::{self, Output};
use crate::plot::Picture;

/// The outputs that were asked for, each found to be writable.
pub(crate) struct Files {
    json: Option<Output>,
    csv: Option<Output>,
    plot: Option<Output>,
    is_quiet: bool,
}

impl Files {
    pub(crate) fn new(
        source: &Source,
        outputs: &Outputs,
        picture: &Picture,
        limits: &Limits,
    ) -> Result<Self, Failure> {
        let refuse = |name: &str, reason: &str| Failure::Usage(format!("{name} {reason}"));
        let open = |path: &Option<PathBuf>, result: Option<&Path>| {
            let Some(path) = path else { return Ok(None) };
            for (input, role) in [
                (source.path(), "the model"),
                (result, "the result to resume"),
            ] {
                if input.is_some_and(|input| is_same_file(path, input)) {
                    let reason = format!("is {role}, which would be lost");
                    return Err(refuse(&path.display().to_string(), &reason));
                }
            }
            Output::new(path).map(Some)
        };
        let files = Self {
            json: open(&outputs.json, None)?,
            csv: open(&outputs.csv, limits.resume.as_deref())?,
            plot: open(&picture.plot, limits.resume.as_deref())?,
            is_quiet: outputs.quiet,
        };
        for (position, output) in files.all().enumerate() {
            if files
                .all()
                .take(position)
                .any(|earlier| earlier.collides_with(output))
            {
                return Err(refuse(output.name(), "is named for two outputs"));
            }
        }
        if limits.checkpoint.is_some() && files.saved().is_none() {
            return Err(refuse(
                "--checkpoint",
                "needs --json to name a regular file",
            ));
        }
        Ok(files)
    }

    fn all(&self) -> impl Iterator<Item = &Output> {
        [&self.json, &self.csv, &self.plot].into_iter().flatten()
    }

    /// Writes every output, even if some fail. Then it prints the report, unless an output has taken
    /// its place. The report is told the name of the file from which the run can be resumed.
    pub(crate) fn write(
        &self,
        worth: Worth,
        json: impl FnOnce(&mut Writer) -> io::Result<()>,
        csv: impl FnOnce(&mut Writer) -> io::Result<()>,
        plot: Option<impl FnOnce(&mut Writer) -> io::Result<()>>,
        report: impl FnOnce(&mut Writer, Option<&str>) -> io::Result<()>,
    ) -> Vec<Failure> {
        let written = [
            self.json.as_ref().map(|file| file.write(worth, json)),
            self.csv.as_ref().map(|file| file.write(worth, csv)),
            (self.plot.as_ref().zip(plot)).map(|(file, plot)| file.write(worth, plot)),
        ];
        let mut failures: Vec<_> = written
            .into_iter()
            .flatten()
            .filter_map(Result::err)
            .collect();
        // If a file could not be written, the report is all that is left of the run.
        if !self.is_quiet && !self.all().any(Output::is_stdout) {
            let saved = self.saved().filter(|_| failures.is_empty());
            failures.extend(output::print(|out| report(out, saved.map(Output::name))).err());
        }
        failures
    }

    /// The file from which the run can be resumed.
    pub(crate) fn saved(&self) -> Option<&Output> {
        self.json.as_ref().filter(|json| json.file().is_some())
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path| fs::canonicalize(path).ok().filter(|path| path.is_file());
    resolved(a).is_some_and(|a| resolved(b) == Some(a))
}
