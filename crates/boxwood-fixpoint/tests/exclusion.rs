//! Exclusion tests, and the searches that use tests alone.

use boxwood_contract::Contractor;
use boxwood_contract::testkit::Planted;
use boxwood_dag::Problem;
use boxwood_fixpoint::ExclusionTest::{self, *};
use boxwood_fixpoint::{Error, Exclusion, Membership, Newton, Zeros, exclude, include, sivia};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::models::{holds, i, model, zero_of};

const TESTS: [ExclusionTest; 8] = [
    Natural,
    Lipschitz,
    FirstOrder,
    SecondOrder,
    MonotoneDifference,
    PowerSeries,
    Taylor { order: 2 },
    Taylor { order: 4 },
];

fn survivors(problem: &Problem, test: ExclusionTest, precision: f64) -> Vec<Vec<Interval>> {
    exclude(&problem.domain(), precision, Exclusion::new(problem, test))
        .unwrap()
        .collect()
}

#[test]
fn no_test_discards_a_planted_solution() {
    for seed in 0..300 {
        let mut planted = Planted::new(seed);
        for test in TESTS {
            let mut exclusion = Exclusion::new(planted.problem(), test);
            for _ in 0..4 {
                let mut x = planted.surrounding_box();
                assert!(
                    exclusion.contract(&mut x).is_ok(),
                    "{test:?}, seed {seed}, {x:?}"
                );
            }
        }
    }
}

/// With `g(|r|)` in place of `g(|c|)`, as Vu (2005) prints it, the bound would be 0.
#[test]
fn the_power_series_test_keeps_a_box_with_two_zeros() {
    let problem = zero_of(-2.0, 2.0, |x| x.sqr() - 1.0);
    let mut test = Exclusion::new(&problem, PowerSeries);
    assert!(test.contract(&mut problem.domain()).is_ok());
    assert!(test.contract(&mut [i(-0.9, 0.9)]).is_err());
}

/// With `g(|c + r|)` and the signed `∂f(c)`, as Vu (2005) prints it, zeros are discarded.
#[test]
fn taylor_tests_keep_the_zeros_of_cubics() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..600 {
        let [z, p, q] = [(); 3].map(|()| f64::from(rng.i8(-12..=12)) / 4.0);
        let cubic = |x: boxwood_dag::Var| x.powi(3) + (p - z) * x.sqr() + (q - p * z) * x - q * z;
        let problem = zero_of(z - rng.f64(), z + rng.f64(), cubic);
        for order in 0..=4 {
            assert!(
                Exclusion::new(&problem, Taylor { order })
                    .contract(&mut problem.domain())
                    .is_ok()
            );
        }
    }
}

#[test]
fn every_test_isolates_regular_zeros_in_a_few_boxes() {
    let problem = model([i(-2.0, 2.1), i(-2.0, 2.1)], |[x, y]| {
        [
            (x.sqr() + y.sqr()).equals(1.25),
            ((x - 1.0).sin() + (y - 0.5).exp()).equals(1.0),
        ]
    });
    for test in TESTS {
        let boxes = survivors(&problem, test, 1e-6);
        assert!(boxes.iter().any(|x| holds(x, &[1.0, 0.5])), "{test:?}");
        assert!(boxes.len() < 80, "{test:?} leaves {}", boxes.len());
    }
}

/// Georg's theorem: the order must reach the multiplicity.
#[test]
fn a_high_order_avoids_the_cluster_around_a_multiple_zero() {
    let problem = zero_of(0.0, 2.1, |x| x.powi(3) - 3.0 * x.sqr() + 3.0 * x - 1.0);
    let count = |test| survivors(&problem, test, 1e-3).len();
    assert!(count(PowerSeries) > 100 && count(Taylor { order: 2 }) > 10);
    assert!((1..=3).contains(&count(Taylor { order: 3 })));
}

#[test]
fn a_root_inclusion_test_isolates_and_proves_each_zero() {
    let problem = zero_of(-10.0, 11.0, |x| x.sin());
    let mut newton = Newton::new(&problem);
    let test = |x: &[Interval]| newton.test(x).ok().filter(|zeros| *zeros != Zeros::Unknown);
    let classes: Vec<_> = include(&problem.domain(), 1e-6, test)
        .unwrap()
        .map(|(_, class)| class)
        .collect();
    assert!(classes.iter().all(Option::is_some));
    assert_eq!(
        classes
            .iter()
            .filter(|class| matches!(class, Some(Zeros::ExactlyOne(_))))
            .count(),
        7
    );
}

/// The outer approximation is the inside and boundary boxes. Vu (2005) prints inside and outside.
#[test]
fn sivia_brackets_the_area_of_a_disc() {
    let problem = model([i(-2.0, 2.0); 2], |[x, y]| {
        [(x.sqr() + y.sqr()).at_most(1.0)]
    });
    let area = |wanted| -> f64 {
        let boxes = sivia(&problem, 0.02)
            .unwrap()
            .filter(|(_, class)| *class == wanted);
        boxes.map(|(x, _)| x[0].width() * x[1].width()).sum()
    };
    let [inside, boundary, outside] = [
        Membership::Inside,
        Membership::Boundary,
        Membership::Outside,
    ]
    .map(area);
    assert!((inside..inside + boundary).contains(&std::f64::consts::PI) && boundary < 0.2);
    assert_eq!(inside + boundary + outside, 16.0);
}

#[test]
fn sivia_never_takes_undefined_points_for_solutions() {
    let problem = model([i(-1.0, 1.0)], |[x]| [x.sqrt().at_most(2.0)]);
    let inside = sivia(&problem, 0.01)
        .unwrap()
        .filter(|(_, class)| *class == Membership::Inside);
    assert_eq!(inside.map(|(x, _)| x).collect::<Vec<_>>(), [[i(0.0, 1.0)]]);
}

#[test]
fn searches_end_or_say_why_not() {
    let never = |_: &[Interval]| None::<()>;
    assert_eq!(
        include(&[i(0.0, 1.0)], f64::NAN, never).err(),
        Some(Error::Precision)
    );
    assert!(include(&[Interval::ENTIRE], 0.1, never).is_err());
    assert_eq!(
        include(&[i(1.0, 1f64.next_up())], 1e-300, never)
            .unwrap()
            .count(),
        1
    );
}
