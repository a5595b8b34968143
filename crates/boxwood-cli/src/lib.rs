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

use std::ffi::OsString;
use std::io::Write;

use clap::{CommandFactory, Parser};

use args::Command;
use failure::{Exit, Failure};

/// Runs the program on a command line, which starts with its name, and gives the exit status.
///
/// It prints, and takes over the signals that end a process. So call it once, and then exit.
pub fn run(arguments: &[OsString]) -> u8 {
    let outcome = ampl::run(arguments.get(1..).unwrap_or_default());
    let outcome = outcome.unwrap_or_else(|| match Command::try_parse_from(arguments) {
        Ok(Command::Solve(options)) => solve::run(&options),
        Ok(Command::Optimize(options)) => optimize::run(&options),
        Ok(Command::Verify(options)) => verify::run(&options),
        Ok(Command::Completions { shell }) => completions(shell),
        Err(message) => {
            // If that fails there is nobody left to tell.
            let _ = message.print();
            Ok(match message.use_stderr() {
                true => Exit::BadInput,
                false => Exit::Finished,
            })
        }
    });
    outcome.unwrap_or_else(|failure| failure.report()) as u8
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "boxwood", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(Exit::Finished)
}
