//! What can be wrong with the input.

/// Why a list of boxes was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The boxes of one list differ in dimension.
    #[error("box {index} has {found} sides, but {expected} were expected")]
    RaggedBoxes {
        /// The position of the first odd box.
        index: usize,
        /// The dimension of the list.
        expected: usize,
        /// The dimension of the odd box.
        found: usize,
    },
    /// A point, a list of gaps or a second set has another dimension than the boxes.
    #[error("the {what} has dimension {found}, but the boxes have dimension {expected}")]
    DimensionMismatch {
        /// The argument at fault.
        what: &'static str,
        /// The dimension of the boxes.
        expected: usize,
        /// The dimension of the argument.
        found: usize,
    },
    /// A gap is negative, infinite or NaN.
    #[error("the gap on axis {axis} is {gap}, but must be finite and not negative")]
    InvalidGap {
        /// The axis of the gap.
        axis: usize,
        /// Its value.
        gap: f64,
    },
    /// A box of dimension d has 2^d extreme vertices, which only small d can afford.
    #[error("extreme vertices need a dimension from 1 to {max}, not {dimension}", max = crate::ExtremeVertices::MAX_DIMENSION)]
    UnsupportedDimension {
        /// The dimension asked for.
        dimension: usize,
    },
    /// No clustering has this name.
    #[error("unknown clustering `{0}`: choose colonization, mcc, sdc, omcc or osdc")]
    UnknownClustering(String),
}

impl Error {
    pub(crate) fn check_dimension(
        what: &'static str,
        expected: usize,
        found: usize,
    ) -> Result<(), Self> {
        if expected == found {
            return Ok(());
        }
        Err(Self::DimensionMismatch {
            what,
            expected,
            found,
        })
    }
}
