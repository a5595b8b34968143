//! What can be done with one constraint on a group's box.

use std::collections::HashMap;
use std::sync::Arc;

use boxwood_contract::{Contractor, Infeasible, Tails};
use boxwood_dag::{Evaluator, Jacobian, Problem, Tape};
use boxwood_interval::{Interval, Regularity};
use boxwood_search::separation::{Lineariser, Reviser, Term, Truth};

use super::group::{Group, Row};
use crate::sides::{Parts, Sides};

/// One thread's scratch space for one problem.
pub(crate) struct Tools {
    tape: Arc<Tape>,
    problem: Problem,
    /// By the rows of a group.
    tails: HashMap<Vec<usize>, Tails>,
    /// A box of the whole problem. Only the sides of the current row mean anything.
    domain: Vec<Interval>,
    reviser: Reviser,
    evaluator: Evaluator,
    jacobian: Jacobian,
    lineariser: Lineariser,
    ranges: Vec<Interval>,
    terms: Vec<Term>,
    /// One side for each variable of the current row.
    found: Vec<Interval>,
}

impl Tools {
    pub(crate) fn new(problem: &Problem) -> Self {
        let tape = Arc::clone(problem.tape());
        Self {
            problem: problem.clone(),
            tails: HashMap::new(),
            domain: problem.domain(),
            reviser: Reviser::new(problem, true),
            evaluator: Evaluator::new(problem),
            jacobian: Jacobian::new(problem),
            lineariser: Lineariser::new(&tape),
            ranges: vec![Interval::ENTIRE; tape.ops().len()],
            terms: Vec::new(),
            found: Vec::new(),
            tape,
        }
    }

    fn load(&mut self, row: &Row, sides: &[Interval]) {
        for (var, &column) in self.tape.rows()[row.index]
            .variables()
            .iter()
            .zip(&row.columns)
        {
            self.domain[var.index()] = sides[column];
        }
        self.found.resize(row.columns.len(), Interval::ENTIRE);
    }

    fn store(&self, row: &Row, sides: &mut [Interval]) {
        (row.columns.iter().zip(&self.found)).for_each(|(&column, &side)| sides[column] = side);
    }

    fn test(&mut self, row: &Row, sides: &[Interval]) -> Result<Truth, Infeasible> {
        self.load(row, sides);
        let truth = self.reviser.evaluate(row.index, &self.domain)?;
        if truth == Truth::Holds || !row.columns.iter().all(|&column| sides[column].is_point()) {
            return Ok(truth);
        }
        // Integers often meet a constraint exactly, which rounded ranges cannot show.
        match self.problem.constraints()[row.index].truth_on(&self.domain) {
            Some(true) => Ok(Truth::Holds),
            Some(false) => Err(Infeasible),
            None => Ok(truth),
        }
    }

    /// Shrinks a box around the points that satisfy the constraint.
    pub(super) fn reduce(&mut self, row: &Row, sides: &mut [Interval]) -> Result<(), Infeasible> {
        if self.test(row, sides)? == Truth::Open {
            self.reviser.reduce(&mut self.found)?;
            self.store(row, sides);
        }
        Ok(())
    }

    /// Whether the dominant terms show that a group's constraints cannot all hold in a remote box.
    pub(super) fn is_empty_tail(&mut self, group: &Group, sides: &[Interval]) -> bool {
        let rows = group.rows.iter().map(|row| row.index).collect();
        let tails = self.tails.entry(rows).or_insert_with_key(|rows| {
            let mut own = self.problem.without_constraints();
            for &row in rows {
                own.require(self.problem.constraints()[row].clone());
            }
            Tails::new(&own)
        });
        self.domain.fill(Interval::ZERO);
        for (column, &side) in group.columns.iter().zip(sides) {
            self.domain[column.var.index()] = side;
        }
        // `Tails` learns from the boxes that it sees. A fresh copy keeps the result the same on any thread.
        tails.clone().contract(&mut self.domain).is_err()
    }

    /// Encloses the points at which the constraint fails or is undefined.
    pub(super) fn violators(&mut self, row: &Row, sides: &[Interval]) -> Option<Sides> {
        match self.test(row, sides) {
            Err(Infeasible) => Some(Sides::from_slice(sides)),
            Ok(Truth::Holds) => None,
            Ok(Truth::Open) => self.complement(row, sides),
        }
    }

    fn complement(&mut self, row: &Row, sides: &[Interval]) -> Option<Sides> {
        (self.reviser.complement(&mut self.found) == Truth::Open).then(|| self.part(row, sides))
    }

    fn part(&self, row: &Row, sides: &[Interval]) -> Sides {
        let mut part = Sides::from_slice(sides);
        self.store(row, &mut part);
        part
    }

    pub(super) fn separate(&mut self, row: &Row, sides: &[Interval]) -> Parts {
        match self.test(row, sides) {
            Err(Infeasible) => Parts::outside(sides),
            Ok(Truth::Holds) => Parts::inside(sides),
            Ok(Truth::Open) => Parts {
                members: (self.reviser.reduce(&mut self.found).ok())
                    .map(|()| self.part(row, sides)),
                strangers: self.complement(row, sides),
            },
        }
    }

    /// The residual, and its derivative along each of the row's columns. They only steer.
    pub(super) fn gradient(&mut self, row: &Row, sides: &[Interval]) -> (Interval, &[Interval]) {
        self.load(row, sides);
        let residual = self.evaluator.evaluate_row(row.index, &self.domain);
        (
            residual,
            self.jacobian.update_row(row.index, &self.evaluator),
        )
    }

    /// Whether the constraint is defined throughout the box of the last [gradient](Self::gradient).
    pub(super) fn was_defined(&mut self, row: &Row) -> bool {
        self.evaluator.regularity(row.index) >= Regularity::Defined
    }

    /// A term for each of the row's columns, if the residual is continuous throughout the box.
    pub(super) fn linearise(&mut self, row: &Row, sides: &[Interval]) -> Option<&[Term]> {
        self.load(row, sides);
        self.evaluator.evaluate_row(row.index, &self.domain);
        if self.evaluator.regularity(row.index) < Regularity::Continuous {
            return None;
        }
        let own = &self.tape.rows()[row.index];
        let variables = own.variables().iter().map(|var| var.index());
        for slot in variables.chain(own.slots().iter().map(|slot| slot.index())) {
            self.ranges[slot] = self.evaluator.ranges()[slot];
        }
        (self.lineariser).linearise(&self.tape, own, &mut self.ranges, &mut self.terms);
        (!self.terms.is_empty()).then_some(&self.terms)
    }
}
