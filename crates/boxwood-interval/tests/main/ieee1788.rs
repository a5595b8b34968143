//! The ITF1788 test vectors for bare intervals (Nehmeier, Heimlich).
//!
//! They are not distributed with this crate. Name the folder of `.itl` files:
//! `BOXWOOD_IEEE1788=DIR cargo test -p boxwood-interval -- --ignored --nocapture`.

use std::collections::BTreeMap;
use std::{env, fs};

use boxwood_interval::{Binary, Interval, Unary, reverse, tight};

use crate::exact::{big, enclose};
use crate::sample::{allowed_excess, excess};

/// Operations in the files that this crate does not offer.
const NOT_OFFERED: [&str; 7] = [
    "pos",
    "fma",
    "exp2",
    "exp10",
    "trunc",
    "roundTiesToEven",
    "roundTiesToAway",
];

/// A bound. As in the suite's C++ origin, a decimal stands for the nearest double.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, hex)) = text.split_once("0x") else {
        return text.parse().unwrap();
    };
    let (mantissa, exponent) = hex.split_once('p').unwrap();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u64::from_str_radix(&[whole, fraction].concat(), 16).unwrap();
    let exponent = exponent.parse::<isize>().unwrap() - 4 * fraction.len() as isize;
    let size = enclose(&(big(digits as f64) << exponent));
    assert!(size.is_point(), "{text}");
    if sign == "-" { -size.lo() } else { size.lo() }
}

fn intervals(text: &str) -> Vec<Interval> {
    let bodies = text
        .split('[')
        .skip(1)
        .map(|rest| rest.split_once(']').unwrap().0);
    let parse = |body: &str| match body.split_once(',') {
        Some((lo, hi)) => Interval::new(number(lo), number(hi)),
        None if body.trim() == "empty" => Interval::EMPTY,
        None if body.trim() == "entire" => Interval::ENTIRE,
        None => Interval::point(number(body)),
    };
    bodies.map(parse).collect()
}

/// Our name for an operation, and our results.
fn run(name: &str, x: &[Interval], n: i32) -> (&'static str, Vec<Interval>) {
    let unary = |name| Unary::ALL.iter().copied().find(|f| f.name() == name);
    let binary = Binary::ALL.iter().copied().find(|f| f.name() == name);
    let domain = |position| x.get(position).copied().unwrap_or(Interval::ENTIRE);
    let (name, result) = match name.trim_end_matches("Bin").trim_end_matches("Ten") {
        "neg" => ("neg", -x[0]),
        "add" => ("add", x[0] + x[1]),
        "sub" => ("sub", x[0] - x[1]),
        "mul" => ("mul", x[0] * x[1]),
        "sqr" => ("sqr", x[0].sqr()),
        "log" => ("ln", x[0].ln()),
        "pown" => ("powi", x[0].powi(n)),
        "mulRevToPair" => return ("div", x[1].div_two_piece(x[0]).to_vec()),
        "mulRev" => ("div", reverse::mul(x[1], x[0], domain(2))),
        "sqrRev" => ("sqrt", reverse::sqr(x[0], domain(1))),
        "absRev" => ("abs", reverse::abs(x[0], domain(1))),
        "coshRev" => ("acosh", reverse::cosh(x[0], domain(1))),
        "pownRev" => ("reverse", reverse::powi(x[0], domain(1), n)),
        "sinRev" => ("reverse", reverse::sin(x[0], domain(1))),
        "cosRev" => ("reverse", reverse::cos(x[0], domain(1))),
        "tanRev" => ("reverse", reverse::tan(x[0], domain(1))),
        _ => match (unary(name), binary) {
            (Some(f), _) => (f.name(), f.eval(x[0])),
            (_, Some(f)) => (f.name(), f.eval(x[0], x[1])),
            _ => panic!("unknown operation {name}"),
        },
    };
    (name, vec![result])
}

fn run_tight(name: &str, x: &[Interval], n: i32) -> Option<Interval> {
    Some(match name {
        "add" => tight::add(x[0], x[1]),
        "sub" => tight::sub(x[0], x[1]),
        "mul" => tight::mul(x[0], x[1]),
        "div" => tight::div(x[0], x[1]),
        "sqrt" => tight::sqrt(x[0]),
        "pown" => tight::powi(x[0], n),
        _ => return None,
    })
}

#[test]
#[ignore = "needs the vectors: set BOXWOOD_IEEE1788"]
#[allow(clippy::print_stdout)]
fn every_vector_is_enclosed_tightly() {
    let folder = env::var("BOXWOOD_IEEE1788").expect("BOXWOOD_IEEE1788 names the vectors' folder");
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|extension| extension == "itl"));
    let text: String = files
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();

    let (mut count, mut worst, mut failures) = (0, BTreeMap::new(), Vec::new());
    for line in text.lines().map(str::trim) {
        let Some((call, results)) = line.split_once("= [") else {
            continue;
        };
        let name = call.split_whitespace().next().unwrap();
        if line.contains("]_") || line.contains("nai") || NOT_OFFERED.contains(&name) {
            continue;
        }
        let (operands, expected) = (intervals(call), intervals(&format!("[{results}")));
        let n = call.rsplit_once(']').unwrap().1.trim().parse().unwrap_or(0);
        let (operation, ours) = run(name, &operands, n);
        assert_eq!(ours.len(), expected.len(), "{line}");
        for (&ours, &tightest) in ours.iter().zip(&expected) {
            let excess = excess(ours, tightest);
            if !tightest.is_subset_of(ours) || excess > allowed_excess(operation, tightest, n) {
                failures.push(format!("{line} gave {ours:?}, {excess} ulps"));
            }
            worst
                .entry(name)
                .and_modify(|most| *most = excess.max(*most))
                .or_insert(excess);
        }
        if run_tight(name, &operands, n).is_some_and(|ours| ours != expected[0]) {
            failures.push(format!("{line} is not met exactly"));
        }
        count += 1;
    }
    println!("{count} vectors; worst excess in ulps: {worst:?}");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(count > 3000, "only {count} vectors were found");
}
