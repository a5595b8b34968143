//! Ruling out the far parts of a domain by their dominant terms.

mod graded;
mod rescaling;

use std::collections::VecDeque;
use std::sync::Arc;

use boxwood_dag::{Problem, Tape};
use boxwood_interval::Interval;

use self::rescaling::Rescaling;
use crate::halves::halves;
use crate::{Contractor, Fbpd, Infeasible, Progress, Smear, Stop, budget};

/// The boxes that the search of one case may take.
const MOST_BOXES: usize = 48;
/// The sides of the boxes whose refuted cases are remembered.
const REMEMBERED_SIDES: usize = 1024;

/// Failures that are free, and those that each success makes up for.
const FREE_FAILURES: u32 = 64;
const WORTH_OF_SUCCESS: u32 = 4;

/// A variable that is the largest in magnitude, and its sign.
type Case = (usize, f64);

/// Rules out a box that reaches far from the origin, if the dominant terms cannot cancel in it.
///
/// It leaves alone any box that is not remote, and never narrows one. An attempt is dear, so after many
/// failures it skips some boxes.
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
    /// The failures that no success has made up for, and the boxes still to be skipped for them.
    debt: u32,
    skips: u32,
    /// The case that last stayed open. It is the likeliest to do so again, so it is tried first.
    stubborn: Option<Case>,
    /// The latest refuted cases. Each stays refuted in any part of its box.
    refuted: VecDeque<(Case, Vec<Interval>)>,
}

impl Tails {
    /// The contractor for all the problem's constraints.
    pub fn new(problem: &Problem) -> Self {
        Self {
            tape: Arc::clone(problem.tape()),
            stop: Stop::new(),
            work: 0,
            debt: 0,
            skips: 0,
            stubborn: None,
            refuted: VecDeque::new(),
        }
    }

    /// Whether the box has no solution in this case, given that its variable is at least `least` in magnitude.
    fn refutes_case(&mut self, domain: &[Interval], case: Case, least: f64) -> bool {
        let side = domain[case.0];
        let side = if case.1 > 0.0 { side } else { -side };
        let size = side.intersect(Interval::new(least, f64::INFINITY));
        let is_known = |(known, whole): &(Case, Vec<Interval>)| {
            *known == case
                && (domain.iter().zip(whole)).all(|(side, &whole)| side.is_subset_of(whole))
        };
        if size.is_empty() || self.refuted.iter().any(is_known) {
            return true;
        }
        let rescaled = Rescaling::of(&self.tape, domain, size, case);
        let is_refuted = rescaled.is_some_and(|problem| self.refutes(&problem));
        if is_refuted {
            self.refuted.push_front((case, domain.to_vec()));
            self.refuted.truncate(REMEMBERED_SIDES / domain.len());
        } else {
            self.stubborn = Some(case);
        }
        is_refuted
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
        if self.skips > 0 {
            self.skips -= 1;
            return Ok(Progress::Unchanged);
        }
        let least = domain.iter().map(|side| side.mig()).fold(0.0, f64::max);
        // At any point of the box, one of these is the largest, and its magnitude is at least `least`.
        let large = (0..domain.len()).filter(|&var| domain[var].mag() >= least);
        let mut cases: Vec<Case> = large.flat_map(|var| [(var, 1.0), (var, -1.0)]).collect();
        cases.sort_by_key(|&case| Some(case) != self.stubborn);
        let is_refuted = cases.len() <= 2 * budget::TAIL_VARIABLES
            && (cases.into_iter()).all(|case| self.refutes_case(domain, case, least));
        if is_refuted {
            self.debt = self.debt.saturating_sub(WORTH_OF_SUCCESS);
            return Err(Infeasible);
        }
        self.debt = (self.debt + 1).min(16 * FREE_FAILURES);
        self.skips = 2 * (self.debt / FREE_FAILURES);
        Ok(Progress::Unchanged)
    }

    fn watch(&mut self, stop: &Stop) {
        self.stop = stop.clone();
    }

    fn work(&self) -> u64 {
        self.work
    }
}
