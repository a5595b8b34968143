//! Interval constants: a proof holds for every value, and every search ends.

use boxwood::{Constant, Expr, Interval, Kind, Problem, Status};
use fastrand::Rng;

use crate::solve;

/// One to three random equations in the constants `k`. The seed alone decides their shape.
fn system(seed: u64, k: [Constant; 2]) -> Problem {
    let rng = &mut Rng::with_seed(seed);
    let mut problem = Problem::new();
    let n = rng.usize(1..=3);
    let x: Vec<Expr> = (0..n)
        .map(|j| problem.var(format!("x{j}"), -3.0..=3.0).unwrap().into())
        .collect();
    for own in &x {
        let mut sum = own * f64::from(rng.u8(..4));
        for _ in 0..rng.usize(1..4) {
            let [a, b] = [(); 2].map(|()| &x[rng.usize(..n)]);
            let k = Expr::from(k[rng.usize(..2)]);
            sum = sum
                + match rng.u8(..7) {
                    0 => a.sqr(),
                    1 => a * b,
                    2 => a * k,
                    3 => (a * k).sin(),
                    4 => a.powi(3) - (k + 1.0).sqrt(),
                    5 => (a * 0.5).exp() - k,
                    _ => -k,
                };
        }
        problem.require(sum.equals(f64::from(rng.i8(-4..=4)) / 4.0 + 0.1));
    }
    problem
}

/// The oracle is the same system with each constant at one value, which takes no split of a constant.
#[test]
fn a_solution_box_holds_one_root_for_each_value_and_no_root_is_lost() {
    let mut proved = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let ranges = [(); 2].map(|()| Interval::new(0.0, rng.f64().powi(2)) + (0.5 + rng.f64()));
        let paving = solve(&system(seed, ranges.map(Constant::unknown)));
        assert_eq!(paving.status(), Status::Complete, "seed {seed}");
        assert!(paving.stats().splits() < 20_000, "seed {seed}");
        proved += paving.solutions().count();
        for _ in 0..6 {
            let values = ranges.map(|k| [k.lo(), k.hi(), k.mid()][rng.usize(..3)].into());
            let exact = solve(&system(seed, values));
            let meet =
                |a: &[Interval], b: &[Interval]| a.iter().zip(b).all(|(a, &b)| a.intersects(b));
            for root in exact.solutions() {
                assert!(
                    paving
                        .tiles()
                        .iter()
                        .any(|tile| meet(tile.bounds(), root.bounds())),
                    "seed {seed}"
                );
            }
            for tile in paving.solutions() {
                let inside = exact
                    .tiles()
                    .iter()
                    .filter(|root| meet(tile.bounds(), root.bounds()));
                assert_eq!(inside.count(), 1, "seed {seed}");
            }
        }
    }
    assert!(proved > 40, "{proved}");
}

fn with_constants(constants: &str, variables: &str, constraints: &str) -> Problem {
    let text =
        format!("constants {constants}; variables {variables}; constraints {constraints}; end");
    boxwood::lang::parse(&text).unwrap().into_problem()
}

#[test]
fn a_wide_constant_is_split_until_its_root_is_proved() {
    let paving = solve(&with_constants("k in [1, 3]", "x in [0, 10]", "x^2 = k"));
    let ([tile], exact) = (paving.tiles(), Interval::new(1.0, 3f64.sqrt())) else {
        panic!("{paving:?}")
    };
    assert_eq!(tile.kind(), Kind::Solution);
    assert!(
        exact.is_subset_of(tile.bounds()[0]) && tile.bounds()[0].is_subset_of(exact.inflate(1e-2))
    );

    let paving = solve(&with_constants(
        "k in [1, 3]; c in [0.5, 2]",
        "x; y",
        "x^2 + y^2 = k; y = c*x",
    ));
    assert_eq!((paving.solutions().count(), paving.tiles().len()), (2, 2));
}

#[test]
fn a_root_that_some_values_lack_or_share_is_not_proved() {
    for (variables, constraints) in [
        ("x in [0, 1.5]", "x^2 = k"),
        ("x in [0, 10]", "x^2 = k; x <= 1.7"),
        ("x in [-9, 9]", "(x - k)*(x - 2) = 0"),
        ("x in [-9, 9]", "(x - k)*(x - k - 0.5) = 0"),
        ("x in [-5, 5]; y in [-5, 5]", "x + y = k; abs(x - y) = 0"),
    ] {
        let paving = solve(&with_constants("k in [1, 3]", variables, constraints));
        assert_eq!(
            (paving.status(), paving.solutions().count()),
            (Status::Complete, 0),
            "{constraints}"
        );
        assert!(
            paving.tiles().len() <= 2 && paving.stats().splits() < 5000,
            "{constraints}: {paving:?}"
        );
    }
}

/// Evaluation with `k` whole hides a stretch of each curve, though no one value of `k` has a root there.
#[test]
fn a_smear_that_no_value_causes_is_ruled_out_in_few_splits() {
    for (constant, variables, constraints, roots) in [
        (
            "k in [1.12, 1.62]",
            "x in [-5, 5]; y in [-5, 5]",
            "x + sqrt(y^2 + k) + ln(x + 6) = k; y + x^2 = 1",
            0,
        ),
        (
            "k in [0.87, 1.87]",
            "x in [-5, 5]; y in [-5, 5]; z in [-5, 5]",
            "2*x + sqrt(x^2 + k) + sin(y) = k; y - x/(1 + z^2) = 0.75; sin(y) - z - exp(x/2) = 0.25",
            1,
        ),
    ] {
        let paving = solve(&with_constants(constant, variables, constraints));
        assert_eq!(
            (paving.solutions().count(), paving.tiles().len()),
            (roots, roots)
        );
        assert!(paving.stats().splits() < 100, "{constraints}: {paving:?}");
    }
}

/// Near zero, `exp(x) - 1` is all rounding error, which throws Newton's method from side to side.
#[test]
fn a_root_with_a_coordinate_in_the_rounding_errors_is_followed() {
    for (second, roots) in [("y^2 + x", 2), ("y^3 + y + x", 1)] {
        let constraints = format!("exp(x) - 1 + 0.5*k*x/(x + 4) = 0; {second} = k + 1");
        let variables = "x in [-3, 3]; y in [-3, 3]";
        let paving = solve(&with_constants("k in [0.5, 1]", variables, &constraints));
        assert_eq!(
            (paving.solutions().count(), paving.tiles().len()),
            (roots, roots)
        );
        assert!(paving.stats().splits() < 100, "{constraints}: {paving:?}");
    }
}
