//! The stages that work on a linear relaxation.

use boxwood_contract::{Infeasible, Progress, Stop};
use boxwood_dag::{Problem, VarId};
use boxwood_fixpoint::BandedSystem;
use boxwood_interval::Interval;
use boxwood_relax::{Chebyshev, InteriorPoint, LpSolver, Polytope, Relaxation, SafeLp};

use crate::Lp;

const ANCHORS: usize = 12;

pub(super) struct Linear {
    relaxation: Chebyshev,
    polytope: Polytope,
    lp: SafeLp<Box<dyn LpSolver>>,
    band_lp: SafeLp<InteriorPoint>,
    system: BandedSystem,
    slopes: Vec<(usize, Interval)>,
    anchors: Vec<VarId>,
    turn: usize,
    /// How many of the polytope's rows stand for constraints.
    constraints: usize,
    stop: Stop,
}

impl Linear {
    pub(super) fn new(problem: &Problem, lp: Lp, stop: &Stop) -> Self {
        let mut lp = SafeLp::using(lp.solver());
        lp.watch(stop);
        let mut band_lp = SafeLp::using(InteriorPoint::new());
        band_lp.watch(stop);
        Self {
            band_lp,
            relaxation: Chebyshev::new(problem),
            polytope: Polytope::default(),
            lp,
            system: BandedSystem::new(),
            slopes: Vec::new(),
            anchors: Vec::new(),
            turn: 0,
            constraints: 0,
            stop: stop.clone(),
        }
    }

    /// Relaxes the problem on a box, given the ranges that propagation has found on it.
    pub(super) fn relax(
        &mut self,
        ranges: &[Interval],
        domain: &[Interval],
    ) -> Result<&mut Self, Infeasible> {
        self.polytope.reset(domain);
        self.constraints = self.relaxation.relax_within(ranges, &mut self.polytope)?;
        Ok(self)
    }

    /// Two LPs for each variable.
    pub(super) fn hull(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.lp.hull(&self.polytope, domain)
    }

    /// One preconditioned solve.
    pub(super) fn eliminate(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.system.reset(domain);
        self.solve(domain)
    }

    /// LPs for a few evenly spaced variables, and a solve for the stretches between them.
    ///
    /// A long band is too ill-conditioned for one solve, and has too many variables for LPs on all.
    pub(super) fn anchor(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        let spacing = domain.len().div_ceil(ANCHORS);
        // The anchors move by the golden section each time, so that no variable is left out for long.
        self.turn += 1;
        let first = ((self.turn as f64 * 0.618).fract() * spacing as f64) as usize;
        self.anchors.clear();
        self.anchors
            .extend((first..domain.len()).step_by(spacing).map(VarId::new));
        self.system.reset(domain);
        let progress = self.band_lp.bound(&self.polytope, &self.anchors, domain)?;
        if progress == Progress::Unchanged {
            return Ok(progress);
        }
        self.system.anchor(
            self.anchors
                .iter()
                .map(|var| (var.index(), domain[var.index()])),
        );
        Ok(progress | self.solve(domain)?)
    }

    fn solve(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        for row in 0..self.constraints {
            let value = self.polytope.eliminate_auxiliaries(row, &mut self.slopes);
            self.system.push(value, &self.slopes);
        }
        self.system.contract(domain, &self.stop)
    }

    pub(super) fn work(&self) -> u64 {
        self.relaxation.work() + self.lp.work() + self.band_lp.work() + self.system.work()
    }
}
