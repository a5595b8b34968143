//! A floating-point LU factorisation, with rigorous bounds on what it is worth.
//!
//! Rows are stored from their first to their last non-zero, so a banded matrix costs time and
//! memory in proportion to its order. nalgebra's dense LU is cubic there, and cannot be stopped.
//!
//! The factors of `A` define a preconditioner `C`: the exact inverse of `LU`, or that inverse as
//! computed row by row. Either way `|I − CA| ≤ γ |C| |L| |U|` with `γ = 3nu / (1 − 3nu)` (Higham,
//! *Accuracy and Stability of Numerical Algorithms*, theorem 9.4), so `CA` is never formed.

use boxwood_contract::Stop;
use boxwood_contract::budget;

/// Factors with larger entries are refused. That bounds what underflow can do by [`UNDERFLOW`].
const LARGEST: f64 = 1e80;
/// An operation that underflows errs by 2⁻¹⁰⁷⁵. This covers that, times an entry, for any order.
const UNDERFLOW: f64 = 1e-200;

#[derive(Clone, Debug, Default)]
struct Row {
    first: usize,
    /// Multipliers of `L` to the left of the row's pivot column, and `U` from there on.
    values: Vec<f64>,
}

impl Row {
    #[inline]
    fn at(&self, column: usize) -> f64 {
        self.values.get(column - self.first).copied().unwrap_or(0.0)
    }

    /// The row's part of `L`, its pivot, and the rest of its part of `U`.
    #[inline]
    fn parts(&self, column: usize) -> (&[f64], f64, &[f64]) {
        let (lower, upper) = self.values.split_at(column - self.first);
        (lower, upper[0], &upper[1..])
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Factors {
    rows: Vec<Row>,
    height: usize,
    /// How many values the rows hold. Past [`budget::PROOF_ENTRIES`] no more are stored.
    entries: usize,
    /// The row chosen for each column. Vectors on the side of the rows are in this order.
    order: Vec<usize>,
    waiting: Vec<usize>,
    active: Vec<usize>,
    /// `|C|` by rows, or nothing where `C` is left implicit.
    inverse: Vec<f64>,
    scratch: Vec<f64>,
    gamma: f64,
    pub(super) keeps_bands: bool,
    pub(super) work: u64,
}

impl Factors {
    pub(super) fn clear(&mut self) {
        (self.height, self.entries) = (0, 0);
    }

    /// Appends a row, given by its entries in ascending columns.
    pub(super) fn push_row(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        if self.entries > budget::PROOF_ENTRIES {
            return;
        }
        if self.height == self.rows.len() {
            self.rows.push(Row::default());
        }
        let row = &mut self.rows[self.height];
        self.height += 1;
        row.values.clear();
        row.first = usize::MAX;
        for (column, value) in entries {
            row.first = row.first.min(column);
            row.values.resize(column - row.first, 0.0);
            row.values.push(value);
        }
        self.entries += row.values.len();
    }

    pub(super) fn order(&self) -> &[usize] {
        &self.order
    }

    /// Chooses and factors one row per column. False if they seem singular, or are too large.
    pub(super) fn factor(&mut self, columns: usize, stop: &Stop) -> bool {
        if self.entries > budget::PROOF_ENTRIES {
            return false;
        }
        self.gamma = (3 * columns + 8) as f64 * f64::EPSILON;
        self.order.clear();
        self.active.clear();
        self.waiting.clear();
        self.waiting.extend(0..self.height);
        self.waiting
            .sort_unstable_by_key(|&row| std::cmp::Reverse((self.rows[row].first, row)));
        for column in 0..columns {
            while let Some(row) = self.waiting.pop_if(|row| self.rows[*row].first <= column) {
                self.active.push(row);
            }
            // Of the pivots that are large enough, the row that ends first keeps a band narrow.
            let size = |&row: &usize| self.rows[row].at(column).abs();
            let largest = self.active.iter().map(size).fold(0.0, f64::max);
            let end = |row: usize| self.rows[row].first + self.rows[row].values.len();
            let stable = (0..self.active.len()).filter(|&i| size(&self.active[i]) > 0.2 * largest);
            let Some(position) = stable.min_by_key(|&i| end(self.active[i])) else {
                return false;
            };
            let chosen = self.active.remove(position);
            self.order.push(chosen);
            self.eliminate(chosen, column);
            let moderate = self.rows[chosen]
                .values
                .iter()
                .all(|value| value.abs() < LARGEST);
            if !moderate || self.entries > budget::PROOF_ENTRIES || stop.is_requested() {
                return false;
            }
        }
        self.scratch.resize(columns, 0.0);
        self.inverse.clear();
        let narrow = columns > 24 && self.entries < columns * columns / 4;
        if narrow && (self.keeps_bands && columns > 64 || self.is_implicit_bound_good()) {
            return true;
        }
        // Where the inverse is too large to hold, a narrow band makes do with the implicit bound.
        self.invert(stop) || narrow
    }

    /// Clears a column in the active rows, unless they grow too large.
    fn eliminate(&mut self, chosen: usize, column: usize) {
        let pivot_row = std::mem::take(&mut self.rows[chosen]);
        let (_, pivot, upper) = pivot_row.parts(column);
        for &row in &self.active {
            let row = &mut self.rows[row];
            if row.at(column) != 0.0 {
                let offset = column - row.first;
                let missing = (offset + 1 + upper.len()).saturating_sub(row.values.len());
                self.entries += missing;
                if self.entries > budget::PROOF_ENTRIES {
                    break;
                }
                row.values.resize(row.values.len() + missing, 0.0);
                let multiplier = row.values[offset] / pivot;
                row.values[offset] = multiplier;
                subtract(&mut row.values[offset + 1..], multiplier, upper);
                self.work += 2 + upper.len() as u64 / 6;
            }
        }
        self.rows[chosen] = pivot_row;
    }

    /// Whether bounding `|C|` through the two triangles loses little against a true solve.
    fn is_implicit_bound_good(&mut self) -> bool {
        let mut probe = std::mem::take(&mut self.scratch);
        let norm = |v: &[f64]| v.iter().fold(0.0, |norm: f64, x| norm.max(x.abs()));
        let mut attained: f64 = 0.0;
        for sign in [1.0, -1.0] {
            probe
                .iter_mut()
                .enumerate()
                .for_each(|(i, x)| *x = if i % 2 == 0 { 1.0 } else { sign });
            self.solve(&mut probe);
            attained = attained.max(norm(&probe));
        }
        probe.fill(1.0);
        self.magnify(&mut probe);
        let good = probe.iter().all(|&bound| bound < 20.0 * attained);
        self.scratch = probe;
        good
    }

    /// Computes `|C|`: row `j` of `C` solves `c·L·U = eⱼ`.
    fn invert(&mut self, stop: &Stop) -> bool {
        let n = self.order.len();
        if n * n > budget::PROOF_ENTRIES {
            return false;
        }
        self.inverse.resize(n * n, 0.0);
        for (j, c) in self.inverse.chunks_exact_mut(n).enumerate() {
            c[j] = 1.0;
            for k in j..n {
                let (_, pivot, upper) = self.rows[self.order[k]].parts(k);
                c[k] /= pivot;
                let factor = c[k];
                subtract(&mut c[k + 1..], factor, upper);
                self.work += 2 + upper.len() as u64 / 6;
            }
            for k in (0..n).rev() {
                let row = &self.rows[self.order[k]];
                let factor = c[k];
                subtract(&mut c[row.first..], factor, row.parts(k).0);
                self.work += 1 + (k - row.first) as u64 / 6;
            }
            c.iter_mut().for_each(|entry| *entry = entry.abs());
            if stop.is_requested() {
                self.inverse.clear();
                return false;
            }
        }
        true
    }

    /// Overwrites `b` with an approximation of `A⁻¹ b`.
    pub(super) fn solve(&self, b: &mut [f64]) {
        for (k, &row) in self.order.iter().enumerate() {
            let row = &self.rows[row];
            b[k] -= dot(row.parts(k).0, &b[row.first..], |a| a);
        }
        for (k, &row) in self.order.iter().enumerate().rev() {
            let (_, pivot, upper) = self.rows[row].parts(k);
            b[k] = (b[k] - dot(upper, &b[k + 1..], |a| a)) / pivot;
        }
    }

    /// An upper bound on a sum of at most `n + 4` non-negative products, from its rounded value.
    #[inline]
    pub(super) fn up(&self, rounded: f64) -> f64 {
        rounded * (1.0 + self.gamma) + UNDERFLOW
    }

    /// Adds `γ |L| |U| v` to `w`, and returns what underflow adds to each entry of `|I − CA| v`
    /// after [`magnify`](Self::magnify). Both vectors are non-negative.
    pub(super) fn add_defect(&mut self, v: &[f64], w: &mut [f64]) -> f64 {
        let underflow = self.up(UNDERFLOW * v.iter().sum::<f64>());
        for (k, &row) in self.order.iter().enumerate() {
            let row = &self.rows[row];
            let (lower, pivot, upper) = row.parts(k);
            self.scratch[k] = self.up(pivot.abs() * v[k] + dot(upper, &v[k + 1..], f64::abs));
            let product =
                self.up(self.scratch[k] + dot(lower, &self.scratch[row.first..], f64::abs));
            w[k] = self.up(w[k] + self.gamma * product + underflow);
        }
        underflow
    }

    /// Overwrites the non-negative `w` with an upper bound on `|C| w`. Overflow gives ∞ or NaN.
    pub(super) fn magnify(&mut self, w: &mut [f64]) {
        if !self.inverse.is_empty() {
            self.scratch.copy_from_slice(w);
            for (bound, row) in w
                .iter_mut()
                .zip(self.inverse.chunks_exact(self.scratch.len()))
            {
                *bound = self.up(dot(row, &self.scratch, |a| a));
            }
            self.work += self.inverse.len() as u64 / 4;
            return;
        }
        // The inverse of a triangle's comparison matrix bounds the magnitude of its inverse.
        for (k, &row) in self.order.iter().enumerate() {
            let row = &self.rows[row];
            w[k] = self.up(w[k] + dot(row.parts(k).0, &w[row.first..], f64::abs));
        }
        for (k, &row) in self.order.iter().enumerate().rev() {
            let (_, pivot, upper) = self.rows[row].parts(k);
            w[k] = self.up(self.up(w[k] + dot(upper, &w[k + 1..], f64::abs)) / pivot.abs());
        }
    }
}

#[inline]
fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    target
        .iter_mut()
        .zip(source)
        .for_each(|(t, s)| *t -= factor * s);
}

#[inline]
fn dot(entries: &[f64], x: &[f64], map: impl Fn(f64) -> f64) -> f64 {
    entries
        .iter()
        .zip(x)
        .map(|(&entry, x)| map(entry) * x)
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ORDER: usize = 20_000;

    #[track_caller]
    fn assert_refused_within_the_limit(mut factors: Factors) {
        assert!(!factors.factor(ORDER, &Stop::new()));
        let stored: usize = factors.rows.iter().map(|row| row.values.len()).sum();
        assert!(stored <= budget::PROOF_ENTRIES + ORDER, "{stored}");
    }

    #[test]
    fn sparse_rows_that_are_no_band_are_not_all_stored() {
        let mut factors = Factors::default();
        for row in 0..ORDER {
            factors.push_row([(0, 1.0), (row.max(1), 2.0)].into_iter());
        }
        assert_refused_within_the_limit(factors);
    }

    #[test]
    fn one_long_pivot_row_does_not_fill_all_the_others() {
        let mut factors = Factors::default();
        factors.push_row([(0, 1.0), (ORDER - 1, 1.0)].into_iter());
        for _ in 1..ORDER {
            factors.push_row([(0, 0.01), (1, 1.0)].into_iter());
        }
        assert_refused_within_the_limit(factors);
    }
}
