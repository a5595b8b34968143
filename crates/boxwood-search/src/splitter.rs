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

pub(crate) fn cut_point(side: Interval) -> f64 {
    const SHARE: f64 = 0.493_7;
    let (lo, hi) = (side.lo(), side.hi());
    let near = side.mig().max(1.0);
    if side.mag() <= 1e3 * near {
        return lo + (SHARE * hi - SHARE * lo);
    }
    // Squaring the near end reaches any magnitude in a few steps, without starting at overflow.
    let far = (1e8 * near * near * near).min(f64::MAX);
    let (from, to) = (lo.max(-far).asinh(), hi.min(far).asinh());
    if lo < -1e3 && hi > 1e3 {
        SHARE - 0.5
    } else {
        (from + SHARE * (to - from)).sinh()
    }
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
