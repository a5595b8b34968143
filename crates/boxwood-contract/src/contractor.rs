//! The contractor trait.

use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::{Fixpoint, Infeasible, Progress, Stop, Then};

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
