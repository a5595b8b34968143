//! One thread's part in a search for roots: prune, prove and split.

use std::mem::take;

use boxwood_contract::{
    Contractor, Effort, Infeasible, Integrality, Progress, Prover, Stop, Verdict,
};
use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

use super::doubt::Watch;
use super::hunt::{GENEROUS, Hunt};
use super::rim::{Coarsening, Rim};
use crate::ledger::Claim;
use crate::pool::{Cell, Explorer, Outcome};
use crate::precision::Resolution;
use crate::scout::Scout;
use crate::splitter::cut_by_magnitude;
use crate::{Kind, Splitter, Tile};

/// Of a side that reaches beyond this, the half nearer to the origin is explored first.
const REMOTE: f64 = 1e9;

/// How a box came about.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Path {
    previous: Option<VarId>,
    /// How many boxes its thread had explored when it was made.
    pub(super) born: u64,
    /// Whether splitting the other variables has proved useless while integers are open.
    pub(super) integers_first: bool,
}

impl Path {
    /// Whether the search started from this box.
    fn is_whole(&self) -> bool {
        self.previous.is_none()
    }
}

pub(super) struct Worker<'a, C, P, S> {
    pub(super) problem: &'a Problem,
    /// Whether there are enough equations to expect isolated solutions.
    pub(super) is_isolated: bool,
    /// The continuous variables whose bounds are generous, each with a magnitude that is not remote.
    pub(super) generous: Vec<(usize, f64)>,
    pub(super) watch: Watch,
    /// The splits of the last looks that left something open.
    pub(super) wasted: u64,
    pub(super) stop: Stop,
    contractor: C,
    prover: P,
    splitter: S,
    integrality: Integrality,
    resolution: &'a Resolution,
    coarsening: Option<Coarsening<'a>>,
    /// The sides that may be split, in the box at hand.
    candidates: Vec<VarId>,
    /// Built on first use, since most searches are over before they need it.
    scout: Option<Scout>,
    hunt: Option<Hunt>,
}

impl<C: Contractor, P: Prover, S: Splitter> Explorer for Worker<'_, C, P, S> {
    type State = Path;

    fn explore(&mut self, mut cell: Cell<Path>, outcome: &mut Outcome<Path>) {
        self.watch.tick();
        if self.settle(&mut cell.bounds, outcome) {
            return;
        }
        if cell.state.is_whole() && self.is_isolated {
            self.hunt.get_or_insert_with(|| Hunt::new(&cell.bounds));
        }
        self.hunt_on();
        if self.stop.is_requested() {
            outcome.cells.push(cell);
        } else if let Some(doubt) = self.doubt(&mut cell) {
            self.last_look(cell, doubt, outcome);
        } else {
            self.is_splittable(&cell.bounds);
            outcome.cells.extend(self.split(cell));
            outcome.splits += 1;
        }
        let news = self.scout.as_mut().map(|scout| take(&mut scout.news));
        for mut enclosure in news.unwrap_or_default() {
            if let Ok(verdict @ Verdict::Solution(_)) =
                self.prover.prove(&mut enclosure, Effort::Final)
            {
                record(verdict, &enclosure, outcome);
            }
        }
    }

    fn recall(&mut self, undecided: u64) {
        if let Some(coarsening) = &mut self.coarsening {
            coarsening.count(undecided);
        }
    }
}

impl<'a, C: Contractor, P: Prover, S: Splitter> Worker<'a, C, P, S> {
    pub(super) fn new(
        problem: &'a Problem,
        resolution: &'a Resolution,
        rim: Option<&'a Rim<'a>>,
        is_isolated: bool,
        (mut contractor, mut prover, splitter): (C, P, S),
        stop: &Stop,
    ) -> Self {
        contractor.watch(stop);
        prover.watch(stop);
        let domains = problem.variables().iter().map(|variable| variable.domain());
        let generous = domains.enumerate().filter_map(|(var, domain)| {
            let is_generous =
                is_isolated && domain.is_continuous() && domain.outer().width() > GENEROUS;
            is_generous.then(|| (var, domain.outer().mig().max(1.0)))
        });
        Self {
            problem,
            is_isolated,
            generous: generous.collect(),
            watch: Watch::new(is_isolated && problem.with_constants_as_variables().is_some()),
            wasted: 0,
            stop: stop.clone(),
            contractor,
            prover,
            splitter,
            integrality: Integrality::new(problem),
            resolution,
            coarsening: rim.map(Coarsening::new),
            candidates: Vec::new(),
            scout: None,
            hunt: None,
        }
    }

    pub(super) fn scout(&mut self) -> &mut Scout {
        self.scout
            .get_or_insert_with(|| Scout::new(self.problem, self.is_isolated, &self.stop))
    }

    pub(super) fn scouted(&self) -> Option<&Scout> {
        self.scout.as_ref()
    }

    /// Runs the starts that the hunt owes.
    fn hunt_on(&mut self) {
        let boxes = self.watch.explored();
        while !self.stop.is_requested()
            && let Some(mut hunt) = self.hunt.take_if(|hunt| hunt.is_due(boxes))
        {
            hunt.run(self.scout());
            self.hunt = Some(hunt);
        }
    }

    /// Contracts a box and tries to prove it. False if it stays open.
    pub(super) fn settle(&mut self, bounds: &mut [Interval], outcome: &mut Outcome<Path>) -> bool {
        let Ok(verdict) = self.verdict(bounds) else {
            return true;
        };
        if let Verdict::Solution(root) | Verdict::AtMostOne(root) = &verdict
            && !self.generous.is_empty()
        {
            self.scout().note_root(root.enclosure());
        }
        record(verdict, bounds, outcome)
    }

    /// Tries the prover's best effort on a box that is about to be given up. False if it stays open.
    pub(super) fn settle_at_last(
        &mut self,
        bounds: &mut [Interval],
        outcome: &mut Outcome<Path>,
    ) -> bool {
        let verdict = self.prover.prove(bounds, Effort::Final);
        verdict.map_or(true, |verdict| record(verdict, bounds, outcome))
    }

    fn verdict(&mut self, bounds: &mut [Interval]) -> Result<Verdict, Infeasible> {
        self.contractor.contract(bounds)?;
        for _ in 0..16 {
            if self.integrality.contract(bounds)? == Progress::Unchanged {
                break;
            }
            self.contractor.contract(bounds)?;
        }
        self.integrality.contract(bounds)?;

        let mut verdict = Verdict::Open;
        if self.is_splittable(bounds) {
            verdict = self.prover.prove(bounds, Effort::Routine)?;
        }
        if verdict == Verdict::Open && !self.is_splittable(bounds) {
            verdict = self.prover.prove(bounds, Effort::Final)?;
        }
        Ok(verdict)
    }

    /// Whether some side is wider than the precision. Those sides become the candidates.
    pub(super) fn is_splittable(&mut self, bounds: &[Interval]) -> bool {
        self.list_candidates(bounds, Resolution::is_splittable);
        if let Some(coarsening) = &mut self.coarsening {
            coarsening.sift(bounds, &mut self.candidates);
        }
        !self.candidates.is_empty()
    }

    /// Makes the sides that pass a test the candidates, and tells whether there is any.
    pub(super) fn list_candidates(
        &mut self,
        bounds: &[Interval],
        test: impl Fn(&Resolution, usize, Interval) -> bool,
    ) -> bool {
        let open = (0..bounds.len()).filter(|&var| test(self.resolution, var, bounds[var]));
        self.candidates.clear();
        self.candidates.extend(open.map(VarId::new));
        !self.candidates.is_empty()
    }

    pub(super) fn has_open_integer(&self, bounds: &[Interval]) -> bool {
        (0..bounds.len()).any(|var| {
            self.resolution.is_integer(var) && self.resolution.is_divisible(var, bounds[var])
        })
    }

    /// Cuts one of the candidates.
    pub(super) fn split(
        &mut self,
        Cell { bounds, mut state }: Cell<Path>,
    ) -> impl Iterator<Item = Cell<Path>> + use<C, P, S> {
        state.integers_first = state.integers_first && self.has_open_integer(&bounds);
        if state.integers_first {
            self.candidates
                .retain(|var| self.resolution.is_integer(var.index()));
        }
        let chosen = self
            .splitter
            .variable(&bounds, &self.candidates, state.previous);
        let var = if self.candidates.binary_search(&chosen).is_ok() {
            chosen
        } else {
            self.candidates[0]
        };
        let side = bounds[var.index()];
        let at = if self.resolution.is_splittable(var.index(), side) {
            self.splitter.point(var, side)
        } else {
            cut_by_magnitude(side)
        };
        self.cut(Cell { bounds, state }, var, at)
    }

    /// Cuts a variable at a value. The half to be explored first comes last.
    pub(super) fn cut(
        &self,
        Cell { bounds, state }: Cell<Path>,
        var: VarId,
        at: f64,
    ) -> impl Iterator<Item = Cell<Path>> + use<C, P, S> {
        let side = bounds[var.index()];
        let [lower, upper] = self.resolution.halves(var.index(), side, at);
        let state = Path {
            previous: Some(var),
            born: self.watch.explored(),
            ..state
        };
        let upper_first = side.mag() > REMOTE && upper.mig() < lower.mig();
        let [first, second] = if upper_first {
            [upper, lower]
        } else {
            [lower, upper]
        };
        let halves = [(bounds.clone(), second), (bounds, first)].into_iter();
        halves
            .filter(|(_, half)| !half.is_empty())
            .map(move |(mut bounds, half)| {
                bounds[var.index()] = half;
                Cell { bounds, state }
            })
    }
}

/// Files a verdict on a box. False if it leaves the box open.
fn record(verdict: Verdict, bounds: &[Interval], outcome: &mut Outcome<Path>) -> bool {
    match verdict {
        Verdict::Solution(root) => outcome.claims.push(Claim { root, exists: true }),
        Verdict::AtMostOne(root) => outcome.claims.push(Claim {
            root,
            exists: false,
        }),
        Verdict::Manifold { bounds, parameters } => {
            outcome.tiles.push(Tile::manifold(bounds, parameters))
        }
        Verdict::Inner => outcome.tiles.push(Tile::new(Kind::Inner, bounds.to_vec())),
        _ => return false,
    }
    true
}
