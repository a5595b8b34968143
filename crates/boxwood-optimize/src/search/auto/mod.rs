//! The default method: propagation on every box, and each dearer step as often as it pays.

#[cfg(test)]
mod tests;

use boxwood_contract::{Contractor, Infeasible, Stop, Tails, reduction};
use boxwood_dag::{Constraint, Relation};
use boxwood_interval::{Interval, Regularity};

use super::allowance::{Allowance, SHARE};
use super::branching::{Brancher, Evidence, inside};
use super::task::Task;
use super::{Bounder, Node, Split};
use crate::bound::{Chain, Dominance, Taylor};
use crate::lp::LinearBound;
use crate::model::{Derivatives, Extension, Propagator};
use crate::point::Finder;

const MOST_PASSES: usize = 8;

/// The steps that run only as their allowances permit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Monotonicity,
    Chain,
    Relaxation,
    Descent,
    FirstOrder,
    SecondOrder,
    Tightening,
    /// The second order, with the multipliers of the best point.
    Duality,
}

pub(super) struct Auto<'a> {
    task: &'a Task<'a>,
    stop: Stop,
    natural: Extension,
    derivatives: Derivatives<Interval>,
    propagator: Propagator,
    dominance: Dominance,
    taylor: Taylor,
    chain: Option<Chain>,
    /// The cells and pairs that the chain may hold, once it has run.
    most_cells: Option<usize>,
    relaxation: Option<LinearBound>,
    tails: Option<Tails>,
    brancher: Brancher<'a>,
    allowances: [Allowance; 8],
    /// Whether the derivatives are those of `natural`.
    is_differentiated: bool,
    /// Whether the relaxation was solved on this box.
    is_relaxed: bool,
    /// By variable, what a second-order bound on this box lost to its width. Empty if there was none.
    faults: Vec<f64>,
    /// The two ends of a side along which the objective is concave.
    ends: Option<Split>,
    multipliers: Vec<f64>,
    /// The value of each slot at the best point, whose bound is `upper`.
    best: Vec<f64>,
    upper: f64,
    sides: Vec<Interval>,
    before: Vec<Interval>,
    point: Vec<f64>,
    nodes: u64,
    work: u64,
}

impl<'a> Auto<'a> {
    pub(super) fn new(task: &'a Task<'a>, stop: Stop) -> Self {
        let program = &task.program;
        let relaxation = LinearBound::new(program);
        let mut allowances = [Allowance::TRUSTING; 8];
        // With no constraint and no kink, expansions bound nearly as well as an LP, for far less.
        if let Some(lp) = relaxation
            .as_ref()
            .filter(|_| program.targets.is_empty() && !program.has_kinks())
        {
            let sceptical = Allowance::sceptical(0.3 * lp.likely_cost());
            allowances[Step::Relaxation as usize] = sceptical;
            allowances[Step::Tightening as usize] = sceptical;
        }
        Self {
            task,
            stop,
            natural: Extension::new(program),
            derivatives: Derivatives::new(program),
            propagator: Propagator::new(program),
            dominance: Dominance::new(program, &task.sums, task.accuracy.minimizers()),
            taylor: Taylor::new(program),
            chain: Chain::new(program),
            most_cells: None,
            relaxation,
            tails: None,
            brancher: Brancher::new(task),
            allowances,
            is_differentiated: false,
            is_relaxed: false,
            faults: Vec::new(),
            ends: None,
            multipliers: vec![0.0; program.targets.len()],
            best: Vec::new(),
            upper: f64::INFINITY,
            sides: Vec::new(),
            before: Vec::new(),
            point: Vec::new(),
            nodes: 0,
            work: 0,
        }
    }

    fn clock(&self, finder: &Finder) -> u64 {
        let optional = self.chain.as_ref().map_or(0, |chain| chain.work)
            + self.relaxation.as_ref().map_or(0, LinearBound::work);
        self.work + self.propagator.work + self.taylor.work() + finder.work() + optional
    }

    fn objective(&self) -> Interval {
        self.propagator.ranges[self.task.program.objective]
    }

    fn variables(&self) -> &[Interval] {
        &self.propagator.ranges[..self.task.program.variables()]
    }

    /// Evaluates the box afresh, and propagates.
    fn enter(&mut self, node: &Node, finder: &Finder) -> Result<(), Infeasible> {
        let program = &self.task.program;
        let (sides, sums) = node.sides.split_at(program.variables());
        self.natural.evaluate(program, sides);
        self.is_differentiated = false;
        self.work += program.sweep() + 100;
        self.propagator.start(program, &self.natural)?;
        for (&slot, &range) in self.task.sums.iter().zip(sums) {
            self.propagator.narrow(slot, range)?;
        }
        self.settle(node, finder)?;
        if shrinkage(sides, self.variables()) > 0.3 {
            self.natural
                .evaluate(program, &self.propagator.ranges[..sides.len()]);
            self.work += program.sweep();
        }
        Ok(())
    }

    /// Applies the cutoff, and draws the consequences of all that was narrowed.
    fn settle(&mut self, node: &Node, finder: &Finder) -> Result<(), Infeasible> {
        let (program, upper) = (&self.task.program, finder.upper());
        if self
            .task
            .is_beaten(node.lower.max(self.objective().lo()), upper)
        {
            return Err(Infeasible);
        }
        if let Some(best) = finder.best.as_ref().filter(|_| upper < self.upper) {
            self.best.clear();
            self.best.extend(best.sides.iter().map(|side| side.mid()));
            self.best.resize(program.slots(), 0.0);
            program.approx_all(&mut self.best);
            self.upper = upper;
        }
        let allowed = Interval::new(f64::NEG_INFINITY, self.task.cutoff(upper));
        self.propagator.narrow(program.objective, allowed)?;
        self.propagator.settle(program)
    }

    fn differentiate(&mut self) {
        if !std::mem::replace(&mut self.is_differentiated, true) {
            self.derivatives
                .update(&self.task.program, &self.natural.ranges);
            self.work += self.derivatives.gradient_cost;
        }
    }

    /// Runs a step if it may, and books what it gained.
    fn attempt(&mut self, step: Step, node: &Node, finder: &mut Finder) -> Result<(), Infeasible> {
        let start = self.clock(finder);
        if !self.allowances[step as usize].permits(start) || self.stop.is_requested() {
            return Ok(());
        }
        let (objective, worthwhile) = (self.objective(), finder.worthwhile());
        self.before.clear();
        (self.before).extend_from_slice(&self.propagator.ranges[..self.task.program.variables()]);
        let outcome = self
            .run(step, finder)
            .and_then(|()| self.settle(node, finder));
        let gain = match outcome {
            _ if step == Step::Descent => 5.0 * f64::from(finder.upper() < worthwhile),
            Err(Infeasible) => 1.0,
            Ok(()) => {
                let rise = reduction(
                    Interval::new(objective.lo(), self.objective().hi()),
                    self.objective(),
                );
                let shrinkage = shrinkage(&self.before, self.variables());
                (0.2 * rise * rise + 0.5 * shrinkage).min(1.0)
            }
        };
        let end = self.clock(finder);
        self.allowances[step as usize].book(end - start, gain, end as f64 / self.nodes as f64);
        outcome
    }

    fn run(&mut self, step: Step, finder: &mut Finder) -> Result<(), Infeasible> {
        let program = &self.task.program;
        if matches!(
            step,
            Step::Monotonicity | Step::FirstOrder | Step::SecondOrder | Step::Duality
        ) {
            self.differentiate();
        }
        self.sides.clear();
        (self.sides).extend_from_slice(&self.propagator.ranges[..program.variables()]);
        let over = (&self.natural, &self.derivatives);
        let context = (&self.best[..], &self.stop);
        match (step, &mut self.relaxation) {
            (Step::Monotonicity, _) => {
                self.work += 10 * self.sides.len() as u64;
                self.dominance
                    .monotonicity(program, over, &mut self.sides)?;
            }
            (Step::Chain, _) => self.follow_chain(finder)?,
            (Step::Relaxation, Some(lp)) => {
                lp.bound_objective(program, &mut self.propagator, context)?;
                self.multipliers.clone_from(&lp.multipliers);
                self.point.clone_from(&lp.point);
                self.is_relaxed = true;
                self.try_point(finder);
            }
            (Step::Tightening, Some(lp)) => {
                lp.bound_variables(program, &mut self.propagator, context)?;
            }
            (Step::Relaxation | Step::Tightening, None) => {}
            (Step::Descent, _) => {
                if !finder.descend(&self.point, &self.stop) && finder.best.is_none() {
                    finder.offer(&self.point);
                }
            }
            (Step::FirstOrder, _) => {
                self.taylor.centre_on(program, &self.sides);
                self.taylor
                    .first_order(program, over, &self.multipliers, &mut self.propagator)?;
                self.try_centre(finder);
            }
            (Step::SecondOrder, _) => self.expand_twice(None)?,
            (Step::Duality, _) => self.expand_twice(Some(&finder.multipliers))?,
        }
        let mut sides = self.sides.iter().enumerate();
        sides.try_for_each(|(var, &side)| self.propagator.narrow(var, side))
    }

    fn expand_twice(&mut self, multipliers: Option<&[f64]>) -> Result<(), Infeasible> {
        let program = &self.task.program;
        let over = (&self.natural, &mut self.derivatives);
        self.taylor.centre_on(program, &self.sides);
        let weights = (
            multipliers.unwrap_or(&self.multipliers),
            &self.propagator.ranges[..],
        );
        if !self.taylor.differentiate_twice(program, over, weights) {
            return Ok(());
        }
        let over = (&self.natural, &self.derivatives);
        if self.dominance.is_possible() {
            let curvature = |var| self.taylor.curvature(program, var);
            let ends = self
                .dominance
                .concavity(program, over, curvature, &mut self.sides)?;
            self.ends = ends.map(|(side, parts)| Split { side, parts });
        }
        let keeps_curvature = self.task.accuracy.minimizers();
        if self
            .taylor
            .second_order(program, over, keeps_curvature, &mut self.propagator)?
        {
            self.faults.clear();
            self.faults.resize(program.variables(), 0.0);
            self.taylor
                .faults()
                .for_each(|(var, fault)| self.faults[var] = fault);
        }
        Ok(())
    }

    /// Refines the chain until it closes the box or grows too large.
    fn follow_chain(&mut self, finder: &mut Finder) -> Result<(), Infeasible> {
        let (task, program) = (self.task, &self.task.program);
        let Some(chain) = &mut self.chain else {
            return Ok(());
        };
        chain.start(&self.sides);
        let most_cells = *self.most_cells.get_or_insert_with(|| task.claim_cells());
        while 4 * chain.size() <= most_cells && !self.stop.is_requested() {
            chain.refine(program, task.cutoff(finder.upper()), &self.stop)?;
            if self.stop.is_requested() {
                return Ok(());
            }
            if finder.glance(&chain.point).0 < finder.worthwhile()
                || (finder.best.is_some() && chain.grain() > 0.1)
            {
                finder.descend(&chain.point, &self.stop);
                finder.offer(&chain.point);
            }
            if task.is_beaten(chain.lower(), finder.upper()) {
                return Err(Infeasible);
            }
            let reference = match &finder.best {
                Some(best) => best.sides.iter().map(|side| side.mid()).collect(),
                None => chain.point.clone(),
            };
            chain.prune(program, task.cutoff(finder.upper()), &reference)?;
            let is_closed = chain.lower() >= task.accuracy.closing_bound(finder.upper());
            if chain.grain() < if is_closed { 1e-6 } else { 1e-12 } {
                break;
            }
        }
        (self.sides.iter_mut().enumerate()).for_each(|(var, side)| *side = chain.side(var));
        (self.propagator).narrow(
            program.objective,
            Interval::new(chain.lower(), f64::INFINITY),
        )
    }

    /// Offers the point, and goes downhill from it, if it looks feasible and better than the best.
    fn try_point(&mut self, finder: &mut Finder) {
        let (cost, holds) = finder.glance(&self.point);
        if holds && cost < finder.worthwhile() && finder.offer(&self.point) {
            finder.descend(&self.point, &self.stop);
        }
    }

    /// No box around a centre that may be feasible can get a bound above the least cost there.
    fn try_centre(&mut self, finder: &mut Finder) {
        let (program, centre) = (&self.task.program, &self.taylor.centre);
        let cost = centre.ranges[program.objective];
        let may_hold = |&(slot, target): &(usize, Interval)| centre.ranges[slot].intersects(target);
        if cost.lo() < finder.worthwhile() && program.targets.iter().all(may_hold) {
            let is_whole = |&var: &usize| centre.ranges[var].lo().fract() == 0.0;
            let is_open =
                |&(slot, target): &(usize, Interval)| !centre.ranges[slot].is_subset_of(target);
            if centre.regularity[program.objective] >= Regularity::Defined
                && program.integers.iter().all(is_whole)
                && (cost.lo() < cost.hi() - 1e-9 * cost.mag()
                    || program.targets.iter().any(is_open))
            {
                finder.unproved = finder.unproved.min(cost.lo());
            }
            let relaxed = std::mem::take(&mut self.point);
            self.point = self.sides.iter().map(|side| side.mid()).collect();
            self.try_point(finder);
            self.point = relaxed;
        }
    }

    /// Rules out a box that is far from the origin by its dominant terms.
    fn check_tail(&mut self, finder: &Finder) -> Result<(), Infeasible> {
        if !self
            .variables()
            .iter()
            .any(|side| side.mig() >= 100.0 && side.mag() > 1e9)
            || finder.best.is_none()
        {
            return Ok(());
        }
        let mut sides = self.variables().to_vec();
        sides.push(Interval::point(self.task.cutoff(finder.upper())));
        let tails = self
            .tails
            .get_or_insert_with(|| Tails::new(self.task.lifted()));
        tails.watch(&self.stop);
        if sides[sides.len() - 1].is_empty() {
            Ok(())
        } else {
            tails.contract(&mut sides).map(drop)
        }
    }

    /// Ranges take `a < b` for `a ≤ b`. Once integers are fixed, fractions can tell them apart.
    fn check_strictness(&self) -> Result<(), Infeasible> {
        let (program, sides) = (&self.task.program, self.variables());
        let is_refuted = |(constraint, &(slot, _)): (&Constraint, &(usize, Interval))| {
            constraint.relation() == Relation::Below
                && self.propagator.ranges[slot].hi() >= 0.0
                && program
                    .support(slot)
                    .iter()
                    .all(|&var| sides[var].is_point())
                && constraint.truth_on(sides) == Some(false)
        };
        let mut rows = program.constraints.iter().zip(&program.targets);
        if rows.any(is_refuted) {
            Err(Infeasible)
        } else {
            Ok(())
        }
    }

    fn pass(&mut self, node: &Node, finder: &mut Finder) -> Result<(), Infeasible> {
        self.enter(node, finder)?;
        (self.is_relaxed, self.ends) = (false, None);
        self.faults.clear();
        self.point.clear();
        let sides = &self.propagator.ranges[..self.task.program.variables()];
        self.point.extend(sides.iter().map(|&side| inside(side)));
        let is_bounded = sides.iter().all(|side| side.is_bounded());
        let is_free = self.task.program.targets.is_empty();
        if self.nodes == 1 && finder.best.is_none() {
            self.attempt(Step::Descent, node, finder)?;
        }
        self.check_tail(finder)?;
        for step in [
            self.dominance.is_possible().then_some(Step::Monotonicity),
            (is_bounded && is_free).then_some(Step::FirstOrder),
            (is_bounded && self.chain.is_some()).then_some(Step::Chain),
            (is_bounded && is_free).then_some(Step::SecondOrder),
            (is_bounded && !is_free && finder.multipliers.len() == self.multipliers.len())
                .then_some(Step::Duality),
            self.relaxation.is_some().then_some(Step::Relaxation),
            Some(Step::Descent),
            (is_bounded && !is_free).then_some(Step::FirstOrder),
            (is_bounded && !is_free).then_some(Step::SecondOrder),
        ] {
            step.map_or(Ok(()), |step| self.attempt(step, node, finder))?;
        }
        if self.is_relaxed {
            self.attempt(Step::Tightening, node, finder)?;
        }
        Ok(())
    }
}

impl Bounder for Auto<'_> {
    fn process(
        &mut self,
        node: &mut Node,
        finder: &mut Finder,
    ) -> Result<Option<Split>, Infeasible> {
        let (task, count) = (self.task, self.task.program.variables());
        self.nodes += 1;
        self.allowances[Step::Descent as usize].share =
            if finder.best.is_some() { SHARE } else { 0.3 };
        for _ in 0..MOST_PASSES {
            self.pass(node, finder)?;
            let loss = shrinkage(&node.sides, self.variables());
            node.lower = node.lower.max(self.objective().lo());
            node.sides[..count].copy_from_slice(self.variables());
            for (side, &slot) in node.sides[count..].iter_mut().zip(&task.sums) {
                *side = self.propagator.ranges[slot];
            }
            // Another pass is worth more than a split only after a large gain.
            if loss < 2.0 + 0.1 * count as f64 || self.stop.is_requested() {
                break;
            }
        }
        self.check_strictness()?;
        if let Some(Split { side, parts }) = self.ends {
            let parts = parts.map(|part| part.intersect(node.sides[side]));
            if !parts.iter().any(|part| part.is_empty()) {
                return Ok(Some(Split { side, parts }));
            }
        }
        self.differentiate();
        self.work += self.derivatives.gradient_cost / 2;
        let split = self.brancher.choose(&Evidence {
            ranges: &self.propagator.ranges,
            natural: &self.natural.ranges,
            derivatives: &self.derivatives,
            faults: &self.faults,
            gap: (finder.upper() - node.lower).min(1.0 + node.lower.abs()),
            relaxation: self.relaxation.as_ref().filter(|_| self.is_relaxed),
            is_closed: node.lower >= task.accuracy.closing_bound(finder.upper()),
        });
        Ok(split)
    }
}

/// About how many halvings of a side lie between two boxes.
fn shrinkage(before: &[Interval], after: &[Interval]) -> f64 {
    let losses = before.iter().zip(after).filter(|(old, new)| old != new);
    losses
        .map(|(&old, &new)| reduction(old, new))
        .map(|loss| loss * (1.0 + 2.0 * loss))
        .sum()
}
