//! A planted point survives every reverse operation, and little else does.

use boxwood_interval::{Binary, Interval, Unary, reverse, tight};
use fastrand::Rng;

use crate::sample::{excess, interval, member};
use crate::special::is_special;

/// `value`, sometimes with more around it.
fn target(rng: &mut Rng, value: Interval) -> Interval {
    if rng.bool() {
        value
    } else {
        value.hull(interval(rng))
    }
}

#[test]
fn a_planted_point_survives() {
    let mut rng = Rng::with_seed(1);
    for round in 0..10_000 {
        let (x, y, n) = (interval(&mut rng), interval(&mut rng), rng.i32(-12..=12));
        let (a, b) = (member(&mut rng, x), member(&mut rng, y));
        let survives = |narrowed: Interval| narrowed.contains(a) && narrowed.is_subset_of(x);
        let product = target(&mut rng, tight::mul(a.into(), b.into()));
        assert!(
            survives(reverse::mul(product, y, x)),
            "{x:?} {y:?} {a:e} {b:e}"
        );
        if a != 0.0 || n >= 0 {
            let power = target(&mut rng, tight::powi(a.into(), n));
            assert!(survives(reverse::powi(power, x, n)), "{x:?} {a:e} {n}");
        }
        for &function in Unary::ALL {
            if is_special(function) && round % 10 != 0 {
                continue;
            }
            let value = function.eval(a.into());
            let narrowed = function.reverse(target(&mut rng, value), x);
            assert!(
                value.is_empty() || survives(narrowed),
                "{function:?} {x:?} {a:e}"
            );
            assert!(
                function.reverse(Interval::EMPTY, x).is_empty(),
                "{function:?} {x:?}"
            );
        }
        for &function in Binary::ALL {
            let value = function.eval(a.into(), b.into());
            let (first, second) = function.reverse(target(&mut rng, value), x, y);
            let kept = survives(first) && second.contains(b) && second.is_subset_of(y);
            assert!(
                value.is_empty() || kept,
                "{function:?} {x:?} {y:?} {a:e} {b:e}"
            );
            assert!(
                function.reverse(Interval::EMPTY, x, y).0.is_empty(),
                "{function:?}"
            );
        }
    }
}

#[test]
fn a_reverse_recovers_the_argument() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let [a, b] =
            [(); 2].map(|()| Interval::point((0.2 + rng.f64()) * rng.choice([-1.0, 1.0]).unwrap()));
        for &function in Unary::ALL {
            let x = a.inflate(0.1);
            // A special function may turn near `a`, or have a pole there.
            let turns = function.derivative(x, function.eval(x)).contains(0.0);
            let steps = matches!(function, Unary::Sign | Unary::Floor | Unary::Ceil);
            let narrowed = function.reverse(function.eval(a), x);
            assert!(
                steps || (turns && is_special(function)) || narrowed.is_subset_of(a.inflate(1e-12)),
                "{function:?} {a:?}"
            );
        }
        for function in [Binary::Div, Binary::Pow, Binary::Atan2] {
            let value = function.eval(a, b);
            assert!(
                function
                    .reverse(value, a.inflate(0.1), b)
                    .0
                    .is_subset_of(a.inflate(1e-9))
            );
            assert!(
                function
                    .reverse(value, a, b.inflate(0.1))
                    .1
                    .is_subset_of(b.inflate(1e-9))
            );
        }
    }
}

#[test]
fn roots_are_tight_at_every_scale() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..2000 {
        let n = rng.i32(2..=40);
        let a = Interval::point((1.0 + rng.f64()) * 2f64.powi(rng.i32(-980..980) / n));
        let root = reverse::powi(tight::powi(a, n), Interval::NON_NEGATIVE, n);
        assert!(
            a.is_subset_of(root) && excess(root, a) <= 10,
            "{a:?} {n} {root:?}"
        );
    }
}

#[test]
fn open_ends_are_not_solutions() {
    let x = Interval::new(-1.0, 0.0);
    assert!(Unary::Sign.reverse(Interval::ONE, x).is_empty());
    assert!(Unary::Ln.reverse(Interval::ENTIRE, x).is_empty());
    assert!(
        Unary::Floor
            .reverse(Interval::ZERO, Interval::new(1.0, 2.0))
            .is_empty()
    );
    assert!(
        Unary::Ceil
            .reverse(Interval::new(0.2, 0.8), Interval::ENTIRE)
            .is_empty()
    );
    assert!(
        Unary::Atan
            .reverse(Interval::new(1.6, 2.0), Interval::ENTIRE)
            .is_empty()
    );
    assert!(
        Binary::Div
            .reverse(Interval::ENTIRE, x, Interval::ZERO)
            .0
            .is_empty()
    );
    assert!(reverse::sin(Interval::point(0.5), Interval::point(1e300)).is_empty());
}
