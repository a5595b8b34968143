//! How each optimiser is asked the same question.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use boxwood_benches::{Run, Runner};

use crate::answer::Answer;
use crate::export::export;

#[derive(clap::Args)]
pub(crate) struct Question {
    /// The time limit of each run
    #[arg(long, default_value_t = 60)]
    pub(crate) seconds: u64,
    /// The relative gap, for every program
    #[arg(long, default_value_t = 1e-6)]
    rel_gap: f64,
    /// The absolute gap, for every program
    #[arg(long, default_value_t = 1e-8)]
    abs_gap: f64,
    /// Loosens the equations for boxwood and ibexopt. Without it, only ibexopt does, by 1e-8
    #[arg(long)]
    equation_tolerance: Option<f64>,
    /// Threads for boxwood
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// Further options for `boxwood optimize`
    #[arg(last = true)]
    options: Vec<String>,
}

/// An optimiser, with the path of what runs it.
pub(crate) enum Program {
    Boxwood(PathBuf),
    IbexOpt(PathBuf),
    Scip(PathBuf),
}

impl Program {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Boxwood(_) => "Boxwood",
            Self::IbexOpt(_) => "IbexOpt",
            Self::Scip(_) => "SCIP",
        }
    }

    pub(crate) fn command(
        &self,
        model: &Path,
        question: &Question,
        runner: &Runner,
    ) -> io::Result<Command> {
        let (Self::Boxwood(path) | Self::IbexOpt(path) | Self::Scip(path)) = self;
        let mut command = Command::new(path);
        let [rel, abs] = [question.rel_gap, question.abs_gap].map(|gap| format!("{gap:e}"));
        let seconds = question.seconds.to_string();
        let tolerance = |option| {
            (question.equation_tolerance).map(|tolerance| format!("{option}={tolerance:e}"))
        };
        match self {
            Self::Boxwood(_) => command
                .arg("optimize")
                .arg(model)
                .args(["--rel-gap", &rel, "--abs-gap", &abs, "--timeout", &seconds])
                .args(["--json", "-", "--threads", &question.threads.to_string()])
                .args(tolerance("--equation-tolerance"))
                .args(&question.options),
            Self::IbexOpt(_) => command
                .args(["-r", &rel, "-a", &abs, "-t", &seconds])
                .args(tolerance("--eps-h"))
                .arg("-o")
                .args([&runner.scratch("peer.cov"), model]),
            Self::Scip(_) => {
                // A model that cannot be read leaves no file, and so gets no answer.
                let exported = runner.scratch("model.json");
                if let Some(json) = export(model) {
                    fs::write(&exported, json.to_string())?;
                }
                command
                    .args(["-c", include_str!("scip.py")])
                    .arg(exported)
                    .args([rel, abs, seconds])
            }
        };
        Ok(command)
    }

    pub(crate) fn answer(&self, run: &Run) -> Answer {
        let answer = match self {
            Self::Boxwood(_) => Answer::from_json(run, false),
            Self::IbexOpt(_) => Answer::from_ibexopt(run),
            Self::Scip(_) => Answer::from_json(run, true),
        };
        answer.unwrap_or_default()
    }
}
