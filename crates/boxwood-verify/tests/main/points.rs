//! An optimiser's point.

use std::f64::consts::SQRT_2;

use boxwood_dag::{Expr, Var};

use crate::*;

const XYZ: &str = "x in [0, 2]; y in [0.1, 2]; z in [-2, 2]";

fn at(x: f64) -> [f64; 2] {
    [x, x]
}

fn near(x: f64) -> [f64; 2] {
    [x - 1e-14, x + 1e-14]
}

type Objective = fn([Var; 3]) -> Expr;

const FIRST: Objective = |[x, ..]| x.into();

fn judge(
    constraints: &str,
    objective: Objective,
    bounds: &[[f64; 2]],
    bound: f64,
    tolerance: Option<f64>,
) -> Result<(), Doubt> {
    let problem = problem(XYZ, constraints);
    let objective = objective([0, 1, 2].map(|var| problem.variables()[var].var()));
    Verifier::new(&problem).verify_point(&objective, &sides(bounds), bound, tolerance)
}

#[test]
fn a_point_is_confirmed_up_to_its_value_and_no_further() {
    let root = near(SQRT_2);
    for (constraints, bounds, value) in [
        ("x <= y", [at(0.0), at(0.1), at(-2.0)], -1.9),
        ("x^2 + y^2 = 3", [at(1.0), root, at(0.0)], 1.0 + SQRT_2),
        ("x^2 + y^2 = 4", [root, root, near(0.0)], 2.0 * SQRT_2),
        ("y^2 = 2 + x; y*z = 2", [at(0.0), root, root], 2.0 * SQRT_2),
        (
            "x^2 + y^2 = 3; 0.3*y^2 = 0.9 - 0.3*x^2",
            [at(1.0), root, at(0.0)],
            1.0 + SQRT_2,
        ),
        (
            "integer(x); y^2 = 2*x; z < y",
            [near(1.0), root, at(0.0)],
            1.0 + SQRT_2,
        ),
        (
            "integer(x); x*(z - 1) = 0; y^2 = 2",
            [at(0.0), root, at(0.5)],
            0.5 + SQRT_2,
        ),
        (
            "x + z <= 0.5; y^2 = 2",
            [at(1.0), root, at(-0.5)],
            0.5 + SQRT_2,
        ),
        ("y^2 = 2*k", [at(0.0), [1.4, 2.0], at(0.0)], 2.0),
        // The centre fails, so only the boundary will do.
        (
            "y^2 <= 2; y*z = 2",
            [at(0.0), [SQRT_2 - 2e-9, 1.4143], [1.414, 1.415]],
            2.0 * SQRT_2,
        ),
        (
            "y^2 <= 2; z^2 >= 2; y <= 1.4143",
            [at(0.0), [SQRT_2 - 2e-9, 1.4144], [1.414, 1.41421357]],
            2.0 * SQRT_2,
        ),
    ] {
        let verdict = |bound| judge(constraints, |[x, y, z]| x + y + z, &bounds, bound, None);
        assert_eq!(verdict(value + 1e-12), Ok(()), "{constraints}");
        assert_eq!(verdict(f64::INFINITY), Ok(()), "{constraints}");
        for bound in [value - 1e-3, f64::NEG_INFINITY, f64::NAN] {
            assert!(verdict(bound).is_err(), "{constraints} {bound}");
        }
    }
}

#[test]
fn a_box_without_a_solution_is_never_confirmed() {
    let (root, one) = (near(SQRT_2), at(1.0));
    for (constraints, objective, bounds) in [
        ("y^2 = 2", FIRST, [one, at(SQRT_2), one]),
        ("y^2 = 2; y^2 = 2 + 1e-30", FIRST, [one, root, one]),
        ("y^2 = 2; y^2 < 2", FIRST, [one, root, one]),
        ("y^2 <= 2; y^2 >= 2 + 1e-30", FIRST, [one, root, one]),
        ("y^2 < 2; y^2 >= 2", FIRST, [one, root, one]),
        ("(y^2 - 2)^2 + 1e-40 = 0", FIRST, [one, root, one]),
        (
            "y^2 = 2",
            |[_, y, _]| 0.0 / (y.sqr() - 2.0),
            [one, root, one],
        ),
        ("y^2 = 2", |[x, ..]| 0.0 * (x - 1.0).ln(), [one, root, one]),
        ("y^2 = k + 1", FIRST, [one, root, one]),
        ("integer(x); 2*x = y", FIRST, [near(0.5), one, one]),
        ("x <= 5", FIRST, [one, at(0.1f64.next_down()), one]),
        (
            "x + y^2 = 2 - 1e-20*z^2; y^2 = 2",
            FIRST,
            [near(0.0), root, one],
        ),
    ] {
        assert!(
            judge(constraints, objective, &bounds, f64::INFINITY, None).is_err(),
            "{constraints} {bounds:?}"
        );
    }
    assert!(judge("x <= 5", FIRST, &[one], 9.0, None).is_err());
}

#[test]
fn a_tolerance_relaxes_the_equations_and_nothing_else() {
    let point = [at(1.0), at(1.414), at(0.0)];
    let verdict = |constraints, tolerance| judge(constraints, FIRST, &point, 1.0, Some(tolerance));
    // 1.414² is 2 − 6.04·10⁻⁴.
    assert_eq!(verdict("y^2 = 2", 6.1e-4), Ok(()));
    for tolerance in [6e-4, 0.0, -1.0, f64::NAN] {
        assert!(matches!(
            verdict("y^2 = 2", tolerance),
            Err(Doubt::Refuted(_))
        ));
    }
    assert!(verdict("y^2 >= 2", 1.0).is_err());
    assert!(verdict("0/z = 0", f64::INFINITY).is_err());
    let exact = [at(1.0), near(SQRT_2), at(0.0)];
    assert_eq!(judge("y^2 = 2", FIRST, &exact, 1.0, Some(1e-300)), Ok(()));
}

#[test]
fn a_box_passes_exactly_if_it_holds_the_planted_point() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        // Sixteenths keep the planted point and the right-hand sides exact.
        let [x, y, z, a, b] = [(); 5].map(|()| f64::from(rng.u8(4..16)) / 16.0);
        let (first, second) = (3.0 * y + a * y * z + x * x, z * z * z + 3.0 * z - b * x * y);
        let constraints = format!("3*y + {a}*y*z + x^2 = {first}; z^3 + 3*z - {b}*x*y = {second}");
        let scale = 0.1f64.powi(rng.i32(2..15));
        let [side_y, side_z] = [y, z].map(|value| {
            let lo = value + scale * f64::from([-9, -5, -1, 1][rng.usize(..4)]) / 10.0;
            [lo, lo + scale]
        });
        let slack = [1e-13, -1e-13][rng.usize(..2)];
        let verdict = judge(
            &constraints,
            |[x, y, z]| x * y - z,
            &[at(x), side_y, side_z],
            x * y - z + slack,
            None,
        );
        let is_true = side_y[0] < y && side_z[0] < z && slack > 0.0;
        assert_eq!(
            verdict.is_ok(),
            is_true,
            "{constraints} {side_y:?} {side_z:?} {slack} {verdict:?}"
        );
    }
}
