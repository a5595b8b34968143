//! Random operands that favour the awkward ones, and a measure of tightness.

use std::f64::consts::FRAC_PI_2;

use boxwood_interval::Interval;
use fastrand::Rng;

pub(crate) const INF: f64 = f64::INFINITY;

/// More cases than the default, for a longer run: `BOXWOOD_EFFORT=100 cargo test`.
pub(crate) fn cases(default: usize) -> usize {
    default * std::env::var("BOXWOOD_EFFORT").map_or(1, |factor| factor.parse().unwrap())
}

/// A finite double of any size, often on or beside an edge, a pole or a jump.
pub(crate) fn double(rng: &mut Rng) -> f64 {
    let size = match rng.u32(..10) {
        0 => rng
            .choice([
                0.0,
                0.0,
                0.0,
                5e-324,
                f64::MIN_POSITIVE,
                f64::MAX,
                1e-160,
                1e160,
            ])
            .unwrap(),
        1 => f64::from(rng.u32(..7)) / 2.0,
        2 => 1.0,
        3 => f64::from(rng.u32(..9)) * FRAC_PI_2,
        4 => f64::from_bits(rng.u64(..INF.to_bits())),
        5 => rng.f64() * 2f64.powi(rng.i32(-60..60)),
        6 | 7 => rng.f64(),
        _ => 8.0 * rng.f64(),
    };
    let size = match rng.u32(..10) {
        0 => size.next_up().min(f64::MAX),
        1 => size.next_down(),
        _ => size,
    };
    if rng.bool() { size } else { -size }
}

/// A nonempty interval: a point, narrow, wide or unbounded.
pub(crate) fn interval(rng: &mut Rng) -> Interval {
    let a = double(rng);
    let b = match rng.u32(..12) {
        0 => a,
        1 => INF,
        2 => -INF,
        3 if rng.bool() => return Interval::ENTIRE,
        3..=5 => a + a * rng.f64() * 2f64.powi(-rng.i32(0..52)),
        6 => a + 7.0 * rng.f64(),
        _ => double(rng),
    };
    Interval::new(a.min(b), a.max(b))
}

/// A member, often a bound or a special value.
pub(crate) fn member(rng: &mut Rng, x: Interval) -> f64 {
    let (lo, hi) = (x.lo().max(f64::MIN), x.hi().min(f64::MAX));
    let share = rng.f64();
    let guess = if rng.bool() {
        double(rng)
    } else {
        (1.0 - share) * lo + share * hi
    };
    guess.clamp(lo, hi) + 0.0
}

/// How many doubles the worse bound of `ours` lies outside `tightest`, counting subnormals as zero.
pub(crate) fn excess(ours: Interval, tightest: Interval) -> u64 {
    if ours.is_empty() || tightest.is_empty() {
        return if ours == tightest { 0 } else { u64::MAX };
    }
    let rank = |x: f64| {
        let steps = x
            .abs()
            .to_bits()
            .saturating_sub(f64::MIN_POSITIVE.to_bits()) as i64;
        if x < 0.0 { -steps } else { steps }
    };
    let distance = |a, b| rank(a).abs_diff(rank(b));
    distance(ours.lo(), tightest.lo()).max(distance(ours.hi(), tightest.hi()))
}

/// The bounds that the crate's documentation states, given the tightest result and any exponent.
pub(crate) fn allowed_excess(operation: &str, tightest: Interval, n: i32) -> u64 {
    let log = |x: f64| {
        if x.is_normal() {
            x.abs().ln().abs()
        } else {
            0.0
        }
    };
    match operation {
        "neg" | "abs" | "sign" | "floor" | "ceil" | "min" | "max" => 0,
        "add" | "sub" | "mul" | "div" | "recip" | "sqr" | "sqrt" => 1,
        "powi" => 6 * u64::from(n.unsigned_abs()),
        "pow" => 2 + (8.0 * log(tightest.lo()).max(log(tightest.hi()))).ceil() as u64,
        "sec" | "csc" => 6,
        "reverse" => 10,
        "erf" | "erfc" | "gamma" => 20,
        _ => 2,
    }
}
