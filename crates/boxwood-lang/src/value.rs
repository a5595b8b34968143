//! Vectors and matrices, and their algebra.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use boxwood_dag::Expr;

use crate::fault::{Fault, Result};
use crate::limits::Budget;
use crate::scalar::{Operator, Scalar};

#[derive(Clone)]
pub(crate) enum Value {
    Scalar(Scalar),
    /// Two or more entries, row by row, and whether any is a set.
    Array(Rc<(Shape, Vec<Scalar>, bool)>),
}

/// An array of `pages` matrices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) pages: usize,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Shape {
    pub(crate) const SCALAR: Self = Self::matrix(1, 1);

    pub(crate) const fn matrix(rows: usize, columns: usize) -> Self {
        Self {
            pages: 1,
            rows,
            columns,
        }
    }

    pub(crate) fn len(self) -> usize {
        self.pages
            .saturating_mul(self.rows)
            .saturating_mul(self.columns)
    }

    pub(crate) fn is_vector(self) -> bool {
        self.pages == 1 && (self.rows == 1 || self.columns == 1)
    }

    /// The pages one above the other, which is how an array of matrices is written.
    pub(crate) fn stacked(self) -> Self {
        Self::matrix(self.pages.saturating_mul(self.rows), self.columns)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.pages, self.rows, self.columns) {
            (1, 1, 1) => write!(f, "a scalar"),
            (1, n, 1) => write!(f, "a column of {n}"),
            (1, 1, n) => write!(f, "a row of {n}"),
            (1, rows, columns) => write!(f, "a {rows} by {columns} matrix"),
            (pages, rows, columns) => write!(f, "an array of {pages} {rows} by {columns} matrices"),
        }
    }
}

/// The first and last positions that an index picks, or `None` for all.
pub(crate) type Pick = Option<(i64, i64)>;

impl Value {
    pub(crate) fn new(shape: Shape, mut entries: Vec<Scalar>) -> Self {
        debug_assert_eq!(shape.len(), entries.len());
        if entries.len() == 1 {
            Self::Scalar(entries.swap_remove(0))
        } else {
            let sets = entries.iter().any(Scalar::is_set);
            Self::Array(Rc::new((shape, entries, sets)))
        }
    }

    /// Pays for the entries, then makes each from its position.
    pub(crate) fn build(
        shape: Shape,
        budget: &mut Budget,
        mut entry: impl FnMut(usize) -> Result<Scalar>,
    ) -> Result<Self> {
        budget.operations(shape.len())?;
        if shape == Shape::SCALAR {
            return entry(0).map(Self::Scalar);
        }
        Ok(Self::new(
            shape,
            (0..shape.len()).map(entry).collect::<Result<_>>()?,
        ))
    }

    /// What a name for this stands for; see [`Scalar::named`].
    pub(crate) fn named(self, budget: &mut Budget) -> Result<Self> {
        match &self {
            Self::Scalar(scalar) if scalar.is_set() => {}
            Self::Array(array) if array.2 => {}
            _ => return Ok(self),
        }
        Self::build(self.shape(), budget, |k| Ok(self.spread(k).named()))
    }

    pub(crate) fn shape(&self) -> Shape {
        match self {
            Self::Scalar(_) => Shape::SCALAR,
            Self::Array(array) => array.0,
        }
    }

    pub(crate) fn entries(&self) -> &[Scalar] {
        match self {
            Self::Scalar(scalar) => std::slice::from_ref(scalar),
            Self::Array(array) => &array.1,
        }
    }

    /// The entry at a position; a scalar is the same everywhere.
    pub(crate) fn spread(&self, position: usize) -> &Scalar {
        match self {
            Self::Scalar(scalar) => scalar,
            Self::Array(array) => &array.1[position],
        }
    }

    pub(crate) fn scalar(&self) -> Result<&Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(scalar),
            Self::Array(array) => Err(Fault::shape(format!(
                "expected a scalar, found {}",
                array.0
            ))),
        }
    }

    /// Checks that the value can give one entry to each position of `shape`.
    pub(crate) fn check_fills(&self, shape: Shape) -> Result<()> {
        if self.shape() == Shape::SCALAR || self.shape().stacked() == shape.stacked() {
            return Ok(());
        }
        Err(mismatch(
            format!("expected {shape}, found {}", self.shape()),
            shape,
            self.shape(),
        ))
    }

    /// The shape of an entrywise sum or comparison. A plain `0` fits any shape.
    pub(crate) fn common_shape(&self, other: &Self) -> Result<Shape> {
        match (self, other) {
            (a, b) if a.shape() == b.shape() => Ok(a.shape()),
            (Self::Scalar(Scalar::Integer(0)), value)
            | (value, Self::Scalar(Scalar::Integer(0))) => Ok(value.shape()),
            (a, b) => {
                let (a, b) = (a.shape(), b.shape());
                Err(mismatch(
                    format!("the two sides do not match: {a} and {b}"),
                    a,
                    b,
                ))
            }
        }
    }

    pub(crate) fn apply(
        &self,
        operator: Operator,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Self> {
        let shape = match (operator, self, other) {
            (_, Self::Scalar(a), Self::Scalar(b)) => match a.apply_to_integers(operator, b) {
                Some(exact) => return Ok(Self::Scalar(Scalar::Integer(exact))),
                None => Shape::SCALAR,
            },
            (Operator::Add | Operator::Subtract, ..) => self.common_shape(other)?,
            (Operator::Multiply, Self::Scalar(_), _) => other.shape(),
            (Operator::Multiply | Operator::Divide, _, Self::Scalar(_)) => self.shape(),
            (Operator::Multiply, ..) => return self.matrix_product(other, budget),
            (Operator::Divide | Operator::Power, ..) => {
                other.scalar().and(self.scalar()).map(|_| Shape::SCALAR)?
            }
        };
        let surcharge = self.spread(0).surcharge(operator, other.spread(0));
        budget.operations(shape.len().saturating_mul(surcharge))?;
        Self::build(shape, budget, |k| {
            self.spread(k).apply(operator, other.spread(k))
        })
    }

    fn matrix_product(&self, other: &Self, budget: &mut Budget) -> Result<Self> {
        let (a, b) = (self.shape(), other.shape());
        if a.columns != b.rows || a.pages != 1 || b.pages != 1 {
            let fault = Fault::shape(format!("cannot multiply {a} by {b}"));
            return Err(if a == b && a.is_vector() {
                fault.hint("the dot product of two columns is `u'*v`")
            } else {
                fault
            });
        }
        let shape = Shape::matrix(a.rows, b.columns);
        let price = 1 + 2 * self
            .spread(0)
            .surcharge(Operator::Multiply, other.spread(0));
        budget.operations(shape.len().saturating_mul(a.columns * price))?;
        Self::build(shape, budget, |k| {
            let row = &self.entries()[k / b.columns * a.columns..][..a.columns];
            let column = other.entries()[k % b.columns..].iter().step_by(b.columns);
            let terms = row
                .iter()
                .zip(column.clone())
                .map(|(a, b)| Ok(a.expr()? * b.expr()?));
            Ok(Scalar::derived(
                Expr::sum(terms.collect::<Result<Vec<_>>>()?),
                row.iter().chain(column),
            ))
        })
    }

    pub(crate) fn transpose(&self, budget: &mut Budget) -> Result<Self> {
        let Shape {
            pages: 1,
            rows,
            columns,
        } = self.shape()
        else {
            return Err(Fault::shape(format!("cannot transpose {}", self.shape())));
        };
        Self::build(Shape::matrix(columns, rows), budget, |k| {
            Ok(self.spread(k % rows * columns + k / rows).clone())
        })
    }

    /// `(a; b; c)`: the blocks one above the other.
    pub(crate) fn stack(blocks: &[Self], budget: &mut Budget) -> Result<Self> {
        let columns = common(blocks, "columns", |shape| shape.columns)?;
        let shape = Shape::matrix(total(blocks, |shape| shape.rows), columns);
        budget.operations(shape.len())?;
        Ok(Self::new(
            shape,
            blocks.iter().flat_map(Self::entries).cloned().collect(),
        ))
    }

    /// `(a, b, c)`: the blocks side by side.
    pub(crate) fn adjoin(blocks: &[Self], budget: &mut Budget) -> Result<Self> {
        let rows = common(blocks, "rows", |shape| shape.rows)?;
        let shape = Shape::matrix(rows, total(blocks, |shape| shape.columns));
        budget.operations(shape.len())?;
        let mut entries = Vec::with_capacity(shape.len());
        for row in 0..rows {
            for block in blocks {
                let columns = block.shape().columns;
                entries.extend_from_slice(&block.entries()[row * columns..][..columns]);
            }
        }
        Ok(Self::new(shape, entries))
    }

    /// A part of the value. Positions count from `origin`.
    pub(crate) fn index(&self, picks: &[Pick], origin: i64, budget: &mut Budget) -> Result<Self> {
        let shape = self.shape();
        let [pages, rows, columns] = match (shape.pages > 1, picks) {
            (false, &[only]) if shape.rows == 1 => [None, None, only],
            (false, &[row]) => [None, row, None],
            (false, &[row, column]) => [None, row, column],
            (true, &[page]) => [page, None, None],
            (true, &[page, row]) => [page, row, None],
            (_, &[page, row, column]) => [page, row, column],
            _ => return Err(Fault::shape("there are too many indices")),
        };
        let pages = positions(pages, shape.pages, origin)?;
        let rows = positions(rows, shape.rows, origin)?;
        let columns = positions(columns, shape.columns, origin)?;
        let at = |page, row, column| {
            self.spread((page * shape.rows + row) * shape.columns + column)
                .clone()
        };
        let part = Shape {
            pages: pages.len(),
            rows: rows.len(),
            columns: columns.len(),
        };
        if part == Shape::SCALAR {
            return Ok(Self::Scalar(at(pages.start, rows.start, columns.start)));
        }
        Self::build(part, budget, |k| {
            let (line, column) = (k / part.columns, k % part.columns);
            Ok(at(
                pages.start + line / part.rows,
                rows.start + line % part.rows,
                columns.start + column,
            ))
        })
    }
}

fn positions(pick: Pick, length: usize, origin: i64) -> Result<Range<usize>> {
    let Some((first, last)) = pick else {
        return Ok(0..length);
    };
    let end = origin + length as i64 - 1;
    if let Some(outside) = [first, last]
        .into_iter()
        .find(|i| !(origin..=end).contains(i))
    {
        let fault = Fault::shape(format!(
            "index {outside} is outside the range from {origin} to {end}"
        ));
        return Err(fault.hint("`x(i)` counts from 1, and `x[i]` from 0"));
    }
    if first > last {
        return Err(Fault::shape(format!(
            "the range of indices {first}:{last} is empty"
        )));
    }
    Ok((first - origin) as usize..(last - origin) as usize + 1)
}

fn mismatch(message: String, a: Shape, b: Shape) -> Fault {
    let fault = Fault::shape(message);
    if a.is_vector() && Shape::matrix(a.columns, a.rows) == b {
        return fault
            .hint("`(a; b)` is a column, `(a, b)` is a row, and `v'` turns one into the other");
    }
    fault
}

fn common(blocks: &[Value], name: &str, size: fn(Shape) -> usize) -> Result<usize> {
    let first = blocks[0].shape();
    match blocks
        .iter()
        .map(Value::shape)
        .find(|shape| size(shape.stacked()) != size(first.stacked()))
    {
        Some(other) => Err(Fault::shape(format!(
            "cannot join {first} and {other}: their numbers of {name} differ"
        ))),
        None => Ok(size(first.stacked())),
    }
}

fn total(blocks: &[Value], size: fn(Shape) -> usize) -> usize {
    blocks
        .iter()
        .map(|block| size(block.shape().stacked()))
        .fold(0, usize::saturating_add)
}
