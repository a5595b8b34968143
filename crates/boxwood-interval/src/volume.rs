//! Rigorous volumes.

use crate::{Interval, round};

/// Encloses the sum of the volumes of the boxes, which is the volume of their union if their
/// interiors are disjoint.
///
/// A box with a point for a side has volume zero, even if another side is unbounded. An infinite
/// volume has a huge lower bound and an infinite upper bound.
///
/// ```
/// use boxwood_interval::Interval;
///
/// let volume = boxwood_interval::volume([[Interval::new(0.0, 2.0), Interval::new(1.0, 4.0)]]);
/// assert!(volume.contains(6.0) && volume.width() < 1e-13);
/// ```
pub fn volume(boxes: impl IntoIterator<Item = impl AsRef<[Interval]>>) -> Interval {
    let of_box = |sides: &[Interval]| {
        if sides.iter().any(|side| side.is_empty() || side.is_point()) {
            return Interval::ZERO;
        }
        sides
            .iter()
            .fold(Interval::ONE, |product, &side| product * length(side))
    };
    boxes.into_iter().map(|sides| of_box(sides.as_ref())).sum()
}

fn length(side: Interval) -> Interval {
    let least = if side.is_bounded() {
        round::sub_down(side.hi(), side.lo())
    } else {
        f64::MAX
    };
    Interval::new(least.clamp(0.0, f64::MAX), side.width())
}
