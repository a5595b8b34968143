//! The pruning half of a node: domain reduction and complementary boxing on the running constraints.

use std::ops::Range;
use std::sync::Arc;

use boxwood_contract::{Contractor, Infeasible, Integrality, Stop, reduction};
use boxwood_dag::{ConstraintSet, Problem, Tape, VarId};
use boxwood_interval::Interval;

use super::grid::Grid;
use super::linear_form::Term;
use super::method::{Operators, Settings};
use super::node::Node;
use super::reviser::{Reviser, Truth};

/// A linear form serves a whole subtree once its error is below this share of what the residual
/// changes by across one cell. The boundary grows thicker by about as much.
const NEGLIGIBLE_ERROR: f64 = 0.1;

pub(super) struct Pruner<'a> {
    tape: Arc<Tape>,
    settings: Settings,
    grid: &'a Grid,
    reviser: Reviser,
    integrality: Integrality,
    /// A domain reduction operator that takes the place of the reviser's.
    custom: Option<Box<dyn Contractor + 'a>>,
    /// The constraints that `custom` was last restricted to.
    custom_running: ConstraintSet,
    /// Where each row starts in the lists that have an entry for each variable of each row.
    starts: Vec<usize>,
    /// The complementary boxes of the running constraints.
    violators: Vec<Interval>,
    /// Their linear forms, for the rows in `linearised`.
    forms: Vec<Term>,
    linearised: ConstraintSet,
    /// The volume in cells of the node as it came, where the operators are restricted.
    volume: f64,
    scratch: Vec<Interval>,
    trial: Vec<Interval>,
}

impl<'a> Pruner<'a> {
    pub(super) fn new(
        problem: &Problem,
        settings: Settings,
        grid: &'a Grid,
        mut custom: Option<Box<dyn Contractor + 'a>>,
        stop: &Stop,
    ) -> Self {
        let tape = Arc::clone(problem.tape());
        let rows = tape.rows().len();
        let mut starts = vec![0];
        for (i, row) in tape.rows().iter().enumerate() {
            starts.push(starts[i] + row.variables().len());
        }
        custom
            .iter_mut()
            .for_each(|contractor| contractor.watch(stop));
        Self {
            settings,
            grid,
            reviser: Reviser::new(problem, settings.affine),
            integrality: Integrality::new(problem),
            custom,
            custom_running: ConstraintSet::all(rows),
            violators: vec![Interval::ENTIRE; starts[rows]],
            forms: vec![Term::default(); starts[rows]],
            linearised: ConstraintSet::none(rows),
            starts,
            volume: f64::INFINITY,
            scratch: vec![Interval::ENTIRE; tape.variable_count()],
            trial: vec![Interval::ENTIRE; tape.variable_count()],
            tape,
        }
    }

    #[inline]
    fn entries(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    /// The complementary box of a constraint that still runs on the node last pruned.
    #[inline]
    pub(super) fn violators(&self, row: usize) -> &[Interval] {
        &self.violators[self.entries(row)]
    }

    /// Contracts the box, and takes the constraints that hold on it out of the running set.
    pub(super) fn prune(&mut self, node: &mut Node) -> Result<(), Infeasible> {
        if self.settings.restricted && !node.state.secondary {
            self.volume = self.grid.volume(&node.bounds);
        }
        self.apply_custom(node)?;
        self.integrality.contract(&mut node.bounds)?;
        // One pass: going on to a fixpoint costs more than the splits that it saves.
        for row in 0..self.tape.rows().len() {
            if node.state.running.contains(row) && self.revise(row, node)? == Truth::Holds {
                node.state.running.remove(row);
            }
        }
        self.integrality.contract(&mut node.bounds)?;
        if self.settings.operators == Operators::Tests {
            return Ok(());
        }
        // Contraction may have taken the box away from the violators.
        for (index, row) in self.tape.rows().iter().enumerate() {
            if node.state.running.contains(index)
                && !clip(
                    &mut self.violators[self.starts[index]..],
                    row.variables(),
                    &node.bounds,
                )
            {
                node.state.running.remove(index);
            }
        }
        if self.settings.memorise {
            node.state.memory.copy_from_slice(&self.violators);
        }
        Ok(())
    }

    /// Whether a few rounds of unrestricted propagation rule a box out.
    ///
    /// Near a sharp corner of the region, a box can meet each constraint but not all at once. Kept, such
    /// boxes would often show up as pieces of their own.
    pub(super) fn refutes(&mut self, node: &Node) -> bool {
        self.trial.copy_from_slice(&node.bounds);
        let mut round = || {
            let mut shrank = false;
            for row in node.state.running.iter() {
                if self.reviser.evaluate(row, &self.trial)? == Truth::Holds {
                    continue;
                }
                let variables = self.tape.rows()[row].variables();
                self.reviser.reduce(&mut self.scratch[..variables.len()])?;
                for (var, &side) in variables.iter().zip(&self.scratch) {
                    shrank |=
                        reduction(std::mem::replace(&mut self.trial[var.index()], side), side)
                            > 0.1;
                }
            }
            Ok(shrank)
        };
        (0..8).map(|_| round()).find(|outcome| *outcome != Ok(true)) == Some(Err(Infeasible))
    }

    /// Whether this share of a side may be cut off the node last pruned.
    ///
    /// A restricted-dimensional operator (Vu 2005, 4.4.4) leaves a side within the precision alone, so
    /// that it stays aligned with its neighbours. The thesis does so at any price, which can leave a
    /// thin but very long box undecided. Here the price is capped at half a cell.
    #[inline]
    pub(super) fn may_cut(&self, var: usize, side: Interval, share: f64) -> bool {
        share * self.volume > 0.5 || self.grid.cells(var, side) > 1.0
    }

    /// Each variable's share in the uncertainty of the running constraints, summed over them. False
    /// if none has a linear form to tell it.
    pub(super) fn influences(&self, node: &Node, influences: &mut [f64]) -> bool {
        if !node
            .state
            .running
            .iter()
            .any(|row| self.linearised.contains(row))
        {
            return false;
        }
        influences.fill(0.0);
        for row in node.state.running.iter() {
            let terms = self.tape.rows()[row]
                .variables()
                .iter()
                .zip(&self.forms[self.entries(row)]);
            let parts = terms.map(|(var, term)| {
                let (var, side) = (var.index(), node.bounds[var.index()]);
                let smear = term.slope.abs() * (side.hi() - side.lo());
                (
                    var,
                    if self.linearised.contains(row) {
                        smear
                    } else {
                        self.grid.cells(var, side)
                    },
                )
            });
            let total: f64 = parts.clone().map(|(_, part)| part).sum();
            if total.is_normal() {
                parts.for_each(|(var, part)| influences[var] += part / total);
            }
        }
        true
    }

    fn apply_custom(&mut self, node: &mut Node) -> Result<(), Infeasible> {
        let Some(custom) = &mut self.custom else {
            return Ok(());
        };
        if self.custom_running != node.state.running {
            self.custom_running.clone_from(&node.state.running);
            custom.restrict(&self.custom_running);
        }
        self.scratch.copy_from_slice(&node.bounds);
        custom.contract(&mut self.scratch)?;
        for var in 0..node.bounds.len() {
            self.narrow(node, var, self.scratch[var]);
        }
        Ok(())
    }

    /// Applies both operators for one constraint.
    #[inline]
    fn revise(&mut self, row: usize, node: &mut Node) -> Result<Truth, Infeasible> {
        let entries = self.entries(row);
        if node.state.linear.contains(row) {
            self.reviser
                .inherit(row, &node.bounds, &node.state.forms[entries.clone()]);
        } else {
            let truth = self.reviser.evaluate(row, &node.bounds)?;
            if truth == Truth::Holds || self.settings.operators == Operators::Tests {
                return Ok(truth);
            }
        }
        self.keep_form(row, node);
        let variables = self.tape.rows()[row].variables();
        if self.custom.is_none() {
            self.reviser.reduce(&mut self.scratch[..variables.len()])?;
            for (var, &side) in variables.iter().zip(&self.scratch) {
                self.narrow(node, var.index(), side);
            }
        }
        if self.settings.memorise && !node.state.linear.contains(row) {
            return Ok(self.complement_from_memory(row, node));
        }
        Ok(self.reviser.complement(&mut self.violators[entries]))
    }

    /// Notes the reviser's linear form, and hands it down to the node's subtree if it is good enough.
    #[inline]
    fn keep_form(&mut self, row: usize, node: &mut Node) {
        let entries = self.entries(row);
        let Some(form) = self.reviser.form() else {
            return self.linearised.remove(row);
        };
        self.linearised.insert(row);
        self.forms[entries.clone()].copy_from_slice(form);

        let across_a_cell = |(term, var): (&Term, &VarId)| {
            let side = node.bounds[var.index()];
            term.slope.abs() * (side.hi() - side.lo()) / self.grid.cells(var.index(), side)
        };
        let mut changes = form
            .iter()
            .zip(self.tape.rows()[row].variables())
            .map(across_a_cell);
        if !node.state.linear.contains(row)
            && changes.any(|change| form[0].offset.width() < NEGLIGIBLE_ERROR * change)
        {
            node.state.linear.insert(row);
            node.state.forms.resize(self.forms.len(), Term::default());
            node.state.forms[entries].copy_from_slice(form);
        }
    }

    /// Complementary boxing within the parent's complementary box, which holds all the violators.
    fn complement_from_memory(&mut self, row: usize, node: &Node) -> Truth {
        let (entries, variables) = (self.entries(row), self.tape.rows()[row].variables());
        let violators = &mut self.violators[entries.clone()];
        violators.copy_from_slice(&node.state.memory[entries]);
        if !clip(violators, variables, &node.bounds) {
            return Truth::Holds;
        }
        if variables
            .iter()
            .zip(&*violators)
            .any(|(var, &side)| side != node.bounds[var.index()])
        {
            variables
                .iter()
                .zip(&*violators)
                .for_each(|(var, &side)| self.scratch[var.index()] = side);
            match self.reviser.evaluate(row, &self.scratch) {
                Ok(Truth::Holds) => return Truth::Holds,
                Ok(Truth::Open) => {}
                Err(Infeasible) => return Truth::Open,
            }
        }
        self.reviser.complement(violators)
    }

    #[inline]
    fn narrow(&self, node: &mut Node, var: usize, narrowed: Interval) {
        let side = &mut node.bounds[var];
        if !node.state.secondary
            && *side != narrowed
            && (!self.settings.restricted || self.may_cut(var, *side, reduction(*side, narrowed)))
        {
            *side = narrowed;
        }
    }
}

/// Intersects the sides of these variables with a box; false if nothing is left.
#[inline]
fn clip(sides: &mut [Interval], variables: &[VarId], bounds: &[Interval]) -> bool {
    sides.iter_mut().zip(variables).all(|(side, var)| {
        *side = side.intersect(bounds[var.index()]);
        !side.is_empty()
    })
}
