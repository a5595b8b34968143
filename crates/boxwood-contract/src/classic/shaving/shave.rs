//! 3B shaving (Vu 2005, 2.3.3 and 3.2.2.5), with constructive disjunction.

use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;

use crate::auto::acid::Acid;
use crate::{Contractor, Fbpd, Infeasible, Progress, Stop, reduction};

/// Refutes slices at both ends of each variable with another contractor.
///
/// The slices that survive are contracted too, so their hull also narrows the other variables.
#[derive(Clone, Debug)]
pub struct Shave<C = Fbpd> {
    inner: C,
    slices: usize,
    acid: Option<Acid>,
    slice: Vec<Interval>,
    hull: Vec<Interval>,
    stop: Stop,
}

impl Shave {
    /// 3B: shaves every variable, refuting with [`Fbpd`].
    pub fn new(problem: &Problem) -> Self {
        Self::using(Fbpd::new(problem))
    }

    /// ACID: shaves the most influential variables, and learns how many are worth it.
    pub fn adaptive(problem: &Problem) -> Self {
        Self::new(problem).adapting(problem)
    }
}

impl<C: Contractor> Shave<C> {
    /// Shaves every variable, refuting with `inner`.
    pub fn using(inner: C) -> Self {
        Self {
            inner,
            slices: 10,
            acid: None,
            slice: Vec::new(),
            hull: Vec::new(),
            stop: Stop::new(),
        }
    }

    /// Shaves as [ACID](Shave::adaptive) does, not every variable.
    #[must_use]
    pub fn adapting(self, problem: &Problem) -> Self {
        Self {
            acid: Some(Acid::new(problem)),
            ..self
        }
    }

    /// Into how many slices a side is cut (10).
    #[must_use]
    pub fn slices(self, slices: usize) -> Self {
        Self {
            slices: slices.max(2),
            ..self
        }
    }

    /// Shaves one variable, and returns the mean share of their width that the sides lost.
    fn shave(&mut self, var: usize, domain: &mut [Interval]) -> Result<f64, Infeasible> {
        let (side, slices) = (domain[var], self.slices);
        let step = (side.hi() - side.lo()) / slices as f64;
        if !(step.is_finite() && step > 1e-13 * side.mag()) {
            return Ok(0.0);
        }
        // Neighbouring slices compute their common cut alike, so that together they cover the side.
        let cut = |i: usize| {
            if i == slices {
                side.hi()
            } else {
                (side.lo() + step * i as f64).min(side.hi())
            }
        };
        let between = |from: usize, to: usize| Interval::new(cut(from), cut(to));

        self.hull.clear();
        self.hull.resize(domain.len(), Interval::EMPTY);
        let first = (0..slices)
            .find(|&i| self.survives(domain, var, between(i, i + 1)))
            .ok_or(Infeasible)?;
        let last = (first + 1..slices).rfind(|&i| self.survives(domain, var, between(i, i + 1)));
        if let Some(last) = last.filter(|&last| last > first + 1) {
            self.survives(domain, var, between(first + 1, last));
        }
        let lost: f64 = domain
            .iter()
            .zip(&self.hull)
            .map(|(&old, &new)| reduction(old, new))
            .sum();
        domain.copy_from_slice(&self.hull);
        Ok(lost / domain.len() as f64)
    }

    /// Contracts a slice, and adds what is left of it to the hull.
    fn survives(&mut self, domain: &[Interval], var: usize, side: Interval) -> bool {
        self.slice.clear();
        self.slice.extend_from_slice(domain);
        self.slice[var] = side;
        let survives = self.inner.contract_part(&mut self.slice).is_ok();
        if survives {
            self.hull
                .iter_mut()
                .zip(&self.slice)
                .for_each(|(hull, &side)| *hull = hull.hull(side));
        }
        survives
    }
}

impl<C: Contractor> Contractor for Shave<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let start = self.inner.work();
        let mut progress = self.inner.contract(domain)?;
        let (mut settled_at, full_cost) = (self.inner.work(), self.inner.work() - start);
        let turns = self
            .acid
            .as_mut()
            .map_or(domain.len(), |acid| acid.plan(domain));
        for turn in 0..turns {
            if self.stop.is_requested() {
                break;
            }
            let var = self.acid.as_ref().map_or(turn, |acid| acid.variable(turn));
            let outcome = self.shave(var, domain);
            if let Some(acid) = &mut self.acid {
                acid.record(turn, outcome.unwrap_or(1.0));
            }
            if outcome? > 0.0 {
                progress = Progress::Contracted;
                // Starting afresh makes later slices cheaper, but must not cost more than they do.
                if self.inner.work() - settled_at >= full_cost {
                    self.inner.contract(domain)?;
                    settled_at = self.inner.work();
                }
            }
        }
        Ok(progress)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.inner.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.inner.watch(stop);
    }

    fn work(&self) -> u64 {
        self.inner.work() + self.acid.as_ref().map_or(0, Acid::work)
    }
}
