//! What one step of a linear method has shown.

/// Where an operator's image lies relative to the box that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Image {
    /// No solution is in the box, whose contents are now meaningless.
    Disjoint,
    /// Nothing is proved, but the box may have shrunk.
    Overlapping,
    /// The matrix is regular, and all solutions are in the interior of the box given.
    Interior,
}
