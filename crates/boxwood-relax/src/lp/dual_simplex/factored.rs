//! A basis as sparse factors: the revised simplex method, for large sparse programs.

use boxwood_contract::{Stop, budget};

use super::basis::{Basis, Effort, Pivot};
use super::lu::Lu;
use super::simd;
use super::tolerances::{LARGEST_ENTRY, THIN, irregular};
use super::vertex::{Place, Vertex, refill, zero};
use crate::LinearProgram;
use crate::sparse_rows::SparseRows;

/// The basis is factored afresh after this many pivots.
const MOST_UPDATES: usize = 32;

/// One entry of a sparse matrix takes about as long as this many of a dense row.
const SPARSE_ENTRY: usize = 12;

/// Factors beat a tableau that has this many times their entries, as a pivot passes over them four times.
const BREAK_EVEN: usize = 4 * SPARSE_ENTRY;

/// Write the program as `Bx + Nz = centre`, with `x` basic and `z` nonbasic. The tableau `−B⁻¹N` is
/// dense even where `B` is banded, so its rows and columns are solved for when they are needed.
#[derive(Clone, Debug, Default)]
pub(super) struct Factored {
    /// By unknown: its `(row, coefficient)` pairs.
    columns: SparseRows,
    centres: Vec<f64>,
    /// The program's columns, shortest first, which keeps the factors sparse.
    order: Vec<usize>,
    lu: Lu,
    /// The pivots since factoring, in product form: the row of each and the factor for that row's
    /// entry, and in `etas` the rest of its column.
    updates: Vec<(usize, f64)>,
    etas: Vec<f64>,
    /// A right-hand side, and the solution of the last transposed system.
    right: Vec<f64>,
    duals: Vec<f64>,
    /// Factoring can take long enough to need polling.
    pub(super) stop: Stop,
    effort: Effort,
}

impl Factored {
    /// Whether to try factors before a dense tableau.
    pub(super) fn suits(program: &LinearProgram) -> bool {
        let terms = program.matrix().terms().len();
        Self::is_worthwhile(program, terms + program.rows())
    }

    fn is_worthwhile(program: &LinearProgram, entries: usize) -> bool {
        let tableau = program.rows().saturating_mul(program.columns());
        entries <= budget::BASIS_ENTRIES.min(tableau / BREAK_EVEN)
    }

    fn factor(&mut self, vertex: &Vertex) -> bool {
        self.lu.reset(vertex.rows());
        self.updates.clear();
        self.etas.clear();
        let slacks = vertex.columns()..vertex.places.len();
        for unknown in slacks.chain(self.order.iter().copied()) {
            if let Place::Basic(i) = vertex.places[unknown] {
                let pivot = self.lu.push(Some(i), self.columns.row(unknown), |_| 1.0);
                if pivot.is_none()
                    || self.lu.size() > budget::BASIS_ENTRIES
                    || self.stop.is_requested()
                {
                    return false;
                }
            }
        }
        self.effort += 8 * SPARSE_ENTRY * self.lu.size();
        true
    }

    /// Writes `B⁻¹·right`.
    #[inline(always)]
    fn solve(&mut self, x: &mut [f64]) {
        self.lu.solve(&mut self.right, x);
        for (&(r, factor), eta) in self.updates.iter().zip(self.etas.chunks_exact(x.len())) {
            if x[r] != 0.0 {
                let entering = factor * x[r];
                simd::add_multiple(x, entering, eta);
                x[r] = entering;
            }
        }
        self.count_solve();
    }

    /// Sets `duals` to the sum of `(row, weight)` multiples of rows of `B⁻¹`.
    #[inline(always)]
    fn solve_transposed(&mut self, rows: &[(usize, f64)]) {
        let c = &mut self.right;
        c.fill(0.0);
        rows.iter().for_each(|&(i, weight)| c[i] += weight);
        for (&(r, factor), eta) in self
            .updates
            .iter()
            .zip(self.etas.chunks_exact(c.len()))
            .rev()
        {
            c[r] = factor * (c[r] + simd::dot(eta, c));
        }
        self.lu.solve_transposed(c, &mut self.duals);
        self.count_solve();
    }

    fn count_solve(&mut self) {
        self.effort += SPARSE_ENTRY * (self.lu.size() + self.centres.len()) + self.etas.len();
    }
}

impl Basis for Factored {
    /// Factors as many problem variables as are independent, and fills the basis up with slacks.
    fn load(&mut self, program: &LinearProgram, vertex: &mut Vertex) -> bool {
        let (rows, columns) = (program.rows(), program.columns());
        program.matrix().transpose_into(columns, &mut self.columns);
        for i in 0..rows {
            self.columns.push(i, -1.0);
            self.columns.finish_row();
        }
        refill(&mut self.centres, (0..rows).map(|i| program.row(i).centre));
        refill(&mut self.order, 0..columns);
        self.order
            .sort_unstable_by_key(|&j| (self.columns.row(j).len(), j));
        zero(&mut self.right, rows);
        zero(&mut self.duals, rows);
        self.updates.clear();
        self.etas.clear();

        vertex.reset(program);
        self.lu.reset(rows);
        for &j in self.order.iter().filter(|&&j| j < program.objectives()) {
            let thinness = |i: usize| 1.0 / (vertex.limits[i] + THIN);
            if let Some(i) = self.lu.push(None, self.columns.row(j), thinness) {
                vertex.exchange(i, j);
            }
            if !Self::is_worthwhile(program, self.lu.size()) || self.stop.is_requested() {
                return false;
            }
        }
        for i in 0..rows {
            if self.lu.is_free(i) {
                self.lu.push(None, self.columns.row(columns + i), |_| 1.0);
            }
        }
        self.effort += 8 * SPARSE_ENTRY * (self.lu.size() + self.columns.terms().len());

        // An irregular right-hand side shows how large the inverse is.
        refill(&mut self.right, (0..vertex.offsets.len()).map(irregular));
        self.lu.solve(&mut self.right, &mut vertex.offsets);
        self.right.fill(0.0);
        if !vertex.offsets.iter().all(|x| x.abs() < LARGEST_ENTRY) {
            // The method will bring the variables in one at a time, watching the growth.
            vertex.reset(program);
            return self.factor(vertex);
        }
        self.right[..rows].copy_from_slice(&self.centres);
        self.solve(&mut vertex.offsets);
        true
    }

    #[inline(always)]
    fn combine_rows(&mut self, vertex: &Vertex, rows: &[(usize, f64)], sum: &mut [f64]) {
        self.solve_transposed(rows);
        for (entry, &unknown) in sum.iter_mut().zip(&vertex.nonbasic) {
            *entry = self
                .columns
                .row(unknown)
                .iter()
                .fold(0.0, |sum, &(i, a)| sum - a * self.duals[i]);
        }
        self.effort += SPARSE_ENTRY * self.columns.terms().len() / 2;
    }

    #[inline(always)]
    fn column(&mut self, vertex: &Vertex, q: usize, column: &mut [f64]) {
        self.right.fill(0.0);
        for &(i, a) in self.columns.row(vertex.nonbasic[q]) {
            self.right[i] -= a;
        }
        self.solve(column);
    }

    #[inline(always)]
    fn evaluate(&mut self, vertex: &mut Vertex) {
        self.right[..vertex.rows()].copy_from_slice(&self.centres);
        for (&unknown, &z) in vertex.nonbasic.iter().zip(&vertex.corner) {
            for &(i, a) in self.columns.row(unknown) {
                self.right[i] -= a * z;
            }
        }
        self.solve(&mut vertex.values);
        self.effort += SPARSE_ENTRY * self.columns.terms().len() / 2;
    }

    #[inline(always)]
    fn pivot(&mut self, vertex: &Vertex, Pivot { r, old_column, .. }: Pivot) -> bool {
        if self.updates.len() == MOST_UPDATES {
            return self.factor(vertex);
        }
        self.updates.push((r, -1.0 / old_column[r]));
        let start = self.etas.len();
        self.etas.extend_from_slice(old_column);
        self.etas[start + r] = 0.0;
        true
    }

    #[inline(always)]
    fn multipliers(&mut self, _: &Vertex, r: usize, multipliers: &mut [f64]) {
        self.solve_transposed(&[(r, 1.0)]);
        multipliers.copy_from_slice(&self.duals[..multipliers.len()]);
    }

    fn effort(&self) -> u64 {
        self.effort.total()
    }
}
