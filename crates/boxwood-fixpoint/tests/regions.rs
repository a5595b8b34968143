//! The theorems of Kantorovich and of Schichl and Neumaier.

use boxwood_dag::Problem;
use boxwood_fixpoint::nalgebra::DMatrix;
use boxwood_fixpoint::{Error, QuadraticModel};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::models::{four_zeros, holds, i, model, near, zero_of};

fn expand(problem: &Problem, centre: &[f64]) -> QuadraticModel {
    QuadraticModel::new(problem, centre, &problem.domain()).unwrap()
}

/// `x² − 1` about 2.
fn parabola(lo: f64, hi: f64) -> QuadraticModel {
    expand(&zero_of(lo, hi, |x| x.sqr() - 1.0), &[2.0])
}

#[test]
fn every_claim_agrees_with_the_known_zeros() {
    let mut rng = Rng::with_seed(1);
    let mut claims = [0; 5];
    for round in 0..1000 {
        let (problem, zeros) = four_zeros(&mut rng);
        let part = near(&mut rng, &zeros[0]);
        let domain = if round % 2 == 0 {
            part.clone()
        } else {
            problem.domain()
        };
        let centre = [part[0].mid(), part[1].mid()];
        let model = QuadraticModel::new(&problem, &centre, &domain).unwrap();
        let count = |x: &[Interval]| {
            zeros
                .iter()
                .filter(|z| holds(x, *z) && holds(&domain, *z))
                .count()
        };
        let u = [(); 2].map(|()| part[0].rad() * (0.05 + rng.f64()));
        let ball = [0, 1].map(|j| Interval::from_mid_rad(centre[j], u[j]));

        let kantorovich = model
            .kantorovich()
            .map(|root| [count(root.enclosure()), count(root.region())] == [1, 1]);
        let regions = model.schichl_neumaier(&u).unwrap();
        let truths = [
            kantorovich,
            regions.map(|root| count(root.enclosure()) == count(root.region()).max(1)),
            model
                .has_zero_within(&u)
                .unwrap()
                .then(|| count(&ball) >= 1),
            model
                .has_no_zero_within(&u)
                .unwrap()
                .then(|| count(&ball) == 0),
            model
                .has_at_most_one_zero(&part)
                .unwrap()
                .then(|| count(&part) <= 1),
        ];
        assert!(!truths.contains(&Some(false)), "round {round}: {truths:?}");
        claims
            .iter_mut()
            .zip(truths)
            .for_each(|(n, truth)| *n += usize::from(truth.is_some()));
    }
    assert!(claims.iter().all(|&n| n > 100), "{claims:?}");
}

/// α = ¼, β = ¾ and γ = 2 give the radii 1 and 3, with a zero at each distance.
#[test]
fn zeros_may_lie_on_the_rims_of_both_balls() {
    let model = parabola(-9.0, 9.0);
    for root in [
        model.kantorovich().unwrap(),
        model.schichl_neumaier(&[1.0]).unwrap().unwrap(),
    ] {
        let (enclosure, region) = (root.enclosure()[0], root.region()[0]);
        assert!(enclosure.contains(1.0) && enclosure.is_subset_of(i(0.999, 3.001)));
        assert!(!region.contains(-1.0) && i(-0.999, 4.999).is_subset_of(region));
    }
}

/// Both zeros are within 2/(αγ) = 4 of the centre, where Vu (2005) allows only one.
#[test]
fn uniqueness_ends_before_the_second_zero() {
    let model = parabola(-9.0, 9.0);
    assert_eq!(model.has_at_most_one_zero(&[i(-2.0, 6.0)]), Ok(false));
    assert_eq!(model.has_at_most_one_zero(&[i(0.01, 6.0)]), Ok(true));
}

#[test]
fn no_zero_is_promised_when_the_inner_ball_leaves_the_box() {
    let model = parabola(1.5, 2.5)
        .preconditioned_by(&DMatrix::repeat(1, 1, 0.25))
        .unwrap();
    assert_eq!(model.kantorovich(), None);
    assert_eq!(model.schichl_neumaier(&[1.0]), Ok(None));
    assert_eq!(model.has_zero_within(&[2.0]), Ok(false));
    assert_eq!(parabola(-9.0, 9.0).has_zero_within(&[2.0]), Ok(true));
}

/// `C = 0` meets the existence test with equality, and `C = −1` makes `w` negative.
#[test]
fn a_bad_preconditioner_proves_nothing() {
    for c in [0.0, -1.0] {
        let model = expand(&zero_of(-9.0, 9.0, |x| x.sqr() + 1.0), &[2.0]);
        let model = model.preconditioned_by(&DMatrix::repeat(1, 1, c)).unwrap();
        assert_eq!(model.has_zero_within(&[1.0]), Ok(false));
        assert_eq!(model.schichl_neumaier(&[1.0]), Ok(None));
    }
}

#[test]
fn schichl_and_neumaier_exclude_more_than_kantorovich() {
    let problem = model([i(-9.0, 9.0); 2], |[x, y]| {
        [(x.sqr() + y.sqr()).equals(25.0), (x * y).equals(12.0)]
    });
    let model = expand(&problem, &[3.0, 4.0]);
    let radius = |root: Option<boxwood_contract::Root>| root.unwrap().region()[0].rad();
    // α = 11/14 and γ = 4.
    assert!((radius(model.kantorovich()) - 7.0 / 11.0).abs() < 1e-9);
    assert!((radius(model.schichl_neumaier(&[1.0; 2]).unwrap()) - 1.0).abs() < 1e-9);
}

#[test]
fn the_region_of_a_linear_system_is_the_whole_box() {
    let model = expand(&zero_of(-9.0, 9.0, |x| 2.0 * x - 1.0), &[0.0]);
    for root in [
        model.kantorovich().unwrap(),
        model.schichl_neumaier(&[1.0]).unwrap().unwrap(),
    ] {
        assert!(root.enclosure()[0].contains(0.5) && root.region() == [i(-9.0, 9.0)]);
    }
}

#[test]
fn bad_input_is_named() {
    let kink = zero_of(-1.0, 1.0, |x| x.abs() - 0.5);
    assert_eq!(
        QuadraticModel::new(&kink, &[0.5], &kink.domain()).err(),
        Some(Error::NotSmooth(0))
    );
    let outside = QuadraticModel::new(&kink, &[2.0], &kink.domain()).unwrap_err();
    assert_eq!(
        outside.to_string(),
        "component 0 of the centre must be in the box"
    );
    assert!(parabola(-9.0, 9.0).schichl_neumaier(&[0.0]).is_err());
    assert!(QuadraticModel::new(&Problem::new(), &[], &[]).is_ok());
}
