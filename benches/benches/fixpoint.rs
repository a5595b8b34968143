//! The linear methods and the Newton-like operators, by size.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use boxwood_contract::Contractor;
use boxwood_dag::Problem;
use boxwood_fixpoint::{Expansion, IntervalMatrix, LinearMethod, LinearSystem, Newton, Operator};
use boxwood_interval::Interval;
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};

fn linear(criterion: &mut Criterion) {
    use LinearMethod::{GaussElimination, GaussSeidel, Hull, Krawczyk};
    let mut group = criterion.benchmark_group("linear");
    let mut rng = fastrand::Rng::with_seed(1);
    for n in [5, 50] {
        let a = IntervalMatrix::from_fn(n, n, |_, _| Interval::from_mid_rad(rng.f64() - 0.5, 1e-6));
        let system = LinearSystem::new(a.unwrap(), vec![Interval::ONE; n]).unwrap();
        group.bench_function(BenchmarkId::new("precondition", n), |b| {
            b.iter(|| system.preconditioned())
        });
        let system = system.preconditioned();
        for method in [Krawczyk, GaussSeidel, GaussElimination, Hull] {
            let id = BenchmarkId::new(format!("{method:?}"), n);
            group.bench_function(id, |b| b.iter(|| system.enclose(method).unwrap()));
        }
    }
}

/// Broyden's tridiagonal system, on a box around one of its roots.
fn broyden(n: usize) -> Problem {
    let mut problem = Problem::new();
    let x: Vec<_> = (0..n)
        .map(|i| problem.var(format!("x{i}"), -0.8..=-0.3).unwrap())
        .collect();
    for i in 0..n {
        let mut residual = 3.0 * x[i] - 2.0 * x[i].sqr() + 1.0;
        if i > 0 {
            residual = residual - x[i - 1];
        }
        if i + 1 < n {
            residual = residual - 2.0 * x[i + 1];
        }
        problem.require(residual.equals(0.0));
    }
    problem
}

fn newton(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("newton");
    for n in [5, 50] {
        let problem = broyden(n);
        let (start, mut x) = (problem.domain(), problem.domain());
        for operator in [
            Operator::Krawczyk,
            Operator::HansenSengupta,
            Operator::IntervalNewton,
        ] {
            for expansion in [Expansion::Jacobian, Expansion::Slopes] {
                let mut newton = Newton::new(&problem)
                    .operator(operator)
                    .expansion(expansion);
                group.bench_function(
                    BenchmarkId::new(format!("{operator:?}/{expansion:?}"), n),
                    |b| {
                        b.iter(|| {
                            x.copy_from_slice(&start);
                            newton.contract(black_box(&mut x)).unwrap()
                        });
                    },
                );
            }
        }
    }
}

criterion_group!(benches, linear, newton);
criterion_main!(benches);
