//! What reading a model gives.

use boxwood_dag::{Objective, Problem, VarId};

use crate::ampl::Echo;
use crate::fault::Fault;
use crate::{Error, Language, Warning};

/// A problem, and what else its text said.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) problem: Problem,
    pub(crate) language: Language,
    pub(crate) tolerances: Vec<Tolerance>,
    pub(crate) objective: Result<Objective, Error>,
    pub(crate) warnings: Vec<Warning>,
    /// This many of the last warnings say that an objective is ignored.
    pub(crate) objective_warnings: usize,
    pub(crate) has_objective: bool,
    /// What the answer to a .nl file must repeat.
    pub(crate) echo: Option<Echo>,
}

impl Model {
    pub(crate) fn ignored_objective() -> Fault {
        Fault::syntax("the objective is ignored: only the constraints are solved")
            .hint("`optimize` seeks its optimum")
    }

    pub(crate) fn second_objective() -> Fault {
        Fault::syntax("the model has more than one objective")
            .hint("keep one, or combine them in a weighted sum")
    }

    /// The variables and constraints.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The variables and constraints, without the rest.
    pub fn into_problem(self) -> Problem {
        self.problem
    }

    /// What the model minimises or maximises.
    ///
    /// # Errors
    /// If it has no objective, or several.
    pub fn objective(&self) -> Result<&Objective, Error> {
        self.objective.as_ref().map_err(Error::clone)
    }

    /// Whether the model states an objective, or several.
    pub fn has_objective(&self) -> bool {
        self.has_objective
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

    /// The [warnings](Self::warnings), without the one that a solver ignores the objective.
    pub fn warnings_for_optimizing(&self) -> &[Warning] {
        &self.warnings[..self.warnings.len() - self.objective_warnings]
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
