//! The signs that splitting a box may go on without end.

use boxwood_contract::{Contractor, Prover};
use boxwood_dag::{Evaluator, Jacobian, Problem, VarId};
use boxwood_interval::Interval;

use super::giving_up::hull;
use super::worker::{Path, Worker};
use crate::pool::{Cell, Outcome};
use crate::scout::{Finding, SAMPLES};
use crate::splitter::cut_point;
use crate::{Reason, Splitter};

/// Sampling costs about as much as pruning, so it waits for this many boxes at first. The wait grows
/// each time that it finds nothing.
const PATIENCE: u64 = 32;
/// A tail starts at this many times the largest root.
const HORIZON: f64 = 1e3;

/// Why a box is doubtful.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// It is within the precision.
    Narrow,
    /// A variable with generous bounds is far larger all over it than at any root.
    Remote,
    /// It is full of blind spots.
    Blind(Reason),
}

/// What Newton's method finds from a box's starts.
enum Sample {
    /// Most lead to blind spots, and none to a root.
    Blind(Reason),
    /// There is a sign of a root that can be proved.
    Promising,
    Clear,
}

/// When a thread samples its boxes for blind spots.
#[derive(Debug)]
pub(super) struct Watch {
    explored: u64,
    due: u64,
    pause: u64,
    /// The hull of the latest undecided boxes that lie next to each other, and their number.
    cloud: (Vec<Interval>, u64),
}

impl Watch {
    /// Where interval constants smear the roots, blind spots are to be expected, and are sought sooner.
    pub(super) fn new(is_smeared: bool) -> Self {
        let pause = if is_smeared { PATIENCE / 8 } else { PATIENCE };
        Self {
            explored: 0,
            due: pause,
            pause,
            cloud: (Vec::new(), 0),
        }
    }

    pub(super) fn tick(&mut self) {
        self.explored += 1;
    }

    pub(super) fn explored(&self) -> u64 {
        self.explored
    }

    /// Takes note of an undecided box, after which more are likely.
    pub(super) fn note_failure(&mut self, bounds: &[Interval]) {
        (self.due, self.pause) = (0, 0);
        self.cloud = if self.is_beside_cloud(bounds) {
            (
                hull(std::mem::take(&mut self.cloud.0), bounds.to_vec()),
                self.cloud.1 + 1,
            )
        } else {
            (bounds.to_vec(), 1)
        };
    }

    /// Whether a box lies no further from the cloud than the cloud is wide, and is not much wider.
    fn is_beside_cloud(&self, bounds: &[Interval]) -> bool {
        let reach = self
            .cloud
            .0
            .iter()
            .map(|side| side.width())
            .fold(0.0, f64::max);
        let mut sides = bounds.iter().zip(&self.cloud.0);
        self.cloud.1 > 0 && sides.all(|(side, cloud)| side.is_subset_of(cloud.inflate(8.0 * reach)))
    }

    /// Besides those that fall due, a box is sampled if it has waited long, since its sibling was costly.
    fn take_turn(&mut self, path: &Path) -> bool {
        // A stolen box was born by another thread's count, which at worst adds or skips one sample.
        let is_due = self.explored >= self.due || self.explored.abs_diff(path.born) > 4 * PATIENCE;
        if is_due {
            self.pause = (self.pause + 1 + self.pause / 2).min(self.explored);
            self.due = self.explored + self.pause;
        }
        is_due
    }
}

impl<C: Contractor, P: Prover, S: Splitter> Worker<'_, C, P, S> {
    /// Why an open box is doubtful, if it is.
    pub(super) fn doubt(&mut self, cell: &mut Cell<Path>) -> Option<Doubt> {
        let bounds = &cell.bounds;
        if !self.is_splittable(bounds) {
            return Some(Doubt::Narrow);
        }
        if self.is_remote(bounds) {
            return Some(match self.sample(bounds) {
                Sample::Blind(reason) => Doubt::Blind(reason),
                _ => Doubt::Remote,
            });
        }
        if cell.state.integers_first || !self.watch.take_turn(&cell.state) {
            return None;
        }
        let is_in_cloud =
            self.is_isolated && self.watch.cloud.1 >= SAMPLES && self.watch.is_beside_cloud(bounds);
        let reason = match self.sample(bounds) {
            Sample::Blind(reason) => reason,
            Sample::Clear if is_in_cloud && self.dive(cell) => Reason::GivenUp,
            Sample::Clear | Sample::Promising => return None,
        };
        // No root is proved until the integers are fixed.
        cell.state.integers_first =
            reason == Reason::GivenUp && self.has_open_integer(&cell.bounds);
        (!cell.state.integers_first).then_some(Doubt::Blind(reason))
    }

    /// Each variable with generous bounds, and the magnitude beyond which it is remote.
    fn horizons(&self) -> impl Iterator<Item = (usize, f64)> {
        self.generous.iter().map(|&(var, least)| {
            let largest = self.scouted().map_or(0.0, |scout| scout.largest_root(var));
            (var, HORIZON * largest.max(least))
        })
    }

    pub(super) fn is_remote(&self, bounds: &[Interval]) -> bool {
        self.horizons()
            .any(|(var, horizon)| bounds[var].mig() > horizon)
    }

    /// A cut that parts a remote piece from a box that is not remote as a whole.
    pub(super) fn cut_at_horizon(&self, bounds: &[Interval]) -> Option<(usize, f64)> {
        let cuts = self
            .horizons()
            .flat_map(|(var, horizon)| [2.0, -2.0].map(|factor| (var, factor * horizon)));
        let mut cuts = cuts.filter(|&(var, at)| bounds[var].contains(2.0 * at));
        cuts.next().filter(|_| !self.is_remote(bounds))
    }

    fn sample(&mut self, bounds: &[Interval]) -> Sample {
        let (problem, scout) = (self.problem, self.scout());
        let (mut blurred, mut out_of_range) = (0, 0);
        for (turn, index) in (0..SAMPLES).rev().enumerate() {
            match scout.probe(scout.start(bounds, index), bounds) {
                Finding::Blur => blurred += 1,
                Finding::OutOfRange => out_of_range += 1,
                Finding::Root => return Sample::Promising,
                _ if 3 * (blurred + out_of_range) < 2 * turn => return Sample::Clear,
                _ => {}
            }
        }
        if out_of_range > blurred {
            return Sample::Blind(Reason::Overflow);
        }
        // A narrow bump between the starts, which may hold a root, shows where the slopes are least certain.
        let mut point = scout.start(bounds, 2);
        let is_flat = (0..SAMPLES).all(|index| scout.is_hidden(&scout.start(bounds, index)));
        for (var, x) in steepest_cuts(problem, bounds) {
            point[var] = Interval::point(x);
            if (is_flat && !scout.is_hidden(&point))
                || scout.probe(point.clone(), bounds) == Finding::Root
            {
                return Sample::Promising;
            }
        }
        Sample::Blind(Reason::GivenUp)
    }

    /// Whether a short search of the box, depth first, meets a box that stays open at the precision.
    ///
    /// That finds the blind spots from which Newton's method flees, such as poles and jumps.
    fn dive(&mut self, cell: &Cell<Path>) -> bool {
        let (mut stack, mut ignored) = (vec![cell.clone()], Outcome::default());
        for _ in 0..128 * cell.bounds.len() {
            let Some(mut cell) = stack.pop().filter(|_| !self.stop.is_requested()) else {
                break;
            };
            if !self.settle(&mut cell.bounds, &mut ignored) {
                if !self.is_splittable(&cell.bounds) {
                    return true;
                }
                stack.extend(self.split(cell));
            }
        }
        false
    }
}

/// Bisects a box towards its least certain slopes, and yields each cut: its variable and its value.
fn steepest_cuts(problem: &Problem, bounds: &[Interval]) -> impl Iterator<Item = (usize, f64)> {
    const CUTS: usize = 48;
    let (mut evaluator, mut jacobian) = (Evaluator::new(problem), Jacobian::new(problem));
    let mut uncertainty = move |part: &[Interval], var: usize| {
        evaluator.evaluate(part);
        jacobian.update(&evaluator);
        let slopes = problem
            .equations()
            .map(|row| jacobian.get(row, VarId::new(var)).width());
        (slopes.sum::<f64>(), -part[var].mig())
    };
    // Over a half-line the slopes may be infinite, and would draw every cut.
    let trim = |side: &Interval| side.intersect(Interval::ZERO.inflate(1e100 * (1.0 + side.mig())));
    let mut part: Vec<Interval> = bounds.iter().map(trim).collect();
    let unknowns =
        (0..bounds.len()).filter(|&var| problem.variables()[var].domain().is_continuous());
    unknowns.cycle().take(CUTS).map(move |var| {
        let (side, cut) = (part[var], cut_point(part[var]));
        let halves = [Interval::new(side.lo(), cut), Interval::new(cut, side.hi())];
        let [lower, upper] = halves.map(|half| {
            part[var] = half;
            uncertainty(&part, var)
        });
        part[var] = halves[usize::from(upper > lower)];
        (var, cut)
    })
}
