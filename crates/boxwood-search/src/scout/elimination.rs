//! Gaussian elimination that copes with any shape, rank and scaling.

/// A dense linear system in floating point.
#[derive(Debug, Default)]
pub(super) struct Elimination {
    columns: usize,
    /// Row by row, each with its right-hand side last.
    entries: Vec<f64>,
    /// For each entry, the sum of the magnitudes that went into it.
    sizes: Vec<f64>,
    open: Vec<usize>,
    pivots: Vec<(usize, usize)>,
}

impl Elimination {
    pub(super) fn reset(&mut self, columns: usize) {
        self.columns = columns;
        self.entries.clear();
    }

    /// Adds an equation, unless it has no finite and non-zero coefficients to speak of.
    pub(super) fn push(&mut self, coefficients: impl Iterator<Item = (usize, f64)>, target: f64) {
        let start = self.entries.len();
        self.entries.resize(start + self.columns, 0.0);
        coefficients.for_each(|(column, value)| self.entries[start + column] = value);
        let largest = self.entries[start..]
            .iter()
            .fold(0.0, |most: f64, x| most.max(x.abs()));
        self.entries.push(target);
        self.entries[start..].iter_mut().for_each(|x| *x /= largest);
        if !self.entries[start..].iter().all(|x| x.is_finite()) {
            self.entries.truncate(start);
        }
    }

    /// Solves as many equations as are independent, and leaves the other unknowns at zero.
    ///
    /// An entry counts as zero once it has cancelled to less than `cancelled` times what went into
    /// it. That does not depend on how rows and columns are scaled.
    pub(super) fn solve(&mut self, cancelled: f64, solution: &mut Vec<f64>) {
        let (n, width) = (self.columns, self.columns + 1);
        self.sizes.clear();
        self.sizes.extend(self.entries.iter().map(|x| x.abs()));
        self.open.clear();
        self.open.extend((0..self.entries.len()).step_by(width));
        self.pivots.clear();
        while let Some((position, column)) = self.greatest() {
            let pivot = self.open.swap_remove(position);
            self.pivots.push((pivot, column));
            for &row in &self.open {
                let factor = self.entries[row + column] / self.entries[pivot + column];
                if factor == 0.0 {
                    continue;
                }
                for j in 0..width {
                    self.entries[row + j] -= factor * self.entries[pivot + j];
                    self.sizes[row + j] += factor.abs() * self.sizes[pivot + j];
                    if j < n && self.entries[row + j].abs() <= cancelled * self.sizes[row + j] {
                        self.entries[row + j] = 0.0;
                    }
                }
                self.entries[row + column] = 0.0;
            }
        }
        solution.clear();
        solution.resize(n, 0.0);
        for &(row, column) in self.pivots.iter().rev() {
            let entries = &self.entries[row..row + width];
            let known: f64 = entries.iter().zip(&*solution).map(|(a, x)| a * x).sum();
            solution[column] = (entries[n] - known) / entries[column];
        }
    }

    /// The greatest non-zero entry of the open rows: the row's position among them, and the column.
    fn greatest(&self) -> Option<(usize, usize)> {
        let (mut most, mut best) = (0.0, None);
        for (position, &row) in self.open.iter().enumerate() {
            for (column, x) in self.entries[row..row + self.columns].iter().enumerate() {
                if x.abs() > most {
                    (most, best) = (x.abs(), Some((position, column)));
                }
            }
        }
        best
    }
}
