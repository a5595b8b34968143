//! The dense interval matrix, its products, and conversions to and from nalgebra.

use std::ops::Index;

use boxwood_interval::Interval;
use nalgebra::DMatrix;

use crate::Error;

/// A dense matrix of nonempty intervals, standing for every real matrix inside it.
///
/// ```
/// use boxwood_fixpoint::{IntervalMatrix, nalgebra::DMatrix};
///
/// let mid = DMatrix::from_row_slice(2, 2, &[4.0, -1.0, -1.0, 4.0]);
/// let a = IntervalMatrix::from_mid_rad(&mid, &DMatrix::repeat(2, 2, 0.1))?;
/// assert!(a.is_m_matrix());
/// assert!(a.inverse()?[(0, 0)].contains(4.0 / 15.0));
/// # Ok::<(), boxwood_fixpoint::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct IntervalMatrix {
    rows: usize,
    columns: usize,
    /// Row after row.
    entries: Vec<Interval>,
}

impl IntervalMatrix {
    /// The matrix with `entry(row, column)` at each place. Fails on an empty entry.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        entry: impl FnMut(usize, usize) -> Interval,
    ) -> Result<Self, Error> {
        let matrix = Self::tabulate(rows, columns, entry);
        match matrix.entries.iter().position(|entry| entry.is_empty()) {
            Some(at) => Err(Error::Entry {
                row: at / columns,
                column: at % columns,
            }),
            None => Ok(matrix),
        }
    }

    /// The matrix with these rows. Fails on an empty entry or on rows of different lengths.
    pub fn from_rows(rows: &[impl AsRef<[Interval]>]) -> Result<Self, Error> {
        let columns = rows.first().map_or(0, |row| row.as_ref().len());
        let lengths = rows.iter().map(|row| row.as_ref().len() == columns);
        Error::check_each("the list of rows", "as long as the first", lengths)?;
        Self::from_fn(rows.len(), columns, |i, j| rows[i].as_ref()[j])
    }

    /// An enclosure of `mid ± rad`. Fails on a negative radius or a midpoint that is not finite.
    pub fn from_mid_rad(mid: &DMatrix<f64>, rad: &DMatrix<f64>) -> Result<Self, Error> {
        Error::check_size("a column of radii", mid.nrows(), rad.nrows())?;
        Error::check_size("a row of radii", mid.ncols(), rad.ncols())?;
        Self::from_fn(mid.nrows(), mid.ncols(), |i, j| {
            match (mid[(i, j)], rad[(i, j)]) {
                (mid, 0.0) => Interval::point(mid),
                (mid, rad) => Interval::new(-rad, rad) + mid,
            }
        })
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        Self::tabulate(size, size, |i, j| {
            if i == j {
                Interval::ONE
            } else {
                Interval::ZERO
            }
        })
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        self.columns
    }

    /// One row.
    ///
    /// # Panics
    /// Like indexing, if there is no such row.
    #[inline]
    pub fn row(&self, row: usize) -> &[Interval] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// The midpoints.
    pub fn mid(&self) -> DMatrix<f64> {
        self.map(|entry| entry.mid())
    }

    /// The radii about [`mid`](Self::mid), rounded up.
    pub fn rad(&self) -> DMatrix<f64> {
        self.map(|entry| entry.rad())
    }

    /// The largest absolute value of each entry.
    pub fn mag(&self) -> DMatrix<f64> {
        self.map(|entry| entry.mag())
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::tabulate(self.columns, self.rows, |i, j| self[(j, i)])
    }

    /// An enclosure of every sum of a matrix in `self` and one in `other`.
    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        self.zip(other, |a, b| a + b)
    }

    /// An enclosure of every difference of a matrix in `self` and one in `other`.
    pub fn minus(&self, other: &Self) -> Result<Self, Error> {
        self.zip(other, |a, b| a - b)
    }

    /// An enclosure of every product of a matrix in `self` and one in `other`.
    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        Error::check_size("a column of the right factor", self.columns, other.rows)?;
        let other = other.transpose();
        Ok(Self::tabulate(self.rows, other.rows, |i, j| {
            dot(self.row(i), other.row(j))
        }))
    }

    /// An enclosure of every product of a matrix in `self` and a vector in `x`.
    pub fn apply(&self, x: &[Interval]) -> Result<Vec<Interval>, Error> {
        Error::check_size("the vector", self.columns, x.len())?;
        Ok((0..self.rows).map(|i| dot(self.row(i), x)).collect())
    }

    /// An upper bound on the largest absolute row sum of every matrix inside.
    pub fn norm(&self) -> f64 {
        let sum = |i| {
            self.row(i)
                .iter()
                .map(|entry| entry.abs())
                .sum::<Interval>()
                .hi()
        };
        (0..self.rows).map(sum).fold(0.0, f64::max)
    }

    pub(crate) fn tabulate(
        rows: usize,
        columns: usize,
        entry: impl FnMut(usize, usize) -> Interval,
    ) -> Self {
        let mut matrix = Self::default();
        matrix.refill(rows, columns, entry);
        matrix
    }

    /// Becomes another matrix, keeping the allocation.
    pub(crate) fn refill(
        &mut self,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Interval,
    ) {
        (self.rows, self.columns) = (rows, columns);
        self.entries.clear();
        for i in 0..rows {
            self.entries.extend((0..columns).map(|j| entry(i, j)));
        }
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [Interval] {
        &mut self.entries[row * self.columns..][..self.columns]
    }

    /// Two different rows at once.
    pub(crate) fn row_pair(&mut self, a: usize, b: usize) -> [&mut [Interval]; 2] {
        let span = |row: usize| row * self.columns..(row + 1) * self.columns;
        self.entries
            .get_disjoint_mut([span(a), span(b)])
            .expect("two different rows")
    }

    fn map<T: nalgebra::Scalar>(&self, f: impl Fn(Interval) -> T) -> DMatrix<T> {
        DMatrix::from_fn(self.rows, self.columns, |i, j| f(self[(i, j)]))
    }

    fn zip(&self, other: &Self, f: impl Fn(Interval, Interval) -> Interval) -> Result<Self, Error> {
        Error::check_size("a column of the second matrix", self.rows, other.rows)?;
        Error::check_size("a row of the second matrix", self.columns, other.columns)?;
        Ok(Self::tabulate(self.rows, self.columns, |i, j| {
            f(self[(i, j)], other[(i, j)])
        }))
    }
}

#[inline]
pub(crate) fn dot(a: &[Interval], b: &[Interval]) -> Interval {
    a.iter()
        .zip(b)
        .fold(Interval::ZERO, |sum, (&a, &b)| sum + a * b)
}

impl Index<(usize, usize)> for IntervalMatrix {
    type Output = Interval;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Interval {
        &self.row(row)[column]
    }
}

impl TryFrom<&DMatrix<f64>> for IntervalMatrix {
    type Error = Error;

    fn try_from(matrix: &DMatrix<f64>) -> Result<Self, Error> {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| {
            Interval::point(matrix[(i, j)])
        })
    }
}

impl TryFrom<&DMatrix<Interval>> for IntervalMatrix {
    type Error = Error;

    fn try_from(matrix: &DMatrix<Interval>) -> Result<Self, Error> {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)])
    }
}

impl From<&IntervalMatrix> for DMatrix<Interval> {
    fn from(matrix: &IntervalMatrix) -> Self {
        matrix.map(|entry| entry)
    }
}
