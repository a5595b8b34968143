//! Boxes of each kind, judged against plain floating point.

use boxwood_dag::VarId;

use crate::*;

const XY: &str = "x in [-4, 4]; y in [-4, 4]";

type Function = fn(f64, f64) -> f64;

fn chi(test: f64, first: f64, second: f64) -> f64 {
    if test <= 0.0 { first } else { second }
}

/// Kinks, jumps, poles and edges of domains. The oracle gives NaN where one is undefined.
const FUNCTIONS: [(&str, Function); 10] = [
    ("max(x*y, x - y) - min(x, y^2)", |x, y| {
        (x * y).max(x - y) - x.min(y * y)
    }),
    ("atan2(y, x)", |x, y| y.atan2(x)),
    ("atan2(y - x, x*y - 1)^2 + x", |x, y| {
        (y - x).atan2(x * y - 1.0).powi(2) + x
    }),
    ("chi(x - y, x*y, 1 - x)", |x, y| chi(x - y, x * y, 1.0 - x)),
    ("chi(x^2 + y^2 - 2, chi(x, y, -y), x) - x", |x, y| {
        chi(x * x + y * y - 2.0, chi(x, y, -y), x) - x
    }),
    ("sqrt(x*y + 1) - x", |x, y| (x * y + 1.0).sqrt() - x),
    ("floor(x + y) - x*sign(y)", |x, y| {
        (x + y).floor() - x * y.signum()
    }),
    ("x/(x - y) + abs(y)", |x, y| x / (x - y) + y.abs()),
    ("sin(3*x)*exp(y) - x*x*y", |x, y| {
        (3.0 * x).sin() * y.exp() - x * x * y
    }),
    // The worst value of the constant.
    ("k*x - k*k*y", |x, y| {
        let values = (0..=64).map(|step| 1.0 + f64::from(step) / 64.0);
        values.map(|k| k * x - k * k * y).fold(f64::MIN, f64::max)
    }),
];

#[test]
fn an_inner_box_with_a_failing_point_is_never_confirmed() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (text, function) in FUNCTIONS {
        let mut confirmed = 0;
        for round in 0..40 {
            let bounds = [(); 2].map(|()| {
                let lo = 4.0 * rng.f64() - 2.5;
                [lo, lo + 1.5 * rng.f64()]
            });
            let along =
                |[lo, hi]: [f64; 2]| (0..=24).map(move |i| lo + (hi - lo) * f64::from(i) / 24.0);
            let sign = if round % 2 == 0 || text.contains('k') {
                1.0
            } else {
                -1.0
            };
            let values: Vec<f64> = along(bounds[0])
                .flat_map(|x| along(bounds[1]).map(move |y| sign * function(x, y)))
                .collect();
            let greatest = values.iter().copied().fold(-1e6, f64::max);
            let holds = |limit: f64| {
                let problem = problem(XY, &format!("{sign}*({text}) <= {limit}"));
                verdict(&problem, Tile::new(Kind::Inner, sides(&bounds))).is_ok()
            };
            assert!(
                !holds(greatest - 1e-9 * (1.0 + greatest.abs())),
                "{text} {bounds:?}"
            );
            if holds(greatest + 0.2) {
                assert!(values.iter().all(|x| !x.is_nan()), "{text} {bounds:?}");
                confirmed += 1;
            }
        }
        assert!(confirmed >= 15, "{text}: {confirmed}");
    }
}

#[test]
fn a_graph_is_confirmed_only_in_a_box_that_holds_all_of_it() {
    let mut rng = fastrand::Rng::with_seed(2);
    for (text, function) in FUNCTIONS
        .into_iter()
        .filter(|(text, _)| !text.contains('k'))
    {
        let variables = format!("{XY}; z");
        let problem = problem(&variables, &format!("z = {text}"));
        let mut confirmed = 0;
        for _ in 0..12 {
            let [x, y] = [(); 2].map(|()| 4.0 * rng.f64() - 2.0);
            let values = [(0.0, 0.0), (0.0, 0.01), (0.01, 0.0), (0.01, 0.01)]
                .map(|(dx, dy)| function(x + dx, y + dy));
            let lo = values.into_iter().fold(1e6, f64::min);
            let hi = values.into_iter().fold(-1e6, f64::max);
            let holds = |z: [f64; 2]| {
                let bounds = sides(&[[x, x + 0.01], [y, y + 0.01], z]);
                verdict(
                    &problem,
                    Tile::manifold(bounds, vec![VarId::new(0), VarId::new(1)]),
                )
                .is_ok()
            };
            assert!(
                !holds([lo + 1e-6, hi + 1.0]) && !holds([lo - 1.0, hi - 1e-6]),
                "{text} at {x}, {y}"
            );
            confirmed += usize::from(holds([lo - 0.1, hi + 0.1]));
        }
        assert!(confirmed >= 6, "{text}: {confirmed}");
    }
}

#[test]
fn a_change_of_sign_at_a_jump_or_a_pole_is_no_root() {
    for equation in [
        "chi(x - 0.3, x - 1, x + 1) = 0",
        "x - 0.3 + 1e-20*chi(x - 0.3, -1, 1) = 0",
        "x + floor(x + 0.7) = 0.8",
        "atan2(x - 0.3, -1) = 0",
        "1/(x - 0.3) = 0",
        "(x - 0.3)^2/(x - 0.3) = 0",
        "x - 0.3 + 0*ln(abs(x - 0.3)) = 0",
    ] {
        let problem = problem("x", equation);
        for radius in [1e-16, 1e-9, 0.1] {
            let tile = Tile::new(Kind::Solution, sides(&[[0.3 - radius, 0.3 + radius]]));
            assert!(verdict(&problem, tile).is_err(), "{equation} {radius}");
        }
    }
}

#[test]
fn a_claim_must_hold_for_every_value_of_an_interval_constant() {
    for (constraint, kind, true_side, false_side) in [
        ("x^2 = k", Kind::Solution, [0.99, 1.42], [0.99, 1.41]),
        ("k*x = k + 1", Kind::Solution, [1.49, 2.01], [1.51, 2.01]),
        ("x <= k*(3 - k)", Kind::Inner, [0.0, 1.99], [0.0, 2.01]),
    ] {
        let problem = problem("x", constraint);
        let judge = |side| verdict(&problem, Tile::new(kind, sides(&[side])));
        assert_eq!(judge(true_side), Ok(()), "{constraint}");
        assert!(judge(false_side).is_err(), "{constraint}");
    }
}

#[test]
fn a_fixed_variable_is_no_parameter() {
    let problem = problem("c in [0.1, 0.1]; x", "x = c");
    let bounds = sides(&[[0.1f64.next_down(), 0.1], [0.0, 1.0]]);
    assert_eq!(
        verdict(&problem, Tile::new(Kind::Solution, bounds.clone())),
        Ok(())
    );
    assert!(verdict(&problem, Tile::manifold(bounds, vec![VarId::new(0)])).is_err());
}

#[test]
fn an_integer_that_is_fixed_beside_a_whole_number_has_no_value() {
    for (value, is_whole) in [("1", true), ("1 + 1e-30", false), ("k - 0.5", false)] {
        let problem = problem(&format!("n in [{value}, {value}]; x"), "integer(n); x = n");
        let tile = Tile::new(Kind::Solution, sides(&[[1.0, 1.0], [0.9, 1.1]]));
        assert_eq!(verdict(&problem, tile).is_ok(), is_whole, "{value}");
    }
}

#[test]
fn of_many_boxes_around_one_root_only_one_is_confirmed() {
    let problem = problem("x", "x^2 = 2");
    let around = |i| Tile::new(Kind::Solution, sides(&[[1.4 - 0.01 * f64::from(i), 1.5]]));
    let report = Verifier::new(&problem).verify(&paving((0..30).map(around)));
    assert_eq!(report.confirmed(Kind::Solution), Some(1));
    assert!(
        report
            .doubts()
            .iter()
            .all(|(_, doubt)| matches!(doubt, Doubt::Refuted(_)))
    );
}
