//! A root gets the same proof and the same digits at any scale.

use boxwood::{Expr, Interval, Problem};
use fastrand::Rng;

use crate::{parse, solve};

/// A circle and a hyperbola meet in four points, and a third variable follows the first two. Each
/// variable is then given a unit of its own, and each equation a factor.
#[test]
fn any_units_give_the_same_roots_to_the_same_digits() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let units = [(); 3].map(|()| 2f64.powi(rng.i32(-220..=220)));
        let mut problem = Problem::new();
        let [x, y, z]: [Expr; 3] = [0, 1, 2].map(|j| {
            let bound =
                [f64::INFINITY, (9.0 * units[j]).max(1.0), 9.0 * units[j]][seed as usize % 3];
            problem.var(format!("x{j}"), -bound..=bound).unwrap() * units[j].recip()
        });
        for residual in [
            x.sqr() + y.sqr() - 5.0,
            &x * &y - 1.0,
            &z * 3.0 + z.powi(3) * 0.0 - &x + &y,
        ] {
            problem.require((residual * 2f64.powi(rng.i32(-100..=100))).equals(0.0));
        }
        let paving = solve(&problem);
        assert_eq!(
            (paving.solutions().count(), paving.tiles().len()),
            (4, 4),
            "seed {seed}"
        );
        let [sum, difference] = [7f64.sqrt(), 3f64.sqrt()];
        let exact = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(|(s, d)| {
            [
                (s * sum + d * difference) / 2.0,
                (s * sum - d * difference) / 2.0,
                d * difference / 3.0,
            ]
        });
        for (tile, root) in paving.solutions().zip(exact) {
            for ((&side, x), unit) in tile.bounds().iter().zip(root).zip(units) {
                let near = Interval::point(x).inflate(1e-13 * x.abs()) * unit;
                assert!(side.is_subset_of(near), "seed {seed}: {tile}");
            }
        }
    }
}

#[test]
fn roots_far_below_the_precision_are_told_apart() {
    let text = "(x - 1e-60)*(x - 3e-60)*(x + 2e-40) = 0; y*z = x; z^2 + y = 2; x in [-1, 1]; y in [-1, 1]; z in [0, 5]";
    let paving = solve(&parse(text));
    assert_eq!((paving.solutions().count(), paving.tiles().len()), (3, 3));
    for (tile, x) in paving.solutions().zip([-2e-40, 1e-60, 3e-60f64]) {
        assert!(
            tile.bounds()[0].is_subset_of(Interval::point(x).inflate(1e-14 * x.abs())),
            "{tile}"
        );
    }
}

#[test]
fn a_coordinate_that_is_exactly_a_short_double_is_given_as_one() {
    for (text, exact) in [
        ("x = 1", 1.0),
        ("x = 1234567.25", 1234567.25),
        ("x = 123456789012", 123456789012.0),
        ("0.1*x = 0.3", 3.0),
        ("4*x^2 = 1; x >= 0", 0.5),
        ("x*exp(x) = 0; x in [-5, 5]", 0.0),
        ("x = 3; y^3 = 2*x", 3.0),
        ("1e-60*x = 0", 0.0),
    ] {
        let paving = solve(&parse(text));
        let sides: Vec<_> = paving.solutions().map(|tile| tile.bounds()[0]).collect();
        assert_eq!(sides, [Interval::point(exact)], "{text}");
    }
    let almost = solve(&parse("x = 1 + 1e-30"));
    assert!(almost.tiles()[0].bounds()[0].hi() > 1.0);
}

#[test]
fn a_root_that_is_a_short_double_is_enclosed_by_that_point() {
    let paving = solve(&parse("x = 1; y = x/4; z^2 = 9*x; z in [0, 5]"));
    let bounds: Vec<_> = paving.solutions().map(|tile| tile.bounds()).collect();
    assert_eq!(bounds, [[1.0, 0.25, 3.0].map(Interval::point)]);
}
