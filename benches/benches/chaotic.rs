//! Monfroy's comparison of his strategies S1 to S7, in a plain bisection search.
//!
//! Besides the times, this prints the work done, which does not depend on the machine.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use boxwood_contract::{Chaotic, Contractor, Monfroy};
use boxwood_dag::Problem;
use boxwood_interval::Interval;
use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};

/// Each model, with its number of solutions.
const MODELS: [(&str, usize); 6] = [
    ("i1", 1),
    ("i2", 1),
    ("i3", 1),
    ("i4", 1024),
    ("broyden3", 1),
    ("broyden10", 1),
];

/// Contracts and halves until no side is wider than 10⁻⁶, and counts the boxes left.
///
/// There is no proof step, which would hide the differences between the contractors.
fn search(problem: &Problem, contractor: &mut impl Contractor) -> usize {
    let (mut open, mut small) = (vec![problem.domain()], 0);
    while let Some(mut domain) = open.pop() {
        if contractor.contract(&mut domain).is_err() {
            continue;
        }
        let widest = (0..domain.len())
            .filter(|&var| domain[var].width() > 1e-6)
            .max_by(|&a, &b| domain[a].width().total_cmp(&domain[b].width()));
        let Some(var) = widest else {
            small += 1;
            continue;
        };
        let (side, mut upper) = (domain[var], domain.clone());
        domain[var] = Interval::new(side.lo(), side.mid());
        upper[var] = Interval::new(side.mid(), side.hi());
        open.extend([upper, domain]);
    }
    small
}

#[expect(clippy::print_stdout, reason = "the work is part of the report")]
fn strategies(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("chaotic");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, solutions) in MODELS {
        let path = format!("{}/../models/roots/{name}.mbx", env!("CARGO_MANIFEST_DIR"));
        let model = boxwood_lang::open(path).expect("the model is in the repository");
        let problem = model.problem();
        for &strategy in Monfroy::ALL {
            let mut contractor = Chaotic::monfroy(problem, strategy);
            assert_eq!(search(problem, &mut contractor), solutions, "{name}");
            println!("work of {strategy:?} on {name}: {}", contractor.work());
            group.bench_function(BenchmarkId::new(name, format!("{strategy:?}")), |bencher| {
                bencher.iter(|| search(black_box(problem), &mut contractor));
            });
        }
    }
    group.finish();
}

criterion_group!(benches, strategies);
criterion_main!(benches);
