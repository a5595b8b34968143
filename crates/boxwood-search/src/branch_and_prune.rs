//! Branch and prune (Vu 2005, 3.2.2 and 6.6).

use boxwood_contract::{
    Contractor, Effort, Infeasible, Integrality, Progress, Prover, Stop, Verdict,
};
use boxwood_dag::{Problem, VarId};
use boxwood_interval::Interval;

use crate::assembly::{Finish, bridge_undecided, merge_undecided};
use crate::blindness::{Blind, Blindness};
use crate::engine::{self, Search};
use crate::futility::Futility;
use crate::ledger::{Claim, Ledger};
use crate::pool::{Cell, Explorer, Outcome};
use crate::precision::Resolution;
use crate::{Control, Kind, Paving, Precision, SearchError, Splitter, Tile};

/// How many boxes may be spent on a stretch before [`Futility`] is suspected.
const PATIENCE: u64 = 128;
/// Of a side that reaches beyond this, the half nearer to the origin is explored first.
const REMOTE: f64 = 1e9;

/// Contracts each box, tries to settle it, and otherwise splits it in two.
///
/// `parts` is called once on each thread, for that thread's contractor, prover and splitter.
///
/// # Errors
/// If the problem, the precision or a starting box is malformed.
pub fn branch_and_prune<C: Contractor, P: Prover, S: Splitter>(
    problem: &Problem,
    precision: &Precision,
    control: Control,
    parts: impl Fn() -> (C, P, S) + Sync,
) -> Result<Paving, SearchError> {
    let free = problem.variables().iter().map(|variable| variable.domain());
    let free = free.filter(|domain| domain.is_continuous()).count();
    let isolated = problem.equations().count() >= free;
    let search = BranchAndPrune {
        problem,
        resolution: precision.resolve(problem)?,
        isolated,
        parts,
    };
    engine::run(problem, &search, control)
}

/// The prover that settles nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoProof;

impl Prover for NoProof {
    fn prove(&mut self, _: &mut [Interval], _: Effort) -> Result<Verdict, Infeasible> {
        Ok(Verdict::Open)
    }
}

struct BranchAndPrune<'a, F> {
    problem: &'a Problem,
    resolution: Resolution,
    /// Whether there are enough equations to expect isolated solutions.
    isolated: bool,
    parts: F,
}

impl<C: Contractor, P: Prover, S: Splitter, F: Fn() -> (C, P, S) + Sync> Search
    for BranchAndPrune<'_, F>
{
    type Explorer = Worker<C, P, S>;

    fn explorer(&self, stop: &Stop) -> Worker<C, P, S> {
        let (mut contractor, mut prover, splitter) = (self.parts)();
        contractor.watch(stop);
        prover.watch(stop);
        Worker {
            contractor,
            prover,
            splitter,
            integrality: Integrality::new(self.problem),
            blindness: Blindness::new(self.problem),
            futility: self
                .isolated
                .then(|| Futility::new(self.problem, stop))
                .flatten(),
            explored: 0,
            wary_until: 0,
            resolution: self.resolution.clone(),
            candidates: Vec::new(),
            failed_overtimes: self.isolated.then_some(0),
            stop: stop.clone(),
        }
    }

    fn seed(&self, bounds: Vec<Interval>, cells: &mut Vec<Cell<Path>>, _: &mut Vec<Tile>) {
        cells.push(Cell {
            bounds,
            state: Path::default(),
        });
    }

    fn assemble(&self, mut tiles: Vec<Tile>, ledger: &Ledger, finish: Finish) -> Vec<Tile> {
        tiles.retain(|tile| tile.kind != Kind::Undecided || !ledger.accounts_for(&tile.bounds));
        tiles.extend(ledger.claims().iter().map(Claim::tile));
        if self.isolated && finish == Finish::Tidy {
            let gap = |var: usize| 4.0 * self.resolution.tolerance(var, Interval::ZERO).min(1e-6);
            merge_undecided(
                &mut tiles,
                &(0..self.problem.variables().len())
                    .map(gap)
                    .collect::<Vec<_>>(),
            );
            bridge_undecided(&mut tiles, ledger);
        }
        tiles
    }
}

/// How a box came about.
#[derive(Clone, Copy, Debug, Default)]
struct Path {
    previous: Option<VarId>,
    depth: u32,
    /// At how many checks in a row some equation was blind.
    blind: u32,
    /// How many boxes its worker had explored when it was made.
    born: u64,
}

struct Worker<C, P, S> {
    contractor: C,
    prover: P,
    splitter: S,
    integrality: Integrality,
    blindness: Blindness,
    futility: Option<Futility>,
    explored: u64,
    wary_until: u64,
    resolution: Resolution,
    candidates: Vec<VarId>,
    /// `None` where overtime has no use.
    failed_overtimes: Option<u64>,
    stop: Stop,
}

impl<C: Contractor, P: Prover, S: Splitter> Explorer for Worker<C, P, S> {
    type State = Path;

    fn explore(&mut self, mut cell: Cell<Path>, outcome: &mut Outcome<Path>) {
        self.explored += 1;
        if self.settle(&mut cell.bounds, outcome).unwrap_or(true) {
            return;
        }
        if self.stop.is_requested() {
            outcome.cells.push(cell);
        } else if self.candidates.is_empty() {
            if !self.overtime(&cell, outcome) {
                outcome.tiles.push(Tile::new(Kind::Undecided, cell.bounds));
            }
        } else if self.is_hopeless(&mut cell) {
            outcome.tiles.push(Tile::new(Kind::Undecided, cell.bounds));
        } else if self.is_futile(&cell) {
            self.give_up(cell.bounds, outcome);
        } else {
            self.split(cell, outcome);
        }
    }
}

impl<C: Contractor, P: Prover, S: Splitter> Worker<C, P, S> {
    /// Contracts and proves. If the box stays open, `candidates` are its splittable sides.
    fn settle(
        &mut self,
        bounds: &mut [Interval],
        outcome: &mut Outcome<Path>,
    ) -> Result<bool, Infeasible> {
        self.contractor.contract(bounds)?;
        for _ in 0..16 {
            if self.integrality.contract(bounds)? == Progress::Unchanged {
                break;
            }
            self.contractor.contract(bounds)?;
        }
        self.integrality.contract(bounds)?;

        self.list_candidates(bounds, Resolution::is_splittable);
        let mut verdict = Verdict::Open;
        if !self.candidates.is_empty() {
            verdict = self.prover.prove(bounds, Effort::Routine)?;
            self.list_candidates(bounds, Resolution::is_splittable);
        }
        if verdict == Verdict::Open && self.candidates.is_empty() {
            verdict = self.prover.prove(bounds, Effort::Final)?;
        }
        Ok(record(verdict, bounds, outcome))
    }

    /// Reports a box as undecided, unless the prover's best effort settles it.
    fn give_up(&mut self, mut bounds: Vec<Interval>, outcome: &mut Outcome<Path>) {
        if let Ok(verdict) = self.prover.prove(&mut bounds, Effort::Final)
            && !record(verdict, &bounds, outcome)
        {
            outcome.tiles.push(Tile::new(Kind::Undecided, bounds));
        }
    }

    fn list_candidates(
        &mut self,
        bounds: &[Interval],
        test: impl Fn(&Resolution, usize, Interval) -> bool,
    ) {
        let open = (0..bounds.len()).filter(|&var| test(&self.resolution, var, bounds[var]));
        self.candidates.clear();
        self.candidates.extend(open.map(VarId::new));
    }

    fn split(&mut self, Cell { bounds, state }: Cell<Path>, outcome: &mut Outcome<Path>) {
        let chosen = self
            .splitter
            .variable(&bounds, &self.candidates, state.previous);
        let var = if self.candidates.binary_search(&chosen).is_ok() {
            chosen
        } else {
            self.candidates[0]
        };
        let side = bounds[var.index()];
        let [lower, upper] =
            self.resolution
                .halves(var.index(), side, self.splitter.point(var, side));
        let state = Path {
            previous: Some(var),
            depth: state.depth + 1,
            born: self.explored,
            ..state
        };
        let upper_first = side.mag() > REMOTE && upper.mig() < lower.mig();
        let [first, second] = if upper_first {
            [upper, lower]
        } else {
            [lower, upper]
        };
        for (mut bounds, half) in [(bounds.clone(), second), (bounds, first)] {
            bounds[var.index()] = half;
            outcome
                .cells
                .extend((!half.is_empty()).then_some(Cell { bounds, state }));
        }
        outcome.splits += 1;
    }

    /// While some equation still tells something, the others get a few more levels of splits.
    fn is_hopeless(&mut self, cell: &mut Cell<Path>) -> bool {
        if cell.state.depth % 6 != 5 {
            return false;
        }
        let blind = self.blindness.of(&cell.bounds);
        cell.state.blind = if blind == Blind::None {
            0
        } else {
            cell.state.blind + 1
        };
        blind == Blind::All || cell.state.blind > 2
    }

    /// Only two kinds of box are worth the test: one that waited long, since its sibling was
    /// costly, and one that comes soon after a futile box.
    fn is_futile(&mut self, cell: &Cell<Path>) -> bool {
        // A stolen box was born by another worker's count, which at worst adds or skips one test.
        let waited = self.explored.abs_diff(cell.state.born) > PATIENCE;
        let futile = (waited || self.explored < self.wary_until)
            && (self.futility.as_mut())
                .is_some_and(|test| test.holds(&cell.bounds, &self.candidates));
        if futile {
            self.wary_until = self.explored + PATIENCE;
        }
        futile
    }

    /// Splits a little beyond the precision, and keeps the result only if nothing stays open.
    ///
    /// This separates close roots, and roots from nearby edges and poles. Around a multiple root it
    /// fails box after box, so it is then tried ever more rarely.
    fn overtime(&mut self, cell: &Cell<Path>, outcome: &mut Outcome<Path>) -> bool {
        let Some(failures) = self.failed_overtimes else {
            return false;
        };
        self.failed_overtimes = Some(failures + 1);
        if failures > 64 && !failures.is_multiple_of(64) {
            return false;
        }
        let mut trial = Outcome::default();
        let mut open = Some(cell.clone());
        while let Some(cell) = open.take() {
            self.list_candidates(&cell.bounds, Resolution::is_divisible);
            if self.candidates.is_empty() || trial.splits == 48 || self.stop.is_requested() {
                return false;
            }
            self.split(cell, &mut trial);
            while open.is_none()
                && let Some(mut cell) = trial.cells.pop()
            {
                open = (!self.settle(&mut cell.bounds, &mut trial).unwrap_or(true)).then_some(cell);
            }
        }
        self.failed_overtimes = Some(0);
        outcome.claims.append(&mut trial.claims);
        outcome.tiles.append(&mut trial.tiles);
        outcome.splits += trial.splits;
        true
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
