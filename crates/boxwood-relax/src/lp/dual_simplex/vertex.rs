//! Which unknowns are basic, and the point that this gives.

use super::simd::{self, LANES};
use crate::LinearProgram;

/// Where an unknown is in the tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic(usize),
    Nonbasic(usize),
}

/// A basic solution: `values = offsets + T·corner`, where `T` is the tableau.
///
/// The unknowns are the program's columns followed by one slack `a·e − centre` for each row, so
/// each lies in a range `±limit`. `values`, `offsets` and `corner` are padded with zeros.
#[derive(Clone, Debug, Default)]
pub(super) struct Vertex {
    /// By row: the unknown, its limit, its value, and its value were all nonbasic unknowns 0.
    pub(super) basic: Vec<usize>,
    pub(super) limits: Vec<f64>,
    pub(super) values: Vec<f64>,
    pub(super) offsets: Vec<f64>,
    /// By column: the unknown, and its value, which is its limit with a sign.
    pub(super) nonbasic: Vec<usize>,
    pub(super) corner: Vec<f64>,
    /// By unknown.
    pub(super) places: Vec<Place>,
}

#[inline(always)]
pub(super) fn refill<T>(vector: &mut Vec<T>, items: impl Iterator<Item = T>) {
    vector.clear();
    vector.extend(items);
}

/// Makes `vector` zero, with room for `length` entries and their padding.
#[inline(always)]
pub(super) fn zero(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length.next_multiple_of(LANES), 0.0);
}

impl Vertex {
    /// Makes the slacks basic. The values are left to be worked out.
    #[inline(always)]
    pub(super) fn reset(&mut self, program: &LinearProgram) {
        let (rows, columns) = (program.rows(), program.columns());
        refill(&mut self.basic, columns..columns + rows);
        refill(&mut self.limits, (0..rows).map(|i| program.row(i).radius));
        zero(&mut self.values, rows);
        zero(&mut self.offsets, rows);
        for (i, offset) in self.offsets[..rows].iter_mut().enumerate() {
            *offset = -program.row(i).centre;
        }
        refill(&mut self.nonbasic, 0..columns);
        zero(&mut self.corner, columns);
        self.corner[..columns].fill(1.0);
        refill(&mut self.places, (0..columns).map(Place::Nonbasic));
        self.places.extend((0..rows).map(Place::Basic));
    }

    #[inline(always)]
    pub(super) fn rows(&self) -> usize {
        self.basic.len()
    }

    #[inline(always)]
    pub(super) fn columns(&self) -> usize {
        self.nonbasic.len()
    }

    #[inline(always)]
    pub(super) fn value(&self, unknown: usize) -> f64 {
        match self.places[unknown] {
            Place::Basic(i) => self.values[i],
            Place::Nonbasic(j) => self.corner[j],
        }
    }

    /// Moves the unknown of column `q`, whose entries are `column`, until that of row `r` is at the
    /// bound on its own side, and exchanges the two.
    #[inline(always)]
    pub(super) fn pivot(&mut self, r: usize, q: usize, column: &[f64]) {
        let inverse = 1.0 / column[r];
        let step = inverse * (self.limits[r].copysign(self.values[r]) - self.values[r]);
        let (value, offset) = (self.corner[q] + step, -inverse * self.offsets[r]);
        self.exchange(r, q);
        simd::add_multiple(&mut self.values, step, column);
        simd::add_multiple(&mut self.offsets, offset, column);
        (self.values[r], self.offsets[r]) = (value, offset);
    }

    /// Exchanges the unknowns of row `r` and column `q`, and leaves values and offsets stale.
    #[inline(always)]
    pub(super) fn exchange(&mut self, r: usize, q: usize) {
        (self.limits[r], self.corner[q]) = (
            self.corner[q].abs(),
            self.limits[r].copysign(self.values[r]),
        );
        std::mem::swap(&mut self.basic[r], &mut self.nonbasic[q]);
        self.places[self.basic[r]] = Place::Basic(r);
        self.places[self.nonbasic[q]] = Place::Nonbasic(q);
    }
}
