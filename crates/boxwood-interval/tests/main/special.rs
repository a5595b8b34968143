//! The special functions where they are hardest: near zeros, extrema and poles, and far out.

use boxwood_interval::Unary::{self, *};
use boxwood_interval::{Interval, Regularity};
use fastrand::Rng;

use crate::exact;
use crate::sample::{INF, allowed_excess, cases, excess};

fn is_bessel(function: Unary) -> bool {
    function.name().starts_with("bessel")
}

pub(crate) fn is_special(function: Unary) -> bool {
    is_bessel(function) || matches!(function, Erf | Erfc | Gamma | Lgamma | Digamma | Trigamma)
}

fn special() -> impl Iterator<Item = Unary> {
    Unary::ALL.iter().copied().filter(|&f| is_special(f))
}

/// Whether an enclosure at `x` is as tight as the crate's documentation states.
pub(crate) fn is_tight(function: Unary, x: f64, ours: Interval, value: Interval) -> bool {
    let floor = match function {
        Lgamma | Digamma => 1.0,
        Trigamma => 0.0,
        _ if is_bessel(function) && x.abs() < 0.5 => 0.0,
        _ if is_bessel(function) => x.abs().sqrt().recip(),
        _ => return excess(ours, value) <= allowed_excess(function.name(), value, 0),
    };
    ours.width() <= 1e-13 * (value.mag() + floor) + 1e-305
}

#[track_caller]
fn assert_agrees(function: Unary, x: f64) {
    if let Some(value) = exact::unary(function, x) {
        let ours = function.eval(x.into());
        assert!(
            value.is_subset_of(ours) && is_tight(function, x, ours, value),
            "{function:?} {x:e} {value:?} {ours:?}"
        );
    }
}

/// A double beside a change of sign of `f` between `lo` and `hi`, if the ends show one.
fn sign_change(f: impl Fn(f64) -> f64, mut lo: f64, mut hi: f64) -> Option<f64> {
    (f(lo) * f(hi) < 0.0).then(|| {
        for _ in 0..60 {
            let mid = 0.5 * (lo + hi);
            *(if f(lo) * f(mid) > 0.0 {
                &mut lo
            } else {
                &mut hi
            }) = mid;
        }
        lo
    })
}

/// Stretches of half a unit, which keep clear of the integers.
fn stretches() -> impl Iterator<Item = (f64, f64)> {
    let starts = (-20..24).chain(146..154).chain(2_000_000..2_000_008);
    starts.map(|k| (0.5 * f64::from(k) + 1e-9, 0.5 * f64::from(k + 1) - 1e-9))
}

#[test]
fn the_reference_has_the_tabulated_values() {
    for (function, x, value) in [
        (Erf, 0.5, 0.520_499_877_813_046_5),
        (Gamma, -1.5, 2.363_271_801_207_355),
        (Digamma, 1.0, -0.577_215_664_901_532_9),
        (BesselJ0, 1.0, 0.765_197_686_557_966_6),
        (BesselY1, 1.0, -0.781_212_821_300_288_7),
    ] {
        assert!(
            (exact::unary(function, x).unwrap() - value).mag() < 1e-15,
            "{function:?}"
        );
    }
}

#[test]
fn values_hold_near_zeros() {
    let mut rng = Rng::with_seed(1);
    for function in special().filter(|&f| is_bessel(f) || matches!(f, Lgamma | Digamma)) {
        let zeros = stretches().filter_map(|(lo, hi)| sign_change(|x| function.approx(x), lo, hi));
        let zeros: Vec<f64> = zeros.collect();
        assert!(zeros.len() >= 3, "{function:?}");
        for zero in zeros {
            assert_agrees(function, zero);
            for _ in 0..cases(2) {
                assert_agrees(
                    function,
                    zero + (rng.f64() - 0.5) * 2f64.powi(-rng.i32(0..50)),
                );
            }
        }
    }
}

#[test]
fn values_hold_near_poles_and_at_the_limits_of_doubles() {
    let mut rng = Rng::with_seed(2);
    for function in special() {
        for size in [
            5e-324,
            1e-310,
            1e-150,
            26.6,
            171.5,
            180.3,
            4e15 + 0.5,
            1e302,
            f64::MAX,
        ] {
            assert_agrees(function, size);
            assert_agrees(function, -size);
        }
        for _ in 0..cases(20) {
            let integer = f64::from(rng.i32(-200..200) >> rng.u32(..6));
            assert_agrees(
                function,
                integer + (rng.f64() - 0.5) * 2f64.powi(-rng.i32(0..50)),
            );
        }
    }
}

#[test]
fn ranges_hold_every_extremum_closely() {
    let mut rng = Rng::with_seed(3);
    for function in special().filter(|&f| is_bessel(f) || matches!(f, Gamma | Lgamma)) {
        let slope = |x: f64| function.derivative(x.into(), function.eval(x.into())).mid();
        let turns: Vec<f64> = stretches()
            .filter_map(|(lo, hi)| sign_change(slope, lo, hi))
            .collect();
        assert!(turns.len() >= 3, "{function:?}");
        for turn in turns {
            let value = exact::unary(function, turn).unwrap();
            for reach in [1e-15, 1e-9, 1e-3, 0.3, 1.0, 3.0, 10.0, INF] {
                let x = Interval::new(turn - reach * rng.f64(), turn + reach * rng.f64());
                let range = function.eval(x);
                assert!(value.is_subset_of(range), "{function:?} {x:?} {range:?}");
                let seen = value
                    .hull(function.eval(x.lo().into()))
                    .hull(function.eval(x.hi().into()));
                let close = range.width() <= 1.01 * seen.width() + 1e-13 * (1.0 + seen.mag());
                assert!(
                    reach > 1e-3 || close,
                    "{function:?} {x:?} {range:?} {seen:?}"
                );
            }
        }
    }
}

#[test]
fn ranges_and_reverses_hold_a_grid_of_points() {
    let mut rng = Rng::with_seed(4);
    for function in special().chain([Cot, Sec, Csc]) {
        for _ in 0..cases(60) {
            let lo = f64::from(rng.i32(-48..64)) / 4.0 + rng.choice([0.0, 0.1]).unwrap();
            let x = Interval::new(lo, lo + f64::from(rng.u32(1..40) >> rng.u32(..4)) / 4.0);
            let range = function.eval(x);
            for i in 0..=32 {
                let t = (lo + x.width() * f64::from(i) / 32.0).min(x.hi());
                let value = function.eval(t.into());
                if value.is_empty() {
                    assert_eq!(function.regularity(x), Regularity::Unknown);
                } else {
                    assert!(value.intersects(range), "{function:?} {x:?} {t}");
                    assert!(
                        i % 8 != 3 || function.reverse(value, x).contains(t),
                        "{function:?} {x:?} {t}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_pole_at_a_bound_leaves_the_other_bound() {
    let shown = |function: Unary, lo, hi| format!("{:.3}", function.eval(Interval::new(lo, hi)));
    assert_eq!(shown(Gamma, 0.0, INF), "[0.885, inf]");
    assert_eq!(shown(Gamma, -1.0, 0.0), "[-inf, -3.54]");
    assert_eq!(shown(Gamma, -1.5, 0.5), "[-inf, inf]");
    assert_eq!(shown(Lgamma, -3.0, 5.0), "[-0.122, inf]");
    assert_eq!(shown(Digamma, 0.0, 1.0), "[-inf, -0.577]");
    assert_eq!(shown(Cot, 0.0, 1.0), "[0.642, inf]");
    assert_eq!(shown(BesselY0, -1.0, 1.0), "[-inf, 0.0883]");
}

#[test]
fn a_reverse_finds_the_outermost_solutions_from_afar() {
    for (function, y, x, (lo, hi)) in [
        (
            Erf,
            0.5,
            Interval::ENTIRE,
            (0.476_936_276_204_470, 0.476_936_276_204_470),
        ),
        (Gamma, 1.0, Interval::new(0.01, INF), (1.0, 2.0)),
        (
            BesselJ0,
            0.0,
            Interval::new(0.0, 10.0),
            (2.404_825_557_695_773, 8.653_727_912_911_013),
        ),
    ] {
        let (found, wanted) = (function.reverse(y.into(), x), Interval::new(lo, hi));
        assert!(
            found.is_subset_of(wanted.inflate(1e-12)),
            "{function:?} {found:?}"
        );
        assert!(
            wanted.is_subset_of(found.inflate(1e-12)),
            "{function:?} {found:?}"
        );
    }
}

#[test]
fn parities_and_derivative_formulas_agree_with_the_enclosures() {
    for &function in Unary::ALL {
        for x in [-2.3, -0.4, 0.6, 1.7, 8.5].map(Interval::point) {
            let (y, mirrored) = (function.eval(x), function.eval(-x));
            assert!(!function.is_even() || mirrored == y, "{function:?}");
            assert!(!function.is_odd() || mirrored == -y, "{function:?}");
            if let Some(slope) = function.derivative_formula(x, y).filter(|_| !y.is_empty()) {
                assert!(
                    slope.intersects(function.derivative(x, y)),
                    "{function:?} {x:?}"
                );
            }
        }
    }
}
