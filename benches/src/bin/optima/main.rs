//! Times `boxwood optimize` over folders of models, beside IbexOpt and SCIP, and prints a Markdown table.
#![allow(clippy::print_stdout, reason = "this is a program")]

mod answer;
mod export;
mod program;
mod score;

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use boxwood_benches::{Runner, models_in};
use clap::Parser;

use answer::Answer;
use program::{Program, Question};
use score::Score;

/// Times boxwood optimize over folders of models, beside its peers, and compares their bounds.
#[derive(Parser)]
struct Arguments {
    /// Folders of models, or single models
    #[arg(required = true)]
    models: Vec<PathBuf>,
    /// The program to time
    #[arg(long, default_value = "target/release/boxwood")]
    boxwood: PathBuf,
    /// Runs this ibexopt beside it
    #[arg(long, value_name = "PROGRAM")]
    ibexopt: Option<PathBuf>,
    /// Runs SCIP beside it, through this Python, which needs pyscipopt. Only its solving is timed
    #[arg(long, value_name = "PYTHON")]
    scip: Option<PathBuf>,
    #[command(flatten)]
    question: Question,
    /// Repeats even a long run this often, rounded up to an odd number
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
    /// A second mean is over the models on which the peer needs at least this many seconds
    #[arg(long, default_value_t = 0.1)]
    measurable: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let question = &arguments.question;
    let runner =
        Runner::new(Duration::from_secs(question.seconds))?.least_rounds(arguments.rounds.into());
    let mut programs = vec![Program::Boxwood(arguments.boxwood)];
    programs.extend(arguments.ibexopt.map(Program::IbexOpt));
    programs.extend(arguments.scip.map(Program::Scip));
    let mut scores: Vec<Score> = programs[1..]
        .iter()
        .map(|peer| Score::new(peer.name()))
        .collect();
    let mut models = Vec::new();
    for path in arguments.models {
        models.extend(if path.is_file() {
            vec![path]
        } else {
            models_in(&path)?
        });
    }

    let peers: String = (programs[1..].iter())
        .map(|peer| format!(" {} | Ratio |", peer.name()))
        .collect();
    println!("| Model | Splits | Seconds |{peers} Notes |");
    println!(
        "| --- | ---: | ---: |{} --- |",
        " ---: | ---: |".repeat(scores.len())
    );
    let mut closed = 0;
    for model in &models {
        let stem = model.file_stem().unwrap_or_default().to_string_lossy();
        let commands = programs
            .iter()
            .map(|program| program.command(model, question, &runner));
        let mut commands: Vec<_> = commands.collect::<Result<_, _>>()?;
        let mut answers = vec![Answer::default(); programs.len()];
        let medians = runner.medians_by(&mut commands, |position, run| {
            answers[position] = programs[position].answer(run);
            answers[position].seconds
        })?;
        for (answer, median) in answers.iter_mut().zip(medians) {
            answer.seconds = median;
        }

        let ours = &answers[0];
        closed += usize::from(ours.seconds.is_some());
        print!(
            "| {stem} | {} | {} |",
            cell(ours.splits, 0),
            cell(ours.seconds, 4)
        );
        let named = programs.iter().zip(&answers);
        let mut notes: Vec<String> = named
            .filter_map(|(program, answer)| {
                Some(format!("{}: {}", program.name(), answer.fault()?))
            })
            .collect();
        for (score, theirs) in scores.iter_mut().zip(&answers[1..]) {
            let ratio = theirs
                .seconds
                .zip(ours.seconds)
                .map(|(theirs, ours)| theirs / ours);
            print!(" {} | {} |", cell(theirs.seconds, 3), cell(ratio, 1));
            notes.extend(score.record(&stem, ours, theirs));
        }
        println!(" {} |", notes.join("; "));
    }
    println!(
        "\nBoxwood closes the gap on {closed} of {} models.",
        models.len()
    );
    for score in &scores {
        println!("\n{}", score.summary(arguments.measurable));
    }
    Ok(())
}

fn cell(value: Option<f64>, digits: usize) -> String {
    value.map_or("–".into(), |value| format!("{value:.digits$}"))
}
