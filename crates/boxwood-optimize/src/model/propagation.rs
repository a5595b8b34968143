//! Ranges of all slots over a box: at all its points, and at those that are still of interest.

use boxwood_contract::{Infeasible, Projector, reduction};
use boxwood_dag::{Op, Relation};
use boxwood_interval::{Interval, Regularity, reverse};

use super::{Factoring, Program, Shape};

/// The natural interval extension: what each slot does on the whole of a box.
#[derive(Debug)]
pub(crate) struct Extension {
    pub(crate) ranges: Vec<Interval>,
    /// What is proved of each slot as a function of the variables.
    pub(crate) regularity: Vec<Regularity>,
}

impl Extension {
    pub(crate) fn new(program: &Program) -> Self {
        let mut regularity = vec![Regularity::Unknown; program.slots()];
        regularity[..program.variables()].fill(Regularity::Smooth);
        Self {
            ranges: vec![Interval::ENTIRE; program.slots()],
            regularity,
        }
    }

    pub(crate) fn evaluate(&mut self, program: &Program, sides: &[Interval]) {
        self.ranges[..sides.len()].copy_from_slice(sides);
        self.update(program, sides.len()..program.slots());
    }

    /// Evaluates these slots in order, from the ranges that their operands have.
    #[inline]
    pub(crate) fn update(&mut self, program: &Program, slots: impl IntoIterator<Item = usize>) {
        for slot in slots {
            self.ranges[slot] = program.evaluate(slot, &self.ranges);
            let of = |slot: usize| self.regularity[slot];
            let op = &program.tape.ops()[slot];
            self.regularity[slot] = match (op, program.shapes[slot]) {
                (&Op::Mul(a, b), _) => of(a.index()).min(of(b.index())),
                (_, Shape::Choice(c, a, b)) => {
                    let condition = self.ranges[c];
                    let branch = if condition.hi() <= 0.0 { a } else { b };
                    if of(c) == Regularity::Unknown {
                        Regularity::Unknown
                    } else if condition.hi() > 0.0 && condition.lo() <= 0.0 {
                        // Each branch is confined to where it is defined.
                        Regularity::Defined
                    } else if condition.contains(0.0) || of(c) < Regularity::Smooth {
                        // The choice may change just outside the box.
                        of(branch).min(Regularity::Continuous)
                    } else {
                        of(branch)
                    }
                }
                _ => (program.operands(slot).iter())
                    .fold(op.regularity(&self.ranges), |least, &a| least.min(of(a))),
            };
        }
    }
}

/// A slot wakes its users when it loses this share of its width.
const NEWS: f64 = 0.1;
const MOST_ROUNDS: usize = 12;

/// Forward-backward propagation in which any slot can be narrowed from outside.
///
/// The optimiser narrows the objective's slot, those that it branches on, and those that an LP bounds.
#[derive(Debug)]
pub(crate) struct Propagator {
    /// Each slot's range at the feasible points of the box that are no worse than the cutoff.
    pub(crate) ranges: Vec<Interval>,
    /// Slots whose operands may narrow.
    backward: Vec<bool>,
    /// Slots whose users may narrow.
    forward: Vec<bool>,
    projector: Projector,
    pub(crate) work: u64,
}

impl Propagator {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            ranges: vec![Interval::ENTIRE; program.slots()],
            backward: vec![false; program.slots()],
            forward: vec![false; program.slots()],
            projector: Projector::new(&program.tape),
            work: 0,
        }
    }

    /// Starts on the box of `natural`, and imposes the constraints.
    pub(crate) fn start(
        &mut self,
        program: &Program,
        natural: &Extension,
    ) -> Result<(), Infeasible> {
        self.ranges.copy_from_slice(&natural.ranges);
        self.forward.fill(false);
        for (slot, waits) in self.backward.iter_mut().enumerate() {
            *waits = natural.regularity[slot] == Regularity::Unknown;
            if natural.ranges[slot].is_empty() {
                return Err(Infeasible);
            }
        }
        let mut targets = program.targets.iter();
        targets.try_for_each(|&(slot, target)| self.narrow(slot, target))
    }

    /// Says that only the points at which the slot lies in `range` are of interest.
    #[inline]
    pub(crate) fn narrow(&mut self, slot: usize, range: Interval) -> Result<(), Infeasible> {
        let old = self.ranges[slot];
        let new = old.intersect(range);
        if new != old {
            if new.is_empty() {
                return Err(Infeasible);
            }
            self.ranges[slot] = new;
            self.backward[slot] = true;
            self.forward[slot] |= reduction(old, new) > NEWS;
        }
        Ok(())
    }

    /// Draws the consequences of all that was narrowed.
    pub(crate) fn settle(&mut self, program: &Program) -> Result<(), Infeasible> {
        for _ in 0..MOST_ROUNDS {
            let start = self.work;
            self.sweep_backward(program)?;
            let has_news = self.work > start && self.refactor(program)?;
            for &var in &program.integers {
                let side = self.ranges[var];
                self.narrow(var, Interval::new(side.lo().ceil(), side.hi().floor()))?;
            }
            if !self.sweep_forward(program)? && !has_news {
                break;
            }
        }
        for (row, &(slot, _)) in program.tape.rows().iter().zip(&program.targets) {
            if row.relation() == Relation::Below && self.ranges[slot].lo() >= 0.0 {
                return Err(Infeasible);
            }
        }
        Ok(())
    }

    /// Narrows each factoring's slots by each other. Returns whether any lost much.
    fn refactor(&mut self, program: &Program) -> Result<bool, Infeasible> {
        let mut has_news = false;
        for &Factoring {
            product,
            coefficient,
            factors: [a, b],
        } in &program.factorings
        {
            let [w, x, y] = [product, a, b].map(|slot| self.ranges[slot]);
            let quotient = w / coefficient;
            for (slot, old, new) in [
                (product, w, x * y * coefficient),
                (a, x, reverse::mul(quotient, y, x)),
                (b, y, reverse::mul(quotient, x, y)),
            ] {
                let new = old.intersect(new);
                if new.is_empty() || reduction(old, new) > 0.1 * NEWS {
                    self.narrow(slot, new)?;
                    has_news |= reduction(old, new) > NEWS;
                }
            }
        }
        self.work += 20 * program.factorings.len() as u64;
        Ok(has_news)
    }

    fn sweep_backward(&mut self, program: &Program) -> Result<(), Infeasible> {
        let (backward, forward) = (&mut self.backward, &mut self.forward);
        for slot in (program.variables()..program.slots()).rev() {
            if std::mem::take(&mut backward[slot]) {
                let (op, result) = (&program.tape.ops()[slot], self.ranges[slot]);
                self.work += 2 * op.cost() + 2;
                self.projector
                    .project(op, result, &mut self.ranges, |operand, old, new| {
                        let loss = reduction(old, new);
                        backward[operand.index()] |= loss > 1e-3 || !old.is_bounded();
                        forward[operand.index()] |= loss > NEWS;
                    })?;
            }
        }
        Ok(())
    }

    /// Returns whether another round may gain.
    fn sweep_forward(&mut self, program: &Program) -> Result<bool, Infeasible> {
        // News that has not reached a variable is not worth a sweep.
        if !self.forward[..program.variables()].contains(&true) {
            return Ok(false);
        }
        let mut waiting = false;
        for slot in program.variables()..program.slots() {
            if program.operands(slot).iter().any(|&a| self.forward[a]) {
                self.work += program.tape.ops()[slot].cost() + 2;
                let (old, image) = (self.ranges[slot], program.evaluate(slot, &self.ranges));
                let new = old.intersect(image);
                if new.is_empty() {
                    return Err(Infeasible);
                }
                self.ranges[slot] = new;
                self.forward[slot] |= reduction(old, new) > 0.2 * NEWS;
                self.backward[slot] = new != image;
                waiting |= new != image;
            }
        }
        self.forward.fill(false);
        Ok(waiting)
    }
}
