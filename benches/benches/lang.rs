//! Loading models: the cost of a trivial one, and whether large ones take linear time.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

fn load(text: &str) -> boxwood_lang::Model {
    boxwood_lang::parse(black_box(text)).expect("the model is valid")
}

fn loading(c: &mut Criterion) {
    c.bench_function("lang/trivial", |b| {
        b.iter(|| load("Variables x in [0, 2]; Constraints x^2 = 2; end"))
    });
    let mut group = c.benchmark_group("lang");
    group.sample_size(10);
    for terms in [1_000, 10_000, 100_000] {
        let written: Vec<_> = (0..terms)
            .map(|i| format!("{i}.1*x({})^2", i % 100 + 1))
            .collect();
        let written = format!(
            "Variables x[100]; Constraints {} = 1; end",
            written.join(" + ")
        );
        let looped =
            format!("Variables x[{terms}]; Constraints for i=2:{terms}; x(i)*x(i-1) = i; end end");
        group.throughput(Throughput::Elements(terms));
        group.bench_function(BenchmarkId::new("sum", terms), |b| {
            b.iter(|| load(&written))
        });
        group.bench_function(BenchmarkId::new("loop", terms), |b| {
            b.iter(|| load(&looped))
        });
    }
    group.finish();
}

criterion_group!(benches, loading);
criterion_main!(benches);
