//! Cutting a side in two, at any magnitude.

use boxwood_interval::Interval;

/// A finite member of the side: the midpoint, or the middle in magnitude if it spans very many.
pub(crate) fn centre(side: Interval) -> f64 {
    let (near, far) = (side.mig().max(1.0), side.mag());
    if far * 1e-9 <= near {
        side.mid()
    } else if side.lo() < 0.0 && side.hi() > 0.0 {
        0.0
    } else {
        let size = near.sqrt() * far.min(f64::MAX).sqrt();
        let signed = if side.hi() > 0.0 { size } else { -size };
        signed.clamp(side.lo().max(f64::MIN), side.hi().min(f64::MAX))
    }
}

/// The side cut at its [`centre`], unless no double lies inside it.
pub(crate) fn halves(side: Interval) -> Option<[Interval; 2]> {
    let (lo, cut, hi) = (side.lo(), centre(side), side.hi());
    (lo < cut && cut < hi).then(|| [Interval::new(lo, cut), Interval::new(cut, hi)])
}
