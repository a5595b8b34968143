//! A local search in a few constraints at a time: Box-k (Araya, Trombettoni and Neveu 2009; Cruz
//! 2020), and hull consistency by search (Vu 2005, 3.2.2.1).

use std::collections::{BTreeMap, BTreeSet};

use boxwood_dag::{Constraint, Expr, Problem, Slot, VarId};
use boxwood_interval::Interval;

use crate::classic::rewriting::rewrite;
use crate::{
    Chaotic, Contractor, Hc4, HullSearch, Infeasible, Progress, Scheme, Stop, Subsystem, narrow,
};

impl Chaotic {
    /// Box-k: narrows the outputs of each subsystem by a [`HullSearch`] that splits only them.
    ///
    /// `make` gets each subsystem as a problem of its own, with the outputs first and then the
    /// inputs, and returns the contractor that prunes the search. The classical choice is HC4
    /// followed by an interval Newton method. Constraints in no subsystem are not used.
    ///
    /// ```
    /// use boxwood_contract::{Chaotic, Contractor, Hc4, Subsystem};
    /// use boxwood_dag::Problem;
    ///
    /// let mut problem = Problem::new();
    /// let x = problem.var("x", -10.0..=10.0)?;
    /// let y = problem.var("y", -10.0..=10.0)?;
    /// problem.require((x + y).equals(2.0));
    /// problem.require((x - y).equals(0.0));
    ///
    /// let mut domain = problem.domain();
    /// Chaotic::box_k(&problem, &Subsystem::cover(&problem, 2), Hc4::new).contract(&mut domain)?;
    /// assert!(domain[0].contains(1.0) && domain[0].width() < 1e-6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// If a subsystem was made for a larger problem.
    pub fn box_k<C: Contractor + 'static>(
        problem: &Problem,
        subsystems: &[Subsystem],
        mut make: impl FnMut(&Problem) -> C,
    ) -> Self {
        let functions = subsystems.iter().map(|subsystem| {
            let (rows, outputs) = (subsystem.equations(), subsystem.outputs());
            let local = Local::new(problem, rows, outputs, &mut make);
            (Scheme::new(local.variables.iter().copied()), local)
        });
        Self::new(problem)
            .ratio(0.1)
            .with(Vec::from_iter(functions))
    }

    /// Hull consistency of each constraint as written, by a [`HullSearch`] in all its variables.
    ///
    /// Unlike box consistency, this overcomes the repetition of several variables at once.
    pub fn hull(problem: &Problem) -> Self {
        let tape = problem.tape();
        let functions = tape.rows().iter().enumerate().map(|(index, row)| {
            let local = Local::new(problem, &[index], row.variables(), Hc4::new);
            (Scheme::of_constraint(tape, index), local)
        });
        Self::new(problem)
            .ratio(0.1)
            .with(Vec::from_iter(functions))
    }
}

/// A search in some of a problem's constraints, on boxes of only their variables.
struct Local<C> {
    variables: Vec<VarId>,
    sides: Vec<Interval>,
    search: HullSearch<C>,
}

impl<C: Contractor> Local<C> {
    fn new(
        problem: &Problem,
        rows: &[usize],
        outputs: &[VarId],
        make: impl FnOnce(&Problem) -> C,
    ) -> Self {
        let tape = problem.tape();
        let rows = || rows.iter().map(|&row| &tape.rows()[row]);
        let inputs: BTreeSet<VarId> = rows()
            .flat_map(|row| row.variables().iter().copied())
            .filter(|var| outputs.binary_search(var).is_err())
            .collect();
        let variables: Vec<VarId> = outputs.iter().copied().chain(inputs).collect();

        let mut part = Problem::new();
        let mut exprs: BTreeMap<Slot, Expr> = BTreeMap::new();
        for &id in &variables {
            let variable = &problem.variables()[id.index()];
            let var = part.var(variable.name(), *variable.domain());
            exprs.insert(id.into(), var.expect("the problem accepted it").into());
        }
        for slot in BTreeSet::from_iter(rows().flat_map(|row| row.slots().iter().copied())) {
            let expr = rewrite(&tape.ops()[slot.index()], |operand| exprs[&operand].clone());
            exprs.insert(slot, expr);
        }
        for row in rows() {
            part.require(Constraint::new(exprs[&row.root()].clone(), row.relation()));
        }
        Self {
            variables,
            sides: part.domain(),
            search: HullSearch::using(make(&part)).outputs(outputs.len()),
        }
    }
}

impl<C: Contractor> Contractor for Local<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        for (side, var) in self.sides.iter_mut().zip(&self.variables) {
            *side = domain[var.index()];
        }
        self.search.contract(&mut self.sides)?;
        let mut progress = Progress::Unchanged;
        for (&side, var) in self.sides.iter().zip(&self.variables) {
            progress |= narrow(&mut domain[var.index()], side)?;
        }
        Ok(progress)
    }

    fn watch(&mut self, stop: &Stop) {
        self.search.watch(stop);
    }

    fn work(&self) -> u64 {
        self.search.work()
    }
}
