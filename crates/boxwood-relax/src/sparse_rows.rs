//! A matrix in compressed sparse row form that is built one row at a time.

/// Finished rows, followed by the terms of one row that is still open.
#[derive(Clone, Debug, Default)]
pub(crate) struct SparseRows {
    terms: Vec<(usize, f64)>,
    ends: Vec<usize>,
}

impl SparseRows {
    pub(crate) fn clear(&mut self) {
        self.terms.clear();
        self.ends.clear();
    }

    #[inline]
    pub(crate) fn row(&self, row: usize) -> &[(usize, f64)] {
        let start = if row == 0 { 0 } else { self.ends[row - 1] };
        &self.terms[start..self.ends[row]]
    }

    /// The terms of all rows.
    pub(crate) fn terms(&self) -> &[(usize, f64)] {
        &self.terms
    }

    #[inline]
    pub(crate) fn push(&mut self, column: usize, coefficient: f64) {
        self.terms.push((column, coefficient));
    }

    pub(crate) fn open_row(&mut self) -> &mut [(usize, f64)] {
        let start = self.open_start();
        &mut self.terms[start..]
    }

    pub(crate) fn finish_row(&mut self) {
        self.ends.push(self.terms.len());
    }

    pub(crate) fn discard_row(&mut self) {
        self.terms.truncate(self.open_start());
    }

    fn open_start(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }
}
