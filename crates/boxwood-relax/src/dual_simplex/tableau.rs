//! A basis as a dense tableau, which is fastest for small programs.

use super::basis::{Basis, Effort, Pivot};
use super::simd::{self, LANES};
use super::vertex::{Place, Vertex, refill};
use super::{NEGLIGIBLE, reuse};
use crate::LinearProgram;

/// The most entries in a tableau: 64 MB.
const LARGEST: usize = 8 << 20;

/// The coefficients of the nonbasic unknowns in each basic one.
#[derive(Clone, Debug, Default)]
pub(super) struct Tableau {
    /// The rows, `stride` entries each, from the first cache line boundary, which is `start`.
    entries: Vec<f64>,
    start: usize,
    stride: usize,
    /// If the tableau is to be reused: the units of the program that it was made for.
    pub(super) units: Option<Vec<f64>>,
    effort: Effort,
}

impl Tableau {
    #[inline(always)]
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub(super) fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> f64 {
        self.entries[self.start + i * self.stride + j]
    }
}

impl Basis for Tableau {
    #[inline(always)]
    fn load(&mut self, program: &LinearProgram, vertex: &mut Vertex) -> bool {
        let stride = program.columns().next_multiple_of(LANES);
        let size = program.rows().saturating_mul(stride);
        if size > LARGEST {
            return false;
        }
        self.effort += 4 * size;
        if !reuse::convert(self, program, vertex) {
            vertex.reset(program);
            self.stride = stride;
            self.entries.clear();
            self.entries.resize(size + LANES, 0.0);
            self.start = self
                .entries
                .as_ptr()
                .align_offset(size_of::<[f64; LANES]>())
                .min(LANES);
            for i in 0..program.rows() {
                let row = self.row_mut(i);
                for &(j, a) in program.row(i).terms {
                    row[j] += a;
                }
            }
        }
        if let Some(units) = &mut self.units {
            refill(units, program.units().iter().copied());
        }
        true
    }

    #[inline(always)]
    fn combine_rows(&mut self, _: &Vertex, rows: &[(usize, f64)], sum: &mut [f64]) {
        let Some((&(first, weight), rest)) = rows.split_first() else {
            return sum.fill(0.0);
        };
        simd::update(sum, self.row(first), |_, a| weight * a);
        for &(i, weight) in rest {
            simd::add_multiple(sum, weight, self.row(i));
        }
        self.effort += rows.len() * self.stride;
    }

    #[inline(always)]
    fn column(&mut self, vertex: &Vertex, q: usize, column: &mut [f64]) {
        for (i, entry) in column[..vertex.rows()].iter_mut().enumerate() {
            *entry = self.entry(i, q);
        }
        self.effort += LANES * vertex.rows();
    }

    #[inline(always)]
    fn evaluate(&mut self, vertex: &mut Vertex) {
        for i in 0..vertex.rows() {
            vertex.values[i] = vertex.offsets[i] + simd::dot(self.row(i), &vertex.corner);
        }
        self.effort += vertex.rows() * (self.stride + 2 * LANES);
    }

    #[inline(always)]
    fn follow_flips(&mut self, vertex: &mut Vertex, flipped: &[usize]) {
        // A column is read one entry at a time, and a row a block at a time.
        if flipped.len() * LANES > self.stride {
            return self.evaluate(vertex);
        }
        for &j in flipped {
            let step = 2.0 * vertex.corner[j];
            for (i, value) in vertex.values[..vertex.basic.len()].iter_mut().enumerate() {
                *value += step * self.entry(i, j);
            }
        }
        self.effort += flipped.len() * LANES * vertex.rows();
    }

    #[inline(always)]
    fn pivot(
        &mut self,
        vertex: &Vertex,
        Pivot {
            r,
            q,
            new_row,
            old_column,
        }: Pivot,
    ) -> bool {
        // Skipping zeros pays on long rows. On short ones the mispredicted branches cost more.
        let is_long = self.stride > 4 * LANES;
        let span = if is_long {
            simd::nonzero_span(new_row)
        } else {
            0..self.stride
        };
        let least = if is_long { NEGLIGIBLE } else { 0.0 };
        let source = &new_row[span.clone()];
        let inverse = 1.0 / old_column[r];
        let (mut rest, mut updated) = (&mut self.entries[self.start..], 0);
        for &factor in &old_column[..vertex.rows()] {
            let row;
            (row, rest) = rest.split_at_mut(self.stride);
            if factor.abs() >= least {
                simd::add_multiple(&mut row[span.clone()], factor, source);
                row[q] = factor * inverse;
                updated += 1;
            } else {
                row[q] = 0.0;
            }
        }
        let row = self.row_mut(r);
        simd::update(row, new_row, |_, a| a);
        row[q] = inverse;
        self.effort += updated * source.len() + 2 * LANES * vertex.rows();
        true
    }

    /// Each slack occurs in its own row only, so its coefficient is that row's multiplier.
    #[inline(always)]
    fn multipliers(&mut self, vertex: &Vertex, r: usize, multipliers: &mut [f64]) {
        for (y, &place) in multipliers
            .iter_mut()
            .zip(&vertex.places[vertex.columns()..])
        {
            *y = match place {
                Place::Nonbasic(j) => self.entry(r, j),
                Place::Basic(i) => -f64::from(i == r),
            };
        }
    }

    fn effort(&self) -> u64 {
        self.effort.total()
    }
}
