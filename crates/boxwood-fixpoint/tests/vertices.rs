//! The oracle for linear systems: every vertex system, solved exactly by Cramer's rule.

use boxwood_fixpoint::{IntervalMatrix, LinearSystem};
use boxwood_interval::Interval;
use fastrand::Rng;

/// A system with integer bounds.
#[derive(Debug)]
pub(crate) struct Exact {
    pub(crate) n: usize,
    /// Row after row.
    pub(crate) a: Vec<[i64; 2]>,
    pub(crate) b: Vec<[i64; 2]>,
}

/// A rational number with a positive denominator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ratio(f64, f64);

impl Ratio {
    /// Exact, since a fused multiply-add rounds once and so keeps the sign.
    pub(crate) fn is_in(self, x: Interval) -> bool {
        x.lo().mul_add(self.1, -self.0) <= 0.0 && x.hi().mul_add(self.1, -self.0) >= 0.0
    }

    pub(crate) fn approx(self) -> f64 {
        self.0 / self.1
    }
}

pub(crate) fn around(rng: &mut Rng, mid: i64, rad: i64) -> [i64; 2] {
    let rad = rng.i64(0..=rad);
    [mid - rad, mid + rad]
}

fn interval([lo, hi]: [i64; 2]) -> Interval {
    Interval::new(lo as f64, hi as f64)
}

fn corners(sides: &[[i64; 2]]) -> impl Iterator<Item = Vec<i64>> {
    (0..1usize << sides.len()).map(|bits| {
        sides
            .iter()
            .enumerate()
            .map(|(k, side)| side[bits >> k & 1])
            .collect()
    })
}

fn determinant(n: usize, at: impl Fn(usize, usize) -> i64) -> i64 {
    let minor = |i, j, k| at(i, j) * at(i + 1, k) - at(i, k) * at(i + 1, j);
    match n {
        1 => at(0, 0),
        2 => minor(0, 0, 1),
        _ => at(0, 0) * minor(1, 1, 2) - at(0, 1) * minor(1, 0, 2) + at(0, 2) * minor(1, 0, 1),
    }
}

impl Exact {
    /// Of size 1 to 3, with `entry(rng, on_diagonal)` in the matrix.
    pub(crate) fn new(rng: &mut Rng, entry: impl Fn(&mut Rng, bool) -> [i64; 2]) -> Self {
        let n = [1, 2, 2, 2, 3][rng.usize(..5)];
        let a = (0..n * n).map(|at| entry(rng, at / n == at % n)).collect();
        let b = (0..n)
            .map(|_| (rng.i64(-9..=9), rng.i64(0..=6)))
            .map(|(m, r)| [m - r, m + r]);
        Self {
            n,
            a,
            b: b.collect(),
        }
    }

    /// Regular or not, dominant or not.
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let boost = rng.i64(0..=20);
        Self::new(rng, |rng, diagonal| {
            let mid = rng.i64(-8..=8) + if diagonal { boost } else { 0 };
            around(rng, mid, 2)
        })
    }

    pub(crate) fn matrix(&self) -> IntervalMatrix {
        IntervalMatrix::from_fn(self.n, self.n, |i, j| interval(self.a[i * self.n + j])).unwrap()
    }

    pub(crate) fn system(&self) -> LinearSystem {
        LinearSystem::new(
            self.matrix(),
            self.b.iter().copied().map(interval).collect(),
        )
        .unwrap()
    }

    /// The determinant is linear in each entry, so its extremes are at vertices.
    pub(crate) fn is_regular(&self) -> bool {
        let signs: Vec<_> = corners(&self.a)
            .map(|a| determinant(self.n, |i, j| a[i * self.n + j]).signum())
            .collect();
        signs[0] != 0 && signs.iter().all(|&sign| sign == signs[0])
    }

    /// The solutions of the nonsingular vertex systems. They span the hull if `A` is regular.
    pub(crate) fn solutions(&self) -> Vec<Vec<Ratio>> {
        let n = self.n;
        let mut solutions = Vec::new();
        for a in corners(&self.a) {
            let det = determinant(n, |i, j| a[i * n + j]);
            for b in corners(&self.b).filter(|_| det != 0) {
                let cramer = |k| determinant(n, |i, j| if j == k { b[i] } else { a[i * n + j] });
                let ratio = |k| Ratio((cramer(k) * det.signum()) as f64, det.abs() as f64);
                solutions.push((0..n).map(ratio).collect());
            }
        }
        solutions
    }

    /// Asserts that `x` is the hull, up to rounding.
    pub(crate) fn assert_hull(&self, x: &[Interval]) {
        let solutions = self.solutions();
        for (k, side) in x.iter().enumerate() {
            let points = solutions.iter().map(|s| Interval::point(s[k].approx()));
            let hull = points.fold(Interval::EMPTY, Interval::hull);
            assert!(
                solutions.iter().all(|s| s[k].is_in(*side)),
                "{self:?}: {x:?}"
            );
            assert!(
                side.is_subset_of(hull.inflate(1e-9)),
                "{self:?}: {side} is not {hull}"
            );
        }
    }
}

pub(crate) fn holds(x: &[Interval], point: &[Ratio]) -> bool {
    point.iter().zip(x).all(|(p, &side)| p.is_in(side))
}
