//! Unions of a bounded number of intervals (Vu 2005, example 5.26).

mod functions;
mod operators;

use std::fmt;

use crate::Interval;

/// A union of at most [`MAX_PIECES`](Self::MAX_PIECES) disjoint intervals, which remembers the
/// gaps that a single interval would fill.
///
/// When a result has too many pieces, its narrowest gaps are filled, so it is still an enclosure.
///
/// ```
/// use boxwood_interval::{Interval, IntervalUnion};
///
/// let x = IntervalUnion::from(Interval::new(-2.0, 4.0));
/// let y = IntervalUnion::from(Interval::ONE) / x;
/// assert_eq!(format!("{y:.2}"), "[-inf, -0.49] ∪ [0.24, inf]");
/// assert!(!y.contains(0.0) && y.hull() == Interval::ENTIRE);
/// ```
#[derive(Clone, Copy)]
pub struct IntervalUnion {
    /// The first `len` are nonempty, disjoint and ascending. The last is room for `insert`.
    pieces: [Interval; Self::MAX_PIECES + 1],
    len: usize,
}

impl IntervalUnion {
    /// The most pieces that a union keeps.
    pub const MAX_PIECES: usize = 8;
    /// The empty set.
    pub const EMPTY: Self = Self {
        pieces: [Interval::EMPTY; Self::MAX_PIECES + 1],
        len: 0,
    };

    /// The pieces: nonempty, disjoint and ascending.
    #[inline]
    pub fn pieces(&self) -> &[Interval] {
        &self.pieces[..self.len]
    }

    fn iter(&self) -> impl Iterator<Item = Interval> {
        self.pieces().iter().copied()
    }

    /// The closures of the gaps between neighbouring pieces, ascending.
    pub fn gaps(&self) -> impl Iterator<Item = Interval> {
        self.pieces()
            .windows(2)
            .map(|pair| Interval::new(pair[0].hi(), pair[1].lo()))
    }

    /// The least interval that holds every piece.
    pub fn hull(&self) -> Interval {
        self.iter().fold(Interval::EMPTY, Interval::hull)
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether `x` is a member.
    pub fn contains(&self, x: f64) -> bool {
        self.iter().any(|piece| piece.contains(x))
    }

    /// Whether every member is in `other`.
    pub fn is_subset_of(&self, other: &Self) -> bool {
        self.iter()
            .all(|piece| other.iter().any(|outer| piece.is_subset_of(outer)))
    }

    /// Adds the members of an interval.
    pub fn insert(&mut self, piece: Interval) {
        if piece.is_empty() {
            return;
        }
        let start = self.pieces().partition_point(|old| old.hi() < piece.lo());
        let end = self.pieces().partition_point(|old| old.lo() <= piece.hi());
        let merged = self.pieces[start..end]
            .iter()
            .copied()
            .fold(piece, Interval::hull);
        self.pieces.copy_within(end..self.len, start + 1);
        self.pieces[start] = merged;
        self.len = self.len + 1 - (end - start);
        self.coarsen(Self::MAX_PIECES);
    }

    /// Fills the narrowest gaps until at most `count` pieces are left, or just one.
    pub fn coarsen(&mut self, count: usize) {
        while self.len > count
            && let Some(gap) = self.narrowest_gap()
        {
            self.insert(gap);
        }
    }

    fn narrowest_gap(&self) -> Option<Interval> {
        self.gaps().min_by(|a, b| a.width().total_cmp(&b.width()))
    }

    /// Encloses the members of either.
    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).collect()
    }

    /// Encloses the members of both.
    pub fn intersect(&self, other: &Self) -> Self {
        self.pairs(other).map(|(a, b)| a.intersect(b)).collect()
    }

    fn pairs(&self, other: &Self) -> impl Iterator<Item = (Interval, Interval)> {
        self.iter()
            .flat_map(move |a| other.iter().map(move |b| (a, b)))
    }
}

impl From<Interval> for IntervalUnion {
    fn from(piece: Interval) -> Self {
        Self::from_iter([piece])
    }
}

impl Extend<Interval> for IntervalUnion {
    fn extend<I: IntoIterator<Item = Interval>>(&mut self, pieces: I) {
        pieces.into_iter().for_each(|piece| self.insert(piece));
    }
}

impl FromIterator<Interval> for IntervalUnion {
    fn from_iter<I: IntoIterator<Item = Interval>>(pieces: I) -> Self {
        let mut union = Self::EMPTY;
        union.extend(pieces);
        union
    }
}

impl PartialEq for IntervalUnion {
    fn eq(&self, other: &Self) -> bool {
        self.pieces() == other.pieces()
    }
}

impl Eq for IntervalUnion {}

impl fmt::Debug for IntervalUnion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.pieces()).finish()
    }
}

/// Prints each piece as [`Interval`] does.
impl fmt::Display for IntervalUnion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces().first().unwrap_or(&Interval::EMPTY).fmt(f)?;
        self.iter()
            .skip(1)
            .try_for_each(|piece| f.write_str(" ∪ ").and_then(|()| piece.fmt(f)))
    }
}
