//! Products, inverses and the tests of regularity.

use boxwood_fixpoint::nalgebra::DMatrix;
use boxwood_fixpoint::{Error, IntervalMatrix};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::vertices::{Exact, holds};

fn integers(rng: &mut Rng, rows: usize, columns: usize) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| f64::from(rng.i8(-9..=9)))
}

fn encloses(a: &IntervalMatrix, real: &DMatrix<f64>) -> bool {
    let a = DMatrix::<Interval>::from(a);
    a.shape() == real.shape() && a.iter().zip(real).all(|(a, &real)| a.contains(real))
}

#[test]
fn arithmetic_encloses_that_of_nalgebra_on_integers() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..50 {
        let [m, k, n] = [(); 3].map(|()| rng.usize(1..5));
        let (a, b, c) = (
            integers(&mut rng, m, k),
            integers(&mut rng, k, n),
            integers(&mut rng, m, k),
        );
        let [ia, ib, ic] = [&a, &b, &c].map(|real| IntervalMatrix::try_from(real).unwrap());
        let product = ia.times(&ib).unwrap();
        assert!(encloses(&product, &(&a * &b)) && product.rad().max() < 1e-11);
        assert!(encloses(&ia.plus(&ic).unwrap(), &(&a + &c)));
        assert!(encloses(&ia.minus(&ic).unwrap(), &(&a - &c)));
        assert_eq!(ia.transpose().mid(), a.transpose());
        assert_eq!(
            IntervalMatrix::try_from(&DMatrix::<Interval>::from(&ia)),
            Ok(ia)
        );
    }
}

#[test]
fn tests_of_regularity_never_pass_a_singular_matrix() {
    let mut rng = Rng::with_seed(2);
    let (mut regular, mut proved) = (0, 0);
    for _ in 0..1000 {
        let exact = Exact::random(&mut rng);
        let a = exact.matrix();
        let any = a.is_m_matrix() || a.is_h_matrix() || a.is_strongly_regular();
        assert!(a.is_regular() || !any, "{exact:?}");
        assert!(exact.is_regular() || !a.is_regular(), "{exact:?}");
        regular += usize::from(exact.is_regular());
        proved += usize::from(a.is_regular());
    }
    assert!(
        regular < 950 && proved * 100 > regular * 97,
        "{proved} of {regular}"
    );
}

/// Without `u > 0` and the condition on signs, as in Vu (2005), `u = (−1, −1)` passes the first.
#[test]
fn h_and_m_matrices_need_a_positive_vector_and_the_right_signs() {
    let symmetric =
        |d: Interval, o: Interval| IntervalMatrix::from_rows(&[[d, o], [o, d]]).unwrap();
    let singular = symmetric(Interval::ONE, Interval::new(-2.0, 2.0));
    assert_eq!(
        singular.comparison(),
        DMatrix::from_row_slice(2, 2, &[1.0, -2.0, -2.0, 1.0])
    );
    assert!(!singular.is_h_matrix() && !singular.is_m_matrix() && !singular.is_regular());
    let positive = symmetric(2.0.into(), Interval::ONE);
    assert!(positive.is_h_matrix() && !positive.is_m_matrix());
    assert!(symmetric(2.0.into(), -Interval::ONE).is_m_matrix());
    assert!(!symmetric(Interval::ONE, -Interval::ONE).is_m_matrix());
    assert!(!symmetric(Interval::ONE, Interval::ENTIRE).is_h_matrix());
}

#[test]
fn a_regular_matrix_need_not_be_strongly_regular() {
    let (d, one) = (Interval::new(0.0, 2.0), Interval::ONE);
    let a = IntervalMatrix::from_rows(&[[d, one], [-one, d]]).unwrap();
    assert!(a.is_regular() && !a.is_strongly_regular());
}

#[test]
fn the_inverse_holds_the_inverse_of_every_vertex() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..60 {
        let mut exact = Exact::random(&mut rng);
        let inverse = exact.matrix().inverse();
        assert_eq!(inverse.is_ok(), exact.matrix().is_strongly_regular());
        let Ok(columns) = inverse.map(|inverse| inverse.transpose()) else {
            continue;
        };
        for j in 0..exact.n {
            exact.b = (0..exact.n).map(|i| [i64::from(i == j); 2]).collect();
            assert!(
                exact.solutions().iter().all(|s| holds(columns.row(j), s)),
                "{exact:?}"
            );
        }
    }
}

#[test]
fn the_extended_inverse_is_the_least_squares_one() {
    let tall = IntervalMatrix::from_rows(&[[Interval::ONE], [Interval::ONE]]).unwrap();
    let inverse = tall.inverse().unwrap();
    assert!(encloses(&inverse, &DMatrix::repeat(1, 2, 0.5)) && inverse.rad().max() < 1e-13);
    assert!(tall.is_regular() && tall.is_strongly_regular() && !tall.transpose().is_regular());
    assert_eq!(
        tall.transpose().inverse(),
        Err(Error::NotSquare {
            rows: 1,
            columns: 2
        })
    );
}

#[test]
fn the_spectral_radius_is_bounded_closely() {
    let cases = [
        ([0.0, 8.0, 0.5, 0.0], 2.0),
        ([1.0, 2.0, 3.0, 2.0], 4.0),
        ([0.0, 1.0, 0.0, 0.0], 0.0),
    ];
    for (entries, radius) in cases {
        let a = IntervalMatrix::try_from(&DMatrix::from_row_slice(2, 2, &entries)).unwrap();
        let bound = a.spectral_radius_bound().unwrap();
        assert!(
            radius <= bound && bound < radius + 1e-6,
            "{bound} for {radius}"
        );
    }
}

#[test]
fn bad_input_is_named() {
    let ragged = IntervalMatrix::from_rows(&[vec![Interval::ONE], vec![]]).unwrap_err();
    assert_eq!(
        ragged.to_string(),
        "component 1 of the list of rows must be as long as the first"
    );
    let one = DMatrix::repeat(1, 1, 1.0);
    assert_eq!(
        IntervalMatrix::from_mid_rad(&one, &-&one),
        Err(Error::Entry { row: 0, column: 0 })
    );
    assert!(
        IntervalMatrix::identity(2)
            .times(&IntervalMatrix::identity(3))
            .is_err()
    );
}
