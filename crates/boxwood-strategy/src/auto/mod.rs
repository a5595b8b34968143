//! The default pruning: propagation, then dearer stages for as long as each pays.
//!
//! Gains are counted in bits of volume, and costs in operations, so that runs repeat. On one box the
//! stages share the work evenly: a cheap one may repeat until it has cost as much as a dear one
//! would. The box is handed back once every stage has seen it nearly as it is.

mod linear;
mod record;
mod stages;

use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::Lp;
use record::{Record, bits_gained, is_tiny_in, size_class};
use stages::{Stage, Stages};

/// A stage runs again once the box has lost this many bits for each variable, or this many in all.
const NEWS_PER_VARIABLE: f64 = 0.15;
const MOST_NEWS: f64 = 4.0;
/// A box that closes in on the origin never becomes tiny, so the stages take only so many turns.
const MOST_TURNS: usize = 64;

pub(crate) struct Auto {
    stages: Stages,
    entries: Vec<Entry>,
    start: Vec<Interval>,
    before: Vec<Interval>,
}

struct Entry {
    stage: Stage,
    record: Record,
    /// On the present box: the stage's work, and the bits gained since it last began.
    spent: f64,
    news: f64,
}

impl Auto {
    pub(crate) fn new(problem: &Problem, lp: Lp) -> Self {
        let entry = |stage: Stage| {
            let record = Record::new(stage.expected_cost(problem)?);
            Some(Entry {
                stage,
                record,
                spent: 0.0,
                news: 0.0,
            })
        };
        Self {
            stages: Stages::new(problem, lp),
            entries: Stage::ALL.into_iter().filter_map(entry).collect(),
            start: Vec::new(),
            before: Vec::new(),
        }
    }

    /// The entry to try next, among those for which the box has changed enough.
    fn next(&self, variables: usize) -> Option<usize> {
        let enough = (NEWS_PER_VARIABLE * variables as f64).min(MOST_NEWS);
        let load = |&i: &usize| self.entries[i].spent + self.entries[i].record.cost();
        (0..self.entries.len())
            .filter(|&i| self.entries[i].news > enough)
            .min_by(|a, b| load(a).total_cmp(&load(b)))
    }

    /// Runs an entry's stage if that is likely to pay, and notes how it went.
    fn try_stage(&mut self, index: usize, domain: &mut [Interval]) -> Result<(), Infeasible> {
        let class = size_class(domain);
        let all: f64 = self.entries.iter().map(|entry| entry.record.cost()).sum();
        let entry = &mut self.entries[index];
        entry.news = 0.0;
        let ratio = entry.record.cost() / (all - entry.record.cost() + 1.0);
        if !entry.record.is_due(class, entry.stage.price(ratio), ratio) {
            return Ok(());
        }
        domain.clone_into(&mut self.before);
        let work = self.stages.work();
        let outcome = self.stages.run(entry.stage, domain);
        let bits = outcome.map_or(f64::INFINITY, |()| bits_gained(&self.before, domain));
        let work = (self.stages.work() - work) as f64;
        entry.record.note(class, bits, work);
        entry.spent += work;
        self.entries.iter_mut().for_each(|entry| entry.news += bits);
        outcome
    }
}

impl Contractor for Auto {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        domain.clone_into(&mut self.start);
        self.stages.fbpd.contract(domain)?;
        self.stages.tails.contract(domain)?;
        for entry in &mut self.entries {
            (entry.spent, entry.news) = (0.0, f64::INFINITY);
        }
        let mut turns = 0..MOST_TURNS + domain.len();
        while let Some(index) = self.next(domain.len())
            && turns.next().is_some()
            && !domain.iter().copied().all(is_tiny_in(domain))
            && !self.stages.stop.is_requested()
        {
            self.try_stage(index, domain)?;
        }
        Ok(Progress::between(&self.start, domain))
    }

    fn watch(&mut self, stop: &Stop) {
        self.stages.watch(stop);
    }

    fn work(&self) -> u64 {
        self.stages.work()
    }
}
