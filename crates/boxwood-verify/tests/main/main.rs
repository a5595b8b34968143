//! True claims are confirmed, and false ones never are.

mod boxes;
mod limits;
mod points;
mod volumes;

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_result::{Kind, Paving, Stats, Status, Tile};
use boxwood_verify::{Doubt, Verifier};

fn problem(variables: &str, constraints: &str) -> Problem {
    let text =
        format!("Constants k in [1, 2]; Variables {variables}; Constraints {constraints}; end");
    boxwood_lang::parse(&text).unwrap().problem().clone()
}

fn sides(bounds: &[[f64; 2]]) -> Vec<Interval> {
    bounds
        .iter()
        .map(|&[lo, hi]| Interval::new(lo, hi))
        .collect()
}

fn paving(tiles: impl IntoIterator<Item = Tile>) -> Paving {
    Paving::new(
        Status::Complete,
        tiles.into_iter().collect(),
        Stats::default(),
    )
}

fn verdict(problem: &Problem, tile: Tile) -> Result<(), Doubt> {
    let report = Verifier::new(problem).threads(1).verify(&paving([tile]));
    report
        .doubts()
        .first()
        .map_or(Ok(()), |(_, doubt)| Err(doubt.clone()))
}
