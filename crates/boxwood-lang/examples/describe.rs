//! Loads each model named on the command line, or standard input, and prints what it holds.
#![allow(clippy::print_stdout, clippy::print_stderr)]

use std::process::ExitCode;

use boxwood_dag::Evaluator;
use boxwood_lang::Model;

fn describe(model: &Model) {
    model
        .warnings()
        .iter()
        .for_each(|warning| eprintln!("warning: {warning}"));
    let problem = model.problem();
    for variable in problem.variables() {
        println!("{} in {}", variable.name(), variable.domain().outer());
    }
    let mut evaluator = Evaluator::new(problem);
    evaluator.evaluate(&problem.domain());
    for (row, constraint) in problem.constraints().iter().enumerate() {
        println!(
            "{:?}, with residual in {}",
            constraint.relation(),
            evaluator.residual(row)
        );
    }
}

fn main() -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let piped = paths
        .is_empty()
        .then(|| boxwood_lang::read(std::io::stdin(), "standard input"));
    let mut status = ExitCode::SUCCESS;
    for model in paths.iter().map(boxwood_lang::open).chain(piped) {
        match model {
            Ok(model) => describe(&model),
            Err(error) => {
                eprintln!("error: {error}");
                status = ExitCode::from(2);
            }
        }
    }
    status
}
