//! Sampling a box in floating point, for roots and for blind spots.
//!
//! A *blind spot* is a place that doubles can neither rule out nor prove to hold a root. Nothing here
//! discards or proves: a wrong answer costs time, or leaves a box undecided.

mod elimination;
mod newton;
mod sight;
mod starts;

use boxwood_contract::{Effort, Prover, Stop, Verdict, budget};
use boxwood_dag::{Domain, Evaluator, Problem};
use boxwood_fixpoint::RootProver;
use boxwood_interval::Interval;

use crate::ledger::{Claim, Ledger};
use newton::{Mode, Newton};
pub(crate) use sight::{SPOT, Sight, spot};
pub(crate) use starts::Start;

/// How many starts sample a box.
pub(crate) const SAMPLES: u64 = 12;

/// Where a start has led.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// To no place of interest.
    Nothing,
    /// To a root in the box, at which a proof succeeds.
    Root,
    /// To a blind spot with clear surroundings, such as a double root.
    Singular,
    /// To a blind spot among others.
    Blur,
    /// To where values are beyond the range of doubles.
    OutOfRange,
}

#[derive(Debug)]
pub(crate) struct Scout {
    domains: Vec<Domain>,
    equations: Vec<usize>,
    evaluator: Evaluator,
    /// Only where roots can be isolated.
    tools: Option<(Newton, RootProver)>,
    seen: Ledger,
    /// For each variable, its greatest magnitude at the roots seen.
    largest: Vec<f64>,
    /// The enclosures of the roots that were seen for the first time.
    pub(crate) news: Vec<Vec<Interval>>,
}

impl Scout {
    pub(crate) fn new(problem: &Problem, is_isolated: bool, stop: &Stop) -> Self {
        let size = problem
            .variables()
            .len()
            .max(problem.equations().count() / 2);
        let tools = (is_isolated && size <= budget::HUNT_VARIABLES).then(|| {
            let mut prover = RootProver::new(problem);
            prover.watch(stop);
            (Newton::new(problem), prover)
        });
        Self {
            domains: problem
                .variables()
                .iter()
                .map(|variable| *variable.domain())
                .collect(),
            equations: problem.equations().collect(),
            evaluator: Evaluator::new(problem),
            tools,
            seen: Ledger::default(),
            largest: vec![0.0; problem.variables().len()],
            news: Vec::new(),
        }
    }

    pub(crate) fn largest_root(&self, var: usize) -> f64 {
        self.largest[var]
    }

    pub(crate) fn note_root(&mut self, enclosure: &[Interval]) {
        let sides = self.largest.iter_mut().zip(enclosure);
        sides.for_each(|(largest, side)| *largest = largest.max(side.mag()));
    }

    /// One of a box's starting points. An integer has a whole value, and a fixed variable its own.
    pub(crate) fn start(&self, bounds: &[Interval], index: u64) -> Vec<Interval> {
        let mut start = Start::new(index);
        let coordinate = |(&side, domain): (&Interval, &Domain)| match start.within(side) {
            x if domain.is_continuous() => Interval::point(x),
            x if domain.is_integer() => Interval::point(x.round()),
            _ => side,
        };
        bounds.iter().zip(&self.domains).map(coordinate).collect()
    }

    /// Whether the first few starts of a box are all beyond the range of doubles.
    pub(crate) fn is_out_of_range(&mut self, bounds: &[Interval]) -> bool {
        (0..4).all(|index| self.sight(&self.start(bounds, index)) > Sight::Faint)
    }

    /// Looks for a root from one of a box's starts, and tells whether it found a new one.
    pub(crate) fn hunt(&mut self, bounds: &[Interval], index: u64) -> bool {
        let (mut point, known) = (self.start(bounds, index), self.news.len());
        if let Some((newton, _)) = &mut self.tools {
            if !index.is_multiple_of(4) {
                newton.run(&mut point, bounds, Mode::Logarithmic);
            }
            newton.run(&mut point, bounds, Mode::Plain);
            if self.sight(&self.spot(&point, bounds, SPOT)) != Sight::Clear {
                self.is_root(&point, bounds);
            }
        }
        self.news.len() > known
    }

    /// Follows Newton's method from a point of the box to the nearest place that cannot be ruled out.
    pub(crate) fn probe(&mut self, mut point: Vec<Interval>, bounds: &[Interval]) -> Finding {
        // A curve of blind spots may just clip the box, so the method has some room around it.
        let sides = bounds.iter().zip(&self.domains);
        let room = sides.map(|(side, domain)| {
            side.inflate(0.5 * side.width().min(f64::MAX))
                .intersect(domain.outer())
        });
        let room: Vec<Interval> = room.collect();
        let Some(sight) = self.descend(&mut point, bounds, &room) else {
            return Finding::Nothing;
        };
        let mut root = point.clone();
        self.approach(&mut root, &room, Mode::Plain);
        if self.is_root(&root, bounds) && !self.has_open_integer(bounds) {
            return Finding::Root;
        }
        match sight {
            Sight::Clear => Finding::Nothing,
            Sight::Faint if self.is_alone(&point, bounds, &room) => Finding::Singular,
            Sight::Faint => Finding::Blur,
            Sight::Underflow | Sight::Overflow => Finding::OutOfRange,
        }
    }

    /// Moves a point to where evaluation cannot rule it out, unless it is at a blind spot already.
    fn descend(
        &mut self,
        point: &mut [Interval],
        bounds: &[Interval],
        room: &[Interval],
    ) -> Option<Sight> {
        self.tools
            .iter_mut()
            .for_each(|(newton, _)| newton.rest_at(point));
        self.closer_sight(point, bounds)
            .filter(|&sight| sight != Sight::Clear)
            .or_else(|| {
                self.approach(point, room, Mode::Nearest);
                self.closer_sight(point, bounds)
            })
    }

    /// `None` where evaluation rules a spot out, and clear where the prover settles it.
    fn closer_sight(&mut self, point: &[Interval], bounds: &[Interval]) -> Option<Sight> {
        let sight = Some(self.sight(&self.spot(point, bounds, SPOT)))
            .filter(|&sight| sight != Sight::Clear)?;
        // Where even the point is hidden, no split of the variables could rule the spot out.
        let is_hidden = self.is_hidden(point) || self.has_open_integer(bounds);
        // The prover is of the second order, so it is asked to settle a larger spot.
        let mut spot = self.spot(point, bounds, 300.0 * SPOT);
        let is_blind = sight != Sight::Faint
            || self.tools.as_mut().is_some_and(|(_, prover)| {
                is_hidden || prover.prove(&mut spot, Effort::Final) == Ok(Verdict::Open)
            });
        Some(if is_blind { sight } else { Sight::Clear })
    }

    /// Whether evaluation cannot even rule out this one point.
    pub(crate) fn is_hidden(&mut self, point: &[Interval]) -> bool {
        self.sight(point) != Sight::Clear
    }

    fn has_open_integer(&self, bounds: &[Interval]) -> bool {
        let mut sides = bounds.iter().zip(&self.domains);
        sides.any(|(side, domain)| domain.is_integer() && !side.is_point())
    }

    /// Whether Newton's method comes back to a point from a little way off.
    fn is_alone(&mut self, point: &[Interval], bounds: &[Interval], room: &[Interval]) -> bool {
        let mut nudged = point.to_vec();
        let mut nudges = vec![0.0; point.len()];
        for var in (0..point.len()).filter(|&var| self.domains[var].is_continuous()) {
            let x = point[var].lo();
            // Unequal shares keep the nudge from being at right angles to a symmetric curve.
            let share = 1e-3 / (var as f64 + 2.0).sqrt();
            nudges[var] = share * bounds[var].width().min(x.abs().max(1.0));
            let moved = [x + nudges[var], x - nudges[var]]
                .into_iter()
                .find(|&x| room[var].contains(x));
            nudged[var] = Interval::point(moved.unwrap_or(x));
        }
        self.descend(&mut nudged, bounds, room);
        let mut coordinates = point.iter().zip(nudged).zip(nudges);
        coordinates.all(|((x, y), nudge)| {
            (x.mid() - y.mid()).abs() <= nudge / 8.0 + 4.0 * f64::EPSILON * x.mag()
        })
    }

    fn approach(&mut self, point: &mut [Interval], within: &[Interval], mode: Mode) {
        if let Some((newton, _)) = &mut self.tools {
            newton.run(point, within, mode);
        }
    }

    /// How far a point that Newton's method has just reached may be from its goal.
    fn slack(&self, point: &[Interval], var: usize) -> f64 {
        self.tools
            .as_ref()
            .map_or(0.0, |(newton, _)| 8.0 * newton.last_step(point, var))
    }

    fn spot(&self, point: &[Interval], bounds: &[Interval], share: f64) -> Vec<Interval> {
        let side = |var: usize| match bounds[var] {
            side if self.domains[var].is_continuous() => {
                let x = point[var].lo();
                let slack = self.slack(point, var).min(SPOT * side.width().min(1.0));
                spot(x, share * x.abs() + slack, side)
            }
            _ => point[var],
        };
        (0..point.len()).map(side).collect()
    }

    fn sight(&mut self, spot: &[Interval]) -> Sight {
        Sight::of_all(
            self.equations
                .iter()
                .map(|&row| Sight::of(&mut self.evaluator, row, spot)),
        )
    }

    /// Whether a root in the box can be proved at a point that Newton's method has just reached.
    fn is_root(&mut self, point: &[Interval], bounds: &[Interval]) -> bool {
        let meets =
            |enclosure: &[Interval]| enclosure.iter().zip(bounds).all(|(a, &b)| a.intersects(b));
        if self.seen.accounts_for(point) {
            return meets(point);
        }
        let mut near = point.to_vec();
        for var in (0..point.len()).filter(|&var| self.domains[var].is_continuous()) {
            // Only a coordinate that closes in on zero moves by more than its size in the last step.
            let (x, slack) = (point[var], self.slack(point, var));
            near[var] = x.inflate(if slack > x.mag() {
                2.0 * x.mag()
            } else {
                1e-13 * x.mag()
            });
        }
        let verdict = self
            .tools
            .as_mut()
            .map(|(_, prover)| prover.prove(&mut near, Effort::Final));
        let Some(Ok(Verdict::Solution(root) | Verdict::AtMostOne(root))) = verdict else {
            return false;
        };
        // An exact solution that is not known to be alone may be one of a continuum.
        let is_inside = meets(root.enclosure()) && root.region() != root.enclosure();
        if is_inside && !self.seen.meets(root.enclosure()) {
            self.news.push(root.enclosure().to_vec());
            self.note_root(root.enclosure());
            self.seen.record(Claim {
                root,
                exists: false,
            });
        }
        is_inside
    }
}
