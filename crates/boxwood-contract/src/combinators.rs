//! Contractors made of contractors.

use boxwood_dag::ConstraintSet;
use boxwood_interval::Interval;

use crate::gauge::Gauge;
use crate::{Contractor, Infeasible, Progress, Stop};

/// One contractor after another; see [`Contractor::then`].
#[derive(Clone, Debug)]
pub struct Then<A, B>(A, B);

impl<A, B> Then<A, B> {
    pub(crate) fn new(first: A, second: B) -> Self {
        Self(first, second)
    }
}

impl<A: Contractor, B: Contractor> Contractor for Then<A, B> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        Ok(self.0.contract(domain)? | self.1.contract(domain)?)
    }

    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        Ok(self.0.contract_part(part)? | self.1.contract_part(part)?)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.0.restrict(running);
        self.1.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.0.watch(stop);
        self.1.watch(stop);
    }

    fn work(&self) -> u64 {
        self.0.work() + self.1.work()
    }
}

/// A contractor repeated while it gains; see [`Contractor::to_fixpoint`].
#[derive(Clone, Debug)]
pub struct Fixpoint<C> {
    inner: C,
    ratio: f64,
    before: Vec<Interval>,
    stop: Stop,
}

impl<C> Fixpoint<C> {
    pub(crate) fn new(inner: C, ratio: f64) -> Self {
        Self {
            inner,
            ratio: ratio.max(0.0),
            before: Vec::new(),
            stop: Stop::new(),
        }
    }
}

impl<C: Contractor> Contractor for Fixpoint<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        let mut gauge = Gauge::new(self.ratio, 1).along(domain.len());
        loop {
            gauge.step();
            self.before.clear();
            self.before.extend_from_slice(domain);
            progress |= self.inner.contract(domain)?;
            let gained = self
                .before
                .iter()
                .zip(&*domain)
                .any(|(&old, &new)| gauge.shrank(old, new));
            if !gained || self.stop.is_requested() {
                return Ok(progress);
            }
        }
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.inner.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.inner.watch(stop);
    }

    fn work(&self) -> u64 {
        self.inner.work()
    }
}

impl<C: Contractor + ?Sized> Contractor for Box<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        (**self).contract(domain)
    }

    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        (**self).contract_part(part)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        (**self).restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        (**self).watch(stop);
    }

    fn work(&self) -> u64 {
        (**self).work()
    }
}

/// Each contractor in turn. An empty list contracts nothing.
impl<C: Contractor> Contractor for Vec<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.iter_mut().try_fold(Progress::Unchanged, |so_far, c| {
            Ok(so_far | c.contract(domain)?)
        })
    }

    fn contract_part(&mut self, part: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.iter_mut().try_fold(Progress::Unchanged, |so_far, c| {
            Ok(so_far | c.contract_part(part)?)
        })
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.iter_mut()
            .for_each(|contractor| contractor.restrict(running));
    }

    fn watch(&mut self, stop: &Stop) {
        self.iter_mut()
            .for_each(|contractor| contractor.watch(stop));
    }

    fn work(&self) -> u64 {
        self.iter().map(Contractor::work).sum()
    }
}
