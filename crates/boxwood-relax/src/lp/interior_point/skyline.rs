//! The normal equations `A Θ Aᵀ` of a program whose rows form a band.

use boxwood_contract::budget;
use fearless_simd::{f64x8, prelude::*};

use crate::LinearProgram;
use crate::sparse_rows::SparseRows;

/// The program as `A z = centres` with `z` in [-1, 1]: each row's slack is a further column.
#[derive(Clone, Debug, Default)]
pub(super) struct Skyline {
    /// The program's rows, ordered by their first variable. All else is in this order.
    pub(super) order: Vec<usize>,
    pub(super) centres: Vec<f64>,
    /// By column: its `(row, coefficient)` pairs.
    pub(super) columns: SparseRows,
    pub(super) width: usize,
    rows: SparseRows,
    /// By row: the first row that it overlaps, and where its diagonal entry is stored.
    first: Vec<usize>,
    diagonal: Vec<usize>,
}

impl Skyline {
    /// False if the band is too wide.
    pub(super) fn load(&mut self, program: &LinearProgram) -> bool {
        self.order.clear();
        self.order.extend(0..program.rows());
        self.order
            .sort_by_cached_key(|&i| program.row(i).terms.iter().map(|term| term.0).min());
        self.rows.clear();
        self.centres.clear();
        for (place, row) in self.order.iter().map(|&i| program.row(i)).enumerate() {
            row.terms
                .iter()
                .for_each(|&(column, a)| self.rows.push(column, a));
            self.rows.push(program.columns() + place, row.radius);
            self.rows.finish_row();
            self.centres.push(row.centre);
        }
        self.width = program.columns() + program.rows();
        self.rows.transpose_into(self.width, &mut self.columns);
        self.first.clear();
        self.diagonal.clear();
        let mut entries = 0;
        for i in 0..program.rows() {
            let first = self
                .rows
                .row(i)
                .iter()
                .fold(i, |first, term| first.min(self.columns.row(term.0)[0].0));
            entries += i - first + 1;
            self.first.push(first);
            self.diagonal.push(entries - 1);
        }
        entries <= budget::INTERIOR_POINT_BAND * program.rows()
    }

    pub(super) fn entries(&self) -> usize {
        self.diagonal.last().map_or(0, |last| last + 1)
    }

    #[inline(always)]
    fn at(&self, i: usize, k: usize) -> usize {
        self.diagonal[i] + k - i
    }

    /// Writes `L` and the reciprocal of `D` such that `L D Lᵀ = A Θ Aᵀ`.
    #[inline(always)]
    pub(super) fn factor<S: Simd>(&self, theta: &[f64x8<S>], factors: &mut [f64x8<S>]) {
        let zero = f64x8::splat(theta[0].simd, 0.0);
        factors.fill(zero);
        for (j, &theta) in theta.iter().enumerate() {
            for &(i, a) in self.columns.row(j) {
                for &(k, b) in self.columns.row(j).iter().take_while(|term| term.0 <= i) {
                    factors[self.at(i, k)] += theta * (a * b);
                }
            }
        }
        for (i, &first) in self.first.iter().enumerate() {
            for k in first..i {
                let mut entry = factors[self.at(i, k)];
                for l in first.max(self.first[k])..k {
                    entry -= factors[self.at(i, l)] * factors[self.at(k, l)];
                }
                factors[self.at(i, k)] = entry;
            }
            let whole = factors[self.diagonal[i]];
            let mut pivot = whole;
            for k in first..i {
                let multiplier = factors[self.at(i, k)] * factors[self.diagonal[k]];
                pivot -= factors[self.at(i, k)] * multiplier;
                factors[self.at(i, k)] = multiplier;
            }
            // A pivot lost to cancellation belongs to a row that the others imply.
            factors[self.diagonal[i]] = pivot.simd_gt(whole * 1e-15).select(pivot.recip(), zero);
        }
    }

    /// Overwrites `b` with the solution of the normal equations.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(&self, factors: &[f64x8<S>], b: &mut [f64x8<S>]) {
        for (i, &first) in self.first.iter().enumerate() {
            for k in first..i {
                let term = factors[self.at(i, k)] * b[k];
                b[i] -= term;
            }
        }
        for (entry, &diagonal) in b.iter_mut().zip(&self.diagonal) {
            *entry *= factors[diagonal];
        }
        for (i, &first) in self.first.iter().enumerate().rev() {
            for k in first..i {
                let term = factors[self.at(i, k)] * b[i];
                b[k] -= term;
            }
        }
    }
}
