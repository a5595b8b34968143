//! The repository's models against their reference answers.

use boxwood::interval::tight;
use boxwood::{Interval, Kind, Paving, Solver, Split, Status, Strategy, Tile};
use serde_json::Value;

use crate::{control, load, solve};

pub(crate) fn answers(set: &str) -> Value {
    let path = format!(
        "{}/../../models/{set}/answers.json",
        env!("CARGO_MANIFEST_DIR")
    );
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// Encloses a root whose coordinates are decimals or fractions.
pub(crate) fn enclose(root: &Value) -> Vec<Interval> {
    let coordinate = |text: &Value| {
        let parts = text
            .as_str()
            .unwrap()
            .split('/')
            .map(|part| Interval::from_decimal(part).unwrap());
        parts.reduce(tight::div).unwrap()
    };
    root.as_array().unwrap().iter().map(coordinate).collect()
}

fn holds(tile: &Tile, root: &[Interval]) -> bool {
    root.iter()
        .zip(tile.bounds())
        .all(|(x, &side)| x.is_subset_of(side))
}

pub(crate) fn assert_sound(name: &str, paving: &Paving, answer: &Value) {
    let roots: Vec<_> = answer["roots"]
        .as_array()
        .unwrap()
        .iter()
        .map(enclose)
        .collect();
    for root in &roots {
        assert!(
            paving.tiles().iter().any(|tile| holds(tile, root)),
            "{name} loses {root:?}"
        );
        assert!(
            paving.solutions().filter(|tile| holds(tile, root)).count() <= 1,
            "{name} repeats {root:?}"
        );
    }
    for tile in paving.solutions() {
        assert_eq!(
            roots.iter().filter(|root| holds(tile, root)).count(),
            1,
            "{name} claims {tile}"
        );
    }
}

pub(crate) fn assert_solved(name: &str, paving: &Paving, answer: &Value) {
    assert_sound(name, paving, answer);
    let figure = |key: &str| answer[key].as_u64().unwrap() as usize;
    assert_eq!(paving.status(), Status::Complete, "{name}");
    assert!(
        paving.solutions().count() >= figure("provable"),
        "{name}: {paving:?}"
    );
    assert!(
        paving.of_kind(Kind::Undecided).count() <= figure("undecided_at_most"),
        "{name}: {paving:?}"
    );
}

#[test]
fn every_strategy_solves_the_traps() {
    for (name, answer) in answers("traps")
        .as_object()
        .unwrap()
        .iter()
        .filter(|(_, a)| a["roots"].is_array())
    {
        let problem = load(&format!("traps/{name}"));
        assert_solved(name, &solve(&problem), answer);
        for &strategy in Strategy::ALL {
            let limit = control().timeout(std::time::Duration::from_secs(1));
            let paving = Solver::new(&problem)
                .strategy(strategy)
                .control(limit)
                .solve()
                .unwrap();
            assert_sound(&format!("{name} by {strategy:?}"), &paving, answer);
        }
    }
}

#[test]
fn every_strategy_and_splitter_solves_small_systems() {
    let answers = answers("roots");
    for name in ["eco5", "i1"] {
        let problem = load(&format!("roots/{name}"));
        let by_strategy = Strategy::ALL
            .iter()
            .map(|&strategy| Solver::new(&problem).strategy(strategy));
        for solver in by_strategy.chain(
            Split::ALL
                .iter()
                .map(|&split| Solver::new(&problem).split(split)),
        ) {
            assert_solved(
                &format!("{name} by {solver:?}"),
                &solver.solve().unwrap(),
                &answers[name],
            );
        }
    }
}

#[test]
fn the_defaults_solve_published_systems() {
    let answers = answers("roots");
    for name in [
        "bif3",
        "broyden10",
        "cap4",
        "gs5_0",
        "i4",
        "kol2",
        "neu6",
        "rei3_over",
        "win3",
        "yama100",
    ] {
        assert_solved(
            name,
            &solve(&load(&format!("roots/{name}"))),
            &answers[name],
        );
    }
}

#[test]
fn the_defaults_solve_the_field_models_to_their_digits() {
    for (name, answer) in answers("field").as_object().unwrap() {
        let paving = solve(&load(&format!("field/{name}")));
        assert_solved(name, &paving, answer);
        let share = answer["digits"]
            .as_f64()
            .map_or(f64::INFINITY, |digits| 10f64.powf(-digits));
        let mut sides = paving.solutions().flat_map(Tile::bounds);
        assert!(
            sides.all(|side| side.width() <= share * side.mag()),
            "{name}"
        );
    }
}

#[test]
fn the_work_on_broydens_banded_system_grows_linearly() {
    let work = |n: usize| {
        let mut problem = boxwood::Problem::new();
        let x: Vec<_> = (0..n)
            .map(|i| problem.var(format!("x{i}"), -100.0..=100.0).unwrap())
            .collect();
        for i in 0..n {
            let band = (i.saturating_sub(5)..n.min(i + 2)).filter(|&j| j != i);
            let others = boxwood::Expr::sum(band.map(|j| x[j] * (1.0 + x[j])));
            problem.require((x[i] * (2.0 + 5.0 * x[i].sqr()) + 1.0).equals(others));
        }
        let mut auto = Strategy::Auto.contractor(&problem, boxwood::Lp::default());
        let mut domain = problem.domain();
        auto.contract(&mut domain).unwrap();
        assert!(domain.iter().all(|side| side.width() < 1e-6));
        auto.work()
    };
    let (short, long) = (work(100), work(600));
    assert!(long < 9 * short, "{short} and {long}");
}
