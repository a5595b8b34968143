//! The contractors that the default pruning chooses among.

use boxwood_contract::{Cid, Contractor, Fbpd, Infeasible, Progress, Stop, Tails};
use boxwood_dag::Problem;
use boxwood_interval::Interval;
use boxwood_relax::EnvelopeHull;

use super::linear::Linear;
use crate::Lp;

/// From about this many variables on, methods that are linear in their number take over.
const LARGE: f64 = boxwood_contract::budget::LARGE_SYSTEM as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// [`Linear::eliminate`]
    Elimination,
    /// [`Linear::anchor`]
    Anchors,
    /// [`Linear::hull`]
    Hull,
    /// [`EnvelopeHull`]
    Envelope,
    /// [`Cid`]
    Slices,
}

impl Stage {
    pub(super) const ALL: [Self; 5] = [
        Self::Elimination,
        Self::Anchors,
        Self::Hull,
        Self::Envelope,
        Self::Slices,
    ];

    /// A guess at the work of one run, or `None` if the stage does not suit a problem of this size.
    pub(super) fn expected_cost(self, problem: &Problem) -> Option<f64> {
        let (n, tape) = (
            problem.variables().len() as f64,
            problem.tape().cost() as f64,
        );
        let rows = problem.constraints().len() as f64;
        match self {
            Self::Elimination => (n >= LARGE / 2.0).then_some(0.0),
            Self::Anchors => (n >= LARGE).then_some(100.0 * tape),
            Self::Hull => Some(10.0 * tape + n * n * n),
            Self::Envelope => (n.max(rows) <= LARGE).then_some(50.0 * tape + n * n * n),
            Self::Slices => Some(200.0 * tape),
        }
    }

    /// The bits that a run must gain on average, if it costs `ratio` times as much as the other stages.
    pub(super) fn price(self, ratio: f64) -> f64 {
        match self {
            Self::Slices => 0.5 * ratio.min(4.0),
            Self::Envelope => 0.3 * ratio.min(1.0),
            Self::Elimination | Self::Anchors | Self::Hull => 0.6 * ratio.min(1.0),
        }
    }
}

/// Each is built when it is first needed, since many problems fall to propagation alone.
pub(super) struct Stages {
    problem: Problem,
    lp: Lp,
    pub(super) stop: Stop,
    pub(super) fbpd: Fbpd,
    pub(super) tails: Tails,
    linear: Option<Linear>,
    envelope: Option<EnvelopeHull>,
    cid: Option<Cid>,
}

impl Stages {
    pub(super) fn new(problem: &Problem, lp: Lp) -> Self {
        Self {
            problem: problem.clone(),
            lp,
            stop: Stop::new(),
            fbpd: Fbpd::new(problem),
            tails: Tails::new(problem),
            linear: None,
            envelope: None,
            cid: None,
        }
    }

    /// Runs a stage on the box that propagation last returned, and then propagates again.
    pub(super) fn run(&mut self, stage: Stage, domain: &mut [Interval]) -> Result<(), Infeasible> {
        let (problem, stop, ranges) = (&self.problem, &self.stop, self.fbpd.ranges());
        let linear = || Linear::new(problem, self.lp, stop);
        let progress = match stage {
            Stage::Elimination => self
                .linear
                .get_or_insert_with(linear)
                .relax(ranges, domain)?
                .eliminate(domain),
            Stage::Anchors => self
                .linear
                .get_or_insert_with(linear)
                .relax(ranges, domain)?
                .anchor(domain),
            Stage::Hull => self
                .linear
                .get_or_insert_with(linear)
                .relax(ranges, domain)?
                .hull(domain),
            Stage::Envelope => self
                .envelope
                .get_or_insert_with(|| watching(EnvelopeHull::new(problem), stop))
                .contract_within(ranges, domain),
            Stage::Slices => self
                .cid
                .get_or_insert_with(|| watching(Cid::new(problem), stop))
                .contract_after(&self.fbpd, domain),
        };
        if progress? == Progress::Contracted {
            self.fbpd.contract(domain)?;
        }
        Ok(())
    }

    pub(super) fn watch(&mut self, stop: &Stop) {
        (self.stop, self.linear, self.envelope, self.cid) = (stop.clone(), None, None, None);
        self.fbpd.watch(stop);
        self.tails.watch(stop);
    }

    pub(super) fn work(&self) -> u64 {
        self.fbpd.work()
            + self.tails.work()
            + self.linear.as_ref().map_or(0, Linear::work)
            + self.envelope.as_ref().map_or(0, Contractor::work)
            + self.cid.as_ref().map_or(0, Contractor::work)
    }
}

fn watching<C: Contractor>(mut contractor: C, stop: &Stop) -> C {
    contractor.watch(stop);
    contractor
}
