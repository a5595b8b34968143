//! Ruling out the far parts of a domain by their dominant terms.

mod graded;
mod rescaling;

use std::sync::Arc;

use boxwood_dag::{Problem, Tape};
use boxwood_interval::Interval;

use self::rescaling::Rescaling;
use crate::halves::halves;
use crate::{Contractor, Fbpd, Infeasible, Progress, Smear, Stop, budget};

/// The boxes that the search of one case may take.
const MOST_BOXES: usize = 48;

/// Rules out a box that reaches far from the origin, if the dominant terms cannot cancel in it.
///
/// It leaves alone any box that is not remote, and never narrows one.
///
/// ```
/// use boxwood_contract::{Contractor, Fbpd, Tails};
/// use boxwood_dag::Problem;
/// use boxwood_interval::Interval;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", ..)?;
/// problem.require((x.powi(3) - x).equals(0.0));
///
/// let mut tail = [Interval::new(1e4, f64::INFINITY)];
/// assert!(Tails::new(&problem).contract(&mut tail).is_err());
/// assert!(Fbpd::new(&problem).contract(&mut tail).is_ok());
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tails {
    tape: Arc<Tape>,
    stop: Stop,
    work: u64,
}

impl Tails {
    /// The contractor for all the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        Self {
            tape: Arc::clone(problem.tape()),
            stop: Stop::new(),
            work: 0,
        }
    }

    /// Whether a short search finds that the problem has no solution.
    fn refutes(&mut self, problem: &Problem) -> bool {
        let (mut fbpd, mut smear) = (Fbpd::new(problem), Smear::new(problem));
        let mut stack = vec![problem.domain()];
        for _ in 0..MOST_BOXES {
            let Some(mut part) = stack.pop() else { break };
            if fbpd.contract(&mut part).is_ok() {
                let scores = smear.scores(&part);
                let best = (0..part.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
                let cut = best.and_then(|var| Some((var, halves(part[var])?)));
                let Some((var, halves)) = cut.filter(|_| !self.stop.is_requested()) else {
                    return false;
                };
                for half in halves {
                    part[var] = half;
                    stack.push(part.clone());
                }
            }
        }
        self.work += fbpd.work() + 100 * self.tape.cost();
        stack.is_empty()
    }
}

impl Contractor for Tails {
    fn contract(&mut self, domain: &mut [Interval]) -> Result<Progress, Infeasible> {
        // Over a few orders of magnitude, and short of overflow, ordinary pruning does as well.
        let is_tail = |side: &Interval| {
            side.mig() >= 100.0 && side.mag() > (1e4 * side.mig()).clamp(1e9, 1e100)
        };
        if !domain.iter().any(is_tail) {
            return Ok(Progress::Unchanged);
        }
        let least = domain.iter().map(|side| side.mig()).fold(0.0, f64::max);
        let large: Vec<usize> = (0..domain.len())
            .filter(|&var| domain[var].mag() >= least)
            .collect();
        // At any point of the box, one of these is the largest, and its magnitude is at least `least`.
        let is_refuted = large.len() <= budget::TAIL_VARIABLES
            && large.iter().all(|&largest| {
                [1.0, -1.0].into_iter().all(|sign| {
                    let side = if sign > 0.0 {
                        domain[largest]
                    } else {
                        -domain[largest]
                    };
                    let size = side.intersect(Interval::new(least, f64::INFINITY));
                    size.is_empty()
                        || Rescaling::of(&self.tape, domain, size, (largest, sign))
                            .is_some_and(|problem| self.refutes(&problem))
                })
            });
        if is_refuted {
            return Err(Infeasible);
        }
        Ok(Progress::Unchanged)
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work
    }
}
