//! The `boxwood` program: solves or optimises a model, and verifies a result.
//!
//! ```text
//! boxwood solve robot.mbx --json robot.json
//! boxwood optimize tank.mbx
//! boxwood verify robot.mbx robot.json
//! ```
#![forbid(unsafe_code)]

mod ampl;
mod args;
mod failure;
mod files;
mod input;
mod listing;
mod optimize;
mod output;
mod plot;
mod progress;
mod question;
mod report;
mod signals;
mod solve;
mod supervisor;
mod text;
mod verify;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::Command;
use failure::{Exit, Failure};

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = ampl::run(&arguments).unwrap_or_else(|| match Command::parse() {
        Command::Solve(options) => solve::run(&options),
        Command::Optimize(options) => optimize::run(&options),
        Command::Verify(options) => verify::run(&options),
        Command::Completions { shell } => completions(shell),
    });
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report()) as u8)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "boxwood", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Exit::Finished)
}
