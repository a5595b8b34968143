//! Sparse LU factors, built one column at a time (Gilbert and Peierls 1988).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tolerances::{NEGLIGIBLE, SMALLEST_PIVOT};
use super::vertex::refill;
use crate::sparse_rows::SparseRows;

/// The factors of a square matrix whose columns may arrive in any order.
#[derive(Clone, Debug, Default)]
pub(super) struct Lu {
    steps: Vec<Step>,
    /// By step: the multipliers that clear its column in later rows, and its entries in earlier rows.
    lower: SparseRows,
    upper: SparseRows,
    /// By row: the step that pivots on it.
    step_of: Vec<Option<usize>>,
    /// The column being eliminated: its entries, and the earlier steps and free rows that it meets.
    entries: Vec<Option<f64>>,
    due: BinaryHeap<Reverse<usize>>,
    free: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    row: usize,
    column: usize,
    inverse: f64,
}

impl Lu {
    pub(super) fn reset(&mut self, size: usize) {
        self.steps.clear();
        self.lower.clear();
        self.upper.clear();
        refill(&mut self.step_of, (0..size).map(|_| None));
        refill(&mut self.entries, (0..size).map(|_| None));
    }

    /// The number of entries stored.
    pub(super) fn size(&self) -> usize {
        self.steps.len() + self.lower.terms().len() + self.upper.terms().len()
    }

    pub(super) fn is_free(&self, row: usize) -> bool {
        self.step_of[row].is_none()
    }

    /// Adds a column given as `(row, entry)` pairs, and returns the row of its pivot: the largest
    /// free entry times `weight(row)`. The column's index is `column`, or else that row's. A column
    /// that depends on the earlier ones is left out.
    pub(super) fn push(
        &mut self,
        column: Option<usize>,
        entries: &[(usize, f64)],
        weight: impl Fn(usize) -> f64,
    ) -> Option<usize> {
        self.eliminate(entries);
        let size = |row: usize| self.entries[row].map_or(0.0, f64::abs);
        let candidates = self
            .free
            .iter()
            .copied()
            .filter(|&row| size(row) > SMALLEST_PIVOT);
        let pivot =
            candidates.max_by(|&a, &b| (size(a) * weight(a)).total_cmp(&(size(b) * weight(b))));
        let inverse = pivot
            .and_then(|row| self.entries[row].take())
            .map_or(0.0, f64::recip);
        for row in self.free.drain(..) {
            let multiplier = self.entries[row].take().unwrap_or(0.0) * inverse;
            if multiplier.abs() > NEGLIGIBLE {
                self.lower.push(row, multiplier);
            }
        }
        let Some(row) = pivot else {
            self.upper.discard_row();
            return None;
        };
        self.lower.finish_row();
        self.upper.finish_row();
        self.step_of[row] = Some(self.steps.len());
        self.steps.push(Step {
            row,
            column: column.unwrap_or(row),
            inverse,
        });
        pivot
    }

    /// Applies the earlier steps to a new column, visiting only those that meet its entries.
    fn eliminate(&mut self, column: &[(usize, f64)]) {
        let (mut source, mut factor) = (column, 1.0);
        loop {
            for &(row, a) in source {
                *self.entries[row].get_or_insert_with(|| {
                    match self.step_of[row] {
                        Some(step) => self.due.push(Reverse(step)),
                        None => self.free.push(row),
                    }
                    0.0
                }) += factor * a;
            }
            let Some(Reverse(step)) = self.due.pop() else {
                return;
            };
            let row = self.steps[step].row;
            let entry = self.entries[row].take().unwrap_or(0.0);
            (source, factor) = (&[], -entry);
            if entry.abs() > NEGLIGIBLE {
                self.upper.push(row, entry);
                source = self.lower.row(step);
            }
        }
    }

    /// Solves `Bx = b`, using up `b`.
    pub(super) fn solve(&self, b: &mut [f64], x: &mut [f64]) {
        for (k, step) in self.steps.iter().enumerate() {
            let value = b[step.row];
            if value.abs() > NEGLIGIBLE {
                self.lower
                    .row(k)
                    .iter()
                    .for_each(|&(row, l)| b[row] -= l * value);
            }
        }
        for (k, step) in self.steps.iter().enumerate().rev() {
            let value = b[step.row] * step.inverse;
            x[step.column] = 0.0;
            if value.abs() > NEGLIGIBLE {
                x[step.column] = value;
                self.upper
                    .row(k)
                    .iter()
                    .for_each(|&(row, u)| b[row] -= u * value);
            }
        }
    }

    /// Solves `Bᵀy = c`.
    pub(super) fn solve_transposed(&self, c: &[f64], y: &mut [f64]) {
        let less = |start: f64, terms: &[(usize, f64)], y: &[f64]| {
            let rest = terms
                .iter()
                .fold(start, |rest, &(row, a)| rest - a * y[row]);
            if rest.abs() > NEGLIGIBLE { rest } else { 0.0 }
        };
        for (k, step) in self.steps.iter().enumerate() {
            y[step.row] = less(c[step.column], self.upper.row(k), y) * step.inverse;
        }
        for (k, step) in self.steps.iter().enumerate().rev() {
            y[step.row] = less(y[step.row], self.lower.row(k), y);
        }
    }
}
