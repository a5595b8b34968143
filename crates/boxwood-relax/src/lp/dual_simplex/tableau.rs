//! A basis as a dense tableau, which is fastest for small programs.

use boxwood_contract::budget;

use super::basis::{Basis, Effort, Pivot};
use super::simd::{self, LANES};
use super::tolerances::{NEGLIGIBLE, irregular};
use super::vertex::{Place, Vertex, refill};
use crate::LinearProgram;

/// The most by which a reused tableau may miss a row of the program.
const DRIFT: f64 = 1e-11;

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
    fn row(&self, i: usize) -> &[f64] {
        &self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.entries[self.start + i * self.stride..][..self.stride]
    }

    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> f64 {
        self.entries[self.start + i * self.stride + j]
    }

    /// Converts to the units and ranges of `program`, keeping the basis. Returns whether the result
    /// describes that program; if not, because a coefficient changed or rounding errors have built up,
    /// the tableau must be made afresh.
    #[inline(always)]
    fn convert(&mut self, program: &LinearProgram, vertex: &mut Vertex) -> bool {
        let columns = program.columns();
        let same_shape = (vertex.rows(), vertex.columns()) == (program.rows(), columns);
        let Some(units) = self.units.take_if(|_| same_shape) else {
            return false;
        };
        let growth = |unknown: usize| program.units()[unknown] / units[unknown];
        let slack = |unknown: usize| unknown.checked_sub(columns).map(|i| program.row(i));
        let limit = |unknown: usize| slack(unknown).map_or(1.0, |row| row.radius);
        let centre = |unknown: usize| slack(unknown).map_or(0.0, |row| row.centre);

        // The corner serves as scratch space until the end.
        set_corner(vertex, growth);
        for (i, &unknown) in vertex.basic.iter().enumerate() {
            let shrink = 1.0 / growth(unknown);
            simd::update(self.row_mut(i), &vertex.corner, |entry, growth| {
                entry * growth * shrink
            });
        }
        self.units = Some(units);

        // Without their centres the rows are homogeneous, which gives the offsets.
        set_corner(vertex, centre);
        for (i, &unknown) in vertex.basic.iter().enumerate() {
            vertex.offsets[i] = simd::dot(self.row(i), &vertex.corner) - centre(unknown);
        }

        // One irregular point shows up any difference from the program.
        set_corner(vertex, irregular);
        self.evaluate(vertex);
        let size = vertex
            .values
            .iter()
            .fold(1.0, |size, value| value.abs().max(size));
        let fits = size.is_finite()
            && (0..program.rows()).all(|i| {
                let row = program.row(i);
                let activity: f64 = row.terms.iter().map(|&(j, a)| a * vertex.value(j)).sum();
                (activity - row.centre - vertex.value(columns + i)).abs() <= DRIFT * size
            });

        set_corner(vertex, limit);
        refill(
            &mut vertex.limits,
            vertex.basic.iter().map(|&unknown| limit(unknown)),
        );
        fits
    }
}

#[inline(always)]
fn set_corner(vertex: &mut Vertex, value: impl Fn(usize) -> f64) {
    for (x, &unknown) in vertex.corner.iter_mut().zip(&vertex.nonbasic) {
        *x = value(unknown);
    }
}

impl Basis for Tableau {
    #[inline(always)]
    fn load(&mut self, program: &LinearProgram, vertex: &mut Vertex) -> bool {
        let stride = program.columns().next_multiple_of(LANES);
        let size = program.rows().saturating_mul(stride);
        if size > budget::TABLEAU_ENTRIES {
            return false;
        }
        self.effort += 4 * size;
        if !self.convert(program, vertex) {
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
