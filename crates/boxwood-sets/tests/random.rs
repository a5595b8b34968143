//! Random problems, against planted solutions and brute force.

use boxwood_contract::testkit::Planted;
use boxwood_dag::Evaluator;
use boxwood_result::{Stats, Tile};
use boxwood_verify::Doubt;

use crate::*;

/// These problems use every function, with poles, jumps and the edges of domains.
#[test]
fn the_projection_of_a_planted_solution_survives() {
    let question = Quantifiers::new().project(["x0"]);
    for seed in 0..150 {
        let planted = Planted::new(seed);
        let at = planted.solution()[0];
        let control = one_thread().start_from([vec![Interval::new(at - 0.3, at + 0.2)]]);
        let precision = Some(Precision::absolute(0.1));
        let paving =
            boxwood_sets::project(planted.problem(), &question, precision, control).unwrap();
        assert!(
            paving
                .tiles()
                .iter()
                .any(|tile| tile.bounds()[0].contains(at)),
            "{seed}"
        );
    }
}

fn expression(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return rng
            .choice(["x", "x", "p", "u", "u", "0.5", "1.25"])
            .unwrap()
            .to_owned();
    }
    let (a, b) = (expression(rng, depth - 1), expression(rng, depth - 1));
    match rng.u8(..10) {
        0..3 => format!("({a} + {b})"),
        3..5 => format!("({a} - {b})"),
        5 => format!("({a} * {b})"),
        6 => format!("(sin(2*{a}) + {b})"),
        7 => format!("({a}^2 - {b})"),
        8 => format!("(abs({a}) - {b})"),
        _ => format!("(exp({a}) * {b})"),
    }
}

/// For all `p` there is a `u`, on a grid. A continuous function has a zero if it takes both signs.
#[test]
fn alternating_quantifiers_agree_with_a_grid() {
    const STEPS: u8 = 40;
    let grid = || (0..=STEPS).map(|step| 2.0 * f64::from(step) / f64::from(STEPS) - 1.0);
    let question = Quantifiers::new().project(["x"]).for_all(["p"]);
    let (mut inner, mut outside) = (0, 0);
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let is_equation = rng.bool();
        let constraint = format!(
            "{} {} x",
            expression(&mut rng, 2),
            if is_equation { "=" } else { "<=" }
        );
        let problem = problem(
            "x in [-2, 2]; p in [-0.25, 0.25]; u in [-1, 1]",
            &constraint,
        );
        let paving = project(&problem, &question, 0.02);
        let mut evaluator = Evaluator::new(&problem);
        for x in (0..12).map(|_| 4.0 * rng.f64() - 2.0) {
            let mut residual = |p: f64, u: f64, radius: f64| {
                let around =
                    |at: f64, scale: f64| Interval::from_mid_rad(scale * at, scale * radius);
                evaluator.evaluate_row(0, &[Interval::point(x), around(p, 0.25), around(u, 1.0)])
            };
            let radius = 1.0001 / f64::from(STEPS);
            let may_hold =
                |value: Interval| value.lo() <= 0.0 && (!is_equation || value.hi() >= 0.0);
            let kinds = paving
                .tiles()
                .iter()
                .filter(|tile| tile.bounds()[0].contains(x));
            match kinds.map(|tile| tile.kind()).min() {
                Some(Kind::Inner) => {
                    inner += 1;
                    let is_served = |p| grid().any(|u| may_hold(residual(p, u, radius)));
                    assert!(grid().all(is_served), "{constraint}: {x} is not in the set");
                }
                None => {
                    outside += 1;
                    let has_both_signs = |p| {
                        let values: Vec<Interval> = grid().map(|u| residual(p, u, 0.0)).collect();
                        // The margin allows for the values of p between those of the grid.
                        values.iter().any(|value| value.hi() < -0.02)
                            && (!is_equation || values.iter().any(|value| value.lo() > 0.02))
                    };
                    assert!(!grid().all(has_both_signs), "{constraint}: {x} is lost");
                }
                _ => {}
            }
        }
    }
    assert!(inner > 300 && outside > 300 && inner + outside > 1400);
}

/// The witnesses of a true box are used for wider boxes, and for harder
/// questions. Whatever the verifier still confirms must not meet what the search rules out.
#[test]
fn the_verifier_confirms_no_false_box() {
    let (mut confirmed, mut refuted) = (0, 0);
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let relation = if rng.bool() { "=" } else { "<=" };
        let rows = [(); 3].map(|()| expression(&mut rng, 2));
        let rows = format!(
            "{} {relation} x; {} <= 1; {} >= -1",
            rows[0], rows[1], rows[2]
        );
        let model = |p: &str| problem(&format!("x in [-2, 2]; p in {p}; u in [-1, 1]"), &rows);
        let question = |outliers| {
            Quantifiers::new()
                .project(["x"])
                .for_all(["p"])
                .outliers(outliers)
        };
        let run = |problem: &Problem, outliers| {
            let precision = Some(Precision::absolute(0.05));
            boxwood_sets::project(problem, &question(outliers), precision, one_thread()).unwrap()
        };
        let (outliers, problem) = (rng.usize(..2), model("[-0.25, 0.25]"));
        let truth = run(&problem, outliers);
        let easier = [
            run(&model("[0, 0.25]"), outliers),
            run(&problem, outliers + 1),
            truth.clone(),
        ];
        let sources: Vec<&Tile> = easier
            .iter()
            .flat_map(|one| one.of_kind(Kind::Inner))
            .collect();
        let mut tiles = Vec::new();
        for _ in 0..6 {
            let Some(source) = rng.choice(&sources) else {
                break;
            };
            let side = source.bounds()[0].inflate([0.0, 0.2][rng.usize(..2)]);
            let tile = Tile::new(Kind::Inner, vec![side.intersect(problem.domain()[0])]);
            tiles.push(tile.with_witnesses(source.witnesses().to_vec()));
        }
        let forged = Paving::new(Status::Complete, tiles, Stats::default());
        let forged = forged.with_quantifiers(Some(question(outliers)));
        let report = Verifier::new(&problem).threads(1).verify(&forged);
        for (index, tile) in forged.tiles().iter().enumerate() {
            let is_in = |kinds: &[Kind]| {
                let mut reached = tile.bounds()[0].lo();
                let mut sides: Vec<Interval> = (kinds.iter().flat_map(|&kind| truth.of_kind(kind)))
                    .map(|tile| tile.bounds()[0])
                    .collect();
                sides.sort_by(|a, b| a.lo().total_cmp(&b.lo()));
                let starts_inside = sides.iter().any(|side| side.contains(reached));
                for side in sides {
                    reached = if side.contains(reached) {
                        side.hi()
                    } else {
                        reached
                    };
                }
                starts_inside && reached >= tile.bounds()[0].hi()
            };
            match report.doubts().iter().find(|doubt| doubt.0 == index) {
                None => {
                    confirmed += 1;
                    assert!(is_in(&[Kind::Inner, Kind::Undecided]), "{rows}: {tile}");
                }
                Some((_, Doubt::Refuted(_))) => {
                    refuted += 1;
                    assert!(!is_in(&[Kind::Inner]), "{rows}: {tile}");
                }
                Some(_) => {}
            }
        }
    }
    assert!(confirmed > 40 && refuted > 40, "{confirmed} {refuted}");
}
