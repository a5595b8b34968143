//! What a search inherits from earlier ones.

use boxwood_contract::Root;
use boxwood_dag::Problem;
use boxwood_interval::Interval;

use crate::ledger::{Claim, Ledger};
use crate::{Control, Kind, Paving, SearchError, Stats, Status, Tile};

#[derive(Default)]
pub(crate) struct Start {
    pub(crate) boxes: Vec<Vec<Interval>>,
    pub(crate) kept: Vec<Tile>,
    pub(crate) ledger: Ledger,
    pub(crate) stats: Stats,
}

impl Start {
    pub(crate) fn new(problem: &Problem, control: &mut Control) -> Result<Self, SearchError> {
        let mut earlier = std::mem::take(&mut control.earlier);
        if (earlier.iter()).any(|paving| paving.quantifiers() != control.quantifiers.as_ref()) {
            return Err(SearchError::OtherQuestion);
        }
        earlier.extend(control.starts.take().map(|boxes| {
            let tiles = boxes
                .into_iter()
                .map(|sides| Tile::new(Kind::Pending, sides));
            Paving::new(Status::Interrupted, tiles.collect(), Stats::default())
        }));
        let (mut start, domain) = (Self::default(), problem.domain());
        if earlier.is_empty() {
            start.boxes.push(domain.clone());
        }
        for paving in earlier {
            start.stats = start.stats + paving.stats();
            // Coarser boxes that are kept would belie the precision.
            (control.precision).take_if(|asked| !control.refines && paving.is_coarser_than(asked));
            for tile in paving.into_tiles() {
                if tile.bounds().len() != domain.len() {
                    return Err(SearchError::Dimension {
                        expected: domain.len(),
                        found: tile.bounds().len(),
                    });
                }
                start.inherit(tile);
            }
        }
        if control.refines {
            start.reopen_undecided(problem);
        }
        start.boxes.retain_mut(|bounds| {
            bounds
                .iter_mut()
                .zip(&domain)
                .for_each(|(side, &allowed)| *side = side.intersect(allowed));
            !bounds.iter().any(|side| side.is_empty())
        });
        Ok(start)
    }

    /// In a search for roots, an undecided box may be a hull that overlaps other boxes. The
    /// ledger recognises a root that is found again. But inner boxes must not overlap, since their
    /// volumes are added up.
    fn reopen_undecided(&mut self, problem: &Problem) {
        let is_inner = |tile: &Tile| tile.kind() == Kind::Inner;
        let is_isolated = problem.equations().next().is_some() && !problem.is_underdetermined();
        let may_overlap = is_isolated && self.kept.iter().any(is_inner);
        let undecided = self
            .kept
            .extract_if(.., |tile| tile.kind() == Kind::Undecided);
        let undecided: Vec<Vec<Interval>> = undecided.map(Tile::into_bounds).collect();
        if !may_overlap {
            return self.boxes.extend(undecided);
        }
        let inner = self.kept.extract_if(.., |tile| is_inner(tile));
        let mut inner: Vec<Vec<Interval>> = inner.map(Tile::into_bounds).collect();
        for hull in undecided {
            for boxes in [&mut inner, &mut self.boxes] {
                let cut: Vec<_> = boxes.extract_if(.., |b| overlap(b, &hull)).collect();
                boxes.extend(cut.into_iter().flat_map(|b| without(b, &hull)));
            }
            self.boxes.push(hull);
        }
        let inner = inner.into_iter();
        self.kept
            .extend(inner.map(|bounds| Tile::new(Kind::Inner, bounds)));
    }

    fn inherit(&mut self, tile: Tile) {
        match tile.kind() {
            _ if tile.bounds().iter().any(|side| side.is_empty()) => {}
            Kind::Pending => self.boxes.push(tile.into_bounds()),
            // Overlapping solutions of two parts may be one root: searching the second again tells.
            Kind::Solution if self.ledger.meets(tile.bounds()) => {
                self.boxes.push(tile.into_bounds())
            }
            Kind::Solution => {
                self.ledger.record(Claim {
                    root: Root::new(tile.bounds().to_vec(), tile.into_bounds()),
                    exists: true,
                });
            }
            _ => self.kept.push(tile),
        }
    }
}

fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    (a.iter().zip(b)).all(|(a, b)| a.lo() < b.hi() && b.lo() < a.hi())
}

/// Boxes that cover what `bounds` has outside a hole that overlaps it.
fn without(mut bounds: Vec<Interval>, hole: &[Interval]) -> Vec<Vec<Interval>> {
    let mut parts = Vec::new();
    for (var, &hole) in hole.iter().enumerate() {
        let side = bounds[var];
        for (lo, hi) in [(side.lo(), hole.lo()), (hole.hi(), side.hi())] {
            if lo < hi {
                bounds[var] = Interval::new(lo, hi);
                parts.push(bounds.clone());
            }
        }
        bounds[var] = side.intersect(hole);
    }
    parts
}

#[cfg(test)]
mod tests {
    use boxwood_cluster::volume;

    use super::*;

    #[test]
    fn refining_hulls_covers_each_point_once() {
        let mut problem = Problem::new();
        let x = problem.var("x", 0.0..=9.0).unwrap();
        let y = problem.var("y", 0.0..=9.0).unwrap();
        problem.require(x.min(1.0).equals(1.0));
        problem.require(y.min(1.0).equals(1.0));
        let square = |kind, lo, hi| Tile::new(kind, vec![Interval::new(lo, hi); 2]);
        let tiles = vec![
            square(Kind::Inner, 1.0, 3.0),
            square(Kind::Undecided, 2.0, 5.0),
            square(Kind::Undecided, 4.0, 7.0),
            square(Kind::Pending, 6.0, 8.0),
        ];
        let earlier = Paving::new(Status::Timeout, tiles, Stats::default());
        let start = Start::new(&problem, &mut Control::new().resume(earlier).refine()).unwrap();
        assert!(volume(&start.kept).contains(3.0));
        assert!(volume(&start.boxes).contains(20.0));
    }
}
