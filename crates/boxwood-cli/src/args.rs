//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use boxwood::cluster::Clustering;
use boxwood::{Lp, Search, Split, Strategy};
use clap::builder::{PossibleValue, PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser};

const OVERVIEW: &str = "\
Examples:
  boxwood solve -e 'x^2 = 2'                   Solve without a file
  boxwood solve robot.mbx                      Find and prove every solution
  boxwood solve pawl.mbx --plot pawl.svg       Draw a solution region
  boxwood optimize tank.mbx                    Enclose the global optimum
  boxwood solve robot.mbx --json robot.json    Keep the result,
  boxwood verify robot.mbx robot.json          and prove it a second time
  boxwood STUB -AMPL timeout=60                Answer AMPL, Pyomo or JuMP

Exit status:
  0  finished, with or without solutions
  1  a check failed, or output could not be written
  2  bad arguments or input
  3  stopped early, with the partial result written";

const SOLVE_EXAMPLES: &str = "\
Examples:
  boxwood solve robot.mbx --csv roots.csv
  boxwood solve pawl.mbx --eps 0.1 --cluster colonization --plot pieces.png
  boxwood solve arm.mbx --project x,y --plot reach.svg
  boxwood solve big.rp --timeout 1h --json big.json
  boxwood solve big.rp --resume big.json --json big.json
  boxwood solve -e 'x^2 + y^2 = 1; y = exp(x) - 1; x in [-2, 2]'";

const VERIFY_EXAMPLES: &str = "\
Examples:
  boxwood verify robot.mbx robot.json
  boxwood verify -e 'x^2 = 2' roots.json --timeout 5m
  boxwood solve robot.mbx --json - | boxwood verify robot.mbx -";

/// Finds and proves every solution of nonlinear equations and inequalities
#[derive(Debug, Parser)]
#[command(name = "boxwood", version, after_help = OVERVIEW)]
pub(crate) enum Command {
    /// Cover every solution of a model with boxes, and prove what can be proved
    #[command(after_help = SOLVE_EXAMPLES, allow_negative_numbers = true)]
    Solve(Box<Solve>),
    /// Enclose the global optimum of a model's objective, and prove a point that comes close to it
    Optimize(Box<crate::optimize::Options>),
    /// Prove the boxes of a result, or the point of an optimum, again and independently of the search
    ///
    /// The discarded space is not re-checked. The exit status is 1 if a box or a stated volume is
    /// false, or can be neither proved nor disproved. Otherwise it is 3 if the time ran out.
    #[command(after_help = VERIFY_EXAMPLES, allow_negative_numbers = true)]
    Verify(Verify),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(boxwood completions bash)")]
    Completions { shell: clap_complete::Shell },
}

// Where the model comes from, for every command that reads one.
#[derive(Clone, Debug, Args)]
pub(crate) struct Source {
    /// A Minibex, RealPaver or .nl file, or - for standard input
    #[arg(required_unless_present = "inline")]
    pub(crate) model: Option<PathBuf>,
    /// The model itself in place of a file, such as 'x^2 = 2; x in [0, 5]'
    #[arg(
        short = 'e',
        long,
        value_name = "CONSTRAINTS",
        allow_hyphen_values = true
    )]
    pub(crate) inline: Option<String>,
}

#[derive(Debug, Args)]
pub(crate) struct Verify {
    #[command(flatten)]
    pub(crate) source: Source,
    /// What `solve` or `optimize` wrote with --json, or - for standard input
    pub(crate) result: Option<PathBuf>,
    /// Use this many threads [default: one per core]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Stop after this long, such as 90s, 5m or 2h; a bare number is seconds
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub(crate) timeout: Option<Duration>,
    /// Show no report and no progress; the exit status gives the verdict
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

#[derive(Debug, Args)]
pub(crate) struct Solve {
    #[command(flatten)]
    pub(crate) source: Source,
    #[command(flatten)]
    pub(crate) question: crate::question::Question,
    #[command(flatten)]
    pub(crate) widths: Widths,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    /// Group the boxes into pieces; colonization gives the connected ones
    #[arg(long, value_name = "NAME", help_heading = "Output", value_parser = choice(Clustering::ALL, Clustering::name, None))]
    pub(crate) cluster: Option<Clustering>,
    #[command(flatten)]
    pub(crate) picture: crate::plot::Picture,
    #[command(flatten)]
    pub(crate) axes: crate::plot::Axes,
    #[command(flatten)]
    pub(crate) limits: Limits,
    /// Stop once this many solutions are proved
    #[arg(long, value_name = "N", help_heading = "Long runs", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub(crate) max_solutions: Option<usize>,
    #[command(flatten)]
    pub(crate) method: Method,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Precision")]
pub(crate) struct Widths {
    /// Split no side this narrow [default: 1e-8, or scaled to a region]
    #[arg(long, value_name = "WIDTH", value_parser = size)]
    pub(crate) eps: Option<f64>,
    /// Nor a side that is at most this share of its magnitude
    #[arg(long, value_name = "SHARE", value_parser = size)]
    pub(crate) rel_eps: Option<f64>,
    /// Give a variable or an array its own --eps; may be repeated
    #[arg(long, value_name = "NAME=WIDTH", value_parser = named_size)]
    pub(crate) var_eps: Vec<(String, f64)>,
    /// Cover curves and surfaces with boxes no wider than this
    #[arg(long, value_name = "WIDTH", value_parser = size)]
    pub(crate) manifold_width: Option<f64>,
}

impl Widths {
    pub(crate) fn chosen(&self) -> boxwood::Widths {
        let mut widths = boxwood::Widths::new();
        widths = self.eps.into_iter().fold(widths, boxwood::Widths::absolute);
        widths = self
            .rel_eps
            .into_iter()
            .fold(widths, boxwood::Widths::relative);
        (self.var_eps.iter()).fold(widths, |widths, (name, width)| widths.named(name, *width))
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Outputs {
    /// Write the result as JSON; - prints it in place of the report
    #[arg(long, value_name = "FILE")]
    pub(crate) json: Option<PathBuf>,
    /// Write the boxes as CSV; - prints them in place of the report
    #[arg(long, value_name = "FILE")]
    pub(crate) csv: Option<PathBuf>,
    /// List every box in the report, however many there are
    #[arg(long, conflicts_with = "quiet")]
    pub(crate) all: bool,
    /// Show no report and no progress
    #[arg(long, short)]
    pub(crate) quiet: bool,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Long runs")]
pub(crate) struct Limits {
    /// Use this many threads [default: one per core]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Stop after this long, such as 90s, 5m or 2h; a bare number is seconds
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub(crate) timeout: Option<Duration>,
    /// Stop at this many boxes [default: as many as fit in 400 MB]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub(crate) max_boxes: Option<usize>,
    /// Save the search so far to the --json file this often [default: 1m]
    #[arg(long, value_name = "DURATION", value_parser = duration, requires = "json")]
    pub(crate) checkpoint: Option<Duration>,
    /// Continue a JSON result of the same model; with a finer --eps, refine it
    #[arg(long, value_name = "RESULT")]
    pub(crate) resume: Option<PathBuf>,
}

/// The parser for one of the facade's enums.
macro_rules! choice {
    ($type:ident) => {
        choice($type::ALL, $type::name, Some($type::summary))
    };
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct Method {
    /// How boxes are pruned
    #[arg(long, value_name = "NAME", value_parser = choice!(Strategy), default_value = Strategy::default().name())]
    pub(crate) strategy: Strategy,
    /// How the domain is explored
    #[arg(long, value_name = "NAME", value_parser = choice!(Search), default_value = Search::default().name())]
    pub(crate) search: Search,
    /// Which variable a search for roots splits
    #[arg(long, value_name = "NAME", value_parser = choice!(Split), default_value = Split::default().name())]
    pub(crate) split: Split,
    /// The back end that solves linear programs
    #[arg(long, value_name = "NAME", value_parser = choice!(Lp), default_value = Lp::default().name())]
    pub(crate) lp: Lp,
}

type Label<T> = fn(T) -> &'static str;

/// Reads one of the library's named choices, so that a new one appears here by itself.
pub(crate) fn choice<T: Copy + Send + Sync>(
    all: &'static [T],
    name: Label<T>,
    summary: Option<Label<T>>,
) -> impl TypedValueParser<Value = T> {
    let described = all.iter().map(|&item| match summary {
        Some(summary) => PossibleValue::new(name(item)).help(summary(item)),
        None => PossibleValue::new(name(item)),
    });
    PossibleValuesParser::new(described).try_map(move |text| {
        all.iter()
            .copied()
            .find(|&item| name(item) == text)
            .ok_or("no such choice")
    })
}

const NO_NUMBER: &str = "expected a number, such as 0.5 or 1e-6";

pub(crate) fn size(text: &str) -> Result<f64, &'static str> {
    match text.trim().parse::<f64>() {
        Ok(number) if number >= 0.0 => Ok(number),
        Ok(number) if number < 0.0 => Err("it must not be negative"),
        _ if text.contains(',') => Err("write a decimal point, not a comma"),
        _ => Err(NO_NUMBER),
    }
}

fn named_size(text: &str) -> Result<(String, f64), &'static str> {
    let (name, width) = text
        .rsplit_once('=')
        .ok_or("expected a name and a width, such as x=1e-3")?;
    Ok((name.to_owned(), size(width)?))
}

pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [
        ("ms", 1e-3),
        ("s", 1.0),
        ("m", 60.0),
        ("h", 3600.0),
        ("d", 86_400.0),
    ];
    let in_unit = |(unit, seconds)| Some((text.trim().strip_suffix(unit)?, seconds));
    let (number, unit) = units.into_iter().find_map(in_unit).unwrap_or((text, 1.0));
    let number = size(number).map_err(|error| match error {
        NO_NUMBER => "expected a duration, such as 90, 500ms, 10s, 5m, 2h or 1d",
        error => error,
    })?;
    Ok(Duration::try_from_secs_f64(number * unit).unwrap_or(Duration::MAX))
}

#[test]
fn durations_take_units() {
    for (text, seconds) in [
        ("90", 90.0),
        ("10s", 10.0),
        ("500ms", 0.5),
        ("5 m", 300.0),
        ("1.5h", 5400.0),
        ("1e0d", 86_400.0),
    ] {
        assert_eq!(duration(text), Ok(Duration::from_secs_f64(seconds)));
    }
    assert_eq!(duration("inf"), Ok(Duration::MAX));
    for text in ["", "s", "5x", "1h30m", "nan", "-1s", "1,5h"] {
        assert!(duration(text).is_err(), "{text}");
    }
}

#[test]
fn the_definition_is_consistent() {
    <Command as clap::CommandFactory>::command().debug_assert();
}
