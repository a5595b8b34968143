//! The cost of one call of each propagator, and the check that it allocates nothing.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::alloc::System;
use std::hint::black_box;

use boxwood_contract::{Cid, Contractor, Fbpd, Hc4, Shave};
use boxwood_interval::Interval;
use boxwood_relax::EnvelopeHull;
use criterion::{Criterion, criterion_group, criterion_main};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Boxes like those of a search: each side a random quarter of the domain's.
fn boxes(domain: &[Interval]) -> Vec<Vec<Interval>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut quarter = |side: &Interval| {
        let lo = side.lo() + 0.75 * side.width() * rng.f64();
        Interval::new(lo, lo + 0.25 * side.width())
    };
    (0..256)
        .map(|_| domain.iter().map(&mut quarter).collect())
        .chain([domain.to_vec()])
        .collect()
}

fn propagation(criterion: &mut Criterion) {
    for name in ["roots/eco8", "roots/gs5_0", "hard/trigonometric10"] {
        let path = format!("{}/../models/{name}.mbx", env!("CARGO_MANIFEST_DIR"));
        let model = boxwood_lang::open(path).expect("the model loads");
        let problem = model.problem();
        let (boxes, mut scratch) = (boxes(&problem.domain()), problem.domain());
        let contractors = [
            ("hc4", Hc4::new(problem).boxed()),
            ("fbpd", Fbpd::new(problem).boxed()),
            ("acid", Shave::adaptive(problem).boxed()),
            ("cid", Cid::new(problem).boxed()),
            ("envelope", EnvelopeHull::new(problem).boxed()),
        ];
        for (method, mut contractor) in contractors {
            let mut contract = |domain: &Vec<Interval>| {
                scratch.copy_from_slice(domain);
                black_box(contractor.contract(&mut scratch).is_ok());
            };
            boxes.iter().for_each(&mut contract);
            let region = Region::new(ALLOCATOR);
            boxes.iter().for_each(&mut contract);
            let change = region.change();
            assert_eq!(
                change.allocations + change.reallocations,
                0,
                "{method} allocates on {name}"
            );

            let mut next = boxes.iter().cycle();
            criterion.bench_function(&format!("{method}/{name}"), |b| {
                b.iter(|| next.next().map(&mut contract))
            });
        }
    }
}

criterion_group!(benches, propagation);
criterion_main!(benches);
