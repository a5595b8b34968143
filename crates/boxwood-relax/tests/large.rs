//! Programs large and sparse enough for the factored basis and the interior-point method.

use boxwood_contract::{Infeasible, Progress};
use boxwood_dag::VarId;
use boxwood_interval::Interval;
use boxwood_relax::{InteriorPoint, Polytope, SafeLp};
use fastrand::Rng;

use crate::polytopes::Planted;
use crate::safe_lp::{assert_close, hull};

const UNIT: Interval = Interval::new(-1.0, 1.0);

/// Rows of three neighbouring columns each, around a planted point.
fn banded(rng: &mut Rng, columns: usize, rows: usize) -> Planted {
    let point: Vec<f64> = (0..columns).map(|_| 2.0 * rng.f64() - 1.0).collect();
    let domain = vec![UNIT; columns];
    let mut polytope = Polytope::new(&domain);
    let mut last_row = (Vec::new(), UNIT);
    for i in 0..rows {
        let first = i * (columns - 2) / rows;
        let terms: Vec<_> = (first..first + 3).map(|j| (j, rng.f64() - 0.5)).collect();
        let value: Interval = terms
            .iter()
            .map(|&(j, a)| Interval::point(a) * point[j])
            .sum();
        last_row = (terms, value.inflate(0.1 * rng.f64()));
        polytope.add_row(last_row.0.iter().copied(), last_row.1);
    }
    Planted {
        domain,
        polytope,
        point,
        last_row,
    }
}

#[test]
fn factors_and_tableau_find_the_same_hull() {
    let mut rng = Rng::with_seed(1);
    let mut lp = SafeLp::new().tolerance(0.0);
    for (columns, rows) in [(300, 300), (320, 260), (280, 330)] {
        let mut case = banded(&mut rng, columns, rows);
        let sparse = hull(&mut lp, &case);
        assert!(sparse.iter().filter(|x| x.width() < 1.0).count() > 20);
        hull(&mut SafeLp::new(), &case);

        // Terms that cancel change nothing but the density, and so the choice of basis.
        let (terms, range) = case.last_row.clone();
        let padding = (0..2000).map(|k| (0, if k % 2 == 0 { 1e-30 } else { -1e-30 }));
        case.polytope
            .add_row(terms.into_iter().chain(padding), range);
        assert_close(&hull(&mut lp, &case), &sparse, &case.domain, 1e-6);
    }
}

#[test]
fn factors_refute_contradictory_rows() {
    let Planted {
        mut polytope,
        last_row: (terms, range),
        ..
    } = banded(&mut Rng::with_seed(2), 400, 400);
    polytope.add_row(terms, Interval::new(f64::NEG_INFINITY, range.lo() - 1e-3));
    assert_eq!(SafeLp::new().refute(&polytope), Err(Infeasible));
}

/// Second differences of -2 make the parabola `i·(n + 1 − i)`.
fn parabola(n: usize) -> (Vec<Interval>, Polytope) {
    let domain = vec![Interval::new(0.0, (n * n) as f64); n];
    let mut polytope = Polytope::new(&domain);
    for i in 0..n {
        let terms = [(i.wrapping_sub(1), 1.0), (i, -2.0), (i + 1, 1.0)];
        polytope.add_row(
            terms.into_iter().filter(|&(j, _)| j < n),
            Interval::point(-2.0),
        );
    }
    (domain, polytope)
}

#[test]
fn a_banded_hull_takes_quadratic_work() {
    let [small, large] = [300, 900].map(|n| {
        let (mut domain, polytope) = parabola(n);
        let mut lp = SafeLp::new();
        lp.hull(&polytope, &mut domain).unwrap();
        for (i, x) in domain.iter().enumerate() {
            assert!(
                x.contains(((i + 1) * (n - i)) as f64) && x.width() < 1.0,
                "{i}: {x:?}"
            );
        }
        lp.work()
    });
    assert!(large < 10 * small, "{large} against {small}");
}

#[test]
fn a_program_too_large_for_memory_is_left_alone() {
    // Seventy terms a row are too many for factors, and the tableau would take 72 MB.
    let (n, mut rng) = (3000, Rng::with_seed(3));
    let mut domain = vec![UNIT; n];
    let mut polytope = Polytope::new(&domain);
    polytope.add_row([(0, 1.0)], Interval::ZERO);
    for _ in 0..n {
        polytope.add_row((0..70).map(|_| (rng.usize(..n), 1.0)), Interval::ZERO);
    }
    let mut lp = SafeLp::new();
    assert_eq!(lp.hull(&polytope, &mut domain), Ok(Progress::Unchanged));
}

#[test]
fn the_interior_point_method_agrees_with_the_simplex_method() {
    let mut rng = Rng::with_seed(4);
    for (columns, rows) in [(3, 2), (20, 30), (60, 50), (100, 100)] {
        let case = banded(&mut rng, columns, rows);
        let exact = hull(&mut SafeLp::new().tolerance(0.0), &case);
        let found = hull(
            &mut SafeLp::using(InteriorPoint::new()).tolerance(1e-6),
            &case,
        );
        assert_close(&found, &exact, &case.domain, 1e-4);
    }
}

#[test]
fn the_interior_point_method_bounds_one_variable_in_linear_work() {
    let [small, large] = [100, 1000].map(|n| {
        let (mut domain, polytope) = parabola(n);
        let (mut lp, whole) = (SafeLp::using(InteriorPoint::new()), domain[0]);
        lp.bound(&polytope, &[VarId::new(n / 2)], &mut domain)
            .unwrap();
        let middle = domain[n / 2];
        assert!(
            middle.contains(((n / 2 + 1) * (n / 2)) as f64)
                && middle.width() < 0.02 * whole.width()
        );
        assert!(whole.is_subset_of(domain[0]));
        lp.work()
    });
    assert!(large < 20 * small, "{large} against {small}");
}
