//! What narrowing a box can come to, and how much it gained.

use boxwood_interval::Interval;

/// The box is proved to hold no solution. Its sides are then unspecified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the box holds no solution")]
pub struct Infeasible;

/// Whether a contractor changed the box. `a | b` is the progress of both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The box is as it was.
    Unchanged,
    /// Some side is narrower.
    Contracted,
}

impl Progress {
    /// The progress from one box to a box within it.
    #[inline]
    pub fn between(before: &[Interval], after: &[Interval]) -> Self {
        if before == after {
            Self::Unchanged
        } else {
            Self::Contracted
        }
    }
}

impl std::ops::BitOr for Progress {
    type Output = Self;
    #[inline]
    fn bitor(self, other: Self) -> Self {
        if self == Self::Contracted {
            self
        } else {
            other
        }
    }
}

impl std::ops::BitOrAssign for Progress {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// Intersects a side with an interval that holds all its solutions.
///
/// # Errors
/// If nothing is left.
#[inline]
pub fn narrow(side: &mut Interval, enclosure: Interval) -> Result<Progress, Infeasible> {
    let narrowed = side.intersect(enclosure);
    if narrowed.is_empty() {
        return Err(Infeasible);
    }
    let before = std::mem::replace(side, narrowed);
    Ok(if narrowed == before {
        Progress::Unchanged
    } else {
        Progress::Contracted
    })
}

/// The share of its width that a side lost, from 0 to 1.
///
/// An unbounded side counts only when an infinite bound becomes finite: a finite bound that creeps
/// towards infinity would keep a fixpoint loop going for ever.
#[inline]
pub fn reduction(before: Interval, after: Interval) -> f64 {
    let (old, new) = (
        0.5 * before.hi() - 0.5 * before.lo(),
        0.5 * after.hi() - 0.5 * after.lo(),
    );
    if old < f64::INFINITY {
        return if new < old { 1.0 - new / old } else { 0.0 };
    }
    let closed = |old: f64, new: f64| old.is_infinite() && new.is_finite();
    f64::from(closed(before.lo(), after.lo()) || closed(before.hi(), after.hi()))
}
