//! Enclosures of the inverse of an interval matrix.

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use super::hull::{hull_component, invert_comparison};
use super::{IntervalMatrix, Preconditioner};
use crate::Error;

impl IntervalMatrix {
    /// An enclosure of the inverse of every matrix inside.
    ///
    /// With more rows than columns it encloses the extended inverses `(AᵀA)⁻¹Aᵀ`. Fails unless the
    /// matrix (or `AᵀA`) is strongly regular.
    pub fn inverse(&self) -> Result<Self, Error> {
        if self.nrows() > self.ncols() {
            let transpose = self.transpose();
            transpose.times(self)?.left_divide(&transpose)
        } else {
            Error::check_square(self.nrows(), self.ncols())?;
            self.left_divide(&Self::identity(self.nrows()))
        }
    }

    /// Encloses `A⁻¹B` column by column, with the preconditioned hull method.
    fn left_divide(&self, b: &Self) -> Result<Self, Error> {
        let mut c = Preconditioner::default();
        let [mut ca, mut cb, mut inverse] = <[Self; 3]>::default();
        c.fit(self, |_| 1.0);
        c.times_matrix(self, &mut ca);
        c.times_matrix(b, &mut cb);
        if ca.nrows() != ca.ncols() || !invert_comparison(&ca, &mut inverse, &Stop::new()) {
            return Err(Error::MaybeSingular);
        }
        let columns = cb.transpose();
        let entry = |i, j| -> Interval { hull_component(&ca, &inverse, columns.row(j), i) };
        Ok(Self::tabulate(cb.nrows(), cb.ncols(), entry))
    }
}
