//! The linear algebra that the simplex method needs.

use super::vertex::Vertex;
use crate::LinearProgram;

/// Access to the tableau `T` of a [`Vertex`], whether or not it is stored. Slices are padded.
pub(super) trait Basis {
    /// Sets up `vertex` and its offsets for `program`. Returns false if the program is too large.
    fn load(&mut self, program: &LinearProgram, vertex: &mut Vertex) -> bool;

    /// Writes the sum of `(row, weight)` multiples of rows.
    fn combine_rows(&mut self, vertex: &Vertex, rows: &[(usize, f64)], sum: &mut [f64]);

    /// Writes column `q`.
    fn column(&mut self, vertex: &Vertex, q: usize, column: &mut [f64]);

    /// Works out the values at the vertex's corner.
    fn evaluate(&mut self, vertex: &mut Vertex);

    /// Brings the values up to date after these columns went to their other bounds.
    #[inline(always)]
    fn follow_flips(&mut self, vertex: &mut Vertex, _flipped: &[usize]) {
        self.evaluate(vertex);
    }

    /// Follows a pivot that `vertex` has made. Returns false if the new basis cannot be used.
    fn pivot(&mut self, vertex: &Vertex, pivot: Pivot) -> bool;

    /// Writes the multipliers with which the program's rows add up to row `r`.
    fn multipliers(&mut self, vertex: &Vertex, r: usize, multipliers: &mut [f64]);

    /// The work done so far, in updates of one entry by a vectorised loop.
    fn effort(&self) -> u64;
}

/// The exchange of the unknowns of row `r` and column `q`.
#[derive(Clone, Copy)]
pub(super) struct Pivot<'a> {
    pub(super) r: usize,
    pub(super) q: usize,
    /// Row `r` after the pivot, but for its entry `q`.
    pub(super) new_row: &'a [f64],
    /// Column `q` before the pivot.
    pub(super) old_column: &'a [f64],
}

/// A count of work that does not overflow where `usize` has 32 bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort(u64);

impl Effort {
    pub(super) fn total(self) -> u64 {
        self.0
    }
}

impl std::ops::AddAssign<usize> for Effort {
    #[inline(always)]
    fn add_assign(&mut self, entries: usize) {
        self.0 += entries as u64;
    }
}
