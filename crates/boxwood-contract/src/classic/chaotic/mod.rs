//! Chaotic iteration (Apt 1997; Monfroy, Chaotic Iteration for Polynomial Constraints, 3.3, 5.2).

pub(crate) mod family;
pub(crate) mod monfroy;

use std::collections::VecDeque;
use std::fmt;

use boxwood_dag::{ConstraintSet, Problem, VarId};
use boxwood_interval::Interval;

use crate::gauge::Gauge;
use crate::{Contractor, Family, Infeasible, Progress, Scheme, Stop};

/// What becomes of a weak family once a stronger one has started.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schedule {
    /// It runs again as soon as one of its variables narrows.
    Interleaved,
    /// It retires. The fixed point is the same if the stronger family does all that it does.
    Staged,
}

/// Applies reduction functions, weak before strong, until none narrows a variable by much.
///
/// The classical algorithms differ only in their functions: see [`bc3`](Self::bc3),
/// [`bc4`](Self::bc4), [`mohc`](Self::mohc), [`monfroy`](Self::monfroy), [`hull`](Self::hull) and
/// [`box_k`](Self::box_k).
///
/// ```
/// use boxwood_contract::{Chaotic, ConstraintNewton, Contractor, Narrowing};
/// use boxwood_dag::Problem;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -10.0..=10.0)?;
/// problem.require((x.powi(3) - x).equals(6.0));
///
/// let mut prune = Chaotic::new(&problem)
///     .with(ConstraintNewton::new(&problem, Narrowing::Newton))
///     .with(ConstraintNewton::new(&problem, Narrowing::BoxConsistency));
/// let mut domain = problem.domain();
/// prune.contract(&mut domain)?;
/// assert!(domain[0].contains(2.0) && domain[0].width() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Chaotic {
    tiers: Vec<Tier>,
    schedule: Schedule,
    ratio: f64,
    running: ConstraintSet,
    /// Each variable's range when it last woke its functions.
    announced: Vec<Interval>,
    stop: Stop,
}

impl Chaotic {
    /// An iteration with no functions yet.
    pub fn new(problem: &Problem) -> Self {
        Self {
            tiers: Vec::new(),
            schedule: Schedule::Interleaved,
            ratio: 0.01,
            running: ConstraintSet::all(problem.constraints().len()),
            announced: vec![Interval::ENTIRE; problem.variables().len()],
            stop: Stop::new(),
        }
    }

    /// Adds a family, which runs only when those added before it have nothing to do.
    ///
    /// # Panics
    /// If a scheme names a variable that the problem does not have.
    #[must_use]
    pub fn with(mut self, mut family: impl Family + 'static) -> Self {
        family.watch(&self.stop);
        self.tiers
            .push(Tier::new(Box::new(family), self.announced.len()));
        self
    }

    /// How the families take turns ([`Schedule::Interleaved`]).
    #[must_use]
    pub fn schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    /// A variable wakes its functions when it loses more than this share of its width (0.01).
    #[must_use]
    pub fn ratio(self, ratio: f64) -> Self {
        Self {
            ratio: ratio.max(0.0),
            ..self
        }
    }

    /// The next function of the weakest tier, from `first` on, that has one waiting.
    fn select(&mut self, first: usize) -> Option<(usize, usize)> {
        (first..self.tiers.len()).find_map(|tier| Some((tier, self.tiers[tier].queue.pop_front()?)))
    }
}

impl Contractor for Chaotic {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        self.announced.copy_from_slice(domain);
        self.tiers
            .iter_mut()
            .for_each(|tier| tier.restart(&self.running));
        let (mut progress, mut first) = (Progress::Unchanged, 0);
        let functions = self.tiers.iter().map(|tier| tier.schemes.len()).sum();
        let mut gauge = Gauge::new(self.ratio, functions);
        while let Some((level, function)) = self.select(first).filter(|_| !self.stop.is_requested())
        {
            if self.schedule == Schedule::Staged {
                first = level;
            }
            let tier = &mut self.tiers[level];
            let scheme = &tier.schemes[function];
            let idempotent = scheme.idempotent;
            gauge = gauge.asking(scheme.ratio.max(self.ratio));
            gauge.step();
            tier.deaf[function] = idempotent;
            if tier.family.reduce(function, domain)? == Progress::Contracted {
                progress = Progress::Contracted;
                for position in 0..tier.schemes[function].variables.len() {
                    let var = self.tiers[level].schemes[function].variables[position];
                    if gauge.shrank(self.announced[var.index()], domain[var.index()]) {
                        self.announced[var.index()] = domain[var.index()];
                        self.tiers[first..].iter_mut().for_each(|t| t.wake(var));
                    }
                }
            }
            if idempotent {
                self.tiers[level].deaf[function] = false;
            }
        }
        Ok(progress)
    }

    fn restrict(&mut self, running: &ConstraintSet) {
        self.running.clone_from(running);
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
        self.tiers.iter_mut().for_each(|t| t.family.watch(stop));
    }

    fn work(&self) -> u64 {
        self.tiers.iter().map(|tier| tier.family.work()).sum()
    }
}

/// A family, and those of its functions that wait to run.
struct Tier {
    family: Box<dyn Family>,
    schemes: Vec<Scheme>,
    /// The functions that read each variable.
    readers: Vec<Vec<usize>>,
    queue: VecDeque<usize>,
    /// Whether each function must not be queued: it waits already, rests, or would wake itself.
    deaf: Vec<bool>,
}

impl Tier {
    fn new(family: Box<dyn Family>, variables: usize) -> Self {
        let schemes = family.schemes();
        let mut readers = vec![Vec::new(); variables];
        for (function, scheme) in schemes.iter().enumerate() {
            for var in &scheme.variables {
                readers[var.index()].push(function);
            }
        }
        Self {
            queue: VecDeque::with_capacity(schemes.len()),
            deaf: vec![true; schemes.len()],
            family,
            schemes,
            readers,
        }
    }

    fn restart(&mut self, running: &ConstraintSet) {
        let runs = |&function: &usize| {
            let constraint = self.schemes[function].constraint;
            constraint.is_none_or(|row| running.contains(row))
        };
        self.queue.clear();
        self.queue.extend((0..self.schemes.len()).filter(runs));
        self.deaf.fill(true);
    }

    fn wake(&mut self, var: VarId) {
        for &function in &self.readers[var.index()] {
            if !std::mem::replace(&mut self.deaf[function], true) {
                self.queue.push_back(function);
            }
        }
    }
}

impl fmt::Debug for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Family({} functions)", self.schemes.len())
    }
}
