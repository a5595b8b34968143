//! The threads, and how they share the ledger.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use boxwood_contract::Stop;

use super::auto::Auto;
use super::ibba::Ibba;
use super::ledger::Ledger;
use super::task::Task;
use super::{Bounder, Node};
use crate::Method;
use crate::point::Finder;

#[derive(Debug)]
pub(super) struct Team<'a> {
    task: &'a Task<'a>,
    ledger: Mutex<Ledger<'a>>,
    /// Fires when the search is over, for whatever reason.
    halt: Stop,
    idle: AtomicUsize,
    has_work: Condvar,
    has_ended: Condvar,
}

/// Ends the search when it goes out of scope, so that no thread waits for one that has panicked.
pub(super) struct Halt<'t, 'a>(&'t Team<'a>);

impl Drop for Halt<'_, '_> {
    fn drop(&mut self) {
        self.0.halt.request();
        // A thread that has seen no request yet is waiting by the time that the lock is free.
        drop(self.0.ledger());
        self.0.has_work.notify_all();
        self.0.has_ended.notify_all();
    }
}

impl<'a> Team<'a> {
    pub(super) fn new(task: &'a Task<'a>, ledger: Ledger<'a>) -> Self {
        Self {
            task,
            ledger: Mutex::new(ledger),
            halt: Stop::new(),
            idle: AtomicUsize::new(0),
            has_work: Condvar::new(),
            has_ended: Condvar::new(),
        }
    }

    pub(super) fn ledger(&self) -> MutexGuard<'_, Ledger<'a>> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn into_ledger(self) -> Ledger<'a> {
        self.ledger
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn halt_on_drop(&self) -> Halt<'_, 'a> {
        Halt(self)
    }

    /// Returns whether the search has ended.
    pub(super) fn wait_for_end(&self, most: Duration) -> bool {
        let goes_on = |_: &mut Ledger| !self.halt.is_requested();
        drop(
            self.has_ended
                .wait_timeout_while(self.ledger(), most, goes_on),
        );
        self.halt.is_requested()
    }

    /// The life of one worker.
    pub(super) fn work(&self) {
        let (task, _halt) = (self.task, self.halt_on_drop());
        let announce = |point: &_| self.ledger().learn(point);
        let mut finder = Finder::new(task.for_points(), task.accuracy, &announce);
        let mut bounder: Box<dyn Bounder> = match task.method {
            Method::Auto => Box::new(Auto::new(task, self.halt.clone())),
            Method::Ibba => Box::new(Ibba::new(task, &self.halt)),
        };
        let mut ledger = self.ledger();
        let me = ledger.enrol();
        while let Some(mut node) = self.next(ledger, me, &mut finder) {
            let outcome = bounder.process(&mut node, &mut finder);
            ledger = self.ledger();
            ledger.suspect(finder.unproved);
            ledger.give(me, outcome.ok().map(|split| (node, split)));
        }
    }

    /// Waits for a box, and brings the finder up to date.
    fn next(&self, mut ledger: MutexGuard<Ledger>, me: usize, finder: &mut Finder) -> Option<Node> {
        while !self.halt.is_requested() && ledger.limit.is_none() && !ledger.is_shift_over() {
            if let Some(node) = ledger.take(me) {
                if ledger
                    .best
                    .as_ref()
                    .is_some_and(|best| best.upper < finder.upper())
                {
                    finder.best.clone_from(&ledger.best);
                }
                if ledger.waiting() > 0 && self.idle.load(Ordering::Relaxed) > 0 {
                    self.has_work.notify_one();
                }
                return Some(node);
            }
            if !ledger.is_busy() {
                break;
            }
            self.idle.fetch_add(1, Ordering::Relaxed);
            ledger = self
                .has_work
                .wait(ledger)
                .unwrap_or_else(PoisonError::into_inner);
            self.idle.fetch_sub(1, Ordering::Relaxed);
        }
        None
    }
}
