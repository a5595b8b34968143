//! The interval kernel, over a thousand operands of mixed signs.
//!
//! To time inari beside it:
//! `RUSTFLAGS=-Ctarget-cpu=haswell cargo bench -p boxwood-benches --bench kernel --features inari`.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

#[cfg(feature = "inari")]
use boxwood_interval::inari;
use boxwood_interval::{Interval, Scale, reverse};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};

const COUNT: usize = 1000;

/// Times `operation` on triples of intervals of type `T`.
fn time<T: Copy + From<Interval>>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    name: &str,
    operation: impl Fn([T; 3]) -> T,
) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut draw = |()| {
        T::from(Interval::from_mid_rad(
            8.0 * rng.f64() - 4.0,
            0.5 * rng.f64(),
        ))
    };
    let operands: Vec<[T; 3]> = (0..COUNT).map(|_| [(); 3].map(&mut draw)).collect();
    group.throughput(Throughput::Elements(COUNT as u64));
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            for &triple in black_box(&operands) {
                black_box(operation(triple));
            }
        });
    });
}

/// Times one expression in both arithmetics.
macro_rules! compare {
    ($criterion:expr, $name:literal, $operation:expr) => {{
        let mut group = $criterion.benchmark_group($name);
        time::<Interval>(&mut group, "boxwood", $operation);
        #[cfg(feature = "inari")]
        time::<inari::Interval>(&mut group, "inari", $operation);
    }};
}

fn forward(criterion: &mut Criterion) {
    compare!(criterion, "multiply-add", |[a, b, c]| a * b + c);
    compare!(criterion, "divide", |[a, b, _]| a / b);
    compare!(criterion, "cube", |[a, ..]| a.powi(3));
    compare!(criterion, "exp", |[a, ..]| a.exp());
    compare!(criterion, "sin", |[a, ..]| a.sin());
}

fn propagation(criterion: &mut Criterion) {
    let scale = black_box(Scale::new(Interval::PI).expect("π is bounded and nonzero"));
    let group = &mut criterion.benchmark_group("propagation");
    time::<Interval>(group, "scale-add", |[a, b, _]| scale.apply(a) + b);
    time(group, "reverse-mul", |[c, b, x]| reverse::mul(c, b, x));
    time(group, "reverse-sqr", |[c, x, _]| reverse::sqr(c, x));
    time(group, "reverse-cube", |[c, x, _]| reverse::powi(c, x, 3));
    time(group, "reverse-fifth-power", |[c, x, _]| {
        reverse::powi(c, x, 5)
    });
    time(group, "reverse-sin", |[c, x, _]| reverse::sin(0.25 * c, x));
}

criterion_group!(benches, forward, propagation);
criterion_main!(benches);
