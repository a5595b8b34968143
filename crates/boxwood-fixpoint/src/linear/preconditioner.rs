//! The midpoint inverse, for matrices of any shape and rank.

use boxwood_contract::Stop;
use boxwood_interval::Interval;
use nalgebra::DMatrix;
use nalgebra::linalg::try_invert_to;

use super::IntervalMatrix;

/// A pivot below this share of its row's largest entry is taken for rounding noise.
const RANK_TOLERANCE: f64 = 1e-13;

/// A real matrix `C` such that the columns [`pivots`](Self::pivots) of `C·mid(A)` are about the
/// identity. It is only a guess: any finite `C` keeps the solutions of `Ax = b`.
#[derive(Clone, Debug)]
pub(crate) struct Preconditioner {
    matrix: DMatrix<f64>,
    pivots: Vec<usize>,
    pivot_rows: Vec<usize>,
    elimination: Vec<f64>,
    /// Once it fires, a fit may find no pivots, and a product is all reals.
    pub(crate) stop: Stop,
}

impl Default for Preconditioner {
    fn default() -> Self {
        Self {
            matrix: DMatrix::zeros(0, 0),
            pivots: Vec::new(),
            pivot_rows: Vec::new(),
            elimination: Vec::new(),
            stop: Stop::new(),
        }
    }
}

impl Preconditioner {
    /// The unknown that each row of `CA` solves for, ascending. May be none at all.
    pub(crate) fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// Takes the inverse of a square midpoint, the least-squares inverse of a tall one, and
    /// otherwise the inverse of a largest regular submatrix.
    ///
    /// That submatrix prefers the columns of large `weight`, and has none of weight 0.
    pub(crate) fn fit(&mut self, a: &IntervalMatrix, weight: impl Fn(usize) -> f64) {
        let (m, n) = (a.nrows(), a.ncols());
        self.pivots.clear();
        self.pivots.extend(0..n);
        let mid = || DMatrix::from_fn(m, n, |i, j| a[(i, j)].mid());
        if (m == n && self.invert(mid())) || (m > n && n > 0 && self.invert_tall(mid())) {
            return;
        }
        self.choose_pivots(a, weight);
        if self.stop.is_requested() || !self.invert_submatrix(a) {
            self.pivots.clear();
            self.matrix = DMatrix::zeros(0, m);
        }
    }

    /// `product = CA`, at a cost proportional to the nonzero entries of `a`.
    pub(crate) fn times_matrix(&self, a: &IntervalMatrix, product: &mut IntervalMatrix) {
        product.refill(self.pivots.len(), a.ncols(), |_, _| Interval::ZERO);
        for k in 0..a.nrows() {
            if self.stop.is_requested() {
                return product.refill(self.pivots.len(), a.ncols(), |_, _| Interval::ENTIRE);
            }
            for (j, &entry) in a.row(k).iter().enumerate() {
                if entry != Interval::ZERO {
                    for (i, &c) in self.column(k).iter().enumerate() {
                        product.row_mut(i)[j] += entry * c;
                    }
                }
            }
        }
    }

    /// `product = Cb`.
    pub(crate) fn times_vector(&self, b: &[Interval], product: &mut Vec<Interval>) {
        product.clear();
        product.resize(self.pivots.len(), Interval::ZERO);
        for (k, &entry) in b.iter().enumerate() {
            for (sum, &c) in product.iter_mut().zip(self.column(k)) {
                *sum += entry * c;
            }
        }
    }

    fn column(&self, k: usize) -> &[f64] {
        let rows = self.matrix.nrows();
        &self.matrix.as_slice()[k * rows..][..rows]
    }

    fn invert(&mut self, square: DMatrix<f64>) -> bool {
        if self.matrix.shape() != square.shape() {
            self.matrix = DMatrix::zeros(square.nrows(), square.ncols());
        }
        square.is_empty() || (try_invert_to(square, &mut self.matrix) && self.is_finite())
    }

    fn invert_tall(&mut self, tall: DMatrix<f64>) -> bool {
        let (q, r) = tall.qr().unpack();
        let full_rank =
            (0..r.ncols()).all(|j| r[(j, j)].abs() > RANK_TOLERANCE * r.column(j).amax());
        self.matrix = q.transpose();
        full_rank && r.solve_upper_triangular_mut(&mut self.matrix) && self.is_finite()
    }

    fn invert_submatrix(&mut self, a: &IntervalMatrix) -> bool {
        let rank = self.pivots.len();
        let entry = |i: usize, j: usize| a[(self.pivot_rows[i], self.pivots[j])].mid();
        if !self.invert(DMatrix::from_fn(rank, rank, entry)) {
            return false;
        }
        if rank < a.nrows() {
            let mut padded = DMatrix::zeros(rank, a.nrows());
            for (k, &row) in self.pivot_rows.iter().enumerate() {
                padded.set_column(row, &self.matrix.column(k));
            }
            self.matrix = padded;
        }
        true
    }

    fn is_finite(&self) -> bool {
        self.matrix.as_slice().iter().all(|c| c.is_finite())
    }

    /// Elimination with complete pivoting on the midpoint, its rows scaled to a largest entry of 1.
    fn choose_pivots(&mut self, a: &IntervalMatrix, weight: impl Fn(usize) -> f64) {
        let (m, n) = (a.nrows(), a.ncols());
        let work = &mut self.elimination;
        work.clear();
        for i in 0..m {
            let mids = a
                .row(i)
                .iter()
                .map(|e| if e.is_bounded() { e.mid() } else { 0.0 });
            let scale = mids
                .clone()
                .fold(f64::MIN_POSITIVE, |scale, e| scale.max(e.abs()));
            work.extend(mids.map(|e| e / scale));
        }
        self.pivots.clear();
        self.pivot_rows.clear();
        for _ in (0..m.min(n)).take_while(|_| !self.stop.is_requested()) {
            let merit = |at: usize| work[at].abs() * weight(at % n);
            let usable =
                (0..m * n).filter(|&at| work[at].abs() > RANK_TOLERANCE && merit(at) > 0.0);
            let Some(at) = usable.max_by(|&p, &q| merit(p).total_cmp(&merit(q))) else {
                break;
            };
            let (row, column) = (at / n, at % n);
            for i in (0..m).filter(|&i| i != row) {
                let factor = work[i * n + column] / work[at];
                for j in 0..n {
                    work[i * n + j] -= factor * work[row * n + j];
                }
                work[i * n + column] = 0.0;
            }
            work[row * n..][..n].fill(0.0);
            self.pivots.push(column);
            self.pivot_rows.push(row);
        }
        self.pivots.sort_unstable();
        self.pivot_rows.sort_unstable();
    }
}
