//! The normal form in which a polytope reaches an LP solver.

use boxwood_contract::Infeasible;
use boxwood_interval::Interval;

use crate::Polytope;
use crate::sparse_rows::SparseRows;

/// Rows `|a·e − centre| ≤ radius` over columns `e` that all lie in [-1, 1].
///
/// This is a [`Polytope`] after presolving and scaling, and contains it: every rounding error has
/// gone into the radii. In each row the sum of the `|a|` is at most 2, and so is
/// `|centre| + radius`, up to rounding. The first [`objectives`](Self::objectives) columns stand for
/// problem variables.
#[derive(Clone, Debug, Default)]
pub struct LinearProgram {
    matrix: SparseRows,
    centres: Vec<f64>,
    radii: Vec<f64>,
    columns: usize,
    /// The problem variable behind each objective column.
    variables: Vec<usize>,
    /// For each column of the polytope, the column here that is its coordinate, or `FOLDED`.
    slots: Vec<usize>,
    /// For each column and then each row, the length of its unit before scaling.
    units: Vec<f64>,
    /// No column has more terms than this.
    longest_column: usize,
}

/// One row of a [`LinearProgram`]: `|Σ coefficient·column − centre| ≤ radius`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The `(column, coefficient)` pairs. A column may be repeated.
    pub terms: &'a [(usize, f64)],
    /// The middle of the row's range.
    pub centre: f64,
    /// Half the width of the row's range.
    pub radius: f64,
}

/// Marks a column whose terms are moved into the ranges of their rows.
const FOLDED: usize = usize::MAX;

/// Rows whose norms lie outside this range are dropped, because scaling them could overflow.
const SCALABLE: std::ops::Range<f64> = 1e-280..1e300;

impl LinearProgram {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.centres.len()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of leading columns whose bounds may be asked for.
    pub fn objectives(&self) -> usize {
        self.variables.len()
    }

    /// One row.
    ///
    /// # Panics
    /// If there is no such row.
    #[inline]
    pub fn row(&self, row: usize) -> Row<'_> {
        Row {
            terms: self.matrix.row(row),
            centre: self.centres[row],
            radius: self.radii[row],
        }
    }

    pub(crate) fn variables(&self) -> &[usize] {
        &self.variables
    }

    pub(crate) fn matrix(&self) -> &SparseRows {
        &self.matrix
    }

    pub(crate) fn units(&self) -> &[f64] {
        &self.units
    }

    pub(crate) fn longest_column(&self) -> usize {
        self.longest_column
    }

    /// Becomes the normal form of `polytope`. Fails if one row alone cannot be met.
    pub(crate) fn normalize(&mut self, polytope: &Polytope) -> Result<(), Infeasible> {
        self.matrix.clear();
        self.centres.clear();
        self.radii.clear();
        self.choose_columns(polytope);
        (0..polytope.rows()).try_for_each(|row| self.normalize_row(polytope, row))
    }

    /// Keeps the variables that occur and the auxiliary columns that occur twice. One that occurs
    /// once only widens its row; one that is unbounded would defeat every certificate.
    fn choose_columns(&mut self, polytope: &Polytope) {
        let columns = polytope.all_columns();
        let counts = &mut self.slots;
        counts.clear();
        counts.resize(columns.len(), 0);
        for &(j, _) in polytope.all_terms() {
            counts[columns[j].owner] += 1;
        }
        self.longest_column = counts.iter().copied().max().unwrap_or(0);

        self.variables.clear();
        self.units.clear();
        self.columns = 0;
        for (j, column) in columns.iter().enumerate() {
            let is_variable = j < polytope.variables();
            let enough = if is_variable { 1 } else { 2 };
            self.slots[j] = if column.owner != j {
                self.slots[column.owner]
            } else if column.radius > 0.0 && self.slots[j] >= enough {
                self.variables.extend(is_variable.then_some(j));
                self.units.push(column.radius);
                self.columns += 1;
                self.columns - 1
            } else {
                FOLDED
            };
        }
    }

    fn normalize_row(&mut self, polytope: &Polytope, row: usize) -> Result<(), Infeasible> {
        let (terms, mut range) = polytope.row(row);
        let columns = polytope.all_columns();
        let (mut shift, mut shift_size, mut norm, mut folded) = (0.0, 0.0, 0.0, 0.0);
        for &(j, a) in terms {
            let column = &columns[j];
            let (offset, coefficient) = (a * column.centre, a * column.radius);
            shift += offset;
            shift_size += offset.abs();
            folded += a.abs() * column.error;
            if self.slots[j] != FOLDED {
                self.matrix.push(self.slots[j], coefficient);
                norm += coefficient.abs();
            } else if column.bounded {
                folded += coefficient.abs();
            } else {
                range -= column.range * a;
            }
        }

        // Each sum above has at most 2·len rounded products, so it errs by less than `gamma` times
        // the sum of their magnitudes, plus what underflow loses. The spare factor in `gamma` pays
        // for the roundings below, and for coefficients that underflow when scaled.
        let gamma = (2 * terms.len() + 8) as f64 * f64::EPSILON;
        let error = gamma * (shift_size + norm + folded) + f64::MIN_POSITIVE;
        let reach = Interval::from_mid_rad(0.0, norm + error);
        let range = (range - Interval::from_mid_rad(shift, folded + error)).intersect(reach);
        if range.is_empty() {
            return Err(Infeasible);
        }
        let redundant = range.lo() <= -norm && norm <= range.hi();
        if redundant || !SCALABLE.contains(&reach.hi()) {
            self.matrix.discard_row();
            return Ok(());
        }

        let unit = power_of_two_below(reach.hi());
        let scale = 1.0 / unit;
        self.units.push(unit);
        for (_, coefficient) in self.matrix.open_row() {
            *coefficient *= scale;
        }
        self.matrix.finish_row();
        let range = range * scale;
        self.centres.push(range.mid());
        self.radii.push(range.rad());
        Ok(())
    }
}

/// The greatest power of two that does not exceed the positive normal number `x`.
fn power_of_two_below(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & f64::INFINITY.to_bits())
}
