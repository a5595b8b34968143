//! How clustering scales: ten times the boxes should cost at most fifteen times as much.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use boxwood_cluster::{Clustering, merge_aligned};
use boxwood_interval::Interval;
use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};

type Square = [Interval; 2];

/// The first `count` boxes, breadth first, that bisection leaves on sin x · sin y ≥ ½ in [0, 12]²:
/// eight pieces, each of large inner boxes in a rim of small ones. They come sorted, as from a solver.
fn paving(count: usize) -> Vec<Square> {
    let mut inner = Vec::new();
    let mut open = std::collections::VecDeque::from([[Interval::new(0.0, 12.0); 2]]);
    while inner.len() + open.len() < count {
        let Some(parent) = open.pop_front() else {
            break;
        };
        let axis = usize::from(parent[1].width() > parent[0].width());
        let side = parent[axis];
        for half in [
            Interval::new(side.lo(), side.mid()),
            Interval::new(side.mid(), side.hi()),
        ] {
            let mut child = parent;
            child[axis] = half;
            match child[0].sin() * child[1].sin() {
                value if value.lo() >= 0.5 => inner.push(child),
                value if value.hi() >= 0.5 => open.push_back(child),
                _ => {}
            }
        }
    }
    inner.extend(open);
    inner.sort_by(|a, b| {
        a[0].lo()
            .total_cmp(&b[0].lo())
            .then(a[1].lo().total_cmp(&b[1].lo()))
    });
    inner
}

fn scaling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cluster");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for count in [100_000, 1_000_000] {
        let boxes = paving(count);
        group.throughput(Throughput::Elements(count as u64));
        for clustering in Clustering::ALL {
            group.bench_function(BenchmarkId::new(clustering.name(), count), |bencher| {
                bencher.iter(|| clustering.cluster(black_box(&boxes)));
            });
        }
        group.bench_function(BenchmarkId::new("merge_aligned", count), |bencher| {
            bencher.iter(|| merge_aligned(black_box(&boxes)));
        });
    }
    group.finish();
}

criterion_group!(benches, scaling);
criterion_main!(benches);
