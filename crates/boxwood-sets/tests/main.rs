//! Pavings are compared with closed forms and with brute force.

mod closed_forms;
mod combinations;
mod random;
mod runs;

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_result::{Kind, Paving, Precision, Quantifiers, Status, solution_volume};
use boxwood_search::Control;
use boxwood_verify::Verifier;
use fastrand::Rng;

/// A slack that floating point cannot be trusted to call either way.
const DOUBT: f64 = 1e-9;

fn problem(variables: &str, constraints: &str) -> Problem {
    let text = format!("Variables {variables}; Constraints {constraints}; end");
    boxwood_lang::parse(&text).unwrap().problem().clone()
}

fn plane() -> Quantifiers {
    Quantifiers::new().project(["x", "y"])
}

fn one_thread() -> Control<'static> {
    Control::new().threads(1)
}

/// A complete paving, whose inner boxes have been proved again.
fn project(problem: &Problem, quantifiers: &Quantifiers, width: f64) -> Paving {
    let precision = Some(Precision::absolute(width));
    let paving = boxwood_sets::project(problem, quantifiers, precision, one_thread()).unwrap();
    assert_eq!(paving.status(), Status::Complete);
    let report = Verifier::new(problem).threads(1).verify(&paving);
    if let Some((index, doubt)) = report.doubts().first() {
        panic!(
            "{doubt}: {:?}, among {}",
            paving.tiles()[*index],
            report.doubts().len()
        );
    }
    paving
}

fn holds(sides: &[Interval], point: &[f64]) -> bool {
    sides.iter().zip(point).all(|(side, &x)| side.contains(x))
}

/// A random point, often on a face. It may lie beyond the box by this share of each side.
fn sample(rng: &mut Rng, sides: &[Interval], beyond: f64) -> Vec<f64> {
    let coordinate = |side: &Interval| {
        let side = side.inflate(beyond * side.width());
        match rng.u8(..3) {
            0 => side.lo(),
            1 => side.hi(),
            _ => (side.lo() + rng.f64() * side.width()).min(side.hi()),
        }
    };
    sides.iter().map(coordinate).collect()
}

/// Checks a paving against a function that is positive in the set, and negative outside it.
/// Returns the share of the paving that is inner.
#[track_caller]
fn compare(paving: &Paving, domain: &[Interval], slack: impl Fn(&[f64]) -> f64) -> f64 {
    let mut rng = Rng::with_seed(0);
    for tile in paving.of_kind(Kind::Inner) {
        for point in (0..8).map(|_| sample(&mut rng, tile.bounds(), 0.0)) {
            assert!(
                slack(&point) >= -DOUBT,
                "{point:?} of the inner box {tile} is outside"
            );
        }
    }
    // A point is most likely to be lost just beside an undecided box.
    let rim: Vec<&[Interval]> = paving.of_kind(Kind::Undecided).map(AsRef::as_ref).collect();
    for turn in 0..600 {
        let point = match rng.choice(&rim).filter(|_| turn % 3 > 0) {
            Some(sides) => sample(&mut rng, sides, 1e-4),
            None => domain
                .iter()
                .map(|side| side.lo() + rng.f64() * side.width())
                .collect(),
        };
        if holds(domain, &point) && slack(&point) > DOUBT {
            let mut tiles = paving.tiles().iter();
            assert!(
                tiles.any(|tile| holds(tile.bounds(), &point)),
                "{point:?} is lost"
            );
        }
    }
    let volume = solution_volume(paving.tiles());
    if volume.hi() > 0.0 {
        volume.lo() / volume.hi()
    } else {
        1.0
    }
}
