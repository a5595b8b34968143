//! What reading a model gives.

use boxwood_dag::{Problem, VarId};

use crate::{Language, Warning};

/// A problem, and what else its text said.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) problem: Problem,
    pub(crate) language: Language,
    pub(crate) tolerances: Vec<Tolerance>,
    pub(crate) warnings: Vec<Warning>,
}

impl Model {
    /// The variables and constraints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The variables and constraints, without the rest.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// The language in which the model was read.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The precisions that the model asks for, for those variables that have one.
    pub fn tolerances(&self) -> &[Tolerance] {
        &self.tolerances
    }

    /// What the model's author should know. At most ten warnings of each kind are kept.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// RealPaver's `tol`: a variable need not be split once either width is reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub(crate) variable: VarId,
    pub(crate) relative: f64,
    pub(crate) absolute: f64,
}

impl Tolerance {
    /// The variable to which it applies.
    pub fn variable(&self) -> VarId {
        self.variable
    }

    /// The width as a share of the variable's magnitude, or zero.
    pub fn relative(&self) -> f64 {
        self.relative
    }

    /// The width, or zero.
    pub fn absolute(&self) -> f64 {
        self.absolute
    }
}
