//! What it takes to prove an inner box of a projection again.

use boxwood_dag::VarId;
use boxwood_interval::Interval;

/// Says where the hidden variables can be found, for some constraints and some of the values of
/// the variables that may take any. It is a hint: a verifier takes none of it on trust.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    constraints: Vec<usize>,
    sides: Vec<(VarId, Interval)>,
}

impl Witness {
    /// A witness from its parts.
    pub fn new(constraints: Vec<usize>, sides: Vec<(VarId, Interval)>) -> Self {
        Self { constraints, sides }
    }

    /// The positions of the constraints that hold.
    pub fn constraints(&self) -> &[usize] {
        &self.constraints
    }

    /// The values of the quantified variables in those constraints.
    ///
    /// For a variable that may take any value, they are those that the witness serves. A hidden
    /// variable has one value, or a range within which it solves the equations.
    pub fn sides(&self) -> &[(VarId, Interval)] {
        &self.sides
    }
}
