//! An optimisation on other processes or machines. See [`Workers`].

use std::thread;
use std::time::{Duration, Instant};

use boxwood_dag::Sense;
use boxwood_result::{Accuracy, Status, objective_fingerprint};
use boxwood_search::slices::{self, Lender, Message, Reader, Writer};
use boxwood_search::{SliceError, Workers};

use super::ledger::Ledger;
use super::task::Task;
use super::worker::Team;
use crate::{Method, OptimizeError, Optimizer};

const MESSAGES: [Message; 2] = [Message::OptimumSlice, Message::OptimumReport];
const SENSES: [Sense; 2] = [Sense::Minimize, Sense::Maximize];

/// Supervises a team whose one thread deals with the workers.
pub(super) fn coordinate(
    optimizer: &mut Optimizer,
    (task, team): (&Task, &Team),
    start: Instant,
    workers: &mut dyn Workers,
) -> Result<Option<Status>, OptimizeError> {
    let fingerprint = &objective_fingerprint(optimizer.problem, &optimizer.objective);
    let me = team.ledger().enrol();
    thread::scope(|scope| {
        let coordinator = thread::Builder::new().spawn_scoped(scope, move || {
            let _halt = team.halt_on_drop();
            slices::coordinate(
                &Books {
                    task,
                    team,
                    me,
                    fingerprint,
                },
                workers,
            )
        });
        let coordinator = coordinator.map_err(OptimizeError::Thread)?;
        let status = super::supervise(optimizer, team, start);
        let outcome = coordinator.join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(status)
    })
}

struct Books<'t, 'a> {
    task: &'t Task<'t>,
    team: &'t Team<'a>,
    me: usize,
    fingerprint: &'t str,
}

impl Lender for Books<'_, '_> {
    const MESSAGES: [Message; 2] = MESSAGES;

    fn is_halted(&self) -> bool {
        self.team.wait_for_end(Duration::ZERO) || self.team.ledger().limit.is_some()
    }

    fn waiting(&self) -> usize {
        self.team.ledger().waiting()
    }

    fn lend(&self, ticket: u64, parts: usize, slice: &mut Writer) {
        let accuracy = self.task.accuracy;
        slice.text(self.fingerprint);
        slice.choice(&SENSES, &self.task.sense);
        slice.choice(Method::ALL, &self.task.method);
        slice.number(accuracy.rel_gap());
        slice.number(accuracy.abs_gap());
        slice.number(accuracy.equation_tolerance());
        slice.word(accuracy.minimizers().into());
        self.team.ledger().lend(ticket, parts, slice);
    }

    fn settle(&self, ticket: u64, report: &mut Reader) -> Result<(), SliceError> {
        self.team.ledger().settle(self.me, ticket, report)
    }
}

pub(crate) fn run_slice(optimizer: Optimizer, slice: &[u8]) -> Result<Vec<u8>, OptimizeError> {
    let (span, mut slice, mut report) = slices::open(slice, MESSAGES)?;
    if slice.text()? != objective_fingerprint(optimizer.problem, &optimizer.objective)
        || slice.choice(&SENSES)? != optimizer.objective.sense()
    {
        return Err(SliceError::OtherSearch.into());
    }
    let optimizer = optimizer.method(slice.choice(Method::ALL)?);
    let accuracy = Accuracy::new()
        .with_rel_gap(slice.number()?)
        .with_abs_gap(slice.number()?)
        .with_equation_tolerance(slice.number()?)
        .with_minimizers(slice.word()? == 1);
    let task = Task::new(&optimizer.accuracy(accuracy))?;
    let mut ledger = Ledger::new(&task, Instant::now(), None, None);
    ledger.borrow(span, &mut slice)?;
    let team = Team::new(&task, ledger);
    team.work();
    team.into_ledger().report(&mut report);
    Ok(report.finish())
}
