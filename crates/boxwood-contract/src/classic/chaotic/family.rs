//! Reduction functions, the material of [chaotic iteration](crate::Chaotic).

use boxwood_dag::{Tape, VarId};
use boxwood_interval::Interval;

use crate::{Contractor, Infeasible, Progress, Stop};

/// What chaotic iteration must know of a reduction function to schedule it.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub(crate) variables: Vec<VarId>,
    pub(crate) constraint: Option<usize>,
    pub(crate) idempotent: bool,
    pub(crate) ratio: f64,
}

impl Scheme {
    /// A function that reads and narrows only these variables.
    pub fn new(variables: impl IntoIterator<Item = VarId>) -> Self {
        Self {
            variables: variables.into_iter().collect(),
            constraint: None,
            idempotent: false,
            ratio: 0.0,
        }
    }

    /// A function for one constraint. It rests while that constraint is not running.
    ///
    /// # Panics
    /// If the tape has no such row.
    pub fn of_constraint(tape: &Tape, row: usize) -> Self {
        Self {
            constraint: Some(row),
            ..Self::new(tape.rows()[row].variables().iter().copied())
        }
    }

    /// One function for each constraint, in their order.
    pub(crate) fn of_each_constraint(tape: &Tape) -> Vec<Self> {
        (0..tape.rows().len())
            .map(|row| Self::of_constraint(tape, row))
            .collect()
    }

    /// Says that applying the function twice gains nothing, so that it never wakes itself.
    #[must_use]
    pub fn idempotent(self) -> Self {
        Self {
            idempotent: true,
            ..self
        }
    }
}

/// Reduction functions of like strength, which share their scratch space.
///
/// Any contractors make a family, as a `Vec` of pairs of a [`Scheme`] and a contractor.
pub trait Family {
    /// One scheme for each function, in the order in which they should first run.
    fn schemes(&self) -> Vec<Scheme>;

    /// Applies the function at this position in [`schemes`](Self::schemes).
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    fn reduce(&mut self, function: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible>;

    /// As [`Contractor::watch`].
    fn watch(&mut self, _stop: &Stop) {}

    /// As [`Contractor::work`].
    fn work(&self) -> u64 {
        0
    }
}

impl<C: Contractor> Family for Vec<(Scheme, C)> {
    fn schemes(&self) -> Vec<Scheme> {
        self.iter().map(|(scheme, _)| scheme.clone()).collect()
    }

    fn reduce(&mut self, function: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self[function].1.contract(domain)
    }

    fn watch(&mut self, stop: &Stop) {
        self.iter_mut().for_each(|(_, c)| c.watch(stop));
    }

    fn work(&self) -> u64 {
        self.iter().map(|(_, c)| c.work()).sum()
    }
}
