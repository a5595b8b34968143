//! The points at which heuristics sample a box.

use boxwood_interval::Interval;

/// Beyond this magnitude, doubles are more than one apart.
pub(crate) const FAR: f64 = 1e16;

/// Whether a side lies beyond [`FAR`], with its ends within a factor of two.
pub(crate) fn is_far_out(side: Interval) -> bool {
    side.mig() > FAR && 0.5 * side.mag().min(f64::MAX) < side.mig()
}

/// One coordinate of a box's probe number `index`. Probe 0 is the point nearest to the origin,
/// probe 1 the farthest, and the others are spread in between.
pub(crate) fn probe(index: u8, var: usize, side: Interval) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let (lo, hi) = (side.lo().max(f64::MIN), side.hi().min(f64::MAX));
    // Irrational shares keep the later points off any diagonal that a boundary may follow.
    let share = (f64::from(index) * GOLDEN * (var as f64 + 1.0).sqrt()).fract();
    match index {
        0 => 0f64.clamp(lo, hi),
        1 if -lo > hi => lo,
        1 => hi,
        _ => ((1.0 - share) * lo + share * hi).clamp(lo, hi),
    }
}

/// As [`probe`], but spread over the side's orders of magnitude.
pub(crate) fn probe_by_magnitude(index: u8, var: usize, side: Interval) -> f64 {
    let side = side.intersect(Interval::new(f64::MIN, f64::MAX));
    let x = probe(index, var, side.asinh()).sinh();
    x.clamp(side.lo(), side.hi())
}
