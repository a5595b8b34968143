//! Boxes, and what steers a search within them.

use boxwood_interval::Interval;
use smallvec::SmallVec;

/// A box with no empty side. The empty box is `None`.
pub(crate) type Sides = SmallVec<[Interval; 6]>;

/// Two parts of a box, which together cover it.
#[derive(Debug)]
pub(crate) struct Parts {
    /// Holds each point of the box that is in the set.
    pub(crate) members: Option<Sides>,
    /// Holds each point of the box that is not.
    pub(crate) strangers: Option<Sides>,
}

impl Parts {
    pub(crate) fn inside(bounds: &[Interval]) -> Self {
        Self {
            members: Some(Sides::from_slice(bounds)),
            strangers: None,
        }
    }

    pub(crate) fn outside(bounds: &[Interval]) -> Self {
        Self::inside(bounds).swapped()
    }

    /// The parts for the complement of the set.
    pub(crate) fn swapped(self) -> Self {
        Self {
            members: self.strangers,
            strangers: self.members,
        }
    }
}

/// Intersects the first sides of a box with `limits`. False if that leaves nothing.
#[must_use]
pub(crate) fn meet(sides: &mut [Interval], limits: &[Interval]) -> bool {
    sides.iter_mut().zip(limits).all(|(side, &limit)| {
        *side = side.intersect(limit);
        !side.is_empty()
    })
}

/// Widens a box to hold another.
pub(crate) fn join(hull: &mut Option<Sides>, sides: &[Interval]) {
    match hull {
        Some(hull) => (hull.iter_mut().zip(sides)).for_each(|(own, &side)| *own = own.hull(side)),
        None => *hull = Some(Sides::from_slice(sides)),
    }
}

pub(crate) fn are_disjoint(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).any(|(a, &b)| !a.intersects(b))
}

pub(crate) fn is_within(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.is_subset_of(b))
}

/// Roughly, the share of a box's volume that a part of it takes.
pub(crate) fn share(part: &[Interval], whole: &[Interval]) -> f64 {
    // An unbounded or flat side gives NaN, which `min` drops.
    let of_side = |(part, whole): (&Interval, &Interval)| (length(*part) / length(*whole)).min(1.0);
    part.iter().zip(whole).map(of_side).product()
}

/// The width of a side, to steer by.
pub(crate) fn length(side: Interval) -> f64 {
    side.hi() - side.lo()
}

/// The integers of a side.
pub(crate) fn integers(side: Interval) -> Interval {
    Interval::new(side.lo().ceil(), side.hi().floor())
}

/// The middle of a side, or a modest member if it spans many magnitudes.
pub(crate) fn centre(side: Interval) -> f64 {
    let near = side.mig().max(1.0);
    if side.mag() <= 1e3 * near {
        side.mid()
    } else if side.lo() < 0.0 && 0.0 < side.hi() {
        0.0
    } else {
        let far = side.mag().min(1e8 * near).min(f64::MAX);
        (near.sqrt() * far.sqrt()).copysign(side.lo() + side.hi())
    }
}

/// What counts as a long way from `at`, for a variable with this domain.
pub(crate) fn reach(domain: Interval, at: f64) -> f64 {
    let near = at.abs().max(1.0);
    Some(length(domain))
        .filter(|&length| length <= 1e3 * near)
        .unwrap_or(near)
}
