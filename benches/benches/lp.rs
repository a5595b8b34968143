//! One polytope hull, with each LP back end.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use boxwood_interval::Interval;
use boxwood_relax::{GoodLp, LpSolver, Polytope, SafeLp};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, criterion_group, criterion_main};
use fastrand::Rng;

const UNIT: Interval = Interval::new(-1.0, 1.0);

/// What the affine relaxation makes of `n` dense equations: thin rows that share noise symbols. The
/// noise is such that some bounds move and some do not, which is when a hull costs most.
fn dense(rng: &mut Rng, n: usize, symbols: usize) -> Polytope {
    let mut polytope = Polytope::new(&vec![UNIT; n]);
    for _ in 0..symbols {
        polytope.add_column(UNIT);
    }
    let noise = 0.5 / symbols.max(1) as f64;
    let slack = if symbols == 0 { 0.25 } else { 0.01 };
    let point: Vec<f64> = (0..n).map(|_| rng.f64() - 0.5).collect();
    for _ in 0..n {
        let size = |j| if j < n { 1.0 } else { noise };
        let row: Vec<f64> = (0..n + symbols)
            .map(|j| size(j) * (2.0 * rng.f64() - 1.0))
            .collect();
        let value = row.iter().zip(&point).map(|(a, x)| a * x).sum();
        polytope.add_row(
            row.into_iter().enumerate(),
            Interval::from_mid_rad(value, slack),
        );
    }
    polytope
}

/// A discretised boundary value problem: second differences that are nearly 0.
fn tridiagonal(n: usize) -> Polytope {
    let mut polytope = Polytope::new(&vec![UNIT; n]);
    let slack = 16.0 / (n * n) as f64;
    for i in 0..n {
        let terms = [(i.wrapping_sub(1), 1.0), (i, -2.0), (i + 1, 1.0)];
        polytope.add_row(
            terms.into_iter().filter(|&(j, _)| j < n),
            Interval::new(-slack, 0.0),
        );
    }
    polytope
}

fn measure(
    group: &mut BenchmarkGroup<WallTime>,
    name: &str,
    mut lp: SafeLp<impl LpSolver>,
    n: usize,
    polytopes: &[Polytope],
) {
    // Taking turns keeps the branch predictor from learning one sequence of pivots.
    let mut polytopes = polytopes.iter().cycle();
    let mut domain = vec![UNIT; n];
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            domain.fill(UNIT);
            black_box(
                polytopes
                    .next()
                    .map(|polytope| lp.hull(polytope, &mut domain)),
            )
        });
    });
}

fn hull(criterion: &mut Criterion) {
    let mut rng = Rng::with_seed(1);
    for (n, symbols) in [(8, 0), (20, 0), (10, 55)] {
        let polytopes: Vec<_> = (0..64).map(|_| dense(&mut rng, n, symbols)).collect();
        let mut group = criterion.benchmark_group(format!("hull/{n}_variables_{symbols}_symbols"));
        measure(&mut group, "default", SafeLp::new(), n, &polytopes);
        let exact = SafeLp::new().tolerance(0.0);
        measure(&mut group, "dual_simplex_exact", exact, n, &polytopes);
        let exact = SafeLp::using(GoodLp::new()).tolerance(0.0);
        measure(&mut group, "good_lp_exact", exact, n, &polytopes);
    }
    for n in [300, 1000] {
        let mut group = criterion.benchmark_group(format!("hull/{n}_tridiagonal"));
        measure(
            group.sample_size(10),
            "default",
            SafeLp::new(),
            n,
            &[tridiagonal(n)],
        );
    }
}

criterion_group!(benches, hull);
criterion_main!(benches);
