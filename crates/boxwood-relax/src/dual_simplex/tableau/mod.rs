//! A dense simplex tableau that stores the nonbasic columns only.

mod rescale;

use super::simd::{self, LANES};
use crate::LinearProgram;

/// Entries below this are taken for zero, which also keeps subnormal numbers out of the loops.
const NEGLIGIBLE: f64 = 1e-30;

/// Where an unknown is in the tableau.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Basic(usize),
    Nonbasic(usize),
}

/// The basic unknowns as affine functions of the nonbasic ones.
///
/// The unknowns are the program's columns followed by one slack `a·e − center` for each row, so
/// each lies in a range `±limit`. After the program's rows comes a spare one, for an objective.
#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    /// The rows, from `start` on, `stride` entries each.
    entries: Vec<f64>,
    start: usize,
    stride: usize,
    pivot_row: Vec<f64>,
    /// By row: the constant term, and the unknown's index, value and limit.
    offsets: Vec<f64>,
    pub(super) basic: Vec<usize>,
    pub(super) values: Vec<f64>,
    pub(super) limits: Vec<f64>,
    /// By column: the unknown's index, and its value, which is its limit with a sign.
    pub(super) nonbasic: Vec<usize>,
    pub(super) corner: Vec<f64>,
    /// By unknown: where it is, and the program's unit for it.
    pub(super) places: Vec<Place>,
    units: Vec<f64>,
    /// Entries touched so far, counting those reached out of order several times.
    pub(super) effort: usize,
}

fn refill<T>(vector: &mut Vec<T>, items: impl Iterator<Item = T>) {
    vector.clear();
    vector.extend(items);
}

impl Tableau {
    /// Starts from the basis of slacks.
    #[inline(always)]
    pub(super) fn load(&mut self, program: &LinearProgram) {
        let (rows, columns) = (program.rows(), program.columns());
        self.stride = columns.next_multiple_of(LANES);
        self.entries.clear();
        self.entries.resize((rows + 1) * self.stride + LANES, 0.0);
        self.start = self
            .entries
            .as_ptr()
            .align_offset(size_of::<[f64; LANES]>())
            .min(LANES);
        refill(&mut self.pivot_row, (0..self.stride).map(|_| 0.0));
        for i in 0..rows {
            let row = self.row_mut(i);
            for &(j, a) in program.row(i).terms {
                row[j] += a;
            }
        }
        refill(
            &mut self.offsets,
            (0..rows).map(|i| -program.row(i).center).chain([0.0]),
        );
        refill(&mut self.limits, (0..rows).map(|i| program.row(i).radius));
        refill(&mut self.values, (0..=rows).map(|_| 0.0));
        refill(&mut self.basic, columns..columns + rows);
        refill(&mut self.nonbasic, 0..columns);
        refill(
            &mut self.corner,
            (0..self.stride).map(|j| if j < columns { 1.0 } else { 0.0 }),
        );
        refill(
            &mut self.places,
            (0..columns)
                .map(Place::Nonbasic)
                .chain((0..rows).map(Place::Basic)),
        );
        refill(&mut self.units, program.units().iter().copied());
        self.effort += 4 * self.entries.len();
    }

    /// The number of the program's rows, which is also the index of the spare row.
    #[inline(always)]
    pub(super) fn rows(&self) -> usize {
        self.basic.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn entry(&self, i: usize, j: usize) -> f64 {
        self.entries[self.start + i * self.stride + j]
    }

    /// The value of the unknown of row `i` when all the nonbasic ones are 0.
    #[inline(always)]
    pub(super) fn offset(&self, i: usize) -> f64 {
        self.offsets[i]
    }

    /// Adds a multiple of row `i` to the spare row.
    #[inline(always)]
    pub(super) fn add_to_spare(&mut self, factor: f64, i: usize) {
        let (rows, spare) = self.entries[self.start..].split_at_mut(self.basic.len() * self.stride);
        simd::add_multiple(spare, factor, &rows[i * self.stride..][..self.stride]);
        self.effort += self.stride;
    }

    /// Moves to the corner at which `sign` times the unknown of row `cost` is least.
    #[inline(always)]
    pub(super) fn move_to_best_corner(&mut self, cost: usize, sign: f64) {
        let costs = &self.entries[self.start + cost * self.stride..][..self.stride];
        for (x, &d) in self.corner.iter_mut().zip(costs) {
            *x = if sign * d * *x > 0.0 { -*x } else { *x };
        }
        self.update_values();
    }

    #[inline(always)]
    fn update_values(&mut self) {
        for i in 0..self.rows() {
            self.values[i] = self.offsets[i] + simd::sum(self.row(i), &self.corner, |a, x| a * x);
        }
        self.effort += (self.rows() + 1) * (self.stride + 2 * LANES);
    }

    /// Moves the nonbasic unknowns of `columns` to their other bounds.
    #[inline(always)]
    pub(super) fn flip(&mut self, columns: &[usize]) {
        for &j in columns {
            self.corner[j] = -self.corner[j];
        }
        if columns.len() * LANES > self.stride {
            return self.update_values();
        }
        for &j in columns {
            let step = 2.0 * self.corner[j];
            let rows = self.entries[self.start..].chunks_exact(self.stride);
            for (value, row) in self.values.iter_mut().zip(rows) {
                *value += step * row[j];
            }
        }
        self.effort += columns.len() * self.rows() * LANES;
    }

    /// Exchanges the unknowns of row `r` and column `q`. The one that leaves the basis goes to the
    /// bound on the side of its value.
    #[inline(always)]
    pub(super) fn pivot(&mut self, r: usize, q: usize) {
        let inverse = 1.0 / self.entry(r, q);
        let old = &mut self.entries[self.start + r * self.stride..][..self.stride];
        for (new, old) in self.pivot_row.iter_mut().zip(old) {
            let entry = -inverse * *old;
            *new = if entry.abs() < NEGLIGIBLE { 0.0 } else { entry };
            *old = *new;
        }
        let span = nonzero_span(&self.pivot_row);
        let pivot_row = &self.pivot_row[span.clone()];
        let offset = -inverse * self.offsets[r];
        let bound = self.limits[r].copysign(self.values[r]);
        let step = inverse * (bound - self.values[r]);

        let rows = self.entries[self.start..].chunks_exact_mut(self.stride);
        let scalars = self.offsets.iter_mut().zip(&mut self.values);
        for (i, (row, (row_offset, value))) in rows.zip(scalars).enumerate() {
            let factor = row[q];
            if i == r {
                (row[q], *row_offset, *value) = (inverse, offset, self.corner[q] + step);
            } else if factor.abs() < NEGLIGIBLE {
                row[q] = 0.0;
            } else {
                simd::add_multiple(&mut row[span.clone()], factor, pivot_row);
                row[q] = factor * inverse;
                *row_offset += factor * offset;
                *value += factor * step;
                self.effort += pivot_row.len();
            }
        }
        self.effort += 2 * self.stride + 2 * LANES * self.values.len();

        self.limits[r] = self.corner[q].abs();
        self.corner[q] = bound;
        std::mem::swap(&mut self.basic[r], &mut self.nonbasic[q]);
        self.places[self.basic[r]] = Place::Basic(r);
        self.places[self.nonbasic[q]] = Place::Nonbasic(q);
    }

    /// The combination of the program's rows that makes row `r`, read off the slacks' coefficients.
    #[inline(always)]
    pub(super) fn multipliers(&self, r: usize, multipliers: &mut [f64]) {
        for (y, &place) in multipliers
            .iter_mut()
            .zip(&self.places[self.nonbasic.len()..])
        {
            *y = match place {
                Place::Nonbasic(j) => self.entry(r, j),
                Place::Basic(i) if i == r => -1.0,
                Place::Basic(_) => 0.0,
            };
        }
    }
}

/// The part of `row` between its leading and trailing blocks of zeros.
#[inline(always)]
fn nonzero_span(row: &[f64]) -> std::ops::Range<usize> {
    let blocks = row.as_chunks::<LANES>().0;
    let is_used = |block: &[f64; LANES]| block.iter().any(|&entry| entry != 0.0);
    let first = blocks.iter().position(is_used).unwrap_or(0);
    let last = blocks.iter().rposition(is_used).unwrap_or(0);
    first * LANES..(last + 1) * LANES
}
