//! AMPL's .nl files, in which modelling systems hand a problem to a solver, and its .sol files.
//!
//! The format is that of D. M. Gay, "Writing .nl Files" (SAND2005-7907P).

mod cursor;
mod header;
mod meaning;
mod names;
mod operator;
mod range;
mod segments;
mod sol;

use boxwood_dag::{Constraint, Expr, Objective, Problem};

use self::cursor::Cursor;
pub(crate) use self::header::Echo;
use self::header::Header;
use self::meaning::Interpreter;
pub(crate) use self::names::Columns;
use self::segments::{Condition, Segments};
pub use self::sol::Sol;
use crate::bounds::Bounds;
use crate::fault::{Fault, Result};
use crate::limits::{Budget, check_unshared_size};
use crate::{Error, Language, Model, Warning};

/// Whether the bytes open as a .nl file does, and no other model.
pub(crate) fn has_header(bytes: &[u8]) -> bool {
    matches!(bytes, [b'g' | b'b', b'0'..=b'9', b' ' | b'\t', ..])
}

pub(crate) fn load(
    bytes: &[u8],
    name: Option<&str>,
    columns: Columns,
) -> std::result::Result<Model, Error> {
    if bytes.trim_ascii_start().starts_with(b"b") {
        return read(bytes, name, columns).map_err(|mut fault| {
            if let Some(span) = fault.0.span.take() {
                fault.0.message = format!("at byte {}: {}", span.start(), fault.0.message);
            }
            Error::new(fault, "", name)
        });
    }
    // Only comments can hold more than ASCII.
    let text = String::from_utf8_lossy(bytes);
    read(text.as_bytes(), name, columns).map_err(|fault| Error::new(fault, &text, name))
}

fn read(bytes: &[u8], name: Option<&str>, columns: Columns) -> Result<Model> {
    let (mut cursor, mut budget) = (Cursor::new(bytes), Budget::new());
    let header = Header::read(&mut cursor, &mut budget)?;
    let segments = Segments::read(&mut cursor, &header, &mut budget)?;
    let (names, doubt) = columns.names(header.variables);
    let (problem, mut objectives) = build(&header, segments, names, &mut budget)?;

    // JuMP writes a constant for a model that has no objective.
    let varies = |objective: &Objective| objective.expr().as_constant().is_none();
    let ignored = objectives.iter().any(varies).then(Model::ignored_objective);
    let objective = match objectives.len() {
        0 => Err(Fault::syntax("the model has no objective").hint("use `solve`")),
        1 => Ok(objectives.swap_remove(0)),
        _ => Err(Model::second_objective()),
    };
    Ok(Model {
        problem,
        language: Language::Nl,
        tolerances: Vec::new(),
        objective: objective.map_err(|fault| Error::new(fault, "", name)),
        objective_warnings: ignored.iter().len(),
        warnings: (doubt.into_iter().chain(ignored))
            .map(|fault| Warning::new(fault, "", name))
            .collect(),
        has_objective: header.objectives > 0,
        echo: Some(header.echo),
    })
}

fn build(
    header: &Header,
    mut segments: Segments,
    names: Vec<String>,
    budget: &mut Budget,
) -> Result<(Problem, Vec<Objective>)> {
    let mut problem = Problem::new();
    let (mut variables, mut crossed) = (Vec::new(), Vec::new());
    for (index, (name, bounds)) in names.into_iter().zip(&mut segments.domains).enumerate() {
        if header.binaries.contains(&index) {
            bounds.lo = Expr::from(bounds.lo.unwrap_or(0.0.into()))
                .max(0.0)
                .as_constant();
            bounds.hi = Expr::from(bounds.hi.unwrap_or(1.0.into()))
                .min(1.0)
                .as_constant();
        }
        // Bounds that cross are no mistake here: they make the model infeasible.
        let is_crossed = |lo: &_| {
            bounds
                .hi
                .is_some_and(|hi| (hi - *lo).enclosure().hi() < 0.0)
        };
        let beyond = bounds.lo.filter(is_crossed);
        let lo = beyond.map_or(bounds.lo, |_| bounds.hi);
        let mut domain = Bounds { lo, ..*bounds }.domain();
        if header.is_integer(index) {
            domain = domain.integer();
        }
        let var = (problem.var(name, domain)).map_err(|error| Fault::value(error.to_string()))?;
        crossed.extend(beyond.map(|lo| var.at_least(lo)));
        variables.push(Expr::from(var));
    }
    variables.resize(header.variables + header.defined_variables, 0.0.into());
    let mut interpreter = Interpreter::new(budget, variables, &problem);
    for (index, body) in segments.definitions {
        interpreter.variables[index] = interpreter.body(body)?;
    }

    let mut constraints = Vec::new();
    for (body, condition) in segments.constraints.into_iter().zip(segments.conditions) {
        let body = interpreter.body(body)?;
        match condition {
            Condition::Within(bounds) => match bounds.point() {
                Some(value) => constraints.push(body.equals(value)),
                None => {
                    constraints.extend(bounds.lo.map(|lo| body.at_least(lo)));
                    constraints.extend(bounds.hi.map(|hi| body.at_most(hi)));
                }
            },
            Condition::Complements(index) => {
                let variable = &interpreter.variables[index];
                constraints.push(complementarity(body, variable, segments.domains[index]));
            }
        }
    }
    for body in segments.logical_constraints {
        constraints.push(interpreter.logical_constraint(body)?);
    }
    check_unshared_size(&constraints)?;
    for constraint in constraints.into_iter().chain(crossed) {
        problem.require(constraint);
    }
    let objectives = (segments.objectives.into_iter().zip(segments.senses))
        .map(|(body, sense)| Ok(Objective::new(sense, interpreter.body(body)?)));
    Ok((problem, objectives.collect::<Result<_>>()?))
}

/// `min(x - lo, max(x - hi, body)) = 0`, without the sides on which `x` is unbounded.
fn complementarity(body: Expr, x: &Expr, bounds: Bounds) -> Constraint {
    let body = (bounds.hi.into_iter()).fold(body, |body, hi| body.max(x - hi));
    let body = (bounds.lo.into_iter()).fold(body, |body, lo| body.min(x - lo));
    body.equals(0.0)
}
