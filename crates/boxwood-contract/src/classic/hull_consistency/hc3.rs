//! HC3, the constraint decomposition method (Cruz 2020; Vu 2005, 2.3.3.1).

use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;

use crate::{Contractor, Decomposition, Hc4, Infeasible, Progress, Stop};

/// Contracts a box by contracting a [`Decomposition`] of its problem.
#[derive(Clone, Debug)]
pub struct Hc3<C = Hc4> {
    decomposition: Decomposition,
    inner: C,
    extended: Vec<Interval>,
}

impl Hc3 {
    /// Hull consistency of the primitive constraints. On those, HC4-Revise is the projection.
    pub fn new(problem: &Problem) -> Self {
        let propagate = |primitives: &Problem| Hc4::new(primitives).ratio(0.01);
        Self::using(Decomposition::primitive(problem), propagate)
    }
}

impl<C: Contractor> Hc3<C> {
    /// Contracts with what `make` returns for the restated problem.
    pub fn using(decomposition: Decomposition, make: impl FnOnce(&Problem) -> C) -> Self {
        Self {
            inner: make(decomposition.problem()),
            extended: decomposition.problem().domain(),
            decomposition,
        }
    }

    /// The box last contracted, followed by the ranges of the auxiliary variables.
    pub fn extended_box(&self) -> &[Interval] {
        &self.extended
    }
}

impl<C: Contractor> Contractor for Hc3<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let (own, auxiliary) = self.extended.split_at_mut(domain.len());
        own.copy_from_slice(domain);
        auxiliary.fill(Interval::ENTIRE);
        self.inner.contract(&mut self.extended)?;
        let contracted = &self.extended[..domain.len()];
        let progress = Progress::between(domain, contracted);
        domain.copy_from_slice(contracted);
        Ok(progress)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.inner.restrict(&self.decomposition.restate(running));
    }

    fn watch(&mut self, stop: &Stop) {
        self.inner.watch(stop);
    }

    fn work(&self) -> u64 {
        self.inner.work()
    }
}
