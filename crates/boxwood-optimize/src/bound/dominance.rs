//! Monotonicity and concavity: points are dropped because a step along one axis improves them.
//!
//! Both rules keep the infimum over all boxes together, and every global minimiser if asked to.
//!
//! - *Shrinking to a face* keeps the infimum over the box itself. Each feasible point slides to the
//!   face, stays feasible and gets no worse.
//! - *Discarding* needs a bounded box around which all is smooth, and a face that is not on the
//!   domain's boundary. Each feasible point can then take a step of one fixed length, which gains one
//!   fixed amount, so the infimum over the box is above the global one.

use boxwood_contract::Infeasible;
use boxwood_dag::{Relation, VarId};
use boxwood_interval::{Interval, Regularity};

use crate::model::{Derivatives, Extension, Program};

/// What a step in some direction does to a function, everywhere in the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    /// It may do harm.
    Barred,
    /// It does no harm within the box.
    Within,
    /// It does no harm a little beyond the box either.
    Beyond,
}

#[derive(Debug)]
pub(crate) struct Dominance {
    /// Whether points that are only as good as others must stay.
    keeps_ties: bool,
    is_possible: bool,
    /// Variables that may not slide, because a box also bounds a sum of them.
    pinned: Vec<bool>,
    /// For each variable, what the constraints allow downwards and upwards.
    steps: Vec<[Step; 2]>,
    /// For each variable, whether every constraint that has it holds on the whole box.
    unconstrained: Vec<Step>,
}

impl Dominance {
    pub(crate) fn new(program: &Program, sums: &[usize], keeps_ties: bool) -> Self {
        let mut pinned = vec![false; program.variables()];
        for &var in sums.iter().flat_map(|&slot| program.support(slot)) {
            pinned[var] = true;
        }
        let is_possible = (0..program.variables()).any(|var| {
            let mut rows = program.tape.rows_of(VarId::new(var)).iter();
            !pinned[var] && rows.all(|&r| program.tape.rows()[r].relation() != Relation::Equal)
        });
        Self {
            is_possible,
            keeps_ties,
            pinned,
            steps: Vec::new(),
            unconstrained: Vec::new(),
        }
    }

    /// Whether any variable can ever slide.
    pub(crate) fn is_possible(&self) -> bool {
        self.is_possible
    }

    fn read_constraints(&mut self, program: &Program, over: (&Extension, &Derivatives<Interval>)) {
        let (natural, derivatives) = over;
        let start = |&pinned: &bool| if pinned { Step::Barred } else { Step::Beyond };
        self.unconstrained.clear();
        self.unconstrained.extend(self.pinned.iter().map(start));
        self.steps.clear();
        self.steps
            .extend(self.unconstrained.iter().map(|&s| [s; 2]));
        for (row, &(slot, _)) in program.tape.rows().iter().zip(&program.targets) {
            let (range, regularity) = (natural.ranges[slot], natural.regularity[slot]);
            let is_usable =
                row.relation() != Relation::Equal && regularity >= Regularity::Continuous;
            let grade = |holds: bool, with_room: bool| match (is_usable && holds, with_room) {
                (false, _) => Step::Barred,
                (true, true) if regularity == Regularity::Smooth => Step::Beyond,
                (true, _) => Step::Within,
            };
            let slack = grade(row.relation().holds_throughout(range), range.hi() < 0.0);
            for (var, slope) in derivatives.gradient(program, slot) {
                self.unconstrained[var] = self.unconstrained[var].min(slack);
                for (step, fall) in self.steps[var].iter_mut().zip([slope.lo(), -slope.hi()]) {
                    *step = slack.max(grade(fall >= 0.0, fall > 0.0)).min(*step);
                }
            }
        }
    }

    /// Shrinks each side along which the objective is monotonic. Returns whether any changed.
    ///
    /// The ranges and derivatives must be those of a box that holds `sides`.
    pub(crate) fn monotonicity(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        sides: &mut [Interval],
    ) -> Result<bool, Infeasible> {
        let regularity = over.0.regularity[program.objective];
        if regularity < Regularity::Continuous {
            return Ok(false);
        }
        self.read_constraints(program, over);
        let may_discard = regularity == Regularity::Smooth && sides.iter().all(|s| s.is_bounded());
        let mut slopes = over.1.gradient(program, program.objective).peekable();
        let mut has_changed = false;
        for (var, side) in sides.iter_mut().enumerate() {
            let slope = slopes.next_if(|entry| entry.0 == var);
            let slope = slope.map_or(Interval::ZERO, |entry| entry.1);
            let falls = [slope.lo(), -slope.hi()];
            let Some(way) = (0..2).find(|&way| {
                let gains = falls[way] > 0.0 || (falls[way] == 0.0 && !self.keeps_ties);
                gains && self.steps[var][way] != Step::Barred
            }) else {
                continue;
            };
            let (face, is_interior) = face(program, var, *side, way);
            if may_discard
                && is_interior
                && falls[way] > 0.0
                && self.steps[var][way] == Step::Beyond
            {
                return Err(Infeasible);
            }
            has_changed |= face != *side;
            *side = face;
        }
        Ok(has_changed)
    }

    /// Shrinks each side along which the objective is concave, if only one of its ends can matter.
    /// Returns a variable of which both ends can, and nothing in between.
    ///
    /// The objective must be smooth on the box of `over`, which holds `sides`.
    pub(crate) fn concavity(
        &mut self,
        program: &Program,
        over: (&Extension, &Derivatives<Interval>),
        curvature: impl Fn(usize) -> Interval,
        sides: &mut [Interval],
    ) -> Result<Option<(usize, [Interval; 2])>, Infeasible> {
        let is_bounded = sides.iter().all(|side| side.is_bounded());
        self.read_constraints(program, over);
        let mut ends = None;
        for (var, side) in sides.iter_mut().enumerate().filter(|_| is_bounded) {
            let most = curvature(var).hi();
            let is_concave = most < 0.0 || (most == 0.0 && !self.keeps_ties);
            if !is_concave || self.unconstrained[var] == Step::Barred {
                continue;
            }
            let faces = [0, 1].map(|way| face(program, var, *side, way));
            let may_discard = most < 0.0 && self.unconstrained[var] == Step::Beyond;
            match faces.map(|(face, is_interior)| (!(may_discard && is_interior)).then_some(face)) {
                [None, None] => return Err(Infeasible),
                [Some(face), None] | [None, Some(face)] => *side = face,
                [Some(low), Some(high)] if low.hi() < high.lo() => {
                    ends = ends.or(Some((var, [low, high])));
                }
                _ => {}
            }
        }
        Ok(ends)
    }
}

/// The lower (0) or the upper (1) end of the part of a side that is in the domain, and whether the
/// variable can go on a little beyond it. An infinite end is no face, so the side is returned whole.
fn face(program: &Program, var: usize, side: Interval, way: usize) -> (Interval, bool) {
    let inner = program.inner[var];
    // A bound that is not a double lies between the outer and the inner one.
    let (face, is_interior) = if way == 0 {
        let face = Interval::new(side.lo(), side.lo().max(inner.lo()));
        (face, side.lo() > inner.lo())
    } else {
        let face = Interval::new(side.hi().min(inner.hi()), side.hi());
        (face, side.hi() < inner.hi())
    };
    let is_whole = |x: f64| !program.domains[var].is_integer() || x.fract() == 0.0;
    if inner.is_empty() || face.is_empty() || !is_whole(face.lo()) {
        return (side, false);
    }
    let is_continuous = program.domains[var].is_continuous();
    (face.intersect(side), is_interior && is_continuous)
}
