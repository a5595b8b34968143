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

    /// Makes `transpose` hold this matrix's `columns` columns as its rows.
    pub(crate) fn transpose_into(&self, columns: usize, transpose: &mut Self) {
        let Self { terms, ends } = transpose;
        terms.resize(self.terms.len(), (0, 0.0));
        ends.clear();
        ends.resize(columns, 0);
        self.terms.iter().for_each(|&(j, _)| ends[j] += 1);
        // Each count becomes its column's start, and moves to the end as the column is filled.
        let mut start = 0;
        for end in ends.iter_mut() {
            start += std::mem::replace(end, start);
        }
        for i in 0..self.ends.len() {
            for &(j, a) in self.row(i) {
                terms[ends[j]] = (i, a);
                ends[j] += 1;
            }
        }
    }

    fn open_start(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }
}
