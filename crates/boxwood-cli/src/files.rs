//! The outputs of one run, checked against each other and against its inputs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::args::{Limits, Outputs, Source};
use crate::failure::Failure;
use crate::output::Output;
use crate::plot::Picture;

/// The outputs that were asked for, each found to be writable.
pub(crate) struct Files {
    pub(crate) json: Option<Output>,
    pub(crate) csv: Option<Output>,
    pub(crate) plot: Option<Output>,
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

    /// Whether an output has taken the report's place.
    pub(crate) fn use_stdout(&self) -> bool {
        self.all().any(Output::is_stdout)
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
