//! What is known about a function on a box.

/// What is proved about a function on the whole of a box. Each level implies those before it, and
/// a composition has the least level of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Regularity {
    /// Nothing: it may be undefined somewhere.
    Unknown,
    /// It has a value at every point.
    Defined,
    /// Its restriction to the box is continuous, so enclosures of its slopes hold.
    Continuous,
    /// It has derivatives of every order around every point.
    Smooth,
}
