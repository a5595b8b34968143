//! Branch and prune (Vu 2005, 3.2.2 and 6.6).

mod doubt;
mod giving_up;
mod hunt;
mod undecided;
mod worker;

use boxwood_contract::{Contractor, Effort, Infeasible, Prover, Stop, Verdict};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::assembly::Finish;
use crate::engine::{self, Search};
use crate::ledger::{Claim, Ledger};
use crate::pool::Cell;
use crate::precision::Resolution;
use crate::{Control, Kind, Paving, Precision, SearchError, Splitter, Tile};
use worker::{Path, Worker};

/// Contracts each box, tries to settle it, and otherwise splits it in two.
///
/// `parts` is called once on each thread, for that thread's contractor, prover and splitter.
///
/// # Errors
/// If the problem, the precision or a starting box is malformed.
pub fn branch_and_prune<C: Contractor, P: Prover, S: Splitter>(
    problem: &Problem,
    precision: &Precision,
    mut control: Control,
    parts: impl Fn() -> (C, P, S) + Sync,
) -> Result<Paving, SearchError> {
    let free = problem.variables().iter().map(|variable| variable.domain());
    let free = free.filter(|domain| domain.is_continuous()).count();
    let isolated = problem.equations().count() >= free;
    let search = BranchAndPrune {
        problem,
        resolution: &Resolution::new(precision, problem)?,
        isolated,
        parts,
    };
    control.precision = Some(precision.clone());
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
    resolution: &'a Resolution,
    /// Whether there are enough equations to expect isolated solutions.
    isolated: bool,
    parts: F,
}

impl<'a, C: Contractor, P: Prover, S: Splitter, F: Fn() -> (C, P, S) + Sync> Search
    for BranchAndPrune<'a, F>
{
    type Explorer = Worker<'a, C, P, S>;

    fn explorer(&self, stop: &Stop) -> Self::Explorer {
        Worker::new(
            self.problem,
            self.resolution,
            self.isolated,
            (self.parts)(),
            stop,
        )
    }

    fn seed(&self, bounds: Vec<Interval>, cells: &mut Vec<Cell<Path>>, _: &mut Vec<Tile>) {
        cells.push(Cell {
            bounds,
            state: Path::default(),
        });
    }

    fn assemble(&self, mut tiles: Vec<Tile>, ledger: &Ledger, finish: Finish) -> Vec<Tile> {
        tiles.retain(|tile| tile.kind() != Kind::Undecided || !ledger.accounts_for(tile.bounds()));
        if self.isolated && finish == Finish::Tidy {
            undecided::tidy(&mut tiles, self.problem, self.resolution, ledger);
        }
        tiles.extend(ledger.claims().iter().map(Claim::tile));
        tiles
    }
}
