//! A precision as a user states it: in part, and by name.

use boxwood_dag::{Problem, VarId};
use boxwood_lang::Tolerance;
use boxwood_result::{Precision, Roles};
use boxwood_search::SearchError;

/// The default precision of a search for roots.
pub(crate) const FOR_ROOTS: f64 = 1e-8;

/// The parts of a [`Precision`] that a user has chosen. The model's tolerances and the defaults
/// supply the rest.
///
/// ```
/// use boxwood::{Solver, Widths, lang};
///
/// let model = lang::parse_inline("x^2 + y^2 <= 1")?;
/// let widths = Widths::new().absolute(0.1).named("y", 0.01);
/// let paving = Solver::for_model(&model).widths(&widths)?.solve()?;
/// assert_eq!(paving.precision().unwrap().widths(2), [0.1, 0.01]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Widths {
    absolute: Option<f64>,
    relative: Option<f64>,
    named: Vec<(String, f64)>,
}

/// A name that is not that of a variable.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the model has no variable `{name}`; it has {known}")]
pub struct UnknownVariable {
    name: String,
    known: String,
}

impl Widths {
    /// Chooses nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Splits no side that is this narrow. It overrides the model's tolerances.
    pub fn absolute(mut self, width: f64) -> Self {
        self.absolute = Some(width);
        self
    }

    /// Splits no side whose width is at most this share of its magnitude.
    pub fn relative(mut self, share: f64) -> Self {
        self.relative = Some(share);
        self
    }

    /// Gives a variable, or every entry of an array, an absolute precision of its own.
    pub fn named(mut self, name: impl Into<String>, width: f64) -> Self {
        self.named.push((name.into(), width));
        self
    }

    /// The whole precision, or `None` if neither these widths nor the tolerances say anything.
    ///
    /// # Errors
    /// If a name is not the problem's.
    pub fn precision(
        &self,
        problem: &Problem,
        tolerances: &[Tolerance],
    ) -> Result<Option<Precision>, UnknownVariable> {
        self.precision_in(problem, &wishes(tolerances, Some))
    }

    /// The same for the projected variables. The tolerances of the others do not count.
    pub(crate) fn projected(
        &self,
        roles: &Roles,
        tolerances: &[Tolerance],
    ) -> Result<Option<Precision>, SearchError> {
        let axis = |var| {
            roles
                .projected()
                .iter()
                .position(|&own| own == var)
                .map(VarId::new)
        };
        (self.precision_in(roles.space(), &wishes(tolerances, axis)))
            .map_err(|error| SearchError::NotProjected(error.name))
    }

    fn precision_in(
        &self,
        problem: &Problem,
        tolerances: &[Wish],
    ) -> Result<Option<Precision>, UnknownVariable> {
        if *self == Self::new() {
            return Ok(tolerated(problem, tolerances));
        }
        let mut precision = (self.absolute.map(Precision::absolute))
            .or_else(|| tolerated(problem, tolerances))
            .unwrap_or_else(|| usual(problem));
        if let Some(share) = self.relative {
            precision = precision.or_relative(share);
        }
        for (name, width) in &self.named {
            let mut meant = (problem.variables().iter())
                .filter(|variable| variable.is_called(name))
                .peekable();
            meant
                .peek()
                .ok_or_else(|| UnknownVariable::new(name, problem))?;
            precision = meant.fold(precision, |precision, variable| {
                precision.with(variable.var().id(), *width)
            });
        }
        Ok(Some(precision))
    }
}

impl UnknownVariable {
    /// The error for this name. It lists the first variables that the problem does have.
    pub fn new(name: &str, problem: &Problem) -> Self {
        Self {
            name: name.to_owned(),
            known: problem.some_names(),
        }
    }
}

/// A tolerance, and the side of a box to which it applies.
type Wish = (VarId, Tolerance);

fn wishes(tolerances: &[Tolerance], side: impl Fn(VarId) -> Option<VarId>) -> Vec<Wish> {
    let wish = |&tolerance: &Tolerance| Some((side(tolerance.variable())?, tolerance));
    tolerances.iter().filter_map(wish).collect()
}

/// The precision that a model asks for, if it asks for any.
pub(crate) fn of_model(problem: &Problem, tolerances: &[Tolerance]) -> Option<Precision> {
    tolerated(problem, &wishes(tolerances, Some))
}

fn tolerated(problem: &Problem, tolerances: &[Wish]) -> Option<Precision> {
    let shared = tolerances
        .iter()
        .map(|(_, tolerance)| tolerance.relative())
        .reduce(f64::min)?;
    let mut precision = usual(problem);
    if tolerances.len() == problem.variables().len() {
        precision = precision.or_relative(shared);
    }
    for &(var, tolerance) in tolerances {
        // A relative precision is shared by all variables. One variable's own becomes the width
        // that it amounts to where the domain is nearest to zero.
        let variable = &problem.variables()[var.index()];
        let nearest = variable.domain().outer().mig();
        let width = tolerance.absolute().max(tolerance.relative() * nearest);
        if width > 0.0 {
            precision = precision.with(var, width);
        }
    }
    Some(precision)
}

/// For the variables that nothing else speaks of. A region cannot afford the precision of a root.
fn usual(problem: &Problem) -> Precision {
    let dimension = problem.variables().len();
    let mut precision = Precision::absolute(FOR_ROOTS);
    if problem.equations().count() == problem.identities().len() && dimension > 1 {
        // About 8,000 cells on a face of the domain, and no more on an axis than a picture shows.
        let cells = 8192f64
            .powf(1.0 / (dimension - 1) as f64)
            .clamp(2.0, 1000.0);
        for variable in problem
            .variables()
            .iter()
            .filter(|variable| variable.domain().outer().is_bounded())
        {
            precision = precision.with(
                variable.var().id(),
                variable.domain().outer().width().max(FOR_ROOTS) / cells,
            );
        }
    }
    precision
}
