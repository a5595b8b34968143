//! Working through the parts of a box, within a budget.

use std::cell::Cell;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::Doubt;
use crate::arithmetic::Real;

/// When the time runs out, if ever.
#[derive(Clone, Copy)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub(crate) fn after(limit: Option<Duration>) -> Self {
        Self(limit.and_then(|limit| Instant::now().checked_add(limit)))
    }

    pub(crate) fn has_passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    /// A proof that failed after the deadline may have been cut short.
    pub(crate) fn blame(self, doubt: Doubt) -> Doubt {
        match doubt {
            Doubt::Unconfirmed(_) if self.has_passed() => Doubt::Unchecked,
            _ => doubt,
        }
    }
}

/// How many more parts may be examined on behalf of one box of the result.
pub(crate) struct Budget<'a> {
    parts: Cell<usize>,
    whole: Option<&'a Budget<'a>>,
    pub(crate) deadline: Deadline,
}

impl Budget<'_> {
    pub(crate) fn new(parts: usize, deadline: Deadline) -> Self {
        Self {
            parts: Cell::new(parts),
            whole: None,
            deadline,
        }
    }

    /// At most this many of the parts that are left.
    pub(crate) fn portion(&self, parts: usize) -> Budget<'_> {
        Budget {
            parts: Cell::new(parts),
            whole: Some(self),
            deadline: self.deadline,
        }
    }

    pub(crate) fn spend(&self) -> bool {
        self.parts.replace(self.parts.get().saturating_sub(1)) > 0
            && self
                .whole
                .map_or_else(|| !self.deadline.has_passed(), Self::spend)
    }
}

/// Bisects along `axes` in turn until `settle` accepts every part. It may shrink a part.
///
/// A doubt stands only if its part cannot be split or the budget is spent. Breadth comes first,
/// so that a part that refutes the claim is met before the budget goes on a borderline one.
pub(crate) fn for_all_parts(
    whole: Vec<Real>,
    axes: &[usize],
    budget: &Budget,
    mut settle: impl FnMut(&mut [Real]) -> Result<(), Doubt>,
) -> Result<(), Doubt> {
    let mut parts = VecDeque::from([(whole, 0)]);
    let mut outcome = Ok(());
    while let Some((mut part, turn)) = parts.pop_front() {
        let doubt = match settle(&mut part) {
            Ok(()) => continue,
            Err(refuted @ Doubt::Refuted(_)) => return Err(refuted),
            Err(doubt) if !budget.spend() => return Err(doubt),
            Err(doubt) => doubt,
        };
        let mut cuts = (turn..turn + axes.len()).map(|turn| (turn, axes[turn % axes.len()]));
        match cuts.find_map(|(turn, axis)| Some((turn, axis, cut(part[axis])?))) {
            Some((turn, axis, at)) => {
                for half in [
                    Real::new(part[axis].lo(), at),
                    Real::new(at, part[axis].hi()),
                ] {
                    part[axis] = half;
                    parts.push_back((part.clone(), turn + 1));
                }
            }
            None => outcome = Err(doubt),
        }
    }
    outcome
}

/// A point strictly inside. A side that spans many magnitudes is cut by magnitude.
pub(crate) fn cut(side: Real) -> Option<f64> {
    let (lo, hi) = (side.lo(), side.hi());
    let (near, far) = (side.0.mig().max(1.0), side.0.mag().min(f64::MAX));
    let at = if lo < 0.0 && 0.0 < hi {
        0.0
    } else if far > 1e3 * near {
        (near.sqrt() * far.sqrt()).copysign(lo + hi)
    } else {
        side.0.mid()
    };
    (lo < at && at < hi).then_some(at)
}
