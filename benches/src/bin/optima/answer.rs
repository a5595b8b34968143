//! What one run of an optimiser found.

use std::fs::{self, File};
use std::io::BufReader;

use boxwood_benches::Run;
use serde::Deserialize;
use serde_json::Value;

#[derive(Clone, Debug, Default)]
pub(crate) struct Answer {
    /// The time, if the gap was closed within the limit.
    pub(crate) seconds: Option<f64>,
    /// The lower and the upper bound, if the run came so far as to print them.
    pub(crate) bounds: Option<[f64; 2]>,
    pub(crate) splits: Option<f64>,
}

/// The part of an optimum's file that matters here. `scip.py` prints the same.
#[derive(Deserialize)]
struct Printed {
    objective: [Value; 2],
    closed: bool,
    stats: Value,
}

impl Answer {
    /// Reads JSON. With `is_self_timed`, the time is the one that it states.
    pub(crate) fn from_json(run: &Run, is_self_timed: bool) -> Option<Self> {
        let file = BufReader::new(File::open(&run.printed).ok()?);
        let Printed {
            objective,
            closed,
            stats,
        } = serde_json::from_reader(file).ok()?;
        let [lower, upper] =
            objective.map(|end| end.as_f64().or_else(|| end.as_str()?.parse().ok()));
        let seconds = if is_self_timed {
            stats["seconds"].as_f64()
        } else {
            run.seconds
        };
        Some(Self {
            seconds: seconds.filter(|_| closed),
            bounds: Some([lower?, upper?]),
            splits: stats["splits"].as_f64(),
        })
    }

    pub(crate) fn from_ibexopt(run: &Run) -> Option<Self> {
        let (bounds, is_closed) = read_report(&fs::read_to_string(&run.printed).ok()?)?;
        Some(Self {
            seconds: run.seconds.filter(|_| is_closed),
            bounds: Some(bounds),
            splits: None,
        })
    }

    /// Why there is no time.
    pub(crate) fn fault(&self) -> Option<String> {
        match (self.seconds, self.bounds) {
            (Some(_), _) => None,
            (None, Some([lower, upper])) => {
                Some(format!("unfinished at [{lower:.6e}, {upper:.6e}]"))
            }
            (None, None) => Some("no answer".into()),
        }
    }
}

/// The bounds in IbexOpt's report, and whether it has finished.
fn read_report(text: &str) -> Option<([f64; 2], bool)> {
    if text.contains("infeasible problem") {
        return Some(([f64::INFINITY; 2], true));
    }
    let (_, rest) = text.split_once("f* in")?;
    let (lower, upper) = rest.split_once('[')?.1.split_once(']')?.0.split_once(',')?;
    // It prints twelve digits, rounded to nearest.
    let outward = |text: &str, sign: f64| {
        let bound: f64 = text.trim().parse().ok()?;
        Some(bound * (1.0 + sign * bound.signum() * 1e-11))
    };
    let bounds = [outward(lower, -1.0)?, outward(upper, 1.0)?];
    Some((bounds, text.contains("optimization successful")))
}

#[test]
fn a_report_gives_bounds_that_allow_for_its_rounding() {
    let ([lower, upper], is_closed) =
        read_report(" optimization successful!\n\n f* in\t[-2,-1.5]\n").unwrap();
    assert!(is_closed && (-2.0 - 1e-10..-2.0).contains(&lower) && upper > -1.5 && upper < -1.4999);
    let unbounded = Some(([f64::NEG_INFINITY, f64::INFINITY], false));
    assert_eq!(
        read_report(" time limit 1s. reached\n f* in\t[-inf,inf]"),
        unbounded
    );
    assert_eq!(read_report("syntax error"), None);
}
