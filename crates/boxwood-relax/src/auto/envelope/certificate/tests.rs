use boxwood_interval::Interval;
use fastrand::Rng;
use fearless_simd::{Level, dispatch};
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::*;

fn exact(x: impl Into<f64>) -> BigRational {
    BigRational::from_float(x.into()).unwrap()
}

/// The columns are x, y, xy, 2x² − 1 and z.
fn structure() -> Structure {
    Structure {
        column_of: Vec::new(),
        products: vec![[0, 1, 2]],
        squares: vec![[0, 3]],
        singles: vec![4],
        degrees: vec![2, 1, 1, 1, 1],
    }
}

/// What the first lane's proposal proves, without rounding.
fn proved(rows: &Rows, proposal: &Splitting) -> BigRational {
    let mut left: Vec<BigRational> = proposal.objective.iter().map(|c| exact(c.0[0])).collect();
    let mut bound = BigRational::zero();
    for (i, y) in proposal.projection.multipliers.iter().enumerate() {
        let y = exact(y.0[0]);
        bound -= &y * exact(rows.centres[i]) + y.abs() * exact(rows.radii[i]);
        for &(column, a) in rows.matrix.row(i) {
            left[column] += &y * exact(a);
        }
    }
    let [a, b, w, e, t] = std::array::from_fn(|copy| {
        let column = [0, 1, 2, 0, 3][copy];
        let share = exact(proposal.reflections[copy].0[0]) * exact(proposal.pulls[copy]);
        left[column] -= &share;
        share
    });
    let corners = [[1, 1], [1, -1], [-1, 1], [-1, -1]];
    let corners = corners.map(|[x, y]| &a * exact(x) + &b * exact(y) + &w * exact(x * y));
    bound += corners.into_iter().min().unwrap();
    let vertex = (!t.is_zero()).then(|| (-&e / (&t * exact(4))).clamp(exact(-1), exact(1)));
    let places = [exact(-1), exact(1)].into_iter().chain(vertex);
    let values = places.map(|x| &e * &x + &t * (exact(2) * &x * &x - exact(1)));
    bound + values.min().unwrap() - left.iter().map(Signed::abs).sum::<BigRational>()
}

/// The computed bound is at most the exact one, and not far below it.
fn check(rows: &Rows, multipliers: &[f32], mut number: impl FnMut() -> f32) {
    let mut lanes = |_| Lanes([number(); LANES]);
    let mut proposal = Splitting::default();
    proposal.objective = (0..5).map(&mut lanes).collect();
    proposal.reflections = (0..6).map(&mut lanes).collect();
    proposal.pulls = (0..6).map(|copy| lanes(copy).0[0]).collect();
    proposal.point = vec![Lanes::default(); 5];
    proposal.projection.multipliers = multipliers.iter().map(|&y| Lanes([y; LANES])).collect();
    let (mut certifier, structure) = (Certifier::default(), structure());
    let bounds =
        dispatch!(Level::new(), simd => certifier.bounds(simd, &structure, rows, &proposal));
    assert_eq!(bounds, [bounds[0]; LANES]);
    let slack = proved(rows, &proposal) - exact(bounds[0]);
    assert!(!slack.is_negative() && slack < exact(1e-8));
}

#[test]
fn a_bound_is_below_the_exact_one() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut rows = Rows::default();
        while rows.len() < [1, 3, 10, 100][seed as usize % 4] {
            let terms: Vec<_> = (0..5).map(|column| (column, rng.f64() - 0.5)).collect();
            let target = Interval::from_mid_rad(0.1 * rng.f64(), 0.01 * rng.f64());
            rows.push(terms.into_iter(), target).unwrap();
        }
        let mut number = || (rng.f32() - 0.5) * 0.5f32.powi(rng.i32(0..30));
        let multipliers: Vec<f32> = (0..rows.len()).map(|_| number()).collect();
        check(&rows, &multipliers, number);
    }
}

/// After the first row, each adds just under half a unit in the last place, and is lost whole.
#[test]
fn the_margin_grows_with_the_rows() {
    let mut rows = Rows::default();
    let mut multipliers = vec![0.99 * 0.5f32.powi(53); 1000];
    multipliers[0] = 1.001;
    for _ in &multipliers {
        let term = std::iter::once((4, 1.0));
        rows.push(term, Interval::point(0.9999)).unwrap();
    }
    check(&rows, &multipliers, || 0.0);
}
