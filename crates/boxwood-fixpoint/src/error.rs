//! What can go wrong.

/// Bad input, or a matrix on which a method does not work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Two sizes that must agree do not.
    #[error("{what} has size {found}, but {expected} is needed")]
    Size {
        /// The argument at fault.
        what: &'static str,
        /// The size that the other arguments call for.
        expected: usize,
        /// The size that it has.
        found: usize,
    },
    /// The method needs as many equations as unknowns.
    #[error("the system must be square, but has {rows} equations in {columns} unknowns")]
    NotSquare {
        /// The number of equations.
        rows: usize,
        /// The number of unknowns.
        columns: usize,
    },
    /// An entry of a matrix holds no real number.
    #[error("the entry in row {row}, column {column} is empty, infinite or not a number")]
    Entry {
        /// Its row, from 0.
        row: usize,
        /// Its column, from 0.
        column: usize,
    },
    /// A component of a vector is outside the range that the method accepts.
    #[error("component {index} of {what} must be {must_be}")]
    Component {
        /// The argument at fault.
        what: &'static str,
        /// The position in it, from 0.
        index: usize,
        /// What is asked of it.
        must_be: &'static str,
    },
    /// The precision of a search is not a positive number.
    #[error("the precision must be a positive number")]
    Precision,
    /// An equation is not proved twice differentiable on the whole box.
    #[error("constraint {} is not proved smooth, with finite derivatives, on the whole box", .0 + 1)]
    NotSmooth(usize),
    /// The method failed to prove that every matrix in the interval matrix has full column rank.
    #[error("the matrix may be singular, or too wide for this method without preconditioning")]
    MaybeSingular,
}

impl Error {
    pub(crate) fn check_size(
        what: &'static str,
        expected: usize,
        found: usize,
    ) -> Result<(), Self> {
        if expected == found {
            Ok(())
        } else {
            Err(Self::Size {
                what,
                expected,
                found,
            })
        }
    }

    pub(crate) fn check_square(rows: usize, columns: usize) -> Result<(), Self> {
        if rows == columns {
            Ok(())
        } else {
            Err(Self::NotSquare { rows, columns })
        }
    }

    /// Fails at the first component whose verdict is false.
    pub(crate) fn check_each(
        what: &'static str,
        must_be: &'static str,
        verdicts: impl IntoIterator<Item = bool>,
    ) -> Result<(), Self> {
        match verdicts.into_iter().position(|good| !good) {
            Some(index) => Err(Self::Component {
                what,
                index,
                must_be,
            }),
            None => Ok(()),
        }
    }
}
