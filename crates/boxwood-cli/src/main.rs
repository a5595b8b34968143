//! The `boxwood` program.
#![forbid(unsafe_code)]

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use boxwood::{Control, Kind, Paving, Precision, Problem, Solver, Status, Strategy};
use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Finds and proves every solution of nonlinear equations and inequalities
#[derive(Parser)]
#[command(name = "boxwood", version)]
enum Command {
    /// Solve a model
    Solve(Solve),
}

#[derive(clap::Args)]
struct Solve {
    /// A Minibex or RealPaver file
    model: PathBuf,
    /// Split no side narrower than this
    #[arg(long)]
    eps: Option<f64>,
    /// Threads to use; 0 is one per core
    #[arg(long, default_value_t = 0)]
    threads: usize,
    /// Stop after this many seconds
    #[arg(long, value_parser = |text: &str| Duration::try_from_secs_f64(text.parse().unwrap_or(f64::NAN)))]
    timeout: Option<Duration>,
    /// Write the result as JSON; `-` is standard output
    #[arg(long)]
    json: Option<PathBuf>,
    /// How boxes are pruned
    #[arg(long, default_value = "auto", value_parser = PossibleValuesParser::new(Strategy::ALL.iter().map(|s| s.name()))
        .try_map(|name| Strategy::ALL.iter().copied().find(|s| s.name() == name).ok_or("no such strategy")))]
    strategy: Strategy,
}

fn main() -> ExitCode {
    let Command::Solve(options) = Command::parse();
    ExitCode::from(solve(&options).unwrap_or_else(|(status, message)| {
        let _ = writeln!(io::stderr(), "error: {message}");
        status
    }))
}

fn solve(options: &Solve) -> Result<u8, (u8, String)> {
    let model = boxwood::lang::open(&options.model).map_err(|error| (2, error.to_string()))?;
    let mut control = Control::new().threads(options.threads);
    if let Some(timeout) = options.timeout {
        control = control.timeout(timeout);
    }
    let mut solver = Solver::new(model.problem()).strategy(options.strategy).control(control);
    if let Some(eps) = options.eps {
        solver = solver.precision(Precision::absolute(eps));
    }
    let paving = solver.solve().map_err(|error| (2, error.to_string()))?;
    match &options.json {
        Some(path) if path.as_os_str() == "-" => json(io::stdout(), model.problem(), &paving),
        Some(path) => File::create(path).and_then(|file| json(file, model.problem(), &paving)).and_then(|()| report(&paving)),
        None => report(&paving),
    }
    .map_err(|error| (1, format!("cannot write the result: {error}")))?;
    Ok(if paving.status() == Status::Complete { 0 } else { 3 })
}

fn report(paving: &Paving) -> io::Result<()> {
    let mut out = io::stdout();
    for &kind in Kind::ALL {
        paving.of_kind(kind).take(20).try_for_each(|tile| writeln!(out, "{} {tile}", kind.name()))?;
    }
    writeln!(out, "{}: {} boxes, {:?}", paving.status().name(), paving.tiles().len(), paving.stats())
}

fn json(out: impl Write, problem: &Problem, paving: &Paving) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    let names: Vec<_> = problem.variables().iter().map(|variable| variable.name()).collect();
    let status = paving.status().name();
    write!(out, r#"{{"format": "boxwood-result", "version": 1, "status": "{status}", "variables": {names:?}, "boxes": ["#)?;
    let number = |x: f64| if x.is_finite() { zmij::Buffer::new().format(x).to_owned() } else { format!("\"{x}\"") };
    for (index, tile) in paving.tiles().iter().enumerate() {
        let sides: Vec<_> = tile.bounds().iter().map(|side| format!("[{}, {}]", number(side.lo()), number(side.hi()))).collect();
        let comma = if index == 0 { "" } else { "," };
        write!(out, "{comma}\n{{\"kind\": \"{}\", \"bounds\": [{}]}}", tile.kind().name(), sides.join(", "))?;
    }
    let (splits, seconds) = (paving.stats().splits(), paving.stats().elapsed().as_secs_f64());
    writeln!(out, r#"], "stats": {{"splits": {splits}, "seconds": {seconds}}}}}"#)?;
    out.flush()
}
