//! The box splitting operator (Vu 2005, 4.4.3): cuts slabs off a box, around a complementary box.

use boxwood_interval::Interval;

/// A slab of a box in which one constraint holds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slab {
    pub(super) var: usize,
    /// The slab's side, with the faces on which the constraint also holds.
    pub(super) side: Interval,
    /// Its share of the box's side.
    pub(super) share: f64,
}

impl Slab {
    /// The slabs below and above the side of a complementary box, where there is room for them.
    ///
    /// The faces of the complementary box may violate a strict or discontinuous constraint, or lie
    /// where it is undefined, so each slab stops one double short of them.
    #[inline]
    pub(super) fn beside(
        var: usize,
        side: Interval,
        violators: Interval,
    ) -> impl Iterator<Item = Self> {
        let below = Interval::new(side.lo(), -just_above(-violators.lo()));
        let above = Interval::new(just_above(violators.hi()), side.hi());
        let width = side.hi() - side.lo();
        [below, above]
            .into_iter()
            .filter(|slab| slab.lo() < slab.hi())
            .map(move |slab| {
                let length = slab.hi() - slab.lo();
                // A half-line counts as half of an unbounded side, and anything bounded as nothing.
                let share = if length == f64::INFINITY {
                    0.5
                } else {
                    length / width
                };
                Self {
                    var,
                    side: slab,
                    share,
                }
            })
    }

    /// What is left of a side that ends in this slab.
    #[inline]
    pub(super) fn remainder(self, side: Interval) -> Interval {
        if self.side.lo() == side.lo() {
            Interval::new(self.side.hi(), side.hi())
        } else {
            Interval::new(side.lo(), self.side.lo())
        }
    }
}

/// Skips the subnormal numbers, on which arithmetic is slow.
#[inline]
fn just_above(x: f64) -> f64 {
    if x == 0.0 {
        f64::MIN_POSITIVE
    } else {
        x.next_up()
    }
}

/// The share of a box's volume that is left once these slabs, listed by variable, are cut off.
#[inline]
pub(super) fn share_left(slabs: &[Slab]) -> f64 {
    let of_side = |slabs: &[Slab]| 1.0 - slabs.iter().map(|slab| slab.share).sum::<f64>();
    slabs.chunk_by(|a, b| a.var == b.var).map(of_side).product()
}
