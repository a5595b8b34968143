//! The default pruning: propagation, then dearer stages for as long as each pays.

mod record;

use boxwood_contract::{Contractor, Fbpd, Infeasible, Progress, Shave, Stop};
use boxwood_dag::Problem;
use boxwood_fixpoint::BandedSystem;
use boxwood_interval::Interval;
use boxwood_relax::{Chebyshev, LpSolver, Polytope, Relaxation, SafeLp};

use crate::Lp;
use record::{Record, bits_gained, size_class};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Elimination,
    Hull,
    Shaving,
}

pub(crate) struct Auto {
    fbpd: Fbpd,
    shave: Shave,
    relaxation: Chebyshev,
    polytope: Polytope,
    lp: SafeLp<Box<dyn LpSolver>>,
    system: BandedSystem,
    slopes: Vec<(usize, Interval)>,
    stages: Vec<(Stage, Record)>,
    start: Vec<Interval>,
    before: Vec<Interval>,
    stop: Stop,
    again: f64,
    price: [f64; 3],
    cap: [f64; 3],
    kill: f64,
}


impl Auto {
    pub(crate) fn new(problem: &Problem, lp: Lp) -> Self {
        let (n, cost) = (problem.variables().len() as f64, problem.tape().cost() as f64);
        let mut stages = vec![];
        if n >= 24.0 { stages.push((Stage::Elimination, Record::new(0.0))); }
        stages.push((Stage::Hull, Record::new(10.0 * cost + n * n * n)));
        stages.push((Stage::Shaving, Record::new(200.0 * cost)));
        Self {
            fbpd: Fbpd::new(problem).ratio(0.1),
            shave: Shave::using(Fbpd::new(problem).ratio(0.1)).adapting(problem).slices(10.0 as usize),
            relaxation: Chebyshev::new(problem),
            polytope: Polytope::default(),
            lp: SafeLp::using(lp.solver()).with_tolerance(0.01),
            system: BandedSystem::new(),
            slopes: Vec::new(),
            stages,
            start: Vec::new(),
            before: Vec::new(),
            stop: Stop::new(),
            again: 0.2,
            price: [0.3, 0.3, 0.5],
            cap: [1.0, 1.0, 4.0],
            kill: 3.0,
        }
    }

    fn run(&mut self, stage: Stage, domain: &mut [Interval]) -> Result<(), Infeasible> {
        let progress = match stage {
            Stage::Shaving => self.shave.contract(domain)?,
            Stage::Hull => {
                self.relax(domain)?;
                self.lp.hull(&self.polytope, domain)?
            }
            Stage::Elimination => {
                self.relax(domain)?;
                self.system.reset(domain);
                for row in 0..self.polytope.rows() {
                    let value = self.polytope.eliminate_auxiliaries(row, &mut self.slopes);
                    self.system.push(value, &self.slopes);
                }
                self.system.contract(domain, &self.stop)?
            }
        };
        if progress == Progress::Contracted {
            self.fbpd.contract(domain)?;
        }
        Ok(())
    }

    fn relax(&mut self, domain: &[Interval]) -> Result<(), Infeasible> {
        self.polytope.reset(domain);
        self.relaxation.relax_within(self.fbpd.ranges(), &mut self.polytope)
    }
}

impl Contractor for Auto {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        domain.clone_into(&mut self.start);
        self.fbpd.contract(domain)?;
        self.stages.sort_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
        let (mut next, mut furthest, mut spent) = (0, 0, 0.0);
        while next < self.stages.len() && !self.stop.is_requested() {
            let class = size_class(domain);
            let all: f64 = self.stages.iter().map(|s| s.1.cost).sum();
            let (stage, record) = &mut self.stages[next];
            let (stage, position) = (*stage, next);
            next += 1;
            let price = self.price[stage as usize] * (record.cost / (all - record.cost + 1.0)).min(self.cap[stage as usize]);
            if !record.is_due(class, price) {
                continue;
            }
            domain.clone_into(&mut self.before);
            let work = self.work();
            let outcome = self.run(stage, domain);
            let bits = outcome.map_or(self.kill, |()| bits_gained(&self.before, domain));
            let work = self.work() - work;
            self.stages[position].1.note(class, bits.min(self.kill), work);
            outcome?;
            if domain.iter().all(|side| side.width() < 1e-9 * side.mag() + 1e-12) {
                break;
            }
            spent = if position > furthest { 0.0 } else { spent + work as f64 };
            furthest = furthest.max(position);
            let affordable = self.stages.get(furthest + 1).is_none_or(|s| spent < s.1.cost);
            if bits > self.again * domain.len() as f64 || (affordable && bits > 4.0) {
                next = 0;
            }
        }
        Ok(Progress::between(&self.start, domain))
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.fbpd.watch(stop);
        self.shave.watch(stop);
        self.lp.watch(stop);
    }

    fn work(&self) -> u64 {
        self.fbpd.work() + self.shave.work() + self.relaxation.work() + self.lp.work() + self.system.work()
    }
}
