//! A question about some of a model's variables.

use boxwood_dag::{Problem, VarId};

/// Asks for the values of some variables such that, **for all** values of some others, **there
/// exist** values of the rest that satisfy the constraints.
///
/// A name stands for a variable, or for every entry of an array.
///
/// ```
/// use boxwood_dag::Problem;
/// use boxwood_result::Quantifiers;
///
/// let mut problem = Problem::new();
/// for name in ["gain", "load", "control"] {
///     problem.var(name, 0.0..=1.0)?;
/// }
/// let roles = Quantifiers::new().project(["gain"]).for_all(["load"]).resolve(&problem)?;
/// assert_eq!(roles.space().variables()[0].name(), "gain");
/// assert_eq!(roles.hidden()[0].index(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Quantifiers {
    projected: Vec<String>,
    universal: Vec<String>,
    outliers: usize,
}

/// Why quantifiers do not fit a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum QuantifierError {
    /// No variable has the first name. The second text lists some that exist.
    #[error("the model has no variable `{0}`; it has {1}")]
    Unknown(String, String),
    /// This variable is named twice in one list.
    #[error("`{0}` is named twice")]
    Repeated(String),
    /// This variable is named in both lists.
    #[error("`{0}` cannot be both projected and quantified for all its values")]
    Overlapping(String),
    /// Every variable is quantified.
    #[error("no variable is left to project onto")]
    NothingLeft,
    /// No value is known to lie in the domain of this quantified variable.
    #[error("`{0}` is quantified, but its domain may hold no value")]
    EmptyDomain(String),
    /// The first number of outliers leaves none of the second number of constraints.
    #[error("{0} outliers would leave none of the model's constraints, of which there are {1}")]
    Outliers(usize, usize),
}

impl Quantifiers {
    /// Quantifies nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variables of the result, in this order. By default they are all that are not named in
    /// [`for_all`](Self::for_all).
    pub fn project(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.projected.extend(names.into_iter().map(Into::into));
        self
    }

    /// The variables that may take any value in their domains.
    pub fn for_all(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.universal.extend(names.into_iter().map(Into::into));
        self
    }

    /// Lets this many constraints fail or be undefined. Which they are may vary from point to point.
    pub fn outliers(self, outliers: usize) -> Self {
        Self { outliers, ..self }
    }

    /// What was given to [`project`](Self::project).
    pub fn projected(&self) -> &[String] {
        &self.projected
    }

    /// What was given to [`for_all`](Self::for_all).
    pub fn universal(&self) -> &[String] {
        &self.universal
    }

    /// What was given to [`outliers`](Self::outliers).
    pub fn outlier_count(&self) -> usize {
        self.outliers
    }

    /// Finds the named variables in a problem.
    ///
    /// # Errors
    /// If a name is unknown or given twice, or the question is void.
    pub fn resolve(&self, problem: &Problem) -> Result<Roles, QuantifierError> {
        let variables = problem.variables();
        let name = |var: &VarId| variables[var.index()].name().to_owned();
        let mut projected = find(&self.projected, problem)?;
        let mut universal = find(&self.universal, problem)?;
        universal.sort_unstable();
        let is_universal = |var: &VarId| universal.binary_search(var).is_ok();
        if let Some(var) = projected.iter().find(|var| is_universal(var)) {
            return Err(QuantifierError::Overlapping(name(var)));
        }
        let mut hidden: Vec<VarId> = (0..variables.len()).map(VarId::new).collect();
        let mut sorted = projected.clone();
        sorted.sort_unstable();
        hidden.retain(|var| !is_universal(var) && sorted.binary_search(var).is_err());
        if projected.is_empty() {
            projected = std::mem::take(&mut hidden);
        }
        let may_be_empty = |var: &&VarId| {
            let domain = variables[var.index()].domain();
            domain.inner().is_empty() && (domain.is_integer() || !domain.is_fixed())
        };
        let constraints = problem.constraints().len();
        if projected.is_empty() {
            return Err(QuantifierError::NothingLeft);
        } else if let Some(var) = universal.iter().chain(&hidden).find(may_be_empty) {
            return Err(QuantifierError::EmptyDomain(name(var)));
        } else if self.outliers >= constraints.max(1) {
            return Err(QuantifierError::Outliers(self.outliers, constraints));
        }
        let mut space = Problem::new();
        for var in &projected {
            let declared = space.var(name(var), *variables[var.index()].domain());
            declared.expect("the problem accepted this variable");
        }
        let quantifiers = Self {
            projected: projected.iter().map(name).collect(),
            universal: universal.iter().map(name).collect(),
            outliers: self.outliers,
        };
        Ok(Roles {
            projected,
            universal,
            hidden,
            space,
            quantifiers,
        })
    }
}

fn find(names: &[String], problem: &Problem) -> Result<Vec<VarId>, QuantifierError> {
    let variables = problem.variables();
    let (mut found, mut is_named) = (Vec::new(), vec![false; variables.len()]);
    for name in names {
        let before = found.len();
        for variable in variables.iter().filter(|variable| variable.is_called(name)) {
            let var = variable.var().id();
            if std::mem::replace(&mut is_named[var.index()], true) {
                return Err(QuantifierError::Repeated(variable.name().to_owned()));
            }
            found.push(var);
        }
        if found.len() == before {
            return Err(QuantifierError::Unknown(name.clone(), problem.some_names()));
        }
    }
    Ok(found)
}

/// The part that each variable of a problem plays under some [`Quantifiers`].
#[derive(Clone, Debug)]
pub struct Roles {
    projected: Vec<VarId>,
    universal: Vec<VarId>,
    hidden: Vec<VarId>,
    space: Problem,
    quantifiers: Quantifiers,
}

impl Roles {
    /// The variable on each side of a box of the result.
    pub fn projected(&self) -> &[VarId] {
        &self.projected
    }

    /// The variables that may take any value, in ascending order.
    pub fn universal(&self) -> &[VarId] {
        &self.universal
    }

    /// The variables for which some value must exist, in ascending order.
    pub fn hidden(&self) -> &[VarId] {
        &self.hidden
    }

    /// The projected variables alone, with no constraint. Precisions and plots refer to it.
    pub fn space(&self) -> &Problem {
        &self.space
    }

    /// The quantifiers with every name spelled out, so that equal questions compare equal.
    pub fn quantifiers(&self) -> &Quantifiers {
        &self.quantifiers
    }

    /// Groups the constraints so that each group can be decided alone. Each group is ascending.
    ///
    /// Constraints belong together if they share a hidden variable. With outliers, sharing a
    /// variable that may take any value joins them too, since failures are counted at one value.
    #[doc(hidden)]
    pub fn groups(&self, problem: &Problem) -> Vec<Vec<usize>> {
        let tape = problem.tape();
        let mut joins = vec![false; problem.variables().len()];
        let counted = self
            .universal
            .iter()
            .filter(|_| self.quantifiers.outliers > 0);
        for var in self.hidden.iter().chain(counted) {
            joins[var.index()] = true;
        }
        let (mut groups, mut is_placed) = (Vec::new(), vec![false; tape.rows().len()]);
        for first in 0..is_placed.len() {
            let (mut group, mut reached) = (Vec::new(), vec![first]);
            while let Some(row) = reached.pop() {
                if !std::mem::replace(&mut is_placed[row], true) {
                    group.push(row);
                    for &var in tape.rows()[row].variables() {
                        if std::mem::take(&mut joins[var.index()]) {
                            reached.extend(tape.rows_of(var));
                        }
                    }
                }
            }
            group.sort_unstable();
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }
}
