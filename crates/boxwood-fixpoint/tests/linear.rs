//! The linear methods against exact vertex enumeration.

use boxwood_fixpoint::LinearMethod::{self, *};
use boxwood_fixpoint::nalgebra::DMatrix;
use boxwood_fixpoint::{Error, IntervalMatrix, LinearSystem};
use boxwood_interval::Interval;
use fastrand::Rng;

use crate::vertices::{Exact, around, holds};

const METHODS: [LinearMethod; 8] = [
    Krawczyk,
    GaussSeidel,
    CompleteGaussSeidel,
    GaussElimination,
    Splitting { band: 0 },
    Splitting { band: 1 },
    Hull,
    HullGaussSeidel,
];

fn i(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

fn real(rows: usize, entries: &[f64], b: &[f64]) -> LinearSystem {
    let a = DMatrix::from_row_slice(rows, entries.len() / rows, entries);
    let b = b.iter().map(|&b| b.into()).collect();
    LinearSystem::new((&a).try_into().unwrap(), b).unwrap()
}

fn assert_tight(x: &[Interval], point: &[f64]) {
    let tight = x
        .iter()
        .zip(point)
        .all(|(x, &p)| x.contains(p) && x.width() < 1e-10);
    assert!(tight, "{x:?} is not {point:?}");
}

#[test]
fn enclosures_hold_every_vertex_solution_and_prove_regularity() {
    let mut rng = Rng::with_seed(1);
    let mut enclosed = [0; METHODS.len()];
    for _ in 0..200 {
        let exact = Exact::random(&mut rng);
        let (solutions, regular) = (exact.solutions(), exact.is_regular());
        for system in [exact.system(), exact.system().preconditioned()] {
            for (method, count) in METHODS.into_iter().zip(&mut enclosed) {
                if let Ok(x) = system.enclose(method) {
                    assert!(regular, "{method:?} on {exact:?}");
                    assert!(
                        solutions.iter().all(|s| holds(&x, s)),
                        "{method:?} on {exact:?}"
                    );
                    *count += 1;
                }
            }
        }
    }
    assert!(enclosed.iter().all(|&count| count > 140), "{enclosed:?}");
}

#[test]
fn narrowing_keeps_the_solutions_in_the_box_even_if_singular() {
    let mut rng = Rng::with_seed(2);
    let (mut kept, mut refuted) = (0, 0);
    for _ in 0..200 {
        let exact = Exact::random(&mut rng);
        let mut side = || match rng.u8(..8) {
            0 => Interval::ENTIRE,
            1 => Interval::NON_NEGATIVE,
            _ => i(-0.25, 0.25) * f64::from(rng.i8(1..9)) + f64::from(rng.i8(-1..=1)),
        };
        let x: Vec<_> = (0..exact.n).map(|_| side()).collect();
        let inside: Vec<_> = exact
            .solutions()
            .into_iter()
            .filter(|s| holds(&x, s))
            .collect();
        kept += inside.len();
        for system in [exact.system(), exact.system().preconditioned()] {
            for method in METHODS {
                let narrowed = system.narrow(method, &x).unwrap();
                refuted += usize::from(narrowed.is_none());
                let keeps = |s: &Vec<_>| narrowed.as_ref().is_some_and(|x| holds(x, s));
                assert!(inside.iter().all(keeps), "{method:?} on {exact:?} in {x:?}");
            }
        }
    }
    assert!(
        kept > 1000 && refuted > 100,
        "{kept} kept, {refuted} refuted"
    );
}

#[test]
fn planted_solutions_of_non_square_systems_and_inequalities_survive() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let (m, n) = (rng.usize(1..6), rng.usize(1..6));
        let a = DMatrix::from_fn(m, n, |_, _| f64::from(rng.i8(-3..=3)));
        let point = DMatrix::from_fn(n, 1, |_, _| f64::from(rng.i8(-5..=5)));
        let b: Vec<_> = (&a * &point).iter().map(|&b| Interval::point(b)).collect();
        let mut widen = |v: f64| {
            i(
                v - f64::from(rng.u8(..2)) / 8.0,
                v + f64::from(rng.u8(..2)) / 8.0,
            )
        };
        let a = IntervalMatrix::from_fn(m, n, |r, c| widen(a[(r, c)])).unwrap();
        let x: Vec<_> = point
            .iter()
            .map(|&p| i(p - rng.f64(), p + 4.0 * rng.f64()))
            .collect();
        let equations = LinearSystem::new(a.clone(), b.clone()).unwrap();
        for system in [equations, LinearSystem::inequalities(a, b).unwrap()] {
            let square = system.preconditioned();
            let plain = [GaussSeidel, CompleteGaussSeidel].map(|method| system.narrow(method, &x));
            for narrowed in plain
                .into_iter()
                .chain(METHODS.map(|method| square.narrow(method, &x)))
            {
                let narrowed = narrowed.unwrap().expect("a solution was planted");
                assert!(
                    narrowed.iter().zip(&point).all(|(x, &p)| x.contains(p)),
                    "{system:?}"
                );
            }
        }
    }
}

/// Vu (2005) prints only the lower bound of the hull method, with an interval matrix for P.
#[test]
fn the_hull_method_gives_both_bounds_of_the_hull_if_the_midpoint_is_diagonal() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..100 {
        let exact = Exact::new(&mut rng, |rng, diagonal| {
            around(rng, if diagonal { 16 } else { 0 }, 5)
        });
        exact.assert_hull(&exact.system().enclose(Hull).unwrap());
        exact.assert_hull(&exact.system().preconditioned().enclose(Hull).unwrap());
    }
}

/// The radius of `CA` is `|C|Q`. Vu (2005) prints `CQ`, which here would be 0.
#[test]
fn preconditioning_multiplies_radii_by_absolute_values() {
    let mid = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 1.0, -1.0]);
    let a = IntervalMatrix::from_mid_rad(&mid, &DMatrix::repeat(2, 2, 0.25)).unwrap();
    let system = LinearSystem::new(a, vec![Interval::ONE; 2])
        .unwrap()
        .preconditioned();
    assert!(
        system
            .matrix()
            .rad()
            .iter()
            .all(|r| (r - 0.25).abs() < 1e-12)
    );
}

#[test]
fn elimination_and_gauss_seidel_give_the_hull_for_m_matrices() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..60 {
        let mut exact = Exact::new(&mut rng, |rng, diagonal| {
            around(rng, if diagonal { 16 } else { -3 }, 2)
        });
        assert!(exact.matrix().is_m_matrix());
        exact.assert_hull(&exact.system().enclose(GaussSeidel).unwrap());
        exact.b.iter_mut().for_each(|b| *b = [b[0] + 15, b[1] + 15]);
        exact.assert_hull(&exact.system().enclose(GaussElimination).unwrap());
    }
}

#[test]
fn a_gauss_seidel_step_is_never_wider_than_a_krawczyk_step() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..200 {
        let system = Exact::random(&mut rng).system().preconditioned();
        let x = vec![i(-2.0, 3.0); system.rhs().len()];
        if let Some(seidel) = system.step(GaussSeidel, &x).unwrap() {
            let krawczyk = system.step(Krawczyk, &x).unwrap().unwrap();
            assert!(
                seidel
                    .iter()
                    .zip(krawczyk)
                    .all(|(s, k)| s.is_subset_of(k.inflate(1e-9)))
            );
        }
    }
}

/// The sums as printed by Vu (2005) give (8/7, 8/7, 4/7), and the preconditioner is printed as
/// `mid(A)` in place of its inverse.
#[test]
fn elimination_solves_a_real_system_and_preconditioning_gives_the_identity() {
    let system = real(3, &[2.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 2.0], &[4.0; 3]);
    assert_tight(&system.enclose(GaussElimination).unwrap(), &[1.0; 3]);
    let system = system.preconditioned();
    assert!(
        system
            .matrix()
            .minus(&IntervalMatrix::identity(3))
            .unwrap()
            .norm()
            < 1e-12
    );
    for method in METHODS {
        assert_tight(&system.enclose(method).unwrap(), &[1.0; 3]);
    }
}

#[test]
fn elimination_exchanges_rows() {
    for corner in [0.0, 1e-30] {
        let system = real(2, &[corner, 1.0, 1.0, 1.0], &[2.0, 3.0]);
        assert_tight(&system.enclose(GaussElimination).unwrap(), &[1.0, 2.0]);
    }
}

/// The set division would force `z = 0`.
#[test]
fn a_coefficient_that_may_vanish_leaves_its_unknown_free() {
    let a = IntervalMatrix::from_rows(&[[i(0.0, 1.0)]]).unwrap();
    let system = LinearSystem::new(a, vec![Interval::ZERO]).unwrap();
    for method in METHODS {
        assert_eq!(
            system.narrow(method, &[i(-5.0, 5.0)]),
            Ok(Some(vec![i(-5.0, 5.0)]))
        );
    }
}

#[test]
fn gauss_seidel_uses_the_gap_of_a_division() {
    let a = IntervalMatrix::from_rows(&[[i(-1.0, 1.0)]]).unwrap();
    let system = LinearSystem::new(a, vec![Interval::ONE]).unwrap();
    assert_eq!(system.step(GaussSeidel, &[i(-0.5, 0.5)]), Ok(None));
    assert!(system.step(GaussSeidel, &[i(-0.5, 2.0)]).unwrap().unwrap()[0].lo() > 0.999);
}

#[test]
fn the_hybrid_narrows_where_the_hull_method_breaks_down() {
    let (one, near, zero) = (Interval::ONE, i(-0.5, 0.5), Interval::ZERO);
    let a = IntervalMatrix::from_rows(&[[one, near, zero], [near, one, zero], [one, one, near]])
        .unwrap();
    let system = LinearSystem::new(a, vec![one; 3]).unwrap();
    let x = [i(-100.0, 100.0); 3];
    assert_eq!(system.step(Hull, &x), Ok(Some(x.to_vec())));
    assert!(system.step(GaussSeidel, &x).unwrap().unwrap()[0].hi() > 50.0);
    assert!(system.step(HullGaussSeidel, &x).unwrap().unwrap()[0].hi() < 2.001);
}

#[test]
fn non_square_systems_are_narrowed_after_preconditioning() {
    let tall = real(3, &[1.0, 1.0, 1.0, -1.0, 2.0, 1.0], &[3.0, -1.0, 4.0]);
    assert_tight(
        &tall.preconditioned().enclose(Krawczyk).unwrap(),
        &[1.0, 2.0],
    );
    let wide = real(2, &[0.0, 1.0, 1.0, 0.0, 1.0, -1.0], &[3.0, -1.0]);
    let x = wide
        .preconditioned()
        .narrow(GaussSeidel, &[i(-9.0, 9.0); 3])
        .unwrap()
        .unwrap();
    assert_eq!(x[0], i(-9.0, 9.0));
    assert_tight(&x[1..], &[1.0, 2.0]);
}

#[test]
fn huge_and_unbounded_entries_lose_nothing() {
    for wild in [
        Interval::ENTIRE,
        Interval::NON_NEGATIVE,
        i(0.0, f64::MAX),
        i(0.0, 1e-320),
    ] {
        for at in 0..4 {
            // (0, 1) solves it with 0 for the wild entry, and the right-hand side to match.
            let entry = |k: usize| {
                if k == at {
                    wild
                } else {
                    Interval::point([2.0, 1.0, 1.0, 3.0][k])
                }
            };
            let a = IntervalMatrix::from_fn(2, 2, |r, c| entry(2 * r + c)).unwrap();
            let system = LinearSystem::new(a, vec![entry(1), entry(3)]).unwrap();
            for method in METHODS {
                for system in [&system, &system.preconditioned()] {
                    let x = system
                        .narrow(method, &[Interval::ENTIRE; 2])
                        .unwrap()
                        .unwrap();
                    assert!(
                        x[0].contains(0.0) && x[1].contains(1.0),
                        "{method:?} on {system:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn bad_input_is_named() {
    let wide = real(1, &[1.0, 2.0], &[3.0]);
    assert_eq!(
        wide.enclose(Hull),
        Err(Error::NotSquare {
            rows: 1,
            columns: 2
        })
    );
    let message = wide
        .step(GaussSeidel, &[Interval::ONE])
        .unwrap_err()
        .to_string();
    assert_eq!(message, "the box has size 1, but 2 is needed");
    let nan = DMatrix::from_row_slice(2, 1, &[1.0, f64::NAN]);
    assert_eq!(
        wide.preconditioned_by(&nan),
        Err(Error::Entry { row: 1, column: 0 })
    );
    assert!(LinearSystem::new(IntervalMatrix::identity(1), vec![Interval::EMPTY]).is_err());
    assert_eq!(
        real(2, &[1.0; 4], &[1.0; 2]).enclose(GaussElimination),
        Err(Error::MaybeSingular)
    );
    let nothing = LinearSystem::new(IntervalMatrix::identity(0), vec![])
        .unwrap()
        .preconditioned();
    assert!(
        METHODS
            .iter()
            .all(|&method| nothing.enclose(method) == Ok(vec![]))
    );
}
