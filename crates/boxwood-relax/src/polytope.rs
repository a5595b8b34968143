//! The polytope that a relaxation writes.

use boxwood_interval::{Interval, round};

use crate::sparse_rows::SparseRows;

/// Linear rows `a·z ∈ range` over columns `z` that each have a range.
///
/// The first columns are the problem's variables. A relaxation may add auxiliary columns, such as
/// noise symbols, and shifted and scaled views of the variables. Nothing needs to be well scaled
/// or bounded. A polytope keeps its memory when it is reset.
///
/// ```
/// use boxwood_interval::Interval;
/// use boxwood_relax::Polytope;
///
/// let mut polytope = Polytope::new(&[Interval::new(0.0, 4.0), Interval::new(-1.0, 1.0)]);
/// let e = polytope.add_view(0, 2.0, 2.0); // x₀ = 2 + 2e
/// let noise = polytope.add_column(Interval::new(-1.0, 1.0));
/// polytope.add_row([(e, 3.0), (1, -1.0), (noise, 0.25)], Interval::point(0.5));
/// assert_eq!((polytope.rows(), polytope.columns()), (1, 4));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Polytope {
    variables: usize,
    columns: Vec<Column>,
    matrix: SparseRows,
    ranges: Vec<Interval>,
}

/// A column, as a function of a coordinate that runs over [-1, 1].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Column {
    pub(crate) range: Interval,
    /// The column whose coordinate `e` this one follows: itself, unless it is a view.
    pub(crate) owner: usize,
    /// The column's value is within `error` of `centre + radius·e`. All are 0 if it is unbounded.
    pub(crate) centre: f64,
    pub(crate) radius: f64,
    pub(crate) error: f64,
    pub(crate) bounded: bool,
}

impl Column {
    fn new(owner: usize, range: Interval) -> Self {
        // An empty range is more likely to come from a NaN than from a proof.
        let range = if range.is_empty() {
            Interval::ENTIRE
        } else {
            range
        };
        let bounded = range.is_bounded() && range.rad().is_finite();
        let (centre, radius) = if bounded {
            (range.mid(), range.rad())
        } else {
            (0.0, 0.0)
        };
        Self {
            range,
            owner,
            centre,
            radius,
            error: 0.0,
            bounded,
        }
    }

    /// The column `(self - origin) / scale`, or `None` if it is not bounded.
    fn view(&self, origin: f64, scale: f64) -> Option<Self> {
        if !self.bounded {
            return None;
        }
        if (origin, scale) == (self.centre, self.radius) {
            return Some(Self {
                range: UNIT,
                centre: 0.0,
                radius: 1.0,
                ..*self
            });
        }
        let centre = (Interval::point(self.centre) - origin) / scale;
        let radius = Interval::point(self.radius) / scale;
        let range = (self.range - origin) / scale;
        (centre.is_bounded() && radius.is_bounded()).then(|| Self {
            range,
            centre: centre.mid(),
            radius: radius.mid(),
            error: round::add_up(centre.rad(), radius.rad()),
            ..*self
        })
    }
}

pub(crate) const UNIT: Interval = Interval::new(-1.0, 1.0);

impl Polytope {
    /// A polytope without rows, with one column for each variable of `domain`.
    pub fn new(domain: &[Interval]) -> Self {
        let mut polytope = Self::default();
        polytope.reset(domain);
        polytope
    }

    /// Starts afresh, as [`new`](Self::new) does.
    pub fn reset(&mut self, domain: &[Interval]) {
        self.variables = domain.len();
        self.columns.clear();
        self.columns
            .extend(domain.iter().enumerate().map(|(j, &x)| Column::new(j, x)));
        self.matrix.clear();
        self.ranges.clear();
    }

    /// Adds an auxiliary column and returns its index. Indices are handed out in order.
    pub fn add_column(&mut self, range: Interval) -> usize {
        let index = self.columns.len();
        self.columns.push(Column::new(index, range));
        index
    }

    /// Adds the column `e` for which the variable equals `origin + scale·e`, and returns its index.
    ///
    /// Rows written about a point of the box lose nothing to cancellation, however narrow the box.
    /// If `scale` is 0, `e` is some number in [-1, 1].
    ///
    /// # Panics
    /// If `variable` is not one of the problem's variables.
    pub fn add_view(&mut self, variable: usize, origin: f64, scale: f64) -> usize {
        let index = self.columns.len();
        let of = self.columns[..self.variables][variable];
        let view = if !(origin.is_finite() && scale.is_finite()) {
            Column::new(index, Interval::ENTIRE)
        } else if scale == 0.0 {
            Column::new(index, UNIT)
        } else {
            of.view(origin, scale)
                .unwrap_or_else(|| Column::new(index, (of.range - origin) / scale))
        };
        self.columns.push(view);
        index
    }

    /// Adds the row `Σ coefficient·column ∈ range` from `(column, coefficient)` pairs.
    ///
    /// A column may be repeated. The row is left out if a coefficient is not finite, a column does
    /// not exist or `range` is empty, as it is when made from a NaN.
    #[inline]
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (usize, f64)>, range: Interval) {
        let mut valid = true;
        for (column, coefficient) in terms {
            valid &= coefficient.is_finite() & (column < self.columns.len());
            if coefficient != 0.0 {
                self.matrix.push(column, coefficient);
            }
        }
        self.finish_row(valid, range);
    }

    /// Adds a row whose coefficients are only known to lie in intervals.
    ///
    /// It keeps their midpoints, and widens `range` by the most that the rest can contribute.
    pub fn add_interval_row(
        &mut self,
        terms: impl IntoIterator<Item = (usize, Interval)>,
        mut range: Interval,
    ) {
        let mut valid = true;
        for (column, coefficient) in terms {
            valid &= coefficient.is_bounded() && !coefficient.is_empty();
            valid &= column < self.columns.len();
            if !valid {
                break;
            }
            let mid = coefficient.mid();
            if !coefficient.is_point() {
                range -= (coefficient - mid) * self.columns[column].range;
            }
            if mid != 0.0 {
                self.matrix.push(column, mid);
            }
        }
        self.finish_row(valid, range);
    }

    fn finish_row(&mut self, valid: bool, range: Interval) {
        if valid && !range.is_empty() && range != Interval::ENTIRE {
            self.matrix.finish_row();
            self.ranges.push(range);
        } else {
            self.matrix.discard_row();
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.ranges.len()
    }

    /// The number of columns of all kinds.
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    /// The `(column, coefficient)` pairs of a row, and its range.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, row: usize) -> (&[(usize, f64)], Interval) {
        (self.matrix.row(row), self.ranges[row])
    }

    /// A row in terms of the variables alone: returns `value` and fills `slopes`, such that
    /// `0 ∈ value + Σ slope·(x − m)`, where `m` is the middle of the variable's side.
    ///
    /// Variables come in ascending order. Those whose side is a point or unbounded are part of `value`.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn eliminate_auxiliaries(
        &self,
        row: usize,
        slopes: &mut Vec<(usize, Interval)>,
    ) -> Interval {
        let (terms, range) = self.row(row);
        let mut value = -range;
        slopes.clear();
        for &(j, a) in terms {
            let (column, owner) = (&self.columns[j], &self.columns[self.columns[j].owner]);
            if column.owner < self.variables && owner.radius > 0.0 {
                value += Interval::from_mid_rad(column.centre, column.error) * a;
                slopes.push((
                    column.owner,
                    Interval::point(a) * column.radius / owner.radius,
                ));
            } else {
                value += column.range * a;
            }
        }
        slopes.sort_unstable_by_key(|&(variable, _)| variable);
        slopes.dedup_by(|later, first| {
            later.0 == first.0 && {
                first.1 += later.1;
                true
            }
        });
        value
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn all_columns(&self) -> &[Column] {
        &self.columns
    }

    pub(crate) fn all_terms(&self) -> &[(usize, f64)] {
        self.matrix.terms()
    }
}
