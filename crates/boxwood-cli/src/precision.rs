//! The precision that the options and the model ask for.

use boxwood::lang::Model;
use boxwood::{Precision, Problem};

use crate::args::Widths;
use crate::failure::Failure;
use crate::input::no_such_variable;

const FOR_ROOTS: f64 = 1e-8;

/// `None` leaves the choice to the solver. `--eps` overrides the model's own tolerances.
pub(crate) fn choose(widths: &Widths, model: &Model) -> Result<Option<Precision>, Failure> {
    let problem = model.problem();
    let tolerances = if widths.eps.is_none() {
        model.tolerances()
    } else {
        &[]
    };
    if widths.eps.or(widths.rel_eps).is_none() && widths.var_eps.is_empty() && tolerances.is_empty()
    {
        return Ok(None);
    }
    let mut precision = widths
        .eps
        .map_or_else(|| usual(problem), Precision::absolute);
    for tolerance in tolerances {
        // A relative precision is shared by all variables. One variable's own becomes the width
        // that it amounts to where the domain is nearest to zero.
        let nearest = problem.variables()[tolerance.variable().index()]
            .domain()
            .outer()
            .mig();
        let width = tolerance.absolute().max(tolerance.relative() * nearest);
        if width > 0.0 {
            precision = precision.with(tolerance.variable(), width);
        }
    }
    let shared = tolerances
        .iter()
        .map(|tolerance| tolerance.relative())
        .reduce(f64::min);
    let shared = shared.filter(|_| tolerances.len() == problem.variables().len());
    precision = precision.or_relative(widths.rel_eps.or(shared).unwrap_or(0.0));

    for (name, width) in &widths.var_eps {
        let is_meant = |full: &str| {
            full.strip_prefix(name)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(['(', '[']))
        };
        let mut meant = problem
            .variables()
            .iter()
            .filter(|variable| is_meant(variable.name()))
            .peekable();
        meant
            .peek()
            .ok_or_else(|| no_such_variable("--var-eps", name, problem))?;
        precision = meant.fold(precision, |precision, variable| {
            precision.with(variable.var().id(), *width)
        });
    }
    Ok(Some(precision))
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
