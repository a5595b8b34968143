//! Where to split a box.

use boxwood_contract::Smear;
use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

/// Chooses where to split a box. No choice can lose a solution.
pub trait Splitter {
    /// One of the `candidates`, which are the sides still wider than the precision, in order.
    ///
    /// There is at least one. `previous` is the variable whose split made this box.
    fn variable(
        &mut self,
        domain: &[Interval],
        candidates: &[VarId],
        previous: Option<VarId>,
    ) -> VarId;

    /// Where to cut that variable's side. A point that is not strictly inside it is ignored.
    ///
    /// By default the cut is slightly off centre, since models tend to put roots at round numbers.
    /// A side that spans many orders of magnitude is cut by magnitude.
    fn point(&mut self, _var: VarId, side: Interval) -> f64 {
        cut_point(side)
    }
}

/// Models tend to put roots at round numbers, so cuts are slightly off centre.
const SHARE: f64 = 0.493_7;

/// A finite member of the side, at which to cut it.
pub(crate) fn cut_point(side: Interval) -> f64 {
    let (lo, hi) = (side.lo().max(f64::MIN), side.hi().min(f64::MAX));
    let near = side.mig().max(1.0);
    let at = if hi.max(-lo) <= 1e3 * near {
        lo + (SHARE * hi - SHARE * lo)
    } else if lo < -1e3 && hi > 1e3 {
        SHARE - 0.5
    } else {
        // Squaring the near end reaches any magnitude in a few steps, without starting at overflow.
        let far = 1e8 * near * near * near;
        let [from, to] = [lo.max(-far), hi.min(far)].map(|x| x.abs().ln_1p().copysign(x));
        let position = from + SHARE * (to - from);
        position.abs().exp_m1().copysign(position)
    };
    at.clamp(lo, hi)
}

/// As [`cut_point`] for a tiny side, whose roots may be tinier by any number of orders of magnitude.
pub(crate) fn cut_by_magnitude(side: Interval) -> f64 {
    let (near, far) = (side.mig(), side.mag());
    if far <= 1e3 * near || far >= 1.0 {
        return cut_point(side);
    }
    let near = near.max(1e-8 * far * far * far).max(f64::MIN_POSITIVE);
    let size = near.powf(SHARE) * far.powf(1.0 - SHARE);
    if side.hi() == far { size } else { -size }
}

impl<S: Splitter + ?Sized> Splitter for Box<S> {
    fn variable(
        &mut self,
        domain: &[Interval],
        candidates: &[VarId],
        previous: Option<VarId>,
    ) -> VarId {
        (**self).variable(domain, candidates, previous)
    }

    fn point(&mut self, var: VarId, side: Interval) -> f64 {
        (**self).point(var, side)
    }
}

/// The first candidate with the highest score.
fn best(candidates: &[VarId], score: impl Fn(usize) -> f64) -> VarId {
    let scored = candidates.iter().map(|&var| (score(var.index()), var));
    scored
        .fold((f64::NEG_INFINITY, candidates[0]), |best, next| {
            if next.0 > best.0 { next } else { best }
        })
        .1
}

/// Splits the widest side. Unbounded sides take turns.
#[derive(Clone, Copy, Debug, Default)]
pub struct Largest;

impl Splitter for Largest {
    fn variable(&mut self, domain: &[Interval], candidates: &[VarId], _: Option<VarId>) -> VarId {
        nearest_unbounded(domain, candidates)
            .unwrap_or_else(|| best(candidates, |var| domain[var].width()))
    }
}

/// The unbounded side that has been pushed out least, so that none is left waiting.
fn nearest_unbounded(domain: &[Interval], candidates: &[VarId]) -> Option<VarId> {
    let unbounded = candidates
        .iter()
        .copied()
        .filter(|var| !domain[var.index()].is_bounded());
    unbounded.min_by(|a, b| domain[a.index()].mig().total_cmp(&domain[b.index()].mig()))
}

/// Splits each variable in turn.
#[derive(Clone, Copy, Debug, Default)]
pub struct RoundRobin;

impl Splitter for RoundRobin {
    fn variable(&mut self, _: &[Interval], candidates: &[VarId], previous: Option<VarId>) -> VarId {
        candidates
            .iter()
            .copied()
            .find(|&var| Some(var) > previous)
            .unwrap_or(candidates[0])
    }
}

/// Splits the variable to which the constraints owe most of their uncertainty; see [`Smear`].
#[derive(Clone, Debug)]
pub struct RelativeSmear(Smear);

impl RelativeSmear {
    /// The splitter for this problem.
    pub fn new(problem: &Problem) -> Self {
        Self(Smear::new(problem))
    }
}

impl Splitter for RelativeSmear {
    fn variable(&mut self, domain: &[Interval], candidates: &[VarId], _: Option<VarId>) -> VarId {
        if let [only] = candidates {
            return *only;
        }
        nearest_unbounded(domain, candidates).unwrap_or_else(|| {
            let scores = self.0.scores(domain);
            best(candidates, |var| scores[var])
        })
    }
}
