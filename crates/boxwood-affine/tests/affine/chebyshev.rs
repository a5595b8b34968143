use boxwood_affine::chebyshev::{self, Linearisation};
use boxwood_interval::{Interval, Unary};
use fastrand::Rng;

use crate::sample;

/// Runs `check` on every function, given its name, linearisation and interval extension.
fn for_each_function(
    mut check: impl FnMut(&str, &dyn Fn(Interval) -> Linearisation, &dyn Fn(Interval) -> Interval),
) {
    for &f in Unary::ALL.iter() {
        check(f.name(), &|x| chebyshev::unary(f, x), &|x| f.eval(x));
    }
    for n in (-5..=7).chain([40, 41, i32::MIN, i32::MAX]) {
        check(&format!("t^{n}"), &|x| chebyshev::powi(x, n), &|x| {
            x.powi(n)
        });
    }
    for p in [-2.5, -0.5, 0.1, 0.5, 1.5, 3.25].map(Interval::point) {
        check(&format!("t^{p}"), &|x| chebyshev::pow(x, p), &|x| x.pow(p));
    }
}

#[test]
fn bands_hold_the_function() {
    let mut rng = Rng::with_seed(1);
    for_each_function(|name, linearise, f| {
        assert!(linearise(Interval::EMPTY).offset.is_empty(), "{name}");
        for _ in 0..1500 {
            let x = sample::interval(&mut rng);
            let line = linearise(x);
            assert!(line.slope.is_finite() && (line.slope == 0.0 || line.offset.is_bounded()));
            for _ in 0..12 {
                let t = Interval::point(sample::point(&mut rng, x));
                let holds = f(t).is_empty() || f(t).intersects(t * line.slope + line.offset);
                assert!(holds, "{name} at {t:?} in {x:?}: {line:?}");
            }
        }
    });
}

#[test]
fn a_band_for_an_interval_exponent_holds_every_power() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5000 {
        let (x, p) = (sample::interval(&mut rng), sample::interval(&mut rng));
        let line = chebyshev::pow(x, p);
        for _ in 0..8 {
            let [t, q] = [x, p].map(|range| Interval::point(sample::point(&mut rng, range)));
            let holds = t.pow(q).is_empty() || t.pow(q).intersects(t * line.slope + line.offset);
            assert!(holds, "{t:?}^{q:?} in {x:?}^{p:?}: {line:?}");
        }
    }
}

#[test]
fn offsets_are_the_tightest_for_their_slope() {
    let domains = [
        (0.1, 0.9),
        (-0.8, 0.5),
        (-0.7, -0.2),
        (1.7, 4.5),
        (-11.5, -11.1),
    ];
    for_each_function(|name, linearise, f| {
        for (a, b) in domains {
            let line = linearise(Interval::new(a, b));
            if line.slope == 0.0 || ["floor", "ceil"].contains(&name) {
                continue;
            }
            let grid = (0..=2000).map(|i| Interval::point(a + (b - a) * f64::from(i) / 2000.0));
            let seen = grid.fold(Interval::EMPTY, |seen, t| seen.hull(f(t) - t * line.slope));
            // The grid misses the steep edge of a domain that ends inside the interval.
            let partial = f(a.into()).is_empty() || f(b.into()).is_empty();
            let bound = seen.width() * if partial { 1.2 } else { 1.001 } + 1e-12;
            assert!(
                line.offset.width() <= bound,
                "{name} on [{a}, {b}]: {line:?}, {seen:?}"
            );
        }
    });
}

#[test]
fn errors_are_of_second_order_even_across_inflections() {
    for &f in Unary::ALL.iter() {
        for centre in [0.0, 0.5, 1.5f64.sqrt(), std::f64::consts::PI] {
            if f.regularity(Interval::from_mid_rad(centre, 0.1))
                < boxwood_interval::Regularity::Smooth
            {
                continue;
            }
            for radius in [1e-2, 1e-4, 1e-6] {
                let line =
                    chebyshev::unary(f, Interval::new(centre - radius, centre + radius / 2.0));
                let x = Interval::point(centre);
                let curvature = f.second_derivative(x, f.eval(x)).mig();
                assert!(
                    line.offset.width() < curvature.max(30.0) * radius * radius,
                    "{f:?} at {centre}: {line:?}"
                );
            }
        }
    }
}

#[test]
fn the_square_has_a_negative_offset() {
    // The thesis's algorithm 5.1 prints an absolute value that would make this +4.
    let line = chebyshev::powi(Interval::new(1.0, 3.0), 2);
    assert_eq!(line.slope, 4.0);
    assert!(
        Interval::new(-4.0, -3.0).is_subset_of(line.offset) && line.offset.width() < 1.0 + 1e-12
    );
}
