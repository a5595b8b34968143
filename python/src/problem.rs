//! Building a problem from its recipe.

use std::sync::Arc;

use boxwood::dag::{Constraint, Relation};
use boxwood::lang::{self, Model, Tolerance};
use boxwood::{Domain, Expr, Objective, Sense};
use pyo3::prelude::*;

use crate::errors::{detached, guarded, invalid};
use crate::operation::{apply, constant, range};

/// What `boxwood._program.Recipe` describes. Each step makes an expression from earlier ones.
#[derive(FromPyObject)]
struct Recipe<'py> {
    source: Option<Source>,
    steps: Vec<(String, Bound<'py, PyAny>)>,
    constraints: Vec<(String, usize)>,
    objective: Option<(String, usize)>,
}

#[derive(FromPyObject)]
struct Source {
    text: Vec<u8>,
    name: Option<String>,
    columns: Option<Vec<u8>>,
}

impl Source {
    fn read(&self) -> Result<Model, lang::Error> {
        match (&self.name, &self.columns) {
            (Some(name), Some(columns)) => lang::load_with_names(&self.text, name, columns),
            (Some(name), None) => lang::load(&self.text, name),
            (None, _) => lang::parse_inline(&String::from_utf8_lossy(&self.text)),
        }
    }
}

pub(crate) struct Built {
    pub(crate) problem: boxwood::Problem,
    objective: Option<Objective>,
    /// The text that the problem has grown from, if any.
    model: Option<Model>,
}

impl Built {
    pub(crate) fn objective(&self) -> PyResult<&Objective> {
        match (&self.objective, &self.model) {
            (Some(objective), _) => Ok(objective),
            (None, Some(model)) => model.objective().map_err(invalid),
            (None, None) => Err(invalid(
                "the model has no objective; state one with `minimize` or `maximize`",
            )),
        }
    }

    pub(crate) fn tolerances(&self) -> &[Tolerance] {
        self.model.as_ref().map_or(&[], Model::tolerances)
    }
}

/// A problem that no longer changes. It pickles as its recipe.
#[pyclass(frozen, module = "boxwood._core")]
pub(crate) struct Problem {
    pub(crate) built: Arc<Built>,
    #[pyo3(get)]
    recipe: Py<PyAny>,
}

#[pymethods]
impl Problem {
    #[new]
    fn new(recipe: Bound<PyAny>) -> PyResult<Self> {
        let built = Arc::new(guarded(|| build(recipe.py(), recipe.extract()?))?);
        let recipe = recipe.unbind();
        Ok(Self { built, recipe })
    }

    fn __getnewargs__(&self) -> (&Py<PyAny>,) {
        (&self.recipe,)
    }

    fn names(&self) -> Vec<&str> {
        let variables = self.built.problem.variables().iter();
        variables.map(|variable| variable.name()).collect()
    }

    fn warnings(&self, py: Python, optimizing: bool) -> PyResult<Vec<String>> {
        let Built { problem, model, .. } = &*self.built;
        let of_text = model.iter().flat_map(|model| match optimizing {
            true => model.warnings_for_optimizing(),
            false => model.warnings(),
        });
        let mut warnings: Vec<String> = of_text.map(ToString::to_string).collect();
        let identities = detached(py, || Ok(problem.identities()))?;
        warnings.extend(identities.iter().take(10).map(|row| {
            format!(
                "the constraint at index {row} is an identity: \
                it holds wherever it is defined, so it is left out"
            )
        }));
        Ok(warnings)
    }
}

fn build(py: Python, recipe: Recipe) -> PyResult<Built> {
    let read = |source: Source| py.detach(|| source.read()).map_err(invalid);
    let model = recipe.source.map(read).transpose()?;
    let mut builder = Builder {
        problem: (model.as_ref().map(|model| model.problem().clone())).unwrap_or_default(),
        made: Vec::with_capacity(recipe.steps.len()),
    };
    for (name, data) in &recipe.steps {
        let made = builder.step(name, data)?;
        builder.made.push(made);
    }
    for (relation, step) in recipe.constraints {
        let relation = match relation.as_str() {
            "==" => Relation::Equal,
            "<=" => Relation::AtMost,
            "<" => Relation::Below,
            _ => return Err(invalid(format!("`{relation}` is no relation"))),
        };
        let residual = builder.earlier(step)?.expr.clone();
        builder.problem.require(Constraint::new(residual, relation));
    }
    let objective = recipe.objective.map(|(sense, step)| {
        let sense = match sense.as_str() {
            "minimize" => Sense::Minimize,
            "maximize" => Sense::Maximize,
            _ => return Err(invalid(format!("`{sense}` is no sense"))),
        };
        Ok(Objective::new(sense, &builder.earlier(step)?.expr))
    });
    Ok(Built {
        objective: objective.transpose()?,
        problem: builder.problem,
        model,
    })
}

struct Builder {
    problem: boxwood::Problem,
    made: Vec<Made>,
}

struct Made {
    expr: Expr,
    /// Whether it takes only separate values, as an integer variable does.
    is_discrete: bool,
}

impl Builder {
    fn earlier(&self, step: usize) -> PyResult<&Made> {
        (self.made.get(step)).ok_or_else(|| invalid("a recipe refers to a step that it lacks"))
    }

    fn step(&mut self, name: &str, data: &Bound<PyAny>) -> PyResult<Made> {
        if let Some(constant) = constant(name, data)? {
            let (expr, is_discrete) = (constant.into(), true);
            return Ok(Made { expr, is_discrete });
        }
        match name {
            "declare" => self.declare(data.extract()?),
            "loaded" => self.variable(data.extract()?),
            _ => self.operation(name, data.extract()?),
        }
    }

    fn declare(
        &mut self,
        (name, lo, hi, is_integer): (String, Option<usize>, Option<usize>, bool),
    ) -> PyResult<Made> {
        let bound = |step| {
            let constant = self.earlier(step)?.expr.as_constant();
            constant.ok_or_else(|| invalid(format!("a bound of `{name}` is not a real number")))
        };
        let domain = Domain::between(lo.map(bound).transpose()?, hi.map(bound).transpose()?);
        let domain = if is_integer { domain.integer() } else { domain };
        let var = self.problem.var(name, domain).map_err(invalid)?;
        self.variable(var.id().index())
    }

    fn variable(&self, index: usize) -> PyResult<Made> {
        let variable = (self.problem.variables().get(index))
            .ok_or_else(|| invalid("a recipe refers to a variable that it lacks"))?;
        Ok(Made {
            expr: variable.var().into(),
            is_discrete: !variable.domain().is_continuous(),
        })
    }

    fn operation(&self, name: &str, steps: Vec<usize>) -> PyResult<Made> {
        let operands = steps.iter().map(|&step| self.earlier(step));
        let operands = operands.collect::<PyResult<Vec<_>>>()?;
        if let ("pow", [base, exponent]) = (name, &operands[..]) {
            self.check_power(base, exponent)?;
        }
        let mut values = operands.iter().skip(usize::from(name == "chi"));
        let exprs: Vec<Expr> = operands.iter().map(|made| made.expr.clone()).collect();
        Ok(Made {
            expr: apply(name, &exprs)?,
            is_discrete: matches!(name, "floor" | "ceil" | "sign")
                || values.all(|made| made.is_discrete),
        })
    }

    /// NumPy computes `(-1)**n` for an integer `n`. Here it would be undefined, and lose solutions.
    fn check_power(&self, base: &Made, exponent: &Made) -> PyResult<()> {
        let is_whole = exponent.is_discrete || base.expr.as_constant().is_some();
        if is_whole
            && exponent.expr.as_constant().is_none()
            && range(&base.expr, &self.problem).lo() < 0.0
        {
            return Err(invalid(
                "in x**n, a base that may be negative needs a constant exponent. Bound x below by 0, \
                or write abs(x)**n * np.where(x < 0, np.cos(boxwood.pi * n), 1)",
            ));
        }
        Ok(())
    }
}
