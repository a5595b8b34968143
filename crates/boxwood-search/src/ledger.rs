//! The isolated solutions found so far, each recorded once.

use std::collections::BTreeSet;

use boxwood_contract::Root;
use boxwood_interval::Interval;

use crate::{Kind, Reason, Tile};

/// A root that a prover reported.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(crate) root: Root,
    /// Whether the region holds exactly one solution, rather than at most one.
    pub(crate) exists: bool,
}

/// Recognises a root that lies on a cut, and so is reported from both sides.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    claims: Vec<Claim>,
    /// Each claim's index, ordered by the lower end of its region's shadow.
    by_shadow: BTreeSet<(i64, usize)>,
    widest_shadow: f64,
    /// The claims that exist, in the order in which that became known.
    solutions: Vec<usize>,
}

impl Ledger {
    pub(crate) fn record(&mut self, mut claim: Claim) {
        let enclosure = claim.root.enclosure();
        let mut replaced = None;
        let mut ambiguous = false;
        for index in self.near(enclosure) {
            let old = &self.claims[index];
            if !meet(enclosure, old.root.enclosure()) {
                continue;
            }
            let covered = within(enclosure, old.root.region());
            let covers = within(old.root.enclosure(), claim.root.region());
            if (covered && (old.exists || !claim.exists)) || (covers && old.exists) {
                return;
            }
            if covered || covers {
                replaced = Some(index);
            } else {
                ambiguous |= old.exists;
            }
        }
        // It may be a root that is counted already, or another one next to it.
        claim.exists &= !ambiguous;
        let index = replaced.unwrap_or(self.claims.len());
        let shadow = shadow(claim.root.region());
        self.widest_shadow = self.widest_shadow.max(shadow.width());
        self.by_shadow.insert((ordered(shadow.lo()), index));
        self.solutions.extend(claim.exists.then_some(index));
        match replaced {
            Some(index) => self.claims[index] = claim,
            None => self.claims.push(claim),
        }
    }

    /// Whether a recorded root accounts for every solution in the box.
    pub(crate) fn accounts_for(&self, bounds: &[Interval]) -> bool {
        !self.claims.is_empty()
            && self
                .near(bounds)
                .any(|index| within(bounds, self.claims[index].root.region()))
    }

    /// Whether the box meets a recorded root's enclosure.
    pub(crate) fn meets(&self, bounds: &[Interval]) -> bool {
        self.meeting(bounds).is_some()
    }

    /// The enclosure of a recorded root that the box meets.
    pub(crate) fn meeting(&self, bounds: &[Interval]) -> Option<&[Interval]> {
        let mut enclosures = self
            .near(bounds)
            .map(|index| self.claims[index].root.enclosure());
        enclosures.find(|enclosure| meet(bounds, enclosure))
    }

    /// The claims whose regions may meet the box.
    fn near(&self, bounds: &[Interval]) -> impl Iterator<Item = usize> + '_ {
        let shadow = shadow(bounds);
        let from = (shadow - Interval::new(0.0, self.widest_shadow)).lo();
        self.by_shadow
            .range((ordered(from), 0)..=(ordered(shadow.hi()), usize::MAX))
            .map(|&(_, index)| index)
    }

    pub(crate) fn solution_count(&self) -> usize {
        self.solutions.len()
    }

    /// The solutions after the first `skipped`, oldest first.
    pub(crate) fn solutions_after(&self, skipped: usize) -> Vec<Tile> {
        self.solutions[skipped..]
            .iter()
            .map(|&index| self.claims[index].tile())
            .collect()
    }

    pub(crate) fn claims(&self) -> &[Claim] {
        &self.claims
    }
}

impl Claim {
    pub(crate) fn tile(&self) -> Tile {
        let bounds = self.root.enclosure().to_vec();
        if self.exists {
            Tile::new(Kind::Solution, bounds)
        } else {
            Tile::undecided(bounds, Reason::Precision)
        }
    }
}

/// A box's projection on a line in general position, along which symmetric roots still differ.
fn shadow(bounds: &[Interval]) -> Interval {
    bounds
        .iter()
        .zip(2..)
        .map(|(&side, i)| side * f64::from(i).sqrt().sin())
        .sum()
}

/// An integer that orders as the double does.
fn ordered(x: f64) -> i64 {
    let bits = (x + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

fn meet(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.intersects(b))
}

fn within(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.is_subset_of(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kinds(claims: &[(f64, f64, f64, bool)]) -> Vec<Kind> {
        let mut ledger = Ledger::default();
        for &(lo, hi, margin, exists) in claims {
            let enclosure = Interval::new(lo, hi);
            ledger.record(Claim {
                root: Root::new(vec![enclosure], vec![enclosure.inflate(margin)]),
                exists,
            });
        }
        ledger
            .claims()
            .iter()
            .map(|claim| claim.tile().kind())
            .collect()
    }

    #[test]
    fn a_root_is_counted_once_and_never_dropped() {
        use Kind::{Solution, Undecided};
        assert_eq!(
            kinds(&[(0.0, 2.0, 5.0, true), (1.0, 3.0, 0.0, true)]),
            [Solution]
        );
        assert_eq!(
            kinds(&[(0.0, 2.0, 0.0, true), (1.0, 3.0, 5.0, true)]),
            [Solution]
        );
        assert_eq!(
            kinds(&[(0.0, 2.0, 5.0, false), (1.0, 3.0, 0.0, true)]),
            [Solution]
        );
        assert_eq!(
            kinds(&[(0.0, 2.0, 0.0, true), (1.0, 3.0, 0.0, true)]),
            [Solution, Undecided]
        );
        assert_eq!(
            kinds(&[(0.0, 1.0, 0.1, true), (2.0, 3.0, 0.1, true)]),
            [Solution, Solution]
        );
    }

    /// True claims about roots on a grid, repeated in any order with any enclosures and regions.
    #[test]
    fn planted_roots_stay_covered_and_are_proved_at_most_once() {
        for seed in 0..2000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (mut ledger, mut roots) = (Ledger::default(), Vec::new());
            for _ in 0..12 {
                let root = [(); 2].map(|()| Interval::point(rng.i8(-1..=1).into()));
                let mut around = |x: Interval| x + Interval::new(-rng.f64(), rng.f64()) * 0.99;
                let region = root.map(&mut around);
                let enclosure = [0, 1].map(|j| around(root[j]).intersect(region[j]));
                ledger.record(Claim {
                    root: Root::new(enclosure.to_vec(), region.to_vec()),
                    exists: rng.u8(..4) > 0,
                });
                roots.push(root);
            }
            for root in roots {
                let claims = ledger.claims().iter();
                let holding: Vec<_> = claims
                    .filter(|claim| within(&root, claim.root.enclosure()))
                    .collect();
                assert!(
                    !holding.is_empty() && ledger.accounts_for(&root),
                    "seed {seed}"
                );
                assert!(
                    holding.iter().filter(|claim| claim.exists).count() <= 1,
                    "seed {seed}"
                );
            }
            let proved = ledger.claims().iter().filter(|claim| claim.exists);
            assert_eq!(ledger.solution_count(), proved.count(), "seed {seed}");
        }
    }
}
