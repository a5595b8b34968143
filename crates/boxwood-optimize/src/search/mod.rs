//! The branch and bound. Workers take boxes from one frontier, and the calling thread watches them.

mod allowance;
mod auto;
mod branching;
mod frontier;
mod ibba;
mod ledger;
mod slices;
mod task;
mod tiles;
mod worker;

use std::num::NonZeroUsize;
use std::thread;
use std::time::{Duration, Instant};

use boxwood_contract::Infeasible;
use boxwood_interval::Interval;
use boxwood_result::{Optimum, Status};
use boxwood_search::is_memory_short;

use self::ledger::Ledger;
pub(crate) use self::slices::run_slice;
use self::task::Task;
use self::worker::Team;
use crate::point::Finder;
use crate::{OptimizeError, Optimizer};

/// How long a request to stop may go unseen.
const POLL: Duration = Duration::from_millis(5);
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// A box that may hold a better point.
#[derive(Clone, Debug, Default)]
struct Node {
    /// A side for each variable, and then one for each of the task's sums.
    sides: Vec<Interval>,
    /// No feasible point in the box costs less.
    lower: f64,
    depth: u32,
}

/// The two parts of a side that are left to search.
#[derive(Clone, Copy, Debug)]
struct Split {
    side: usize,
    parts: [Interval; 2],
}

/// What a [`Method`](crate::Method) does to one box.
trait Bounder {
    /// Raises the box's bound, narrows it, offers points, and chooses a split if there is any.
    ///
    /// # Errors
    /// If the box holds nothing at or below the task's cutoff that is not also held elsewhere.
    fn process(
        &mut self,
        node: &mut Node,
        finder: &mut Finder,
    ) -> Result<Option<Split>, Infeasible>;
}

pub(crate) fn run(mut optimizer: Optimizer) -> Result<Optimum, OptimizeError> {
    let start = Instant::now();
    let task = Task::new(&optimizer)?;
    let ledger = Ledger::new(&task, start, optimizer.earlier.take(), optimizer.max_boxes);
    let threads = optimizer
        .threads
        .or_else(|| thread::available_parallelism().ok());
    let team = Team::new(&task, ledger);
    let interruption = thread::scope(|scope| {
        if let Some(status) = interruption(&optimizer, start) {
            return Ok(Some(status));
        }
        if let Some(mut workers) = optimizer.workers.take() {
            return slices::coordinate(&mut optimizer, (&task, &team), start, &mut *workers);
        }
        for place in 0..threads.map_or(1, NonZeroUsize::get) {
            let team = &team;
            match thread::Builder::new().spawn_scoped(scope, move || team.work()) {
                Err(error) if place == 0 => return Err(OptimizeError::Thread(error)),
                Err(_) => break,
                Ok(_) => {}
            }
        }
        Ok(supervise(&mut optimizer, &team, start))
    })?;
    let ledger = team.into_ledger();
    if let Some((limit, callback)) = ledger.limit.zip(optimizer.on_limit.as_mut()) {
        callback(&limit);
    }
    let status = interruption.unwrap_or(Status::Limit);
    Ok(ledger.into_optimum(status))
}

fn interruption(optimizer: &Optimizer, start: Instant) -> Option<Status> {
    if optimizer.stop.is_requested() {
        return Some(Status::Interrupted);
    }
    let is_late = optimizer
        .timeout
        .is_some_and(|timeout| start.elapsed() >= timeout);
    is_late.then_some(Status::Timeout)
}

/// Calls back until the workers are done, or until they must be stopped for the reason returned.
fn supervise(optimizer: &mut Optimizer, team: &Team, start: Instant) -> Option<Status> {
    let _halt = team.halt_on_drop();
    let (mut reported, mut saved) = (start, start);
    while !team.wait_for_end(POLL) {
        if let Some(status) = interruption(optimizer, start) {
            return Some(status);
        }
        if reported.elapsed() >= PROGRESS_PERIOD {
            reported = Instant::now();
            let (bounds, bytes) = {
                let ledger = team.ledger();
                (ledger.bounds(), ledger.bytes())
            };
            // The boxes may have doubled by the next look.
            if is_memory_short(2 * bytes) {
                team.ledger().save_memory(is_memory_short(bytes));
            }
            optimizer
                .on_progress
                .iter_mut()
                .for_each(|callback| callback(&bounds));
        }
        if let Some(callback) = &mut optimizer.on_checkpoint
            && saved.elapsed() >= optimizer.checkpoint_period
        {
            let copy = team.ledger().clone();
            callback(&copy.into_optimum(Status::Interrupted));
            saved = Instant::now();
        }
    }
    None
}
