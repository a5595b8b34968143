//! Models with stretches that no splitting decides. Each must end, and keep its regular roots.

use std::time::Duration;

use boxwood::{Interval, Kind, Paving, Reason, Solver, Status};

use crate::control;

/// Checks the proved roots' first coordinates, and the number of undecided boxes. The constraints
/// may use the interval constants `k` and `c`.
#[track_caller]
fn check(variables: &str, constraints: &str, proved: &[f64], undecided: usize) -> Paving {
    let text = format!(
        "constants k in [1, 2]; c in [-1, 1]; variables {variables}; constraints {constraints}; end"
    );
    let model = boxwood::lang::parse(&text).unwrap();
    let control = control().timeout(Duration::from_secs(30));
    let paving = Solver::new(model.problem())
        .control(control)
        .solve()
        .unwrap();
    assert_eq!(paving.status(), Status::Complete, "{text}");
    assert!(paving.stats().splits() < 100_000, "{text}");
    assert_eq!(
        paving.solutions().count(),
        proved.len(),
        "{text}: {paving:?}"
    );
    for (tile, &root) in paving.solutions().zip(proved) {
        let near = Interval::point(root).inflate(1e-14 * root.abs());
        assert!(tile.bounds()[0].intersects(near), "{text}: {paving:?}");
    }
    assert!(
        paving.of_kind(Kind::Undecided).count() <= undecided,
        "{text}: {paving:?}"
    );
    paving
}

/// Checks that the result is one box, whose every side is `lo..=hi` and little more.
#[track_caller]
fn assert_spans(paving: &Paving, lo: f64, hi: f64) {
    let [tile] = paving.tiles() else {
        panic!("{paving:?}")
    };
    let exact = Interval::new(lo, hi);
    for &side in tile.bounds() {
        assert!(
            exact.is_subset_of(side) && side.is_subset_of(exact.inflate(1e-3)),
            "{tile}"
        );
    }
}

#[test]
fn far_tails_end() {
    check("x; y", "x^2 - y^2 = 3; x - y = 1", &[2.0], 6);
    check("x; y", "x + y = 1; x + y = 2", &[], 4);
    check("x; y", "y = x^2; y = x^2 + 1", &[], 4);
    check("x; y", "x/y = 1; x - y = 1", &[], 6);
    check("x; y; z", "x + y = 1; y + z = 1; x - z = 1", &[], 4);
    check("x", "x/(1 + x^2) = 0.4", &[0.5, 2.0], 1);
    check("x", "sqrt(x^2 + 1) - x = 0.5", &[0.75], 2);
    check("x", "cosh(x) - sinh(x) = 2", &[-(2f64.ln())], 2);
    check("x", "(x + 1)^2 - x^2 = 5", &[2.0], 4);
    check(
        "x; y",
        "x^3 - 3*x*y^2 = 1; 3*x^2*y = y^3",
        &[-0.5, -0.5, 1.0],
        12,
    );
}

#[test]
fn the_half_nearer_the_origin_goes_first() {
    let text = "variables x in [-1e300, 0]; constraints (x + 3)*(x + 1e30) = 0; end";
    let model = boxwood::lang::parse(text).unwrap();
    let solver = Solver::new(model.problem()).control(control().max_solutions(1));
    let paving = solver.solve().unwrap();
    let first: Vec<_> = paving.solutions().map(|tile| tile.bounds()[0]).collect();
    assert!(matches!(first[..], [x] if x.contains(-3.0)), "{first:?}");

    let solver = Solver::new(model.problem()).control(control().resume(paving));
    let paving = solver.solve().unwrap();
    assert_eq!((paving.solutions().count(), paving.tiles().len()), (2, 2));
}

#[test]
fn stretches_hidden_by_rounding_end() {
    check("x", "tanh(x) = 1", &[], 1);
    check("x", "atan(x) = pi/2", &[], 1);
    check("x", "(x + 1)/(x - 1) = 1", &[], 4);
    check("x; y", "tanh(x) = 1; y^2 = 2", &[], 2);
    check("x; y", "tanh(x) = 1; tanh(y) = 1", &[], 1);
    check("x; y", "tanh(x + y) = 1; x - y = 1", &[], 1);
    check(
        "x in [-9, 9]",
        "x^5 - 5*x^4 + 10*x^3 - 10*x^2 + 5*x = 1",
        &[],
        1,
    );
}

#[test]
fn a_stretch_next_to_the_largest_double_is_given_up_whole() {
    for far in [
        "-oo, -1e304",
        "-1.7e308, -1e300",
        "1e304, oo",
        "1e300, 1.7e308",
    ] {
        let variables = format!("x in [{far}]; y in [20, 90]");
        let paving = check(&variables, "tanh(y) = 1; tanh(2*y) = 1", &[], 2);
        assert!(!paving.tiles().is_empty());
    }
}

#[test]
fn a_smeared_root_is_one_box() {
    let edge = 0.5f64.sqrt().next_down();
    assert_spans(&check("x in [-5, 5]", "x^2 = k - 1.5", &[], 1), -edge, edge);
    assert_spans(&check("x; y", "x^2 = k - 1.5; y = x", &[], 1), -edge, edge);
    assert_spans(&check("x", "x + sqrt(c) = 1", &[], 1), 0.0, 1.0);
    check("x; y", "x^2 + y^2 = k; x*y = c", &[], 1);
}

#[test]
fn a_continuum_that_fills_its_box_is_one_box() {
    assert_spans(
        &check("x in [-9, 9]", "sin(x)^2 + cos(x)^2 = 1", &[], 1),
        -9.0,
        9.0,
    );
}

#[test]
fn regular_roots_amid_the_noise_are_proved() {
    check(
        "x; y",
        "(x - y)*(x - 0.3) = 0; (x - y)*(y - 0.30001) = 0",
        &[0.3],
        1,
    );
    check(
        "x; y",
        "(y - x^2)*(x - 0.3) = 0; (y - x^2)*(y - 0.7) = 0",
        &[0.3],
        1,
    );
    check("x; y", "x^2 - y^2 = 2000001; x - y = 1", &[1_000_001.0], 6);
    check("x in [-5, 5]", "(x^2 - k + 1.5)*(x - 0.9) = 0", &[0.9], 1);
    check(
        "x in [0, 99]",
        "(x - 25)*(x - 25.01)*(cosh(x) - sinh(x) - 2) = 0",
        &[25.0, 25.01],
        16,
    );
    check(
        "x",
        "max(0, 1 - (x - 50)^2)*(x - 50) + abs(x) = x",
        &[50.0],
        2,
    );
    check(
        "x",
        "sin(x)^2 + cos(x)^2 + (x - 3.3)*exp(-(300*(x - 3.3))^2) = 1",
        &[3.3],
        2,
    );
}

#[test]
fn crowded_roots_are_not_taken_for_noise() {
    let multiples = |step: f64, from: u32, to: u32| -> Vec<f64> {
        (from..=to).map(|n| f64::from(n) * step).collect()
    };
    let pi = std::f64::consts::PI;
    check("x in [1, 1000]", "k*sin(x) = 0", &multiples(pi, 1, 318), 0);
    let roots = multiples(pi / 3.1, 98_676_065, 98_677_051);
    check("x in [1e8, 100001000]", "sin(3.1*x) = 0", &roots, 0);
}

#[test]
fn a_wide_factor_of_a_pole_is_not_cut_into_unit_pieces() {
    let mut problem = boxwood::Problem::new();
    let x = problem.var("x", 0.0..=1.0).unwrap();
    let z = problem.var("z", 1e6..=1e8).unwrap();
    problem.require((z / (x - 0.3)).equals(z + 1.0));
    let mut smear = boxwood::contract::Smear::new(&problem);
    let scores = smear.scores(&[Interval::new(0.0, 1.0), Interval::new(1e6, 1.1e6)]);
    assert!(scores[0] > scores[1], "{scores:?}");
}

#[test]
fn a_curve_of_poles_ends() {
    let pole = "1/(x - y) + x/(x - y)^2 = 1; y/(x - y) - 1/(x - y)^3 = 2";
    let paving = crate::solve(&crate::parse(&format!(
        "{pole}; x in [-2, 2]; y in [-2, 2]"
    )));
    assert_eq!(
        (paving.status(), paving.solutions().count()),
        (Status::Complete, 1)
    );
    assert!(paving.tiles().len() < 5 && paving.stats().splits() < 10_000);
}

#[test]
fn crowded_double_roots_are_not_taken_for_a_continuum() {
    let paving = check("x in [0, 200]", "sin(x)^2 - 2*sin(x) + 1 = 0", &[], 32);
    assert_eq!(paving.tiles().len(), 32);
    assert!(
        paving
            .tiles()
            .iter()
            .all(|tile| tile.bounds()[0].width() < 0.01)
    );
}

#[test]
fn each_undecided_box_says_why_it_is_one() {
    for (variables, constraints, reason) in [
        (
            "x in [0, 0.1]",
            "x = 0.10000000000000000001",
            Reason::Precision,
        ),
        (
            "x in [-5, 5]; y in [-5, 5]",
            "x^2 + y^2 = 2; x*y = 1",
            Reason::Singular,
        ),
        ("x in [-1, 2]", "sign(x - 0.3) + x = 0.3", Reason::Singular),
        (
            "x in [9, 999]",
            "x*exp(x)/(exp(x) - 1) = 5",
            Reason::Overflow,
        ),
        ("x in [0, 100]", "tanh(x) = 1", Reason::GivenUp),
        ("x in [-5, 5]", "x^2 = k - 1.5", Reason::GivenUp),
    ] {
        let paving = check(variables, constraints, &[], 2);
        assert!(!paving.tiles().is_empty(), "{constraints}");
        assert!(
            paving
                .tiles()
                .iter()
                .all(|tile| tile.reason() == Some(reason)),
            "{constraints}: {paving:?}"
        );
    }
}
