//! What all workers share, and set at most once.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use boxwood_dag::{Constraint, Expr, ModelError, Problem, Relation, Sense};
use boxwood_interval::Interval;
use boxwood_result::Accuracy;

use super::Node;
use crate::model::{Extension, Program, Propagator, Shape, collect_logarithms, with_constraints};
use crate::{Method, Optimizer};

/// A box around a minimiser is narrowed to this width, or this share of a domain that is below 1.
const MINIMIZER_WIDTH: f64 = 1e-5;
/// A chain may hold this many cells and pairs, of about 80 bytes each.
const CELLS: usize = 400_000;
/// One thread's chain may hold this many for each variable, up to the most.
const CELLS_OF_A_VARIABLE: usize = 20_000;
const MOST_CELLS: usize = 6_000_000;

#[derive(Debug)]
pub(super) struct Task<'a> {
    problem: &'a Problem,
    cost: Expr,
    pub(super) sense: Sense,
    pub(super) accuracy: Accuracy,
    pub(super) method: Method,
    /// What boxes are bounded on.
    pub(super) program: Program,
    /// What points are proved on, if that differs.
    for_points: Option<Program>,
    /// Long affine slots that are operands of nonlinear ones. Boxes are split along them too.
    pub(super) sums: Vec<usize>,
    max_boxes: Option<usize>,
    has_large_chain: AtomicBool,
    /// By slot, its width on the first box of the search. Splits are judged against these.
    pub(super) first_widths: OnceLock<Vec<f64>>,
    lifted: OnceLock<Problem>,
}

impl<'a> Task<'a> {
    pub(super) fn new(optimizer: &Optimizer<'a>) -> Result<Self, ModelError> {
        let (problem, cost) = (optimizer.problem, optimizer.objective.cost());
        let tolerance = optimizer.accuracy.equation_tolerance();
        let is_auto = optimizer.method == Method::Auto;
        let as_written = Program::new(problem, &cost, tolerance)?;
        let collected = collect_logarithms(&cost, &problem.domain()).filter(|_| is_auto);
        let independent = (tolerance == 0.0).then(|| problem.without_dependent_equations());
        let independent = independent
            .flatten()
            .map(|problem| Program::new(&problem, &cost, 0.0));
        let (program, for_points) = match &collected {
            Some(cost) => (Program::new(problem, cost, tolerance)?, Some(as_written)),
            None => (as_written, None),
        };
        Ok(Self {
            max_boxes: optimizer.max_boxes,
            has_large_chain: AtomicBool::new(false),
            problem,
            cost,
            sense: optimizer.objective.sense(),
            accuracy: optimizer.accuracy,
            method: optimizer.method,
            sums: if is_auto {
                long_sums(&program)
            } else {
                Vec::new()
            },
            for_points: independent.transpose()?.or(for_points),
            program,
            first_widths: OnceLock::new(),
            lifted: OnceLock::new(),
        })
    }

    /// The cells and pairs that a thread's chain may hold. The first to ask has the whole domain, and
    /// gets the most. Under a limit on boxes, each counts as one side of a box.
    pub(super) fn claim_cells(&self) -> usize {
        let cells = |each: usize| each.saturating_mul(self.program.variables());
        let share = match self.has_large_chain.swap(true, Ordering::Relaxed) {
            false => cells(CELLS_OF_A_VARIABLE).clamp(CELLS, MOST_CELLS),
            true => CELLS,
        };
        share.min(self.max_boxes.map_or(usize::MAX, cells))
    }

    pub(super) fn for_points(&self) -> &Program {
        self.for_points.as_ref().unwrap_or(&self.program)
    }

    /// The problem with one more variable, which is at least the cost.
    pub(super) fn lifted(&self) -> &Problem {
        self.lifted.get_or_init(|| {
            let tolerance = self.accuracy.equation_tolerance();
            let loosen = |constraint: &Constraint| match constraint.relation() {
                Relation::Equal if tolerance > 0.0 => {
                    let residual = constraint.residual();
                    vec![
                        residual.clone().at_most(tolerance),
                        residual.clone().at_least(-tolerance),
                    ]
                }
                _ => vec![constraint.clone()],
            };
            let mut lifted = with_constraints(
                self.problem,
                self.problem.constraints().iter().flat_map(loosen),
            );
            let mut name = String::from("cost");
            let ceiling = loop {
                match lifted.var(&name, ..) {
                    Ok(var) => break var,
                    Err(_) => name.push('\''),
                }
            };
            lifted.require(self.cost.clone().at_most(ceiling));
            lifted
        })
    }

    /// Points that cost more than this are of no interest, given one that costs at most `upper`.
    pub(super) fn cutoff(&self, upper: f64) -> f64 {
        match self.accuracy.minimizers() {
            true => upper,
            false => self.accuracy.closing_bound(upper),
        }
    }

    /// Whether a box with this lower bound is of no interest.
    pub(super) fn is_beaten(&self, lower: f64, upper: f64) -> bool {
        let cutoff = self.cutoff(upper);
        lower > cutoff
            || (lower == cutoff && (cutoff == f64::INFINITY || !self.accuracy.minimizers()))
    }

    /// The width below which a side is narrow enough to report a minimiser.
    pub(super) fn minimizer_width(&self, var: usize, side: Interval) -> f64 {
        let whole = self.program.domains[var].outer().width();
        (MINIMIZER_WIDTH * whole.min(1.0)).max(1e-10 * side.mig())
    }

    pub(super) fn node(&self, mut sides: Vec<Interval>, lower: f64) -> Node {
        sides.extend(self.sums.iter().map(|_| Interval::ENTIRE));
        Node {
            sides,
            lower,
            depth: 0,
        }
    }

    /// The whole domain, with a bound that needs no point.
    pub(super) fn root(&self) -> Node {
        let (program, sides) = (&self.program, self.problem.domain());
        let (mut natural, mut propagator) = (Extension::new(program), Propagator::new(program));
        natural.evaluate(program, &sides);
        let outcome = propagator
            .start(program, &natural)
            .and_then(|()| propagator.settle(program));
        let lower = outcome.map_or(f64::INFINITY, |()| {
            propagator.ranges[program.objective].lo()
        });
        self.node(sides, lower)
    }
}

/// Narrowing such a sum by its variables would take a split of each. A problem with many of them
/// gains nothing, for they span about the same space as the variables.
fn long_sums(program: &Program) -> Vec<usize> {
    let is_nonlinear = |&slot: &usize| !matches!(program.shapes[slot], Shape::Linear);
    let operands = (0..program.slots())
        .filter(is_nonlinear)
        .flat_map(|slot| program.operands(slot));
    let mut sums: Vec<usize> = (operands.copied())
        .filter(|&slot| program.affine[slot] && program.support(slot).len() >= 3)
        .collect();
    sums.sort_unstable();
    sums.dedup();
    if 2 * sums.len() > program.variables() {
        sums.clear();
    }
    sums
}
