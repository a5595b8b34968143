//! The nonlinear operators, as contractors and as tests.

use boxwood_contract::{Contractor, Infeasible, Progress, Stop, testkit};
use boxwood_dag::Problem;
use boxwood_fixpoint::{Error, Expansion, FixedPoint, Newton, Operator, Zeros};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::models::{four_zeros, holds, i, model, near, zero_of};

const OPERATORS: [Operator; 4] = [
    Operator::Krawczyk,
    Operator::HansenSengupta,
    Operator::IntervalNewton,
    Operator::Hybrid,
];

fn variants(problem: &Problem) -> impl Iterator<Item = Newton> {
    let with =
        move |expansion| OPERATORS.map(|op| Newton::new(problem).operator(op).expansion(expansion));
    [Expansion::Jacobian, Expansion::Slopes]
        .into_iter()
        .flat_map(with)
}

fn assert_nothing_exists(problem: &Problem) {
    for mut newton in variants(problem) {
        let found = newton.test(&problem.domain()).unwrap();
        assert!(matches!(found, Zeros::None | Zeros::Unknown), "{found:?}");
    }
}

#[test]
fn planted_solutions_survive() {
    for variant in 0..8 {
        testkit::assert_sound(250, |problem| {
            variants(problem).nth(variant).unwrap().to_fixpoint(0.3)
        });
    }
    testkit::assert_sound(100, |problem| {
        FixedPoint::of_residuals(problem).then(Newton::new(problem))
    });
}

#[test]
fn verdicts_agree_with_the_known_zeros() {
    let mut rng = Rng::with_seed(1);
    let mut seen = [[0; 2]; 8];
    for _ in 0..300 {
        let (problem, zeros) = four_zeros(&mut rng);
        let x = near(&mut rng, &zeros[0]);
        let count = |x: &[Interval]| zeros.iter().filter(|zero| holds(x, *zero)).count();
        for (mut newton, seen) in variants(&problem).zip(&mut seen) {
            match newton.test(&x).unwrap() {
                Zeros::None => (assert_eq!(count(&x), 0), seen[0] += 1),
                Zeros::ExactlyOne(part) => {
                    (assert_eq!([count(&x), count(&part)], [1, 1]), seen[1] += 1)
                }
                Zeros::AtLeastOne(part) => {
                    (assert!(count(&part) == count(&x).max(1)), seen[1] += 1)
                }
                _ => ((), ()),
            };
        }
    }
    assert!(
        seen.as_flattened().iter().all(|&count| count > 20),
        "{seen:?}"
    );
}

#[test]
fn every_variant_converges_to_a_regular_zero() {
    let problem = model([i(0.5, 0.7), i(0.7, 0.9)], |[x, y]| {
        [
            (x.sqr() + y.sqr()).equals(1.0),
            (y.exp() - (x * 4.0 / 3.0).exp()).equals(0.0),
        ]
    });
    for mut newton in variants(&problem) {
        let mut x = problem.domain();
        (0..6).for_each(|_| _ = newton.contract(&mut x).unwrap());
        assert!(
            holds(&x, &[0.6, 0.8]) && x.iter().all(|side| side.width() < 1e-13),
            "{x:?}"
        );
        assert!(newton.work() > 0);
    }
}

#[test]
fn hansen_sengupta_is_never_wider_than_krawczyk() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (problem, zeros) = four_zeros(&mut rng);
        let x = near(&mut rng, &zeros[0]);
        let [krawczyk, seidel] = [Operator::Krawczyk, Operator::HansenSengupta].map(|operator| {
            let mut x = x.clone();
            Newton::new(&problem)
                .operator(operator)
                .contract(&mut x)
                .map(|_| x)
        });
        if let Ok(seidel) = seidel {
            assert!(
                seidel
                    .iter()
                    .zip(krawczyk.unwrap())
                    .all(|(s, k)| s.is_subset_of(k.inflate(1e-12)))
            );
        }
    }
}

/// Hansen-Sengupta's image is cut to the box, and Krawczyk's is the box itself if `C = 0`.
#[test]
fn an_image_that_is_not_interior_proves_nothing() {
    for hi in [2.0, 2.5, 6.0] {
        assert_nothing_exists(&zero_of(-2.0, hi, |x| x.sqr() + 1.0));
    }
    assert_nothing_exists(&zero_of(-2.0, 2.0, |x| x.powi(0)));
}

/// With `C = (½, ½)` every operator maps the box to ½, which is no zero.
#[test]
fn an_overdetermined_system_is_refuted_not_solved_by_least_squares() {
    let problem = model([i(0.0, 1.0)], |[x]| [x.equals(0.0), x.equals(1.0)]);
    for mut newton in variants(&problem) {
        assert_eq!(newton.test(&problem.domain()), Ok(Zeros::None));
    }
}

#[test]
fn non_square_systems_are_contracted_but_not_proved() {
    let tall = model([i(0.9, 1.2), i(1.8, 2.1)], |[x, y]| {
        [
            (x * y).equals(2.0),
            (x + y).equals(3.0),
            (x.sqr() - y).equals(-1.0),
        ]
    });
    let wide = model([i(-9.0, 9.0), i(-9.0, 9.0), i(1.0, 1.1)], |[x, y, z]| {
        [(x + y + z.sqr()).equals(3.0), (x - y + z).equals(1.0)]
    });
    for (problem, width) in [(tall, 1e-12), (wide, 0.2)] {
        assert_nothing_exists(&problem);
        for newton in variants(&problem) {
            let mut x = problem.domain();
            newton.to_fixpoint(0.1).contract(&mut x).unwrap();
            assert!(
                x[0].contains(1.0) && x.iter().all(|side| side.width() < width),
                "{x:?}"
            );
        }
    }
}

/// The slopes about 0 are [0.6, 1.4], which maps the box well inside itself.
#[test]
fn slopes_prove_existence_but_not_uniqueness() {
    let f = |x: f64| x * (1.0 + 0.4 * (100.0 * x).sin()) - 0.1;
    assert!(
        f(0.0) < 0.0 && f(0.08) > 0.0 && f(0.11) < 0.0 && f(1.0) > 0.0,
        "three zeros"
    );
    let problem = zero_of(-1.0, 1.0, |x| x * (1.0 + 0.4 * (100.0 * x).sin()) - 0.1);
    for mut newton in variants(&problem) {
        assert!(!matches!(
            newton.test(&problem.domain()),
            Ok(Zeros::None | Zeros::ExactlyOne(_))
        ));
    }
    let mut krawczyk = Newton::new(&problem)
        .operator(Operator::Krawczyk)
        .expansion(Expansion::Slopes);
    let Ok(Zeros::AtLeastOne(image)) = krawczyk.test(&problem.domain()) else {
        panic!("no proof")
    };
    assert!(i(-0.299, 0.499).is_subset_of(image[0]) && image[0].is_subset_of(i(-0.301, 0.501)));
}

#[test]
fn jumps_poles_and_holes_prove_nothing() {
    assert_nothing_exists(&zero_of(-1.0, 1.5, |x| x + 0.1 * x.sign() - 0.05));
    assert_nothing_exists(&zero_of(-1.0, 1.5, |x| x + 0.0 / x));
    assert_nothing_exists(&zero_of(-1.0, 3.0, |x| x + 0.5 + 0.0 * x.sqrt()));
    assert_nothing_exists(&zero_of(1.0, 2.0, |x| x.tan()));
}

#[test]
fn an_equation_with_a_pole_does_not_hold_up_the_others() {
    let problem = model([i(-9.0, 9.0); 3], |[x, y, z]| {
        [
            (x + y).equals(3.0),
            (x / z).equals(1.0),
            (x - y).equals(-1.0),
        ]
    });
    let mut x = problem.domain();
    Newton::new(&problem).contract(&mut x).unwrap();
    assert!(holds(&x, &[1.0, 2.0, 1.0]) && x[0].width() < 1e-12 && x[2] == i(-9.0, 9.0));
}

#[test]
fn inflation_verifies_zeros_from_exact_and_rough_guesses() {
    let mut rng = Rng::with_seed(3);
    for round in 0..100 {
        let (problem, zeros) = four_zeros(&mut rng);
        let guess = zeros[0].map(|x| x + [0.0, 1e-9, 0.02][round % 3] * (rng.f64() - 0.5));
        for mut newton in variants(&problem) {
            let (Ok(Zeros::ExactlyOne(x)) | Ok(Zeros::AtLeastOne(x))) = newton.verify(&guess)
            else {
                panic!("no zero near {guess:?} by {newton:?}");
            };
            assert!(
                holds(&x, &zeros[0]) && x.iter().all(|side| side.width() < 1e-9),
                "{x:?}"
            );
        }
    }
    for offset in [0.0, 1e-3] {
        let problem = zero_of(-1.0, 1.0, |x| x.sqr() + offset);
        assert_eq!(Newton::new(&problem).verify(&[0.01]), Ok(Zeros::Unknown));
    }
}

#[test]
fn the_residual_map_empties_a_box_on_which_a_constraint_fails() {
    let problem = zero_of(2.0, 9.0, |x| x.sqr() - 1.0);
    let mut map = FixedPoint::of_residuals(&problem).to_fixpoint(0.0);
    assert_eq!(map.contract(&mut problem.domain()), Err(Infeasible));
    assert_eq!(map.contract(&mut [i(0.0, 2.0)]), Ok(Progress::Unchanged));
}

#[test]
fn bad_input_is_named() {
    let mut newton = Newton::new(&zero_of(0.0, 1.0, |x| x - 0.5));
    assert_eq!(
        newton.test(&[]).unwrap_err().to_string(),
        "the box has size 0, but 1 is needed"
    );
    let message = newton.verify(&[f64::NAN]).unwrap_err().to_string();
    assert_eq!(message, "component 0 of the guess must be finite");
    let mut wide = Newton::new(&model([i(0.0, 1.0); 2], |[x, y]| [x.equals(y)]));
    assert_eq!(
        wide.verify(&[0.0; 2]),
        Err(Error::NotSquare {
            rows: 1,
            columns: 2
        })
    );
}

#[test]
fn a_stopped_step_leaves_the_zero_in_its_box() {
    let stop = Stop::new();
    stop.request();
    for operator in [
        Operator::Krawczyk,
        Operator::HansenSengupta,
        Operator::Hybrid,
    ] {
        let rng = &mut Rng::with_seed(1);
        let (problem, zeros) = four_zeros(rng);
        let mut newton = Newton::new(&problem).operator(operator);
        newton.watch(&stop);
        let before = zeros[0].map(|x| Interval::from_mid_rad(x, 0.01));
        let mut domain = before;
        assert!(newton.contract(&mut domain).is_ok() && holds(&domain, &zeros[0]));
        assert!(domain.iter().all(|side| side.width() > 0.019));
        assert_eq!(newton.test(&before).unwrap(), Zeros::Unknown);
    }
}
