//! The values of the universal variables, cut into cases that each have one witness.

use std::collections::VecDeque;
use std::sync::Arc;

use boxwood_contract::Stop;
use boxwood_interval::Interval;
use boxwood_result::Witness;
use boxwood_search::separation::Visit;
use fastrand::Rng;

use super::cover::{Cover, contract};
use super::guess::Guess;
use super::proof::{Proof, prove};
use super::splitting::{Floats, Scale, coarsest};
use super::{Group, Tools};
use crate::sides::{Parts, Sides, centre, join, length, meet, share};

/// Cases are not split beyond this number.
const MOST_CASES: usize = 128;
/// The first visits are few, and decide much.
const EARLY_VISITS: u32 = 6;
/// A proof keeps this share of a side clear of what it does not serve, so that a verifier with
/// other methods need not work down to the last digit.
const CLEARANCE: f64 = 1.0 / 256.0;

/// How hard one visit tries.
pub(super) struct Effort {
    /// How many cases are tried as counterexamples.
    probes: usize,
    /// How many fresh starts a search for a witness gets.
    restarts: usize,
    /// How many boxes of the cover are looked at for each of them.
    picks: usize,
    /// How often a cover is split.
    pub(super) splits: usize,
    /// How much more a quantified side may blur a constraint than the projected ones do.
    pub(super) blur: f64,
    /// Once this share of the box may be in the set, ruling out the rest is not worth it.
    pub(super) enough: f64,
}

/// One visit to one box.
pub(super) struct Work<'a> {
    pub(super) group: &'a Group,
    pub(super) tools: &'a mut Tools,
    /// The sides of the projected columns.
    pub(super) bounds: &'a [Interval],
    pub(super) scale: Scale,
    pub(super) effort: Effort,
    pub(super) stop: &'a Stop,
    rng: Rng,
}

/// The open cases and the closed ones cover the domain of the universal variables.
#[derive(Clone)]
pub(crate) struct Cases {
    open: VecDeque<Case>,
    /// The witnesses of the cases that are proved for the whole box.
    closed: Vec<Arc<Witness>>,
    visits: u32,
}

#[derive(Clone)]
struct Case {
    values: Sides,
    /// A proof, and the box beside which it serves every point, for all these values.
    proved: Option<(Proof, Sides)>,
    guess: Option<Guess>,
    /// As in a [candidate](super::guess::Candidate); infinite if there is none.
    distance: f64,
    trend: Floats,
    cover: Cover,
}

#[derive(PartialEq)]
enum State {
    Open,
    Closed,
}

impl Cases {
    pub(crate) fn new(group: &Group) -> Self {
        let case = Case {
            values: group.domain(group.universal()).collect(),
            proved: None,
            guess: None,
            distance: f64::INFINITY,
            trend: Floats::new(),
            cover: Cover::default(),
        };
        Self {
            open: VecDeque::from([case]),
            closed: Vec::new(),
            visits: 0,
        }
    }

    pub(crate) fn separate(
        &mut self,
        group: &Group,
        visit: Visit,
        tools: &mut Tools,
        stop: &Stop,
    ) -> Parts {
        let bounds = group.own_sides(visit.bounds);
        self.visits += 1;
        let is_early = self.visits <= EARLY_VISITS;
        // Seeded by the box, so that the result does not depend on the thread.
        let mix = |seed: u64, side: &Interval| seed.rotate_left(17) ^ side.mid().to_bits();
        let mut work = Work {
            group,
            tools,
            bounds: &bounds,
            scale: Scale::new(group, &bounds, visit.radii),
            effort: Effort {
                probes: if visit.is_last || is_early { 6 } else { 2 },
                restarts: if is_early {
                    4
                } else {
                    1 + usize::from(visit.is_last)
                },
                picks: if visit.is_last { 4 } else { 1 },
                splits: if visit.is_last || is_early { 64 } else { 32 },
                blur: if visit.is_last { 0.5 } else { 1.0 },
                enough: if visit.is_last { 0.9 } else { 0.5 },
            },
            stop,
            rng: Rng::with_seed(bounds.iter().fold(self.visits.into(), mix)),
        };
        let Some(members) = self.refine(&mut work) else {
            return Parts::outside(visit.bounds);
        };
        let mut strangers = None;
        for case in &self.open {
            join(
                &mut strangers,
                case.proved.as_ref().map_or(&bounds, |proved| &proved.1),
            );
        }
        Parts {
            members: Some(group.placed(&members, visit.bounds)),
            strangers: strangers.map(|own| group.placed(&own, visit.bounds)),
        }
    }

    /// Closes what cases it can, and encloses the members of the box. After `None`, the cases mean nothing.
    fn refine(&mut self, work: &mut Work) -> Option<Sides> {
        let (group, mut members) = (work.group, Sides::from_slice(work.bounds));
        let (mut splits, mut leaves) = (MOST_CASES, Vec::new());
        while let Some(mut case) = self.open.pop_front() {
            if case.review(work, &mut self.closed) == State::Closed {
                continue;
            }
            if splits > 0
                && self.open.len() + leaves.len() < MOST_CASES
                && !work.stop.is_requested()
                && let Some((column, halves)) = case.cut(work)
            {
                splits -= 1;
                for half in halves {
                    case.values[column - group.universal().start] = half;
                    self.open.push_back(case.clone());
                }
            } else {
                leaves.push(case);
            }
        }
        // The worst cases are probed, and one other lest those be beyond deciding.
        leaves.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let probes = work.effort.probes;
        if leaves.len() > probes {
            let other = work.rng.usize(probes - 1..leaves.len());
            leaves.swap(probes - 1, other);
        }
        for (rank, mut case) in leaves.into_iter().enumerate() {
            if rank < probes {
                let probed = case.cover.members(work, case.worst_values(group))?;
                meet(&mut members, &probed).then_some(())?;
                if case.restart(work, &mut self.closed) == State::Closed {
                    continue;
                }
            }
            self.open.push_back(case);
        }
        Some(members)
    }

    /// Lists the witnesses of any box beside the strangers.
    pub(crate) fn witnesses(&self, group: &Group, list: &mut Vec<Witness>) {
        list.extend(self.closed.iter().map(|witness| Witness::clone(witness)));
        for case in &self.open {
            list.extend(
                case.proved
                    .as_ref()
                    .map(|(proof, _)| witness(group, &case.values, proof)),
            );
        }
    }
}

impl Case {
    /// Goes on from what was found for a larger box.
    fn review(&mut self, work: &mut Work, closed: &mut Vec<Arc<Witness>>) -> State {
        if let Some((proof, unserved)) = &mut self.proved
            && !meet(unserved, work.bounds)
        {
            close(work.group, &self.values, proof, closed);
            return State::Closed;
        }
        self.distance = f64::INFINITY;
        let middle = || Guess::at(work, work.group.domain(work.group.hidden()).map(centre));
        let guess = self.guess.clone().unwrap_or_else(middle);
        self.attempt(work, &guess, 4, closed)
    }

    /// Seeks a witness where the cover says that there may be one.
    fn restart(&mut self, work: &mut Work, closed: &mut Vec<Arc<Witness>>) -> State {
        let hidden = work.group.hidden();
        let mut restarts = work.effort.restarts * usize::from(work.group.has_hidden());
        // A box that turns out to be empty, or to hold the guess already, uses up no restart.
        for turn in 0..restarts * work.effort.picks {
            let boxes = &mut self.cover.boxes;
            let Some(last) = boxes.len().checked_sub(1).filter(|_| restarts > 0) else {
                break;
            };
            let is_lost = self.distance > 1.0;
            let pick = if turn == 0 && is_lost {
                last
            } else {
                work.rng.usize(..=last)
            };
            let sides = &mut boxes[pick];
            let is_near =
                |(side, at): (&Interval, &Interval)| side.inflate(length(*side)).intersects(*at);
            let is_explored =
                |guess: &Guess| sides[hidden.clone()].iter().zip(&guess.hidden).all(is_near);
            if !is_lost && self.guess.as_ref().is_some_and(is_explored) {
                continue;
            } else if !meet(sides, work.bounds) || contract(work.group, work.tools, sides).is_none()
            {
                boxes.remove(pick);
                continue;
            }
            restarts -= 1;
            // The very middle is often a singular point.
            let near_middle = |&side: &Interval| {
                let room = (centre(side) - side.lo()).min(side.hi() - centre(side));
                centre(side) + (work.rng.f64() - 0.5) * if room.is_finite() { room } else { 2.0 }
            };
            let start: Floats = sides[hidden.clone()].iter().map(near_middle).collect();
            if self.attempt(work, &Guess::at(work, start), 8, closed) == State::Closed {
                return State::Closed;
            }
        }
        State::Open
    }

    /// Improves a guess, and keeps whatever that gains.
    fn attempt(
        &mut self,
        work: &mut Work,
        guess: &Guess,
        steps: usize,
        closed: &mut Vec<Arc<Witness>>,
    ) -> State {
        let group = work.group;
        let Some(candidate) = guess.improve(work, &self.values, steps) else {
            return State::Open;
        };
        // The worst values of a case say nothing about its others.
        let is_promising =
            candidate.distance < 2.0 || !self.values.is_empty() || candidate.solved.is_empty();
        let proved = is_promising
            .then(|| prove(work, &self.values, &candidate))
            .flatten();
        let mut is_better = candidate.distance < self.distance;
        if let Some((proof, unserved)) = proved {
            let Some(mut unserved) = unserved else {
                close(group, &self.values, &proof, closed);
                return State::Closed;
            };
            for (side, &whole) in unserved
                .iter_mut()
                .zip(work.bounds.iter().chain(&self.values))
            {
                *side = padded(*side, whole);
            }
            if self.trim(group, &unserved[group.universal()], &proof, closed) == State::Closed {
                return State::Closed;
            }
            unserved.truncate(work.bounds.len());
            let known = (self.proved.as_ref()).map_or(1.0, |(_, known)| share(known, work.bounds));
            if share(&unserved, work.bounds) < known {
                (self.proved, is_better) = (Some((proof, unserved)), true);
            }
        }
        if is_better {
            (self.guess, self.distance) = (Some(candidate.guess), candidate.distance);
            self.trend = candidate.trend;
        }
        State::Open
    }

    /// Closes the slabs of values beside those that a proof may not serve.
    fn trim(
        &mut self,
        group: &Group,
        kept: &[Interval],
        proof: &Proof,
        closed: &mut Vec<Arc<Witness>>,
    ) -> State {
        for (position, (column, &kept)) in group.columns[group.universal()]
            .iter()
            .zip(kept)
            .enumerate()
        {
            let whole = self.values[position];
            if column.rounded(kept).is_empty() {
                close(group, &self.values, proof, closed);
                return State::Closed;
            } else if length(kept) > 0.75 * length(whole) || column.domain.is_fixed() {
                continue;
            }
            // The ends of `kept` are served, unless they are those of the whole side.
            for (lo, hi) in [(whole.lo(), kept.lo()), (kept.hi(), whole.hi())] {
                if lo < hi {
                    self.values[position] = column.rounded(Interval::new(lo, hi));
                    close(group, &self.values, proof, closed);
                }
            }
            self.values[position] = column.rounded(kept);
        }
        State::Open
    }

    fn cut(&self, work: &mut Work) -> Option<(usize, [Interval; 2])> {
        let group = work.group;
        let mut sides: Sides = work.bounds.iter().chain(&self.values).copied().collect();
        match &self.guess {
            Some(guess) => sides.extend_from_slice(&guess.hidden),
            None => sides.extend(group.domain(group.hidden())),
        }
        coarsest(
            group,
            work.tools,
            &work.scale,
            &sides,
            group.universal(),
            work.effort.blur,
        )
    }

    /// The values of the domain that seem hardest to serve.
    fn worst_values(&self, group: &Group) -> Sides {
        let columns = group.columns[group.universal()].iter();
        let worst = |(position, &side): (usize, &Interval)| match self.trend.get(position) {
            Some(&trend) if trend > 0.0 && side.hi().is_finite() => side.hi(),
            Some(&trend) if trend < 0.0 && side.lo().is_finite() => side.lo(),
            _ => centre(side),
        };
        let values = self.values.iter().enumerate().map(worst);
        columns
            .zip(values)
            .map(|(column, at)| column.value_near(at))
            .collect()
    }
}

/// Widens a part of a side, so that its ends are beside it wherever there is room.
fn padded(part: Interval, whole: Interval) -> Interval {
    let room = if whole.is_bounded() {
        length(whole)
    } else {
        1.0
    };
    let wider = part.inflate(CLEARANCE * room);
    Interval::new(wider.lo().next_down(), wider.hi().next_up()).intersect(whole)
}

fn close(group: &Group, values: &[Interval], proof: &Proof, closed: &mut Vec<Arc<Witness>>) {
    if group.is_witnessed {
        closed.push(Arc::new(witness(group, values, proof)));
    }
}

fn witness(group: &Group, values: &[Interval], proof: &Proof) -> Witness {
    let vars = group.columns[group.universal().start..]
        .iter()
        .map(|column| column.var);
    let sides = vars.zip(values.iter().chain(&proof.hidden).copied());
    let rows = proof.rows.iter().map(|&row| group.rows[row].index);
    Witness::new(rows.collect(), sides.collect())
}
