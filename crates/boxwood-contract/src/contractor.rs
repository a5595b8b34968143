//! The contractor trait and its outcomes.

use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::{Fixpoint, Stop, Then};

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

/// Shrinks a box without losing any solution inside it.
///
/// Only [`contract`](Self::contract) must be written. The other methods are hints that a
/// contractor may ignore, and that a combinator passes on.
pub trait Contractor {
    /// Shrinks the box, which has one non-empty side per variable.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible>;

    /// Shrinks a part of the box that [`contract`](Self::contract) last returned, reusing that work.
    ///
    /// # Errors
    /// If the part is proved to hold no solution.
    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.contract(part)
    }

    /// Says that only these constraints matter from now on: the others hold on the boxes to come.
    fn restrict(&mut self, _running: &ConstraintSet) {}

    /// Hands over a token to poll in long loops. Once it fires, a contractor returns what it has.
    fn watch(&mut self, _stop: &Stop) {}

    /// The work done so far, in rough interval additions.
    ///
    /// Adaptive strategies weigh gains against this, not against time, so that runs repeat.
    fn work(&self) -> u64 {
        0
    }

    /// This contractor, then `next`.
    fn then<C: Contractor>(self, next: C) -> Then<Self, C>
    where
        Self: Sized,
    {
        Then::new(self, next)
    }

    /// Repeats this contractor while some side loses more than `ratio` of its width.
    fn to_fixpoint(self, ratio: f64) -> Fixpoint<Self>
    where
        Self: Sized,
    {
        Fixpoint::new(self, ratio)
    }

    /// Hides this contractor's type.
    fn boxed<'a>(self) -> Box<dyn Contractor + 'a>
    where
        Self: Sized + 'a,
    {
        Box::new(self)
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
