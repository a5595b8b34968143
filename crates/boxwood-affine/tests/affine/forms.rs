//! A form must hold the true value at each point, not merely somewhere in its range.

use boxwood_affine::kind::{Kind, Kolev, Messine, Revised, Standard};
use boxwood_affine::{Form, Inclusion, Product};
use boxwood_interval::{Binary, Interval, Unary, tight};
use fastrand::Rng;

use crate::sample;

const RULES: [Product; 4] = [
    Product::Trivial,
    Product::Kolev,
    Product::Diagonal,
    Product::Miyajima,
];
const BINARY: [Binary; 6] = [
    Binary::Div,
    Binary::Pow,
    Binary::PowSigned,
    Binary::Min,
    Binary::Max,
    Binary::Atan2,
];

/// Applies one random operation to earlier values. The same seed picks the same operation in any
/// representation.
fn step<T: Inclusion>(seed: u64, values: &[T], multiply: impl Fn(&T, &T, Product) -> T) -> T {
    let rng = &mut Rng::with_seed(seed);
    let [a, b, c] = [(); 3].map(|()| &values[rng.usize(..values.len())]);
    match rng.u8(..10) {
        0..3 => {
            let [k, p, q, r] = [(); 4].map(|()| Interval::point(rng.f64() * 4.0 - 2.0));
            T::linear(k, [(p, a), (q, b), (r, c)])
        }
        3..6 => multiply(a, b, RULES[rng.usize(..4)]),
        6 => a.power(rng.i32(-3..6)),
        7 => a.binary(BINARY[rng.usize(..6)], b),
        _ => a.unary(Unary::ALL[rng.usize(..Unary::ALL.len())]),
    }
}

fn random_programs<K: Kind>() {
    let mut rng = Rng::with_seed(3);
    let mut informative = 0;
    for _ in 0..2500 {
        let domain = [(); 3].map(|()| sample::interval(&mut rng));
        let seeds = [(); 8].map(|()| rng.u64(..));
        let mut forms: Vec<Form<K>> = (0..3).map(|i| Form::variable(i, domain[i])).collect();
        for seed in seeds {
            forms.push(step(seed, &forms, Form::product_by));
        }
        for _ in 0..6 {
            let point = domain.map(|x| Interval::point(sample::point(&mut rng, x)));
            let mut values = point.to_vec();
            for seed in seeds {
                let value = step(seed, &values, |a, b, _| *a * *b);
                let form = &forms[values.len()];
                // A wide value may come from a point just outside some function's domain.
                if value.is_empty() || value.width() > 1e-6 * value.mag() || !value.is_bounded() {
                    break;
                }
                let claimed = form.range_within(&domain, &point);
                assert!(
                    claimed.intersects(value),
                    "{value:?} at {point:?} in {domain:?}: {form:?}"
                );
                informative += usize::from(claimed.width() < 0.5 * form.range().width());
                values.push(value);
            }
        }
    }
    assert!(informative > 15_000, "{informative}");
}

#[test]
fn forms_hold_the_value_at_every_point() {
    random_programs::<Standard>();
    random_programs::<Revised>();
    random_programs::<Kolev>();
    random_programs::<Messine>();
}

/// At a corner a product's bound is attained, so a lost rounding error shows. The oracle is integer
/// arithmetic on a product of up to 120 bits.
fn exact_corners<K: Kind>() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..3000 {
        let [x0, x1, x2, y0, y1, y2] = [(); 6].map(|()| rng.i64(-1 << 52..1 << 52) >> rng.u8(..53));
        let [a, b] = [0, 1].map(|i| Form::<K>::variable(i, Interval::new(-1.0, 1.0)));
        let form = |k: i64, p: i64, q: i64| {
            Form::linear(
                (k as f64).into(),
                [((p as f64).into(), &a), ((q as f64).into(), &b)],
            )
        };
        let product = form(x0, x1, x2).product_by(&form(y0, y1, y2), RULES[rng.usize(..4)]);
        for (s, t) in [(1, 1), (1, -1), (-1, 1), (-1, -1), (0, 0)] {
            let exact = i128::from(x0 + s * x1 + t * x2) * i128::from(y0 + s * y1 + t * y2);
            // Take the large parts off in integers; only their fractions meet rounding.
            let parts = [
                product.centre(),
                product.coefficient(0) * s as f64,
                product.coefficient(1) * t as f64,
            ];
            let rest = exact - parts.iter().map(|&p| p as i128).sum::<i128>();
            let errors = product
                .terms()
                .iter()
                .filter(|term| term.symbol().variable().is_none());
            let allowed = errors
                .map(|term| Interval::new(-1.0, 1.0) * term.coefficient())
                .chain(parts.map(|p| Interval::point(p.fract())))
                .fold(product.error(), tight::add);
            assert!(
                (allowed.lo().ceil() as i128..=allowed.hi().floor() as i128).contains(&rest),
                "{product:?}"
            );
        }
    }
}

#[test]
fn products_account_for_rounding() {
    exact_corners::<Standard>();
    exact_corners::<Revised>();
    exact_corners::<Kolev>();
    exact_corners::<Messine>();
}
