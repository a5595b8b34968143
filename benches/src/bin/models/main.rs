//! Times whole runs of `boxwood` over folders of models, beside a peer, and prints a Markdown table.
#![allow(clippy::print_stdout, reason = "this is a program")]

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use boxwood_benches::{Runner, models_in};
use clap::Parser;
use serde_json::Value;

/// Times whole runs of boxwood over folders of models, beside a peer.
#[derive(Parser)]
struct Arguments {
    /// Folders of models. An answers.json in one gives each model's precision
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// The program to time
    #[arg(long, default_value = "target/release/boxwood")]
    boxwood: PathBuf,
    /// Runs this ibexsolve beside it. Of several builds, the fastest on each model counts
    #[arg(long)]
    ibexsolve: Vec<PathBuf>,
    /// Runs this other build of boxwood beside it, as the peer
    #[arg(long)]
    baseline: Option<PathBuf>,
    /// The time limit of each run
    #[arg(long, default_value_t = 60)]
    seconds: u64,
    /// A ratio counts towards the mean if the peer needs at least this many seconds
    #[arg(long, default_value_t = 0.25)]
    measurable: f64,
    /// Threads for boxwood
    #[arg(long, default_value_t = 1)]
    threads: usize,
    /// Further options for `boxwood solve`
    #[arg(last = true)]
    options: Vec<String>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    let runner = Runner::new(Duration::from_secs(arguments.seconds))?;
    let mut log_ratios = Vec::new();
    println!("| Model | Boxes | Splits | Seconds | Peer's seconds | Ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    for folder in &arguments.folders {
        let answers = read_json(&folder.join("answers.json")).unwrap_or_default();
        for model in models_in(folder)? {
            let stem = model.file_stem().unwrap_or_default().to_string_lossy();
            let eps = answers[&*stem]["eps"].as_f64().unwrap_or(1e-8).to_string();
            let output = runner.scratch("result.json");
            let solve = |program: &PathBuf, output: &Path| {
                let mut command = Command::new(program);
                command
                    .arg("solve")
                    .arg(&model)
                    .args(["--eps", &eps, "--json"])
                    .arg(output);
                command.args(["--threads", &arguments.threads.to_string()]);
                command
                    .args(["--timeout", &arguments.seconds.to_string()])
                    .args(&arguments.options);
                command
            };
            let ibexsolve = |program: &PathBuf| {
                let mut command = Command::new(program);
                command
                    .args(["-e", &eps, "-o"])
                    .arg(runner.scratch("peer.cov"))
                    .arg(&model);
                command
            };
            let mut programs = vec![solve(&arguments.boxwood, &output)];
            programs.extend(
                arguments
                    .baseline
                    .iter()
                    .map(|program| solve(program, &runner.scratch("peer.json"))),
            );
            programs.extend(arguments.ibexsolve.iter().map(ibexsolve));
            let medians = runner.medians(&mut programs)?;
            let (ours, theirs) = (
                medians[0],
                medians[1..].iter().flatten().copied().reduce(f64::min),
            );
            let result = read_json(&output).unwrap_or_default();
            let ratio = theirs.zip(ours).map(|(theirs, ours)| theirs / ours);
            log_ratios.extend(
                ratio
                    .filter(|_| theirs >= Some(arguments.measurable))
                    .map(f64::ln),
            );
            let cell = |value: Option<f64>, digits: usize| {
                value.map_or("–".into(), |v| format!("{v:.digits$}"))
            };
            println!(
                "| {stem} | {} | {} | {} | {} | {} |",
                cell(
                    result["boxes"].as_array().map(|boxes| boxes.len() as f64),
                    0
                ),
                cell(result["stats"]["splits"].as_f64(), 0),
                cell(ours, 4),
                cell(theirs, 3),
                cell(ratio, 1),
            );
        }
    }
    if let Some(least) = log_ratios.iter().copied().reduce(f64::min) {
        let mean = log_ratios.iter().sum::<f64>() / log_ratios.len() as f64;
        println!(
            "\nOn the {} models that both finish and on which the peer needs at least {} s, \
             the geometric mean of the ratio is {:.2} and the least is {:.2}.",
            log_ratios.len(),
            arguments.measurable,
            mean.exp(),
            least.exp(),
        );
    }
    Ok(())
}

fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}
