//! A problem: variables and constraints.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use boxwood_interval::Interval;
use rustc_hash::FxHashSet;

use crate::dependent::Dependent;
use crate::graph::Graph;
use crate::{Constraint, Domain, Relation, Tape, Var, VarId, Variable, lowering};

/// Why a problem cannot be stated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// Two variables have this name.
    #[error("variable `{0}` is declared twice")]
    DuplicateName(String),
    /// This variable's lower bound is above its upper bound.
    #[error("the bounds of `{0}` are reversed: the lower one is above the upper one")]
    ReversedBounds(String),
    /// A bound of this variable is NaN, or infinite on the wrong side.
    #[error("a bound of `{0}` is not a real number")]
    InvalidBound(String),
    /// The constraint at this position uses a variable that the problem did not declare.
    #[error("constraint {} uses a variable of another problem", .0 + 1)]
    ForeignVariable(usize),
}

/// Variables with their domains, and constraints on them.
///
/// A solution is a point of the domain at which every expression is defined and every constraint
/// holds.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    variables: Vec<Variable>,
    names: FxHashSet<String>,
    constraints: Vec<Constraint>,
    compiled: OnceLock<(Arc<Tape>, Option<ModelError>)>,
    dependent: OnceLock<Dependent>,
}

impl Problem {
    /// A problem with no variables and no constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a variable.
    ///
    /// # Errors
    /// If the name is taken, or the bounds are reversed or not numbers.
    pub fn var(
        &mut self,
        name: impl Into<String>,
        domain: impl Into<Domain>,
    ) -> Result<Var, ModelError> {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        let (name, domain) = (name.into(), domain.into());
        if !domain.has_real_bounds() {
            return Err(ModelError::InvalidBound(name));
        }
        if domain.is_reversed() {
            return Err(ModelError::ReversedBounds(name));
        }
        if !self.names.insert(name.clone()) {
            return Err(ModelError::DuplicateName(name));
        }
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        let var = Var {
            id: VarId::new(self.variables.len()),
            serial,
        };
        self.variables.push(Variable { var, name, domain });
        self.compiled.take();
        Ok(var)
    }

    /// Adds a constraint.
    pub fn require(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
        self.dependent.take();
        self.compiled.take();
    }

    /// A problem with the same variables, so that it takes the same expressions, and no constraints.
    pub fn without_constraints(&self) -> Self {
        Self {
            variables: self.variables.clone(),
            names: self.names.clone(),
            ..Self::default()
        }
    }

    /// The variables, in the order of a box's sides.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The names of the first variables, for a message.
    #[doc(hidden)]
    pub fn some_names(&self) -> String {
        let mut names: Vec<&str> = self.variables.iter().take(13).map(Variable::name).collect();
        if let Some(thirteenth) = names.get_mut(12) {
            *thirteenth = "...";
        }
        names.join(", ")
    }

    /// The constraints, in the order of the tape's rows.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// The positions of the constraints that are equations.
    pub fn equations(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.constraints.len()).filter(|&i| self.constraints[i].relation() == Relation::Equal)
    }

    /// A problem with the same variables and exactly the same solutions, without the equations that
    /// follow from the others. `None` if none is found, or if this problem is [malformed](Self::validate).
    ///
    /// A root can be proved only of as many equations as there are unknowns, and a steady state is
    /// often stated as every rate and the conserved totals too. An equation goes if, multiplied out
    /// in exact arithmetic, it is a combination of others with constant weights. The shortest ones
    /// stay. One that may be undefined leaves an inequality that holds exactly where it is defined.
    /// The work is bounded by a multiple of the problem's size, so some combinations go unnoticed.
    ///
    /// ```
    /// let mut problem = boxwood_dag::Problem::new();
    /// let a = problem.var("a", 0.0..=5.0)?;
    /// let b = problem.var("b", 0.0..=5.0)?;
    /// problem.require((2.0 * (b - a.sqr())).equals(0.0));
    /// problem.require((a * a - b).equals(0.0));
    /// problem.require((a + 2.0 * b).equals(5.0));
    /// assert_eq!(problem.without_dependent_equations().unwrap().equations().count(), 2);
    /// # Ok::<(), boxwood_dag::ModelError>(())
    /// ```
    pub fn without_dependent_equations(&self) -> Option<Self> {
        let dependent = &self.dependent().equations;
        if dependent.is_empty() || self.validate().is_err() {
            return None;
        }
        let constraints = self.constraints.iter().enumerate();
        let constraints = constraints.filter_map(|(position, constraint)| {
            let residual = constraint.residual();
            match dependent.binary_search(&position) {
                Err(_) => Some(constraint.clone()),
                Ok(_) => (!residual.is_total()).then(|| (0.0 * residual).at_most(1.0)),
            }
        });
        Some(Self {
            variables: self.variables.clone(),
            names: self.names.clone(),
            constraints: constraints.collect(),
            compiled: OnceLock::new(),
            dependent: Dependent::default().into(),
        })
    }

    /// Whether there are fewer equations than continuous variables. The solutions are then unlikely
    /// to be isolated.
    pub fn is_underdetermined(&self) -> bool {
        let domains = self.variables.iter().map(|variable| variable.domain());
        self.equations().count() < domains.filter(|domain| domain.is_continuous()).count()
    }

    /// The positions of the equations that are found to hold wherever they are defined, as `x = x`
    /// does. They are among the [dependent](Self::without_dependent_equations) ones.
    pub fn identities(&self) -> &[usize] {
        &self.dependent().identities
    }

    pub(crate) fn dependent(&self) -> &Dependent {
        self.dependent.get_or_init(|| Dependent::find(self))
    }

    /// The box that holds every variable's domain; see [`Domain::outer`].
    pub fn domain(&self) -> Vec<Interval> {
        self.variables
            .iter()
            .map(|variable| variable.domain.outer())
            .collect()
    }

    /// The box within which proofs must stay; see [`Domain::inner`].
    pub fn inner_domain(&self) -> Vec<Interval> {
        self.variables
            .iter()
            .map(|variable| variable.domain.inner())
            .collect()
    }

    /// The compiled problem. It is built on first use, and shared.
    pub fn tape(&self) -> &Arc<Tape> {
        &self.compiled().0
    }

    /// Checks what [`require`](Self::require) cannot check cheaply.
    ///
    /// # Errors
    /// If a constraint uses another problem's variable. The tape reads it as an unknown constant.
    pub fn validate(&self) -> Result<(), ModelError> {
        self.compiled().1.clone().map_or(Ok(()), Err)
    }

    fn compiled(&self) -> &(Arc<Tape>, Option<ModelError>) {
        self.compiled.get_or_init(|| {
            let graph = Graph::new(self);
            (
                Arc::new(lowering::lower(self, &graph)),
                graph.foreign.map(ModelError::ForeignVariable),
            )
        })
    }
}
