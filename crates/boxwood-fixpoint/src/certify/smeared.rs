//! Roots that an interval constant smears too widely for one test.
//!
//! The constants' intervals are cut into pieces, on each of which Krawczyk's test proves one root.
//! The hull of those roots holds exactly one solution for every value of the constants, once a
//! small search has shown that it holds no other.

use boxwood_contract::{Contractor, Effort, Fbpd, Infeasible, Root, Smear, Stop, Verdict};
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use super::RootProver;

/// The most boxes that one question may take.
const MOST_BOXES: usize = 2048;
/// A box that stays open after this many cuts ends the attempt.
const MOST_CUTS: usize = 32;

/// Its own boxes have the variables' sides first, and then those of the constants.
#[derive(Clone, Debug)]
pub(super) struct Smeared {
    variables: usize,
    constants: Vec<Interval>,
    /// Takes the constants as parameters.
    prover: RootProver,
    fbpd: Fbpd,
    smear: Smear,
    proved: Vec<Family>,
    /// Boxes around the roots, for the constants' midpoints, that could not be followed.
    lost: Vec<Vec<Interval>>,
    /// How many attempts in a row have failed, and how many routine ones are still to be skipped for that.
    failures: u32,
    skips: u32,
    stop: Stop,
}

/// One root, for all values of the constants.
#[derive(Clone, Debug)]
struct Family {
    root: Root,
    /// For each piece of the constants, a box that holds exactly one solution for each of its values.
    pieces: Vec<Vec<Interval>>,
}

impl Smeared {
    /// `None` unless the problem has interval constants.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        let (lifted, variables) = (
            problem.with_constants_as_variables()?,
            problem.variables().len(),
        );
        Some(Self {
            variables,
            constants: lifted.domain().split_off(variables),
            prover: RootProver::for_first(&lifted, variables),
            fbpd: Fbpd::new(&lifted),
            smear: Smear::new(&lifted),
            failures: 0,
            skips: 0,
            proved: Vec::new(),
            lost: Vec::new(),
            stop: Stop::new(),
        })
    }

    pub(super) fn watch(&mut self, stop: &Stop) {
        self.prover.subsystem.stop = stop.clone();
        self.fbpd.watch(stop);
        self.stop = stop.clone();
    }

    /// Settles a box in which the integers are fixed, by splitting the constants.
    pub(super) fn prove(
        &mut self,
        domain: &[Interval],
        effort: Effort,
    ) -> Result<Verdict, Infeasible> {
        if effort == Effort::Routine && self.skips > 0 {
            self.skips -= 1;
            return Ok(Verdict::Open);
        }
        let verdict = self.attempt(domain);
        self.failures = if verdict == Ok(Verdict::Open) {
            (self.failures + 1).min(64)
        } else {
            0
        };
        self.skips = self.failures / 2;
        verdict
    }

    /// The position of a proved root whose enclosure meets the box.
    pub(super) fn known(&self, domain: &[Interval]) -> Option<usize> {
        let meets = |family: &Family| all(domain, family.root.enclosure(), Interval::intersects);
        self.proved.iter().position(meets)
    }

    fn attempt(&mut self, domain: &[Interval]) -> Result<Verdict, Infeasible> {
        if let Some(index) = self.known(domain).or_else(|| self.discover(domain)) {
            let family = self.proved[index].clone();
            if all(domain, family.root.region(), Interval::is_subset_of)
                || self.holds_only(domain, &family.pieces)
            {
                return Ok(Verdict::Solution(family.root));
            }
        }
        let whole = [domain, &self.constants].concat();
        if self.is_covered(&whole, None, &mut (0..MOST_BOXES / 32)) {
            return Err(Infeasible);
        }
        Ok(Verdict::Open)
    }

    /// Proves the root to which Newton's method leads from the box, and returns its position.
    fn discover(&mut self, domain: &[Interval]) -> Option<usize> {
        let start = [domain, &self.constants].concat();
        let central = self.central_root(&start)?;
        let holds = |region: &[Interval]| all(central.enclosure(), region, Interval::is_subset_of);
        if self.lost.iter().any(|region| holds(region)) {
            return None;
        }
        if let Some(index) = self
            .proved
            .iter()
            .position(|family| holds(family.root.region()))
        {
            return Some(index);
        }
        match self.follow(central.enclosure()) {
            Some(family) => self.proved.push(family),
            None => {
                self.lost.push(central.region().to_vec());
                return None;
            }
        }
        Some(self.proved.len() - 1)
    }

    /// The solution near a box, for the middle of its constants.
    fn central_root(&mut self, near: &[Interval]) -> Option<Root> {
        let mut point = near.to_vec();
        for side in &mut point[self.variables..] {
            *side = Interval::point(side.mid());
        }
        self.prover.approach(&mut point)?;
        self.prover.solution_around(&point)
    }

    /// Follows a root through all values of the constants.
    fn follow(&mut self, central: &[Interval]) -> Option<Family> {
        let n = self.variables;
        let (mut pieces, mut hull) = (Vec::new(), vec![Interval::EMPTY; n]);
        let mut stack = vec![([&central[..n], &self.constants].concat(), 0)];
        let mut budget = 0..MOST_BOXES / 2;
        while let Some((mut piece, cuts)) = stack.pop() {
            budget
                .next()
                .filter(|_| cuts <= MOST_CUTS && !self.stop.is_requested())?;
            let central = self.central_root(&piece)?;
            piece[..n].copy_from_slice(&central.enclosure()[..n]);
            if let Some(root) = self.prover.solution_around(&piece) {
                let mut enclosure = root.enclosure().to_vec();
                self.fbpd.contract(&mut enclosure).ok()?;
                hull.iter_mut()
                    .zip(enclosure)
                    .for_each(|(all, side)| *all = all.hull(side));
                pieces.push(root.region().to_vec());
            } else {
                let j = self.strongest(&piece)?;
                stack.extend(halves(piece, j).map(|half| (half, cuts + 1)));
            }
        }
        // A little room lets another arithmetic confirm the enclosure, and more lets a search
        // recognise it.
        let widened = |share: f64| -> Vec<Interval> {
            let sides = hull.iter().zip(&self.prover.domains);
            let widen = |(&side, domain): (&Interval, &boxwood_dag::Domain)| {
                side.inflate(share * side.width())
                    .intersect(domain.inner())
                    .hull(side)
            };
            sides.map(widen).collect()
        };
        let [enclosure, roomy] = [1e-3, 0.1].map(widened);
        let region = [roomy, enclosure.clone()]
            .into_iter()
            .find(|region| self.holds_only(region, &pieces))?;
        Some(Family {
            root: Root::new(enclosure, region),
            pieces,
        })
    }

    /// Whether each solution in the box is the root of one of the pieces.
    fn holds_only(&mut self, domain: &[Interval], pieces: &[Vec<Interval>]) -> bool {
        let mut budget = 0..2 * MOST_BOXES;
        pieces.iter().all(|piece| {
            let whole = [domain, &piece[self.variables..]].concat();
            self.is_covered(&whole, Some(piece), &mut budget)
        })
    }

    /// Whether all solutions in a box lie in `cover`.
    fn is_covered(
        &mut self,
        whole: &[Interval],
        cover: Option<&[Interval]>,
        budget: &mut impl Iterator,
    ) -> bool {
        let mut stack = vec![(whole.to_vec(), 0)];
        while let Some((mut part, cuts)) = stack.pop() {
            if budget.next().is_none() || cuts > MOST_CUTS || self.stop.is_requested() {
                return false;
            }
            let Ok(rate) = self
                .fbpd
                .contract(&mut part)
                .and_then(|_| self.prover.contract(&mut part))
            else {
                continue;
            };
            match cover {
                Some(cover) if all(&part, cover, Interval::is_subset_of) => continue,
                // What survives so many cuts and so strong a contraction is all but sure to hold a solution.
                None if rate < 0.01 && cuts >= MOST_CUTS / 4 => return false,
                _ => {}
            }
            let side = match cover {
                Some(cover) => widest(&part, cover),
                None => greatest(self.smear.scores(&part).iter().copied()),
            };
            let Some(j) = side else {
                return false;
            };
            stack.extend(halves(part, j).map(|half| (half, cuts + 1)));
        }
        true
    }

    /// The constant that moves the root of a piece the most.
    fn strongest(&mut self, piece: &[Interval]) -> Option<usize> {
        let n = self.variables;
        let mut point: Vec<Interval> = piece
            .iter()
            .map(|side| Interval::point(side.mid()))
            .collect();
        let whole = self.prover.sway(piece)?;
        let mut effect = |j: usize| {
            let middle = std::mem::replace(&mut point[j], piece[j]);
            let own = self.prover.sway(&point).unwrap_or_default();
            point[j] = middle;
            own.iter()
                .zip(&whole)
                .map(|(own, whole)| (own / whole).min(1.0))
                .sum::<f64>()
        };
        let effects = (n..piece.len()).map(|j| (effect(j), j));
        Some(effects.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

/// The side that is widest beside that of another box.
fn widest(part: &[Interval], unit: &[Interval]) -> Option<usize> {
    let shares = part
        .iter()
        .zip(unit)
        .map(|(side, unit)| side.width() / unit.width());
    greatest(shares)
}

/// The position of the greatest number.
fn greatest(numbers: impl Iterator<Item = f64>) -> Option<usize> {
    let numbers = numbers.enumerate().filter(|(_, number)| !number.is_nan());
    Some(numbers.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

fn halves(part: Vec<Interval>, j: usize) -> [Vec<Interval>; 2] {
    let side = part[j];
    let mut halves = [part.clone(), part];
    halves[0][j] = Interval::new(side.lo(), side.mid());
    halves[1][j] = Interval::new(side.mid(), side.hi());
    halves
}

fn all(a: &[Interval], b: &[Interval], test: fn(Interval, Interval) -> bool) -> bool {
    a.iter().zip(b).all(|(&a, &b)| test(a, b))
}
