//! Mohc (Araya, Trombettoni and Neveu 2010; Cruz 2020).

use std::sync::Arc;

use boxwood_dag::{Evaluator, Jacobian, Problem, Relation, Tape, VarId};
use boxwood_interval::{Interval, Regularity};

use super::occurrences::occurrences;
use super::univariate::Univariate;
use crate::classic::bound_search::{BoundSearch, End, Grain};
use crate::{Chaotic, Family, Hc4Revise, Infeasible, Narrowing, Progress, Scheme, Stop, narrow};

/// The share of its width to which a monotone variable's bounds are sought.
const PRECISION: f64 = 0.03;

impl Chaotic {
    /// Mohc: HC4, sharpened where a constraint is monotone in a variable that occurs repeatedly.
    ///
    /// Such a variable is pinned to one end, where its repetition costs no accuracy.
    pub fn mohc(problem: &Problem) -> Self {
        Self::new(problem).with(MohcRevise {
            tape: Arc::clone(problem.tape()),
            occurrences: occurrences(problem.tape()),
            revise: Hc4Revise::new(problem),
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            function: Univariate::new(problem),
            search: BoundSearch::default(),
            monotone: Vec::new(),
            face: problem.domain(),
            work: 0,
        })
    }
}

struct MohcRevise {
    tape: Arc<Tape>,
    occurrences: Vec<Vec<u32>>,
    revise: Hc4Revise,
    evaluator: Evaluator,
    jacobian: Jacobian,
    function: Univariate,
    search: BoundSearch,
    /// The row's repeated, monotone variables, and whether the residual rises with each.
    monotone: Vec<(VarId, bool)>,
    /// The box with those variables pinned.
    face: Vec<Interval>,
    work: u64,
}

impl MohcRevise {
    fn find_monotone(&mut self, index: usize, domain: &[Interval]) {
        self.monotone.clear();
        let (row, counts) = (&self.tape.rows()[index], &self.occurrences[index]);
        if counts.iter().all(|&count| count < 2) {
            return;
        }
        self.work += 3 * row.cost();
        self.evaluator.evaluate_row(index, domain);
        if self.evaluator.regularity(index) < Regularity::Continuous {
            return;
        }
        let gradient = self.jacobian.update_row(index, &self.evaluator);
        for ((&var, &count), slope) in row.variables().iter().zip(counts).zip(gradient) {
            if count > 1 && (slope.lo() >= 0.0 || slope.hi() <= 0.0) {
                self.monotone.push((var, slope.lo() >= 0.0));
            }
        }
    }

    /// Takes the face of the box on which the residual is least or greatest.
    fn pin(&mut self, row: usize, extreme: End, domain: &[Interval]) {
        for var in self.tape.rows()[row].variables() {
            self.face[var.index()] = domain[var.index()];
        }
        for &(var, rising) in &self.monotone {
            let end = End::BOTH[usize::from(rising == (extreme == End::Upper))];
            let bound = end.of(domain[var.index()]);
            if bound.is_finite() {
                self.face[var.index()] = Interval::point(bound);
            }
        }
    }

    /// Moving a solution onto the face of least residual leaves the residual at most zero, and
    /// likewise for the greatest. That must hold whichever variables are left where they were.
    fn revise_extreme(
        &mut self,
        row: usize,
        extreme: End,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        let target = extreme.orient(Interval::NON_POSITIVE);
        let mut progress = Progress::Unchanged;

        // MinMaxRevise, for the variables that are not pinned.
        self.pin(row, extreme, domain);
        self.work += 3 * self.tape.rows()[row].cost();
        self.revise.revise_to(row, target, &mut self.face)?;
        for &var in self.tape.rows()[row].variables() {
            if self.monotone.binary_search_by_key(&var, |m| m.0).is_err() {
                progress |= narrow(&mut domain[var.index()], self.face[var.index()])?;
            }
        }

        // MonotonicBoxNarrow, for each pinned variable with the others still pinned.
        self.pin(row, extreme, domain);
        for &(var, _) in &self.monotone {
            if self.search.stop.is_requested() {
                break;
            }
            let side = &mut domain[var.index()];
            let grain = Grain::share_of(*side, PRECISION);
            let (function, search) = (&mut self.function, &mut self.search);
            function.select(row, var, target, &self.face);
            let narrowed = Narrowing::BoxConsistency.apply(function, search, grain, *side)?;
            progress |= narrow(side, narrowed)?;
        }
        Ok(progress)
    }
}

impl Family for MohcRevise {
    fn schemes(&self) -> Vec<Scheme> {
        Scheme::of_each_constraint(&self.tape)
    }

    fn reduce(&mut self, row: usize, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.work += 3 * self.tape.rows()[row].cost();
        let mut progress = self.revise.revise(row, domain)?;
        self.find_monotone(row, domain);
        if !self.monotone.is_empty() {
            progress |= self.revise_extreme(row, End::Lower, domain)?;
            if self.tape.rows()[row].relation() == Relation::Equal {
                progress |= self.revise_extreme(row, End::Upper, domain)?;
            }
        }
        Ok(progress)
    }

    fn watch(&mut self, stop: &Stop) {
        self.search.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work + self.function.work()
    }
}
