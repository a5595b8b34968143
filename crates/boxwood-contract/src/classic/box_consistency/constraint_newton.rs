//! The constraint Newton method (Cruz 2020; Monfroy, 4; Vu 2005, 3.2.2.3), and BC3.

use std::cmp::Reverse;

use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

use super::occurrences::occurrences;
use super::univariate::Univariate;
use crate::classic::bound_search::{BoundSearch, End, Finding, Grain};
use crate::gauge::Gauge;
use crate::{Chaotic, Extension, Family, Infeasible, Progress, Scheme, Stop, budget, narrow};

/// A constraint in `k` variables has `k` functions, each woken by `k` variables. Where that passes
/// [`budget::WAKING_LINKS`], a function of a constraint longer than this is woken by its own variable only.
const LONG: usize = 32;

/// How far one variable is narrowed by one constraint: Monfroy's families, weakest first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Narrowing {
    /// N: one step of the interval Newton method.
    Newton,
    /// N*: Newton steps for as long as they gain.
    IteratedNewton,
    /// LIBCʳ: as IBC, but a piece is split only if Newton's method has shrunk it by a factor of
    /// 1 + r. A smaller gain wakes no other function.
    Limited(f64),
    /// LIBC′ʳ: as LIBCʳ, but the side is split once first. After N*, LIBCʳ would do nothing.
    LimitedAfterSplit(f64),
    /// IBC, or BC3-Revise: bisection and Newton steps until neither end slice can be refuted.
    BoxConsistency,
}

impl Narrowing {
    /// The share of its width that a piece must lose for the search to go on.
    fn threshold(self) -> Option<f64> {
        match self {
            Self::Limited(r) | Self::LimitedAfterSplit(r) if r > 0.0 => Some(1.0 - 1.0 / (1.0 + r)),
            _ => None,
        }
    }

    /// Narrows the side of the variable that `function` has selected.
    pub(crate) fn apply(
        self,
        function: &mut Univariate,
        search: &mut BoundSearch,
        grain: Grain,
        side: Interval,
    ) -> Result<Interval, Infeasible> {
        match self {
            Self::Newton => return function.newton(side),
            Self::IteratedNewton => return function.iterated_newton(side),
            _ => {}
        }
        End::BOTH.into_iter().try_fold(side, |side, end| {
            let mut split_first = matches!(self, Self::LimitedAfterSplit(_));
            search.push(side, end, |mut piece| {
                if !std::mem::take(&mut split_first) {
                    let before = piece;
                    piece = function.iterated_newton(piece)?;
                    let gauge = self.threshold().map(|ratio| Gauge::new(ratio, 1));
                    if gauge.is_some_and(|gauge| !gauge.shrank(before, piece)) {
                        return Ok(Finding::Final(piece));
                    }
                }
                let edge = grain.edge(piece, end);
                match function.check(edge) {
                    Ok(()) => Ok(Finding::Final(piece)),
                    Err(Infeasible) if edge == piece => Err(Infeasible),
                    Err(Infeasible) => Ok(Finding::Open(piece)),
                }
            })
        })
    }
}

/// The family with one function for each constraint and each of its variables.
///
/// The functions of the variables that occur most often come first.
#[derive(Clone, Debug)]
pub struct ConstraintNewton {
    /// A constraint with no variables has one function, which only checks it.
    pairs: Vec<(usize, Option<VarId>)>,
    narrowing: Narrowing,
    grain: Grain,
    function: Univariate,
    search: BoundSearch,
}

impl ConstraintNewton {
    /// The functions for all the problem's equations and inequalities.
    pub fn new(problem: &Problem, narrowing: Narrowing) -> Self {
        Self::for_occurrences(problem, narrowing, 1)
    }

    /// The functions only for the variables that occur at least this often in their constraint.
    pub(crate) fn for_occurrences(problem: &Problem, narrowing: Narrowing, least: u32) -> Self {
        let tape = problem.tape();
        let mut totals = vec![0_u64; tape.variable_count()];
        let mut pairs = Vec::new();
        for (index, (row, counts)) in tape.rows().iter().zip(occurrences(tape)).enumerate() {
            pairs.extend(counts.is_empty().then_some((index, None)));
            for (&var, count) in row.variables().iter().zip(counts) {
                totals[var.index()] += u64::from(count);
                pairs.extend((count >= least).then_some((index, Some(var))));
            }
        }
        pairs.sort_by_key(|&(_, var)| var.map(|var| Reverse(totals[var.index()])));
        Self {
            pairs,
            narrowing,
            grain: Grain::fixed(1e-8),
            function: Univariate::new(problem),
            search: BoundSearch::default(),
        }
    }

    /// Another narrowing with the same settings. Clones share their distributed forms.
    #[must_use]
    pub fn narrowing(self, narrowing: Narrowing) -> Self {
        Self { narrowing, ..self }
    }

    /// Which interval extension is evaluated ([`Extension::Natural`]).
    #[must_use]
    pub fn extension(mut self, extension: Extension) -> Self {
        self.function.set_extension(extension);
        self
    }

    /// The width φ of the end slices in box⟨φ⟩ consistency (10⁻⁸), relative where they lie beyond
    /// ±1. Zero asks for neighbouring doubles.
    #[must_use]
    pub fn precision(self, precision: f64) -> Self {
        Self {
            grain: Grain::fixed(precision),
            ..self
        }
    }
}

impl Family for ConstraintNewton {
    fn schemes(&self) -> Vec<Scheme> {
        let threshold = self.narrowing.threshold();
        let tape = self.function.tape();
        let length = |row: usize| tape.rows()[row].variables().len();
        let links: usize = self.pairs.iter().map(|&(row, _)| length(row)).sum();
        let scheme = |&(row, var): &(usize, Option<VarId>)| Scheme {
            idempotent: self.narrowing != Narrowing::Newton && threshold.is_none(),
            ratio: threshold.unwrap_or(0.0),
            constraint: Some(row),
            variables: if links > budget::WAKING_LINKS && length(row) > LONG {
                var.into_iter().collect()
            } else {
                tape.rows()[row].variables().to_vec()
            },
        };
        self.pairs.iter().map(scheme).collect()
    }

    fn reduce(&mut self, index: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let ((row, var), function) = (self.pairs[index], &mut self.function);
        let Some(var) = var else {
            return function.check_constant(row).map(|()| Progress::Unchanged);
        };
        let target = function.tape().rows()[row].relation().target();
        function.select(row, var, target, domain);
        let side = &mut domain[var.index()];
        let narrowed = self
            .narrowing
            .apply(function, &mut self.search, self.grain, *side)?;
        narrow(side, narrowed)
    }

    fn watch(&mut self, stop: &Stop) {
        self.search.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.function.work()
    }
}

impl Chaotic {
    /// BC3: box consistency of every constraint in each of its variables.
    pub fn bc3(problem: &Problem) -> Self {
        Self::new(problem).with(ConstraintNewton::new(problem, Narrowing::BoxConsistency))
    }
}

#[cfg(test)]
mod tests {
    use boxwood_dag::Expr;

    use super::*;

    #[test]
    fn the_schemes_of_a_very_long_constraint_take_linear_space() {
        let mut problem = Problem::new();
        let declare = |i| problem.var(format!("x{i}"), 0.0..=1.0).unwrap();
        let sum = Expr::sum((0..5000).map(declare));
        problem.require(sum.equals(1.0));
        let schemes = ConstraintNewton::new(&problem, Narrowing::Newton).schemes();
        let links: usize = schemes.iter().map(|scheme| scheme.variables.len()).sum();
        assert_eq!((schemes.len(), links), (5000, 5000));
    }
}
