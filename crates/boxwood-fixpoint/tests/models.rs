//! Small problems for the tests.

use boxwood_dag::{Constraint, Expr, Problem, Var};
use boxwood_interval::Interval;
use fastrand::Rng;

pub(crate) fn i(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}

pub(crate) fn model<const N: usize, const M: usize>(
    domain: [Interval; N],
    constraints: impl FnOnce([Var; N]) -> [Constraint; M],
) -> Problem {
    let mut problem = Problem::new();
    let variables = std::array::from_fn(|j| problem.var(format!("x{j}"), domain[j]).unwrap());
    constraints(variables)
        .into_iter()
        .for_each(|constraint| problem.require(constraint));
    problem
}

/// `f(x) = 0` on `[lo, hi]`.
pub(crate) fn zero_of(lo: f64, hi: f64, f: impl FnOnce(Var) -> Expr) -> Problem {
    model([i(lo, hi)], |[x]| [f(x).equals(0.0)])
}

pub(crate) fn holds(x: &[Interval], point: &[f64]) -> bool {
    x.iter().zip(point).all(|(side, &p)| side.contains(p))
}

/// A coupled system in two variables, and all four of its zeros, which are doubles.
///
/// It is a regular mixture of `(u − a)(u − b)` and `(v − c)(v − d)`, with `u = x + y`, `v = x − y`.
pub(crate) fn four_zeros(rng: &mut Rng) -> (Problem, Vec<[f64; 2]>) {
    let mut pair = || {
        let first = f64::from(rng.i8(-8..=8)) / 4.0;
        [first, first + f64::from(rng.u8(1..=8)) / 4.0]
    };
    let (us, vs) = (pair(), pair());
    let mix = f64::from(rng.i8(-2..=2));
    let problem = model([Interval::ENTIRE; 2], |[x, y]| {
        let (f, g) = (
            (x + y - us[0]) * (x + y - us[1]),
            (x - y - vs[0]) * (x - y - vs[1]),
        );
        [(&f + mix * &g).equals(0.0), (&g - mix * &f).equals(0.0)]
    });
    (
        problem,
        us.iter()
            .flat_map(|u| vs.map(|v| [(u + v) / 2.0, (u - v) / 2.0]))
            .collect(),
    )
}

/// A box of random size near a point, which it may or may not hold.
pub(crate) fn near(rng: &mut Rng, point: &[f64]) -> Vec<Interval> {
    let scale = [1e-6, 0.02, 0.1, 0.3, 2.0][rng.usize(..5)];
    let side =
        |&p: &f64| Interval::from_mid_rad(p + scale * (rng.f64() - 0.5), scale * (0.1 + rng.f64()));
    point.iter().map(side).collect()
}
