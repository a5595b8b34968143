//! Derivative enclosures against difference quotients.

use boxwood_interval::{Binary, Interval, Regularity, Unary};
use fastrand::Rng;

use crate::sample::{interval, member};
use crate::special::is_special;

fn derivative(function: Unary, x: Interval) -> Interval {
    function.derivative(x, function.eval(x))
}

fn second_derivative(function: Unary, x: Interval) -> Interval {
    function.second_derivative(x, function.eval(x))
}

#[test]
fn derivatives_hold_every_slope() {
    let mut rng = Rng::with_seed(1);
    for round in 0..5000 {
        let (x, y) = (interval(&mut rng), interval(&mut rng));
        let [p, q, r, s] = [x, x, y, y].map(|side| Interval::point(member(&mut rng, side)));
        for &f in Unary::ALL {
            if is_special(f) && round % 5 != 0 {
                continue;
            }
            let rise = f.eval(p) - f.eval(q);
            assert!(!derivative(f, x).is_empty() && !second_derivative(f, x).is_empty());
            if !rise.is_empty() {
                assert!(
                    rise.intersects(derivative(f, x) * (p - q)),
                    "{f:?} {x:?} {p:?} {q:?}"
                );
                let bend = derivative(f, p) - derivative(f, q);
                assert!(
                    bend.intersects(second_derivative(f, x) * (p - q)),
                    "{f:?} {x:?} {p:?} {q:?}"
                );
            }
        }
        for &f in Binary::ALL {
            let (rise, (by_x, by_y)) =
                (f.eval(p, r) - f.eval(q, s), f.partials(x, y, f.eval(x, y)));
            let change = by_x * (p - q) + by_y * (r - s);
            assert!(
                rise.is_empty() || rise.intersects(change),
                "{f:?} {x:?} {y:?}"
            );
        }
    }
}

#[test]
fn derivatives_at_a_point_are_sharp() {
    let h = 1e-6;
    let near = |enclosure: Interval, rise: f64| {
        (enclosure - rise / (2.0 * h)).mag() < 1e-6f64.max(1e-8 * enclosure.mig())
    };
    for a in [-1.7, -0.4, 0.3, 1.2] {
        for f in Unary::ALL
            .iter()
            .copied()
            .filter(|f| f.regularity(a.into()) == Regularity::Smooth)
        {
            let slope = |x: f64| derivative(f, x.into());
            assert!(
                near(slope(a), f.approx(a + h) - f.approx(a - h)),
                "{f:?} {a}"
            );
            let bend = slope(a + h).mid() - slope(a - h).mid();
            assert!(near(second_derivative(f, a.into()), bend), "{f:?} {a}");
        }
        let (x, b) = (Interval::point(a), 0.6);
        for f in Binary::ALL
            .iter()
            .copied()
            .filter(|f| f.regularity(x, b.into()) == Regularity::Smooth)
        {
            let (by_a, by_b) = f.partials(x, b.into(), f.eval(x, b.into()));
            assert!(
                near(by_a, f.approx(a + h, b) - f.approx(a - h, b)),
                "{f:?} {a}"
            );
            assert!(
                near(by_b, f.approx(a, b + h) - f.approx(a, b - h)),
                "{f:?} {a}"
            );
        }
    }
}
