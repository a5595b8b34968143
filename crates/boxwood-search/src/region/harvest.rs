//! Collects finished boxes, merging each with the one before it when they are aligned.
//!
//! A depth-first search finishes neighbours in a row, so this catches most merges before any memory
//! is spent on them. It is what turns the cells of the secondary solver into columns.

use boxwood_interval::Interval;

use crate::{Kind, Reason, Tile};

/// Boxes of one kind.
#[derive(Debug)]
pub(super) struct Harvest {
    kind: Kind,
    merge: bool,
    sides: Vec<Interval>,
    count: usize,
}

impl Harvest {
    pub(super) fn new(kind: Kind, merge: bool) -> Self {
        Self {
            kind,
            merge,
            sides: Vec::new(),
            count: 0,
        }
    }

    #[inline]
    pub(super) fn add(&mut self, bounds: &[Interval]) {
        self.sides.extend_from_slice(bounds);
        self.count += 1;
        while self.merge && self.count > 1 {
            let start = (self.count - 2) * bounds.len();
            let (previous, last) = self.sides[start..].split_at_mut(bounds.len());
            let mut differing = previous.iter_mut().zip(last).filter(|(a, b)| a != b);
            match (differing.next(), differing.next()) {
                (Some((a, b)), None) if a.intersects(*b) => *a = a.hull(*b),
                _ => return,
            }
            self.sides.truncate(start + bounds.len());
            self.count -= 1;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    pub(super) fn move_to(&mut self, tiles: &mut Vec<Tile>) {
        let count = std::mem::take(&mut self.count);
        let dimension = self.sides.len() / count.max(1);
        let tile = |k: usize| {
            let bounds = self.sides[k * dimension..][..dimension].to_vec();
            match self.kind {
                Kind::Undecided => Tile::undecided(bounds, Reason::Precision),
                kind => Tile::new(kind, bounds),
            }
        };
        tiles.extend((0..count).map(tile));
        self.sides.clear();
    }
}
