use std::f64::consts::{FRAC_PI_2, PI};

use boxwood_interval::Regularity::{Continuous, Defined, Smooth, Unknown};
use boxwood_interval::{Binary, Interval, Unary};
use fastrand::Rng;

use crate::exact;
use crate::sample::{INF, allowed_excess, cases, excess, interval, member};
use crate::special::{is_special, is_tight};

#[test]
fn unary_functions_and_their_reverses_agree_with_arbitrary_precision() {
    let mut rng = Rng::with_seed(1);
    for &function in Unary::ALL {
        for _ in 0..cases(if is_special(function) { 120 } else { 400 }) {
            let x = interval(&mut rng);
            let a = member(&mut rng, x);
            let at_point = function.eval(a.into());
            let Some(value) = exact::unary(function, a) else {
                assert!(
                    at_point.is_empty() && !function.is_total(),
                    "{function:?} {a:e}"
                );
                assert_eq!(function.regularity(x), Unknown, "{function:?} {x:?}");
                continue;
            };
            assert!(
                value.is_subset_of(at_point),
                "{function:?} {a:e} {value:?} {at_point:?}"
            );
            assert!(
                is_tight(function, a, at_point, value),
                "{function:?} {a:e} {value:?} {at_point:?}"
            );
            assert!(
                value.is_subset_of(function.eval(x)),
                "{function:?} {x:?} {a:e}"
            );
            // The reference truncates, so the true value may be one step further out.
            let y = if value.is_point() { at_point } else { value };
            assert!(
                function.reverse(y, x).contains(a),
                "{function:?} {x:?} {a:e}"
            );
        }
        assert!(function.eval(Interval::EMPTY).is_empty());
    }
}

#[test]
fn binary_functions_and_their_reverses_agree_with_arbitrary_precision() {
    let mut rng = Rng::with_seed(2);
    for &function in Binary::ALL {
        for _ in 0..cases(800) {
            let (x, y) = (interval(&mut rng), interval(&mut rng));
            let (a, b) = (member(&mut rng, x), member(&mut rng, y));
            let at_point = function.eval(a.into(), b.into());
            let context = format!("{function:?} {x:?} {y:?} {a:e} {b:e}");
            let Some(value) = exact::binary(function, a, b) else {
                assert!(at_point.is_empty() && !function.is_total(), "{context}");
                assert_eq!(function.regularity(x, y), Unknown, "{context}");
                continue;
            };
            assert!(value.is_subset_of(at_point), "{context} {value:?}");
            let allowed = allowed_excess(function.name(), value, 0);
            assert!(
                !value.mag().is_normal() || excess(at_point, value) <= allowed,
                "{context} {value:?} {at_point:?}"
            );
            assert!(value.is_subset_of(function.eval(x, y)), "{context}");
            let (x, y) = function.reverse(if value.is_point() { at_point } else { value }, x, y);
            assert!(x.contains(a) && y.contains(b), "{context}");
        }
    }
}

#[test]
fn extrema_and_poles_are_found_among_huge_arguments() {
    let mut rng = Rng::with_seed(3);
    let quarter_turn = exact::big(1.0).asin();
    for _ in 0..500 {
        let k = rng.i64(-(1 << 48)..1 << 48) >> rng.u32(..48);
        let x = exact::enclose(&(&quarter_turn * exact::big(k as f64)));
        let (wave, peak) = match k.rem_euclid(4) {
            0 => (Unary::Cos, 1.0),
            1 => (Unary::Sin, 1.0),
            2 => (Unary::Cos, -1.0),
            _ => (Unary::Sin, -1.0),
        };
        assert!(
            wave.eval(x).contains(peak) && wave.eval(x).width() < 0.01,
            "{k}"
        );
        assert!(
            x.is_subset_of(wave.reverse(peak.into(), x.inflate(1.0))),
            "{k}"
        );
        assert_eq!(x.tan() == Interval::ENTIRE, k % 2 != 0, "{k}");
        assert!(
            Interval::new(x.hi(), x.hi() + 1.0).tan().is_bounded(),
            "{k}"
        );
    }
    // The double that comes closest to a multiple of π/2.
    let hardest = 6381956970095103.0 * 2f64.powi(797);
    for function in [Unary::Sin, Unary::Cos, Unary::Tan] {
        let value = exact::unary(function, hardest).unwrap();
        assert!(value.is_subset_of(function.eval(hardest.into())));
    }
}

#[test]
fn circular_ranges_are_tight_at_every_scale() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..cases(300) {
        let start = (rng.f64() - 0.5) * 2f64.powi(rng.i32(0..56));
        let x = Interval::new(start, start + 7.0 * rng.f64());
        for function in [Unary::Sin, Unary::Cos, Unary::Tan] {
            let (ours, tightest) = (function.eval(x), exact::circular(function, x));
            assert!(
                tightest.is_subset_of(ours) && excess(ours, tightest) <= 2,
                "{function:?} {x:?}"
            );
        }
    }
}

#[test]
fn special_values_are_exact() {
    use Unary::*;
    for function in [
        Sqrt, Sin, Tan, Asin, Atan, Sinh, Tanh, Asinh, Atanh, Abs, Sign, Cbrt, Erf, BesselJ1,
        BesselJ5,
    ] {
        assert_eq!(
            function.eval(Interval::ZERO),
            Interval::ZERO,
            "{function:?}"
        );
    }
    for function in [Exp, Cos, Cosh, Sec, Erfc, BesselJ0] {
        assert_eq!(function.eval(Interval::ZERO), Interval::ONE, "{function:?}");
    }
    for function in [Ln, Acos, Acosh, Log2, Log10, Lgamma] {
        assert_eq!(function.eval(Interval::ONE), Interval::ZERO, "{function:?}");
    }
    for (function, x, y) in [
        (Log2, 0.125, -3.0),
        (Log10, 1e22, 22.0),
        (Cbrt, -15.625, -2.5),
        (Gamma, 6.0, 120.0),
        (Lgamma, 2.0, 0.0),
    ] {
        assert_eq!(function.eval(x.into()), y.into(), "{function:?}");
    }
    assert_eq!(Interval::ENTIRE.exp(), Interval::NON_NEGATIVE);
    assert_eq!(Interval::new(0.0, PI).sin(), Interval::new(0.0, 1.0));
}

#[test]
fn regularity_at_edges_poles_and_jumps() {
    use Unary::*;
    for (function, lo, hi, expected) in [
        (Sqrt, 0.0, 1.0, Continuous),
        (Sqrt, -5e-324, 1.0, Unknown),
        (Ln, 0.0, 1.0, Unknown),
        (Ln, 5e-324, INF, Smooth),
        (Recip, 0.0, 1.0, Unknown),
        (Tan, -FRAC_PI_2, FRAC_PI_2, Smooth),
        (Tan, 0.0, FRAC_PI_2.next_up(), Unknown),
        (Tan, 1.0, 7.0, Unknown),
        (Asin, -1.0, 0.0, Continuous),
        (Acosh, 1.0, 2.0, Continuous),
        (Atanh, 0.0, 1.0, Unknown),
        (Cbrt, -1.0, 1.0, Continuous),
        (Cot, 1.0, 3.0, Smooth),
        (Cot, 0.0, 1.0, Unknown),
        (Csc, 3.0, PI.next_up(), Unknown),
        (Sec, 1.0, 2.0, Unknown),
        (Gamma, -0.9, -1e-300, Smooth),
        (Gamma, -1.0, -0.5, Unknown),
        (Lgamma, 0.0, 1.0, Unknown),
        (Lgamma, 5e-324, INF, Smooth),
        (BesselJ1, -INF, INF, Smooth),
        (BesselY0, 0.0, 1.0, Unknown),
        (Abs, -1.0, 1.0, Continuous),
        (Sign, 0.0, 1.0, Defined),
        (Sign, 0.0, 0.0, Continuous),
        (Floor, 1.0, 1.5, Continuous),
        (Floor, 0.5, 1.0, Defined),
        (Ceil, 1.0, 1.5, Defined),
        (Ceil, 1.25, 1.5, Smooth),
    ] {
        assert_eq!(
            function.regularity(Interval::new(lo, hi)),
            expected,
            "{function:?} {lo} {hi}"
        );
    }
    for (function, a, b, expected) in [
        (Binary::Atan2, (-1.0, 0.0), (-2.0, -1.0), Defined),
        (Binary::Atan2, (0.0, 1.0), (-2.0, -1.0), Continuous),
        (Binary::Atan2, (-1.0, 1.0), (1.0, 2.0), Smooth),
        (Binary::Atan2, (0.0, 1.0), (0.0, 1.0), Unknown),
        (Binary::Pow, (0.0, 1.0), (0.5, 2.0), Continuous),
        (Binary::Pow, (0.0, 1.0), (0.0, 2.0), Unknown),
        (Binary::PowSigned, (-2.0, -1.0), (1.9, 2.1), Unknown),
        (Binary::Min, (0.0, 1.0), (1.0, 2.0), Continuous),
    ] {
        let (a, b) = (Interval::new(a.0, a.1), Interval::new(b.0, b.1));
        assert_eq!(
            function.regularity(a, b),
            expected,
            "{function:?} {a:?} {b:?}"
        );
    }
}

#[test]
fn approximations_are_near_the_enclosures() {
    let mut rng = Rng::with_seed(4);
    let agree = |guess: f64, value: Interval| match value.is_empty() {
        true => !guess.is_finite(),
        false => value.inflate(1e-9 * value.mag()).contains(guess),
    };
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| f64::from(rng.i32(-12..=12)) / 4.0);
        for &function in Unary::ALL {
            assert!(
                agree(function.approx(a), function.eval(a.into())),
                "{function:?} {a}"
            );
        }
        for &function in Binary::ALL {
            assert!(
                agree(function.approx(a, b), function.eval(a.into(), b.into())),
                "{function:?} {a} {b}"
            );
        }
    }
}
