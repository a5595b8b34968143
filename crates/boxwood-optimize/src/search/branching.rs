//! Which side of a box to split, and where.

use boxwood_interval::Interval;

use super::Split;
use super::task::Task;
use crate::lp::LinearBound;
use crate::model::{Derivatives, Program, Shape};

/// A side that reaches this many times further than it comes near the origin is cut by magnitude.
const HUGE: f64 = 1e4;

fn is_huge(side: Interval) -> bool {
    side.mag() > HUGE * side.mig().max(1.0)
}

/// A finite member of the side: its midpoint, or one near the origin if it is huge.
pub(super) fn inside(side: Interval) -> f64 {
    if is_huge(side) {
        let near = side.mig().max(0.5);
        side.intersect(Interval::new(-2.0 * near, 3.0 * near)).mid()
    } else {
        side.mid()
    }
}

/// Cuts a side near `hint`, which may be no number, unless no double lies inside it.
pub(super) fn cut(program: &Program, index: usize, side: Interval, hint: f64) -> Option<Split> {
    let (lo, hi) = (side.lo(), side.hi());
    let is_integer = program
        .domains
        .get(index)
        .is_some_and(|domain| domain.is_integer());
    let at = if is_huge(side) {
        let near = side.mig().max(1.0);
        let size = (near.sqrt() * side.mag().sqrt())
            .min(1e3 * near * near)
            .min(0.5 * f64::MAX);
        if hi >= -lo { size } else { -size }
    } else if is_integer && side.contains(hint) && hint.fract() != 0.0 {
        hint
    } else if side.contains(hint) && side.is_bounded() {
        0.7 * side.mid() + 0.3 * hint
    } else {
        side.mid()
    };
    let parts = if is_integer && at.abs() < 1e15 {
        let at = at.floor().min(hi - 1.0);
        [Interval::new(lo, at), Interval::new(at + 1.0, hi)]
    } else {
        [Interval::new(lo, at), Interval::new(at, hi)]
    };
    let is_proper = |part: &Interval| !part.is_empty() && *part != side;
    parts
        .iter()
        .all(is_proper)
        .then_some(Split { side: index, parts })
}

/// What is known of the box to split.
pub(super) struct Evidence<'a> {
    /// Each slot's range at the points of interest, and at all points.
    pub(super) ranges: &'a [Interval],
    pub(super) natural: &'a [Interval],
    pub(super) derivatives: &'a Derivatives<Interval>,
    /// By variable, what a second-order bound lost to its width. Empty if there was none.
    pub(super) faults: &'a [f64],
    /// How far the box's bound must rise.
    pub(super) gap: f64,
    pub(super) relaxation: Option<&'a LinearBound>,
    /// Whether all that is left to do is to narrow the box around a minimiser.
    pub(super) is_closed: bool,
}

#[derive(Debug)]
pub(super) struct Brancher<'a> {
    task: &'a Task<'a>,
    /// The slot of each side.
    slots: Vec<usize>,
    first_widths: &'a [f64],
    /// By slot: whether it is a continuous variable that no nonlinear operation has.
    is_linear: Vec<bool>,
    scores: Vec<f64>,
    part: Vec<f64>,
}

impl<'a> Brancher<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Self {
        let program = &task.program;
        let mut is_linear: Vec<bool> = program
            .domains
            .iter()
            .map(|domain| domain.is_continuous())
            .collect();
        is_linear.resize(program.slots(), false);
        for slot in program.variables()..program.slots() {
            if !matches!(program.shapes[slot], Shape::Linear) {
                program
                    .support(slot)
                    .iter()
                    .for_each(|&var| is_linear[var] = false);
            }
        }
        Self {
            task,
            is_linear,
            slots: (0..task.program.variables())
                .chain(task.sums.iter().copied())
                .collect(),
            first_widths: &[],
            scores: Vec::new(),
            part: Vec::new(),
        }
    }

    /// A slot's width, as a share of what counts as wide for it.
    fn share(&self, slot: usize, range: Interval) -> f64 {
        let whole = self.first_widths[slot].min(100.0 * range.mag().max(1.0));
        let share = range.width() / whole;
        if share.is_nan() {
            f64::from(!range.is_point())
        } else {
            share.min(1.0)
        }
    }

    pub(super) fn choose(&mut self, evidence: &Evidence) -> Option<Split> {
        let (task, ranges) = (self.task, evidence.ranges);
        let program = &task.program;
        let widths = || evidence.natural.iter().map(|range| range.width()).collect();
        self.first_widths = task.first_widths.get_or_init(widths);
        self.scores.clear();
        self.scores.resize(program.slots(), 0.0);
        if evidence.is_closed {
            for (var, &side) in ranges[..program.variables()].iter().enumerate() {
                self.scores[var] = side.width() / task.minimizer_width(var, side);
            }
        } else {
            self.score(evidence);
        }
        let mut best: Option<(f64, Split)> = None;
        for (index, &slot) in self.slots.iter().enumerate() {
            let score = self.scores[slot];
            if best.is_none_or(|(most, _)| score > most) {
                let hint = evidence.relaxation.map_or(f64::NAN, |lp| lp.values()[slot]);
                best = cut(program, index, ranges[slot], hint)
                    .map(|split| (score, split))
                    .or(best);
            }
        }
        best.map(|(_, split)| split)
    }

    /// Each kind of evidence shares a weight among the sides. The LP has the most, if there is one.
    fn score(&mut self, evidence: &Evidence) {
        let (program, ranges) = (&self.task.program, evidence.ranges);
        let mut weight = 1.0;
        if let Some(lp) = evidence.relaxation {
            self.blame(ranges, &lp.losses, 1.0);
            self.blame(ranges, &lp.errors, 0.3);
            for &var in &program.integers {
                let x = lp.point[var];
                self.scores[var] += (4.0 * (x - x.round()).abs()).min(1.0);
            }
            weight = 0.1;
        }
        let total: f64 = evidence.faults.iter().sum();
        if total > 0.0 && total.is_finite() {
            let own = weight * if program.targets.is_empty() { 3.0 } else { 1.0 };
            (self.scores.iter_mut().zip(evidence.faults))
                .for_each(|(score, fault)| *score += own * fault / total);
        }
        let open = (program.targets.iter())
            .filter(|&&(slot, target)| !evidence.natural[slot].is_subset_of(target));
        let count = open.clone().count() as f64;
        // If the objective hardly changes in the box, only the constraints can rule it out.
        let spread = evidence.natural[program.objective].width() / evidence.gap;
        self.smear(evidence, program.objective, weight * spread.min(1.0));
        for &(slot, _) in open {
            self.smear(evidence, slot, weight * 2.0 / count);
        }
        for place in 0..self.slots.len() {
            let slot = self.slots[place];
            let share = self.share(slot, ranges[slot]);
            self.scores[slot] = (self.scores[slot] + 1e-3 * share) * share.powf(0.1);
            if self.is_linear[slot] {
                self.scores[slot] *= 0.2;
            }
        }
    }

    /// Shares `weight` among the variables, by how much each can change this slot.
    fn smear(&mut self, evidence: &Evidence, slot: usize, weight: f64) {
        let slopes = evidence.derivatives.gradient(&self.task.program, slot);
        let effect = |(var, slope): (usize, Interval)| match evidence.ranges[var] {
            side if side.is_point() => (var, 0.0),
            side => (var, (slope.mag() * side.width()).min(1e300)),
        };
        let total: f64 = slopes.clone().map(|entry| effect(entry).1).sum();
        for (var, effect) in slopes.map(effect).filter(|_| total > 0.0) {
            // Where slopes have no bound, only the widths tell the variables apart.
            let share = if total < 1e300 {
                effect / total
            } else {
                self.share(var, evidence.ranges[var]) * f64::from(effect == 1e300)
            };
            self.scores[var] += weight * share;
        }
    }

    /// Shares `weight` among the sides, by handing each slot's fault down to its operands.
    fn blame(&mut self, ranges: &[Interval], faults: &[f64], weight: f64) {
        let program = &self.task.program;
        let total: f64 = faults[program.variables()..].iter().sum();
        if !(total > 0.0 && total.is_finite()) {
            return;
        }
        let mut part = std::mem::take(&mut self.part);
        part.clear();
        part.resize(program.variables(), 0.0);
        part.extend_from_slice(&faults[program.variables()..]);
        for slot in (program.variables()..program.slots()).rev() {
            if part[slot] == 0.0 || self.task.sums.contains(&slot) {
                continue;
            }
            let is_linear = matches!(program.shapes[slot], Shape::Linear);
            let claim = |(a, c): (usize, f64)| match is_linear {
                true => (a, (c.abs() * ranges[a].width()).min(1e300)),
                false => (a, self.share(a, ranges[a])),
            };
            let claims: f64 = program.terms(slot).map(|term| claim(term).1).sum();
            for (a, claim) in program.terms(slot).map(claim).filter(|_| claims > 0.0) {
                part[a] += part[slot] * (claim / claims);
            }
        }
        for &slot in &self.slots {
            self.scores[slot] += weight * part[slot] / total;
        }
        self.part = part;
    }
}
