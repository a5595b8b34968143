//! The prover trait and its verdicts.

use boxwood_dag::VarId;
use boxwood_interval::Interval;

use crate::{Infeasible, Stop};

/// Settles a box, so that the search need not split it.
pub trait Prover {
    /// Tries to settle the box. It may contract the box on the way.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    fn prove(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible>;

    /// Hands over a token to poll in long loops.
    fn watch(&mut self, _stop: &Stop) {}
}

impl<P: Prover + ?Sized> Prover for Box<P> {
    fn prove(&mut self, domain: &mut [Interval], effort: Effort) -> Result<Verdict, Infeasible> {
        (**self).prove(domain, effort)
    }

    fn watch(&mut self, stop: &Stop) {
        (**self).watch(stop);
    }
}

/// How hard a prover should try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// The box can still be split, so an attempt that is unlikely to succeed may be skipped.
    Routine,
    /// The box is at the precision asked for, and stays undecided unless it is settled now.
    Final,
}

/// What a prover found out about a box.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing.
    Open,
    /// The root's region holds exactly one solution.
    Solution(Root),
    /// The root's region holds at most one solution, and nothing more can be told.
    AtMostOne(Root),
    /// For each value of the parameters within `bounds`, exactly one solution lies within `bounds`.
    /// Every solution in the box is one of these.
    Manifold {
        /// The box of which this is proved.
        bounds: Vec<Interval>,
        /// The variables that may be chosen freely.
        parameters: Vec<VarId>,
    },
    /// Every point of the box is a solution.
    Inner,
}

/// Where an isolated solution lies, and how far it is known to be alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    enclosure: Vec<Interval>,
    region: Vec<Interval>,
}

impl Root {
    /// `enclosure` holds every solution in the box that was examined, and every one in `region`.
    ///
    /// A region that reaches well beyond the enclosure lets a root that is found from two
    /// neighbouring boxes be recognised as one.
    pub fn new(enclosure: Vec<Interval>, region: Vec<Interval>) -> Self {
        Self { enclosure, region }
    }

    /// A tight box around the solution. It may reach outside the box that was examined.
    pub fn enclosure(&self) -> &[Interval] {
        &self.enclosure
    }

    /// A box that holds no other solution.
    pub fn region(&self) -> &[Interval] {
        &self.region
    }
}
