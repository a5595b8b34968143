//! Random intervals and points.

use boxwood_interval::Interval;
use fastrand::Rng;

fn number(rng: &mut Rng) -> f64 {
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    sign * match rng.u8(..12) {
        0 => f64::from(rng.u8(..4)),
        1 => f64::from(rng.u8(..9)) * std::f64::consts::FRAC_PI_2,
        2 => 10f64.powf(rng.f64() * 628.0 - 320.0),
        3 => 10f64.powf(rng.f64() * 34.0 - 17.0),
        4..8 => rng.f64(),
        _ => rng.f64() * 8.0,
    }
}

/// Mostly moderate; sometimes a point, a few ulps wide, tiny, huge or unbounded.
pub(crate) fn interval(rng: &mut Rng) -> Interval {
    let a = number(rng);
    let b = match rng.u8(..20) {
        0 => a,
        1 => a.next_up().next_up(),
        2 => f64::INFINITY.copysign(number(rng)),
        3..12 => a + number(rng) * 10f64.powi(-rng.i32(0..15)),
        _ => number(rng),
    };
    Interval::new(a.min(b), a.max(b))
}

/// A finite point of `x`, often an end.
pub(crate) fn point(rng: &mut Rng, x: Interval) -> f64 {
    let (lo, hi) = (x.lo().max(f64::MIN), x.hi().min(f64::MAX));
    let share = match rng.u8(..7) {
        0 => 0.0,
        1 => 1.0,
        2 => 0.5,
        _ => rng.f64(),
    };
    (lo * (1.0 - share) + hi * share).clamp(lo, hi)
}
