//! The times to compare with.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::run::Runner;

pub(crate) enum Peer {
    Ibex(PathBuf),
    /// Seconds by `folder/model`.
    Stored(HashMap<PathBuf, f64>),
}

impl Peer {
    /// Reads the first two columns of a table: the model, and its seconds or a dash.
    pub(crate) fn stored(table: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(table)
            .map_err(|error| format!("{}: {error}", table.display()))?;
        let rows = text.lines().filter_map(|line| {
            let mut cells = line.split('\t');
            Some((cells.next()?.into(), cells.next()?.parse().ok()?))
        });
        Ok(Self::Stored(rows.collect()))
    }

    /// `None` if the peer does not finish.
    pub(crate) fn seconds(
        &self,
        runner: &Runner,
        model: &Path,
        eps: &str,
    ) -> io::Result<Option<f64>> {
        match self {
            Self::Ibex(program) => {
                let output = runner.scratch("result.cov");
                runner.time(
                    Command::new(program)
                        .args(["-e", eps, "-o"])
                        .arg(output)
                        .arg(model),
                )
            }
            Self::Stored(seconds) => {
                let model = model.with_extension("");
                Ok(seconds
                    .iter()
                    .find(|(name, _)| model.ends_with(name))
                    .map(|(_, &seconds)| seconds))
            }
        }
    }
}
