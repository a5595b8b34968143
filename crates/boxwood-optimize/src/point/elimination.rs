//! Gauss–Jordan elimination one row at a time, in floating point.

/// A row counts as dependent if elimination leaves less than this share of it.
const DEPENDENT: f64 = 1e-10;

/// Linear equations in reduced form. Each has its right-hand sides after its coefficients.
#[derive(Debug, Default)]
pub(super) struct Elimination {
    unknowns: usize,
    width: usize,
    rows: Vec<f64>,
    /// The unknown that each row solves for.
    pub(super) pivots: Vec<usize>,
    pub(super) effort: u64,
}

impl Elimination {
    pub(super) fn reset(&mut self, unknowns: usize, sides: usize) {
        (self.unknowns, self.width) = (unknowns, unknowns + sides);
        self.rows.clear();
        self.pivots.clear();
    }

    /// Adds a row from its entries, unless it depends on the earlier ones. Returns whether it did.
    pub(super) fn add(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> bool {
        let start = self.rows.len();
        self.rows.resize(start + self.width, 0.0);
        let (earlier, row) = self.rows.split_at_mut(start);
        entries.into_iter().for_each(|(j, a)| row[j] = a);
        let largest = |row: &[f64]| {
            let sizes = row[..self.unknowns].iter().map(|a| a.abs()).enumerate();
            sizes.fold(
                (0, 0.0),
                |most, entry| if entry.1 > most.1 { entry } else { most },
            )
        };
        let size = largest(row).1;
        let mut subtract = |row: &mut [f64], other: &[f64], pivot: usize| {
            let factor = row[pivot];
            if factor != 0.0 {
                row.iter_mut()
                    .zip(other)
                    .for_each(|(a, b)| *a -= factor * b);
                self.effort += self.width as u64;
            }
        };
        for (other, &pivot) in earlier.chunks_exact(self.width).zip(&self.pivots) {
            subtract(row, other, pivot);
        }
        let (pivot, left) = largest(row);
        if left <= DEPENDENT * size || row.iter().any(|a| !a.is_finite()) {
            self.rows.truncate(start);
            return false;
        }
        let divisor = row[pivot];
        row.iter_mut().for_each(|a| *a /= divisor);
        (earlier.chunks_exact_mut(self.width)).for_each(|other| subtract(other, row, pivot));
        self.effort += 6 * self.width as u64;
        self.pivots.push(pivot);
        true
    }

    /// Each pivot with its values, one for each right-hand side. The other unknowns are zero.
    pub(super) fn solutions(&self) -> impl Iterator<Item = (usize, &[f64])> {
        let rows = self.rows.chunks_exact(self.width);
        self.pivots
            .iter()
            .copied()
            .zip(rows.map(|row| &row[self.unknowns..]))
    }
}
