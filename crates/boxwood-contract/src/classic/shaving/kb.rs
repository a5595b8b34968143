//! kB-consistency by cached shaving (Lhomme 1993; Bordeaux, Monfroy and Benhamou 2001; Vu 2005,
//! 3.2.2.5).

use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;

use crate::classic::bound_search::{BoundSearch, End, Finding, Grain};
use crate::gauge::Gauge;
use crate::{Contractor, Hc4, Infeasible, Progress, Stop};

/// The cost at least doubles with each level, so no deeper recursion could finish.
const MOST_LEVELS: usize = 64;

/// kB-consistency: moves each bound inward until (k−1)B cannot refute the slice at that bound.
///
/// The cost grows as the number of variables to the power k − 2, and each level keeps two boxes
/// for each variable. [`Shave`](crate::Shave) is a cheaper and coarser 3B.
#[derive(Clone, Debug)]
pub struct Kb<C = Hc4> {
    levels: Vec<Level>,
    base: Base<C>,
}

impl Kb {
    /// kB for any k, with [`Hc4`] for 2B. A smaller k counts as 2.
    pub fn new(problem: &Problem, k: usize) -> Self {
        Self::using(Hc4::new(problem).ratio(0.01), k)
    }
}

impl<C: Contractor> Kb<C> {
    /// kB with `inner` in the place of 2B.
    pub fn using(inner: C, k: usize) -> Self {
        Self {
            levels: vec![Level::default(); k.saturating_sub(2).min(MOST_LEVELS)],
            base: Base {
                inner,
                precision: 0.01,
                grains: Vec::new(),
            },
        }
    }

    /// The width of a slice, as a share of its side after 2B (0.01).
    #[must_use]
    pub fn precision(mut self, precision: f64) -> Self {
        self.base.precision = precision.max(0.0);
        self
    }
}

impl<C: Contractor> Contractor for Kb<C> {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let base = &mut self.base;
        let progress = base.inner.contract(domain)?;
        let grain = |&side| Grain::share_of(side, base.precision);
        base.grains.clear();
        base.grains.extend(domain.iter().map(grain));
        // Each level pins one variable to a slice, so further levels would find nothing to shave.
        let depth = self.levels.len().min(domain.len());
        Ok(progress | base.shave(&mut self.levels[..depth], domain)?)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.base.inner.restrict(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.base.inner.watch(stop);
        for level in &mut self.levels {
            level.search.stop = stop.clone();
        }
    }

    fn work(&self) -> u64 {
        self.base.inner.work()
    }
}

/// The scratch space for one value of k.
#[derive(Clone, Debug, Default)]
struct Level {
    /// For each bound, what the level below left of its slice; no sides if that is not known.
    supports: Vec<Vec<Interval>>,
    search: BoundSearch,
}

/// What the levels share.
#[derive(Clone, Debug)]
struct Base<C> {
    inner: C,
    precision: f64,
    grains: Vec<Grain>,
}

impl<C: Contractor> Base<C> {
    /// Whether 2B and then these levels leave anything of the box.
    fn survives(&mut self, levels: &mut [Level], domain: &mut [Interval]) -> bool {
        self.inner.contract(domain).is_ok() && self.shave(levels, domain).is_ok()
    }

    fn shave(
        &mut self,
        levels: &mut [Level],
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        let mut progress = Progress::Unchanged;
        let Some((Level { supports, search }, below)) = levels.split_last_mut() else {
            return Ok(progress);
        };
        // The thesis starts each cache at the whole box, which would pass for a support for ever.
        supports.resize(2 * domain.len(), Vec::new());
        supports.iter_mut().for_each(Vec::clear);
        let mut gained = true;
        // The grain ends this loop, even at zero.
        let gauge = Gauge::new(0.5 * self.precision, 1);
        while std::mem::take(&mut gained) {
            for (bound, support) in supports.iter_mut().enumerate() {
                if search.stop.is_requested() {
                    return Ok(progress);
                }
                let (var, end) = (bound / 2, End::BOTH[bound % 2]);
                let (side, grain) = (domain[var], self.grains[var]);
                if grain.covers(side) || self.still_supports(below, support, domain) {
                    continue;
                }
                let mut try_slice = |slice| {
                    support.clear();
                    support.extend_from_slice(domain);
                    support[var] = slice;
                    let survives = self.survives(below, support);
                    survives.then(|| support[var]).ok_or(Infeasible)
                };
                if try_slice(grain.edge(side, end)).is_ok() {
                    continue;
                }
                domain[var] = search.push(side, end, |piece| match try_slice(piece)? {
                    left if grain.covers(left) => Ok(Finding::Final(left)),
                    left => Ok(Finding::Open(left)),
                })?;
                gained |= gauge.shrank(side, domain[var]);
                progress |= Progress::between(&[side], &[domain[var]]);
                progress |= self.inner.contract(domain)?;
            }
        }
        Ok(progress)
    }

    /// Whether a bound's cached support survives in the box, so that the bound cannot move.
    ///
    /// A support only ever spares a search. Nothing is discarded on its word.
    fn still_supports(
        &mut self,
        below: &mut [Level],
        support: &mut [Interval],
        domain: &[Interval],
    ) -> bool {
        let mut intact = true;
        for (side, &within) in support.iter_mut().zip(domain) {
            intact &= side.is_subset_of(within);
            *side = side.intersect(within);
        }
        let exists = !support.is_empty() && support.iter().all(|side| !side.is_empty());
        exists && (intact || self.survives(below, support))
    }
}
