//! Branch and prune (Vu 2005, 3.2.2 and 6.6).

mod doubt;
mod giving_up;
mod hunt;
mod rim;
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
use crate::region::{merge, outline};
use crate::{Control, Kind, Paving, Precision, Reason, SearchError, Splitter, Tile};
use hunt::GENEROUS;
use rim::Rim;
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
    control.precision = Some(precision.clone());
    run(problem, precision, None, control, parts)
}

/// [`branch_and_prune`] for a curve or surface, at a precision that is scaled to its size.
///
/// The search starts at the `finest` precision. Once that has left dozens of boxes undecided, it
/// divides a curve's extent into 1,000 cells on each axis, and a surface's into 256. No cell is
/// wider than `widest`.
///
/// # Errors
/// If the problem, the precision or a starting box is malformed.
#[doc(hidden)]
pub fn cover_manifold<C: Contractor, P: Prover, S: Splitter>(
    problem: &Problem,
    finest: &Precision,
    widest: f64,
    control: Control,
    parts: impl Fn() -> (C, P, S) + Sync,
) -> Result<Paving, SearchError> {
    let rim = Rim::new(problem, widest);
    run(problem, finest, Some(&rim), control, parts)
}

fn run<C: Contractor, P: Prover, S: Splitter>(
    problem: &Problem,
    precision: &Precision,
    rim: Option<&Rim>,
    control: Control,
    parts: impl Fn() -> (C, P, S) + Sync,
) -> Result<Paving, SearchError> {
    let search = BranchAndPrune {
        problem,
        resolution: &Resolution::new(precision, problem)?,
        rim,
        isolated: !problem.is_underdetermined(),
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
    resolution: &'a Resolution,
    rim: Option<&'a Rim<'a>>,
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
            self.rim,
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
        if finish == Finish::Tidy {
            if self.isolated {
                undecided::tidy(&mut tiles, self.problem, self.resolution, ledger);
            } else if self.rim.is_some() {
                merge(&mut tiles);
            }
            // The smear of a root has no shape of interest, and neither has a tail.
            if tiles
                .iter()
                .any(|tile| tile.reason() == Some(Reason::GivenUp))
                && self.problem.with_constants_as_variables().is_none()
            {
                outline(&mut tiles, self.problem, GENEROUS / 4.0);
            }
        }
        tiles.extend(ledger.claims().iter().map(Claim::tile));
        tiles
    }
}
