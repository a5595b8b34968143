//! The kinds of model on which interval solvers lose roots, give false proofs or hang.

use boxwood::{Domain, Interval, Kind, Problem, Status};

use crate::{parse, solve};

/// Checks the proved roots' first coordinates, and the number of undecided boxes.
#[track_caller]
fn check(variables: &str, constraints: &str, proved: &[f64], undecided: usize) {
    let text = format!("variables {variables}; constraints {constraints}; end");
    let paving = solve(boxwood::lang::parse(&text).unwrap().problem());
    let shown: Vec<_> = paving
        .tiles()
        .iter()
        .take(9)
        .map(|tile| format!("{:?} {tile}", tile.kind()))
        .collect();
    assert_eq!(paving.status(), Status::Complete, "{text}: {shown:?}");
    assert_eq!(
        paving.solutions().count(),
        proved.len(),
        "{text}: {shown:?}"
    );
    for (tile, &root) in paving.solutions().zip(proved) {
        let near = Interval::point(root).inflate(1e-14 * root.abs());
        assert!(tile.bounds()[0].intersects(near), "{text}: {shown:?}");
    }
    assert!(
        paving.of_kind(Kind::Undecided).count() <= undecided,
        "{text}: {shown:?}"
    );
}

#[test]
fn poles_and_jumps_are_not_roots() {
    check("x in [-1, 2]", "1/x = 0", &[], 1);
    check("x in [-1, 2]", "1/(x - 0.3) + 1/(x - 1.3) = 0", &[0.8], 2);
    check("x in [-1, 2]", "sign(x - 0.3) + x = 0.1", &[], 1);
    check("x in [-3, 3]", "floor(x) + x = 1.5", &[], 1);
    check("x in [-3, 3]", "floor(x) + x = 2.5", &[1.5], 1);
    check(
        "x in [-1, 1]; y in [-2, -0.5]",
        "atan2(x, y) = 0.1*x; y = -1",
        &[],
        1,
    );
}

#[test]
fn roots_on_a_boundary_are_proved_only_if_exact() {
    check("x in [0, 1]", "x^2 = x", &[0.0, 1.0], 0);
    check(
        "x in [0, 5]; y in [0, 5]",
        "x*exp(y) = 0; y^2 + x = 2",
        &[0.0],
        0,
    );
    check("x in [-5, 5]", "x^2 = 4; x >= 2", &[2.0], 0);
    check("x in [0, 0.1]", "x = 0.10000000000000000001", &[], 1);
    check(
        "x in [0, 2]",
        "x^2 = 2; x^2 <= 1.99999999999999999999",
        &[],
        1,
    );
}

#[test]
fn decimal_rates_do_not_hide_a_steady_state_on_a_bound() {
    check(
        "s in [0, 1]; i in [0, 1]; r in [0, 1]",
        "0.02 - 0.5*s*i - 0.02*s = 0; 0.5*s*i = 0.12*i; 0.1*i = 0.02*r; s + i + r = 1",
        &[0.24, 1.0],
        0,
    );
    check(
        "s in [0, 10]; x in [0, oo]",
        "0.2*(10 - s) = 0.8*s/(1.5 + s)*x; x*(0.4*s/(1.5 + s) - 0.2) = 0",
        &[1.5, 10.0],
        0,
    );
    check("x in [0, 1]", "0.1*x = 0.10000000000000000001", &[], 1);
    check("x in [0, 1]", "0.1*x + 0*ln(0.3 - 0.3*x) = 0.1", &[], 1);
}

#[test]
fn decimals_do_not_hide_whether_an_exact_point_meets_a_constraint() {
    let (pair, whole) = ("x in [0, 9]; y in [0, 9]", "integer(x); integer(y)");
    check(pair, &format!("0.3*x + 0.5*y = 1.9; {whole}"), &[3.0], 0);
    check(
        pair,
        &format!("0.3*x + 0.5*y = 1.90000000000000000001; {whole}"),
        &[],
        0,
    );
    check("x in [0, 9]", "x^2 = 9; 0.1*x <= 0.3", &[3.0], 0);
    check("x in [0, 9]", "x^2 = 9; 0.1*x < 0.3", &[], 0);
}

#[test]
fn an_exact_root_on_a_strict_inequality_is_refuted() {
    check("x in [-5, 5]", "x^2 = 4; x > 2", &[], 0);
}

#[test]
fn roots_closer_than_the_precision_are_told_apart() {
    check("x in [-1, 1]", "x^2 = 1e-24", &[-1e-12, 1e-12], 0);
    check("x in [-1, 1]", "ln(x) = -100", &[(-100f64).exp()], 0);
}

#[test]
fn multiple_roots_leave_one_box() {
    check("x in [-5, 5]", "x^3 - 0.3*x^2 + 0.03*x - 0.001 = 0", &[], 1);
    check(
        "x in [-5, 5]; y in [-5, 5]",
        "x^2 + y^2 = 2; x*y = 1; x >= 0",
        &[],
        1,
    );
}

#[test]
fn overflow_and_underflow_end_the_search() {
    check("x", "x^3 - 2*x^2 - x + 2 = 0", &[-1.0, 1.0, 2.0], 2);
    check("x", "exp(x) - exp(2*x) + 2 = 0", &[2f64.ln()], 2);
    check("x in [-100, 100]", "(x - 1)*exp(-x^2) = 0", &[1.0], 2);
    check("x; y", "x^2 - x*y = -2; y = 3", &[1.0, 2.0], 2);
    check(
        "x; y in [-9, 9]",
        "x^2 - x*y = -2; y^3 - y = 24",
        &[1.0, 2.0],
        2,
    );
    check(
        "x; y in [-1, 2]",
        "x^2 - 3*x = y - 2; exp(y) + y = 1",
        &[1.0, 2.0],
        2,
    );
    check("x in [0, 1e300]", "x^2 = 1e300", &[1e150], 0);
    check("x in [0, 1]", "1e-200*x^2 = 0.25e-200", &[0.5], 0);
}

#[test]
fn fixed_and_integer_variables_are_not_unknowns() {
    check(
        "x in [0, 1]; p in [0.1, 0.1]",
        "x^2 = p",
        &[0.1f64.sqrt()],
        0,
    );
    let mut problem = Problem::new();
    let k = problem
        .var("k", Domain::from(-9.0..=9.0).integer())
        .unwrap();
    let x = problem.var("x", 0.5..=2.1).unwrap();
    problem.require(x.sqr().equals(k));
    let paving = solve(&problem);
    assert_eq!(
        paving
            .solutions()
            .map(|tile| tile[k.id()].lo())
            .collect::<Vec<_>>(),
        [1.0, 2.0, 3.0, 4.0]
    );
    assert_eq!(paving.tiles().len(), 4);
}

#[test]
fn a_proof_holds_for_every_value_of_an_interval_constant() {
    let text = "constants c in [3.9, 4.1]; variables x in [0, 9]; constraints x^2 = c; end";
    let paving = solve(boxwood::lang::parse(text).unwrap().problem());
    let [tile] = paving.tiles() else {
        panic!("{paving:?}")
    };
    assert_eq!(tile.kind(), Kind::Solution);
    assert!(Interval::new(3.9f64.sqrt(), 4.1f64.sqrt()).is_subset_of(tile.bounds()[0]));
}

#[test]
fn an_identity_is_left_out() {
    let paving = solve(&parse("x = x; x^2 = 2; ln(x) - ln(x) = 0"));
    assert_eq!((paving.solutions().count(), paving.tiles().len()), (1, 1));
    let paving = solve(&parse("x = x; x in [0, 1]"));
    assert_eq!(
        (paving.of_kind(Kind::Inner).count(), paving.tiles().len()),
        (1, 1)
    );
}
