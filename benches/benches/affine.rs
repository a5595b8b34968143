//! Chebyshev linearisation, and products of each kind of affine form.
#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::hint::black_box;

use boxwood_affine::kind::{Kind, Kolev, Messine, Revised, Standard};
use boxwood_affine::{Form, Inclusion, Product, chebyshev};
use boxwood_interval::{Interval, Unary};
use criterion::{Criterion, criterion_group, criterion_main};

fn linearisation(c: &mut Criterion) {
    let mut group = c.benchmark_group("chebyshev");
    let x = Interval::new(0.3, 0.8);
    for f in [Unary::Sqrt, Unary::Recip, Unary::Exp, Unary::Ln, Unary::Sin] {
        group.bench_function(f.name(), |b| b.iter(|| chebyshev::unary(f, black_box(x))));
    }
    for n in [2, 3, 6] {
        group.bench_function(format!("power {n}"), |b| {
            b.iter(|| chebyshev::powi(black_box(x), n))
        });
    }
}

/// A form in which each of `n` variables occurs.
fn dense<K: Kind>(n: usize, rng: &mut fastrand::Rng) -> Form<K> {
    let variables: Vec<_> = (0..n)
        .map(|i| Form::variable(i, Interval::new(1.0, 2.0)))
        .collect();
    Form::linear(
        Interval::ONE,
        variables
            .iter()
            .map(|x| (Interval::point(rng.f64() - 0.5), x)),
    )
}

fn product<K: Kind>(c: &mut Criterion, name: &str, rule: Product) {
    let mut rng = fastrand::Rng::with_seed(1);
    for n in [4, 32] {
        let (x, y) = (dense::<K>(n, &mut rng), dense::<K>(n, &mut rng));
        c.bench_function(&format!("product/{name}/{rule:?}/{n}"), |b| {
            b.iter(|| black_box(&x).product_by(&y, rule));
        });
    }
}

fn products(c: &mut Criterion) {
    product::<Standard>(c, "standard", Product::Trivial);
    product::<Revised>(c, "revised", Product::Diagonal);
    product::<Revised>(c, "revised", Product::Miyajima);
    product::<Kolev>(c, "kolev", Product::Diagonal);
    product::<Messine>(c, "messine", Product::Diagonal);
}

criterion_group!(benches, linearisation, products);
criterion_main!(benches);
