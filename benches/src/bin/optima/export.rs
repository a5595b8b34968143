//! A model as JSON, from which `scip.py` builds it again.

use std::collections::HashMap;
use std::path::Path;

use boxwood_dag::{Constraint, ExprKind, Relation, Sense, operands_first};
use serde_json::{Value, json};

/// Each node is an operation, the positions of its operands, and a number if it needs one.
pub(crate) fn export(path: &Path) -> Option<Value> {
    let model = boxwood_lang::open(path).ok()?;
    let (problem, objective) = (model.problem(), model.objective().ok()?);
    let residuals = problem.constraints().iter().map(Constraint::residual);
    let (mut nodes, mut positions) = (Vec::new(), HashMap::new());
    for expr in operands_first(residuals.chain([objective.expr()])) {
        let (operation, number) = match *expr.kind() {
            ExprKind::Var(var) => ("var", var.id().index() as f64),
            ExprKind::Const(constant) => ("const", constant.enclosure().mid()),
            ExprKind::Sum(_) => ("sum", 0.0),
            ExprKind::Product(_) => ("product", 0.0),
            ExprKind::Powi(_, exponent) => ("powi", exponent.into()),
            ExprKind::Unary(function, _) => (function.name(), 0.0),
            ExprKind::Binary(function, _) => (function.name(), 0.0),
            _ => return None,
        };
        let operands = expr.kind().operands().iter();
        let operands: Vec<usize> = operands
            .map(|operand| positions[&operand.address()])
            .collect();
        positions.insert(expr.address(), nodes.len());
        nodes.push(json!([operation, operands, number]));
    }
    // An infinite bound becomes `null`.
    let variables = problem.variables().iter().map(|variable| {
        let (domain, side) = (variable.domain(), variable.domain().outer());
        json!([side.lo(), side.hi(), domain.is_integer()])
    });
    let constraints = problem.constraints().iter().map(|constraint| {
        let is_equation = constraint.relation() == Relation::Equal;
        json!([positions[&constraint.residual().address()], is_equation])
    });
    Some(json!({
        "variables": variables.collect::<Value>(),
        "nodes": nodes,
        "constraints": constraints.collect::<Value>(),
        "objective": positions[&objective.expr().address()],
        "minimize": objective.sense() == Sense::Minimize,
    }))
}
