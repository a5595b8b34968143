//! Constructive interval disjunction (Trombettoni and Chabert 2007), with the slices in SIMD lanes.

mod propagation;
mod scalar;
mod step;
mod store;
mod wide;

use boxwood_dag::Problem;
use boxwood_interval::Interval;
use fearless_simd::{Level, dispatch};

use super::acid::Acid;
use crate::{Contractor, Fbpd, Infeasible, Progress, Stop, budget};
use propagation::{Gain, Propagation};
use wide::{LANES, Lanes};

/// In a large system, a turn that gains more than this is followed up at once.
const DECISIVE: f64 = 0.5;
/// How many of the following variables are tried when the gains cease.
const PATIENCE: usize = 4;

/// Cuts a variable into eight slices, propagates them together, and keeps the hull of what is left.
///
/// It prunes about as [`Shave::adaptive`](crate::Shave::adaptive) does and chooses its variables
/// alike, but one pass over the tape serves all slices. The widest vector instructions that the
/// processor has are chosen at run time, and do not affect the result.
#[derive(Clone, Debug)]
pub struct Cid {
    fbpd: Fbpd,
    lanes: Propagation,
    acid: Acid,
    level: Level,
}

impl Cid {
    /// The contractor for this problem.
    pub fn new(problem: &Problem) -> Self {
        Self {
            fbpd: Fbpd::new(problem),
            lanes: Propagation::new(problem.tape()),
            acid: Acid::new(problem),
            level: Level::new(),
        }
    }

    /// Slices the box whose ranges the lanes have been loaded with.
    fn disjoin(&mut self, domain: &mut [Interval]) -> Result<(), Infeasible> {
        let variables = domain.len();
        let mut pursuits = if variables < budget::LARGE_SYSTEM {
            0
        } else {
            8 * variables
        };
        for turn in 0..self.acid.plan(domain) {
            if self.lanes.stop.is_requested() {
                break;
            }
            let gain = self.slice(self.acid.variable(turn));
            self.acid
                .record(turn, gain.map_or(1.0, |gain| gain.lost / variables as f64));
            self.pursue(gain?, &mut pursuits)?;
        }
        domain.copy_from_slice(self.lanes.sides());
        Ok(())
    }

    /// Follows up a decisive gain, in at most `budget` turns.
    ///
    /// Along a chain, each variable that is pinned down lets the next one be. Leaving that to later
    /// calls would take a number of them that grows with the chain.
    fn pursue(&mut self, mut gain: Gain, budget: &mut usize) -> Result<(), Infeasible> {
        let (mut next, mut patience) = (0, 0);
        while *budget > 0 && !self.lanes.stop.is_requested() {
            if gain.lost > DECISIVE {
                (next, patience) = (gain.front, PATIENCE);
            } else if patience > 0 {
                (next, patience) = ((next + 1) % self.lanes.sides().len(), patience - 1);
            } else {
                break;
            }
            *budget -= 1;
            gain = self.slice(next)?;
        }
        Ok(())
    }

    fn slice(&mut self, var: usize) -> Result<Gain, Infeasible> {
        let lanes = &mut self.lanes;
        match slices(lanes.sides()[var]) {
            Some(slices) => dispatch!(self.level, simd => lanes.disjoin(simd, var, &slices)),
            None => Ok(Gain::default()),
        }
    }

    /// As [`contract`](Contractor::contract), for the box that `fbpd` has just returned. That saves
    /// propagating it again.
    ///
    /// # Errors
    /// If the box is proved to hold no solution.
    pub fn contract_after(
        &mut self,
        fbpd: &Fbpd,
        domain: &mut [Interval],
    ) -> Result<Progress, Infeasible> {
        if !fbpd.has_settled(self.fbpd.tape(), domain) {
            return self.contract(domain);
        }
        self.lanes.load(fbpd.ranges());
        self.disjoin(domain)?;
        Ok(Progress::between(&fbpd.ranges()[..domain.len()], domain))
    }
}

impl Contractor for Cid {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let progress = self.fbpd.contract(domain)?;
        self.lanes.load(self.fbpd.ranges());
        self.disjoin(domain)?;
        Ok(progress | Progress::between(&self.fbpd.ranges()[..domain.len()], domain))
    }

    fn watch(&mut self, stop: &Stop) {
        self.fbpd.watch(stop);
        self.lanes.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.fbpd.work() + self.lanes.work + self.acid.work()
    }
}

/// Equal slices that cover a side, unless it is unbounded or too narrow.
fn slices(side: Interval) -> Option<Lanes> {
    let step = (side.hi() - side.lo()) / LANES as f64;
    let cut = |i: usize| {
        if i == LANES {
            side.hi()
        } else {
            (side.lo() + step * i as f64).min(side.hi())
        }
    };
    (step.is_finite() && step > 1e-13 * side.mag()).then(|| Lanes {
        lo: std::array::from_fn(cut),
        hi: std::array::from_fn(|i| cut(i + 1)),
    })
}
