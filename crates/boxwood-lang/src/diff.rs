//! Symbolic derivatives, for Minibex's `diff`.

use boxwood_dag::{Expr, ExprKind, Var};
use boxwood_interval::{Binary, Unary};

use crate::fault::{Fault, Result};
use crate::limits::Budget;
use crate::scalar::Scalar;
use crate::value::{Shape, Value};
use crate::walk::fold;

/// One row for each entry of `function`, and one column for each entry of `variables`.
pub(crate) fn jacobian(
    function: &Value,
    variables: &[Value],
    budget: &mut Budget,
) -> Result<Value> {
    if !function.shape().is_vector() {
        return Err(Fault::shape(format!(
            "cannot differentiate {}",
            function.shape()
        )));
    }
    let columns = variables
        .iter()
        .map(|value| value.shape().len())
        .fold(0, usize::saturating_add);
    let shape = Shape::matrix(function.shape().len(), columns);
    budget.operations(shape.len())?;
    let variables =
        variables
            .iter()
            .flat_map(Value::entries)
            .map(|entry| match entry.expr()?.kind() {
                ExprKind::Var(var) => Ok(*var),
                _ => Err(Fault::value(
                    "`diff` differentiates with respect to variables or a function's parameters",
                )),
            });
    let variables: Vec<Var> = variables.collect::<Result<_>>()?;
    let mut entries = Vec::with_capacity(shape.len());
    for row in function.entries() {
        let row = row.expr()?;
        for &variable in &variables {
            entries.push(Scalar::Expr(derivative(&row, variable, budget)?));
        }
    }
    Ok(Value::new(shape, entries))
}

fn derivative(function: &Expr, variable: Var, budget: &mut Budget) -> Result<Expr> {
    let mut total = true;
    // `None` is a derivative that is zero because the variable does not occur.
    let derivative = fold(function, budget, |expr, d: &[Option<Expr>], budget| {
        total &= match expr.kind() {
            ExprKind::Const(_) => expr.as_constant().is_some(),
            ExprKind::Powi(_, exponent) => *exponent >= 0,
            ExprKind::Unary(function, _) => function.is_total(),
            ExprKind::Binary(function, _) => function.is_total(),
            _ => true,
        };
        match expr.kind() {
            ExprKind::Var(var) => Ok((*var == variable).then(|| 1.0.into())),
            _ if d.iter().all(Option::is_none) => Ok(None),
            _ => chain_rule(expr, d, budget),
        }
    })?;
    let derivative = derivative.unwrap_or_else(|| 0.0.into());
    // The formula `1/x` has values where `ln(x)` has none; the vanishing term takes them away.
    Ok(if total {
        derivative
    } else {
        derivative + 0.0 * function
    })
}

/// The derivative of `y`, given those of its operands.
fn chain_rule(y: &Expr, d: &[Option<Expr>], budget: &mut Budget) -> Result<Option<Expr>> {
    let x = y.kind().operands();
    let varying = d.iter().flatten().count();
    budget.operations(
        varying.saturating_mul(if let ExprKind::Product(_) = y.kind() {
            x.len()
        } else {
            3
        }),
    )?;
    let mut choose = |condition: &Expr, then: &Option<Expr>, otherwise: &Option<Expr>| {
        let or_zero = |d: &Option<Expr>| d.clone().unwrap_or_else(|| 0.0.into());
        let varies = then.is_some() || otherwise.is_some();
        varies
            .then(|| budget.chi(condition, &or_zero(then), &or_zero(otherwise)))
            .transpose()
    };
    match y.kind() {
        ExprKind::Sum(_) => return Ok(Some(Expr::sum(d.iter().flatten()))),
        ExprKind::Powi(_, 0) | ExprKind::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _) => {
            return Ok(None);
        }
        ExprKind::Binary(Binary::Min, _) => return choose(&(&x[0] - &x[1]), &d[0], &d[1]),
        ExprKind::Binary(Binary::Max, _) => return choose(&(&x[1] - &x[0]), &d[0], &d[1]),
        ExprKind::Chi(_) => return choose(&x[0], &d[1], &d[2]),
        _ => {}
    }
    let terms = d
        .iter()
        .enumerate()
        .filter_map(|(i, d)| d.as_ref().map(|d| Some(partial(y, i)? * d)));
    let terms = terms
        .collect::<Option<Vec<_>>>()
        .ok_or_else(|| Fault::value("`diff` has no rule for this function"))?;
    Ok(Some(Expr::sum(terms)))
}

/// The derivative of `y` with respect to its operand at `position`.
fn partial(y: &Expr, position: usize) -> Option<Expr> {
    Some(match (y.kind(), position) {
        (ExprKind::Product(factors), _) => {
            Expr::product(factors[..position].iter().chain(&factors[position + 1..]))
        }
        (ExprKind::Powi(x, n), _) => f64::from(*n) * x.pow(f64::from(*n) - 1.0),
        (ExprKind::Unary(function, x), _) => match function {
            Unary::Sqrt => 0.5 / y,
            Unary::Recip => -y.sqr(),
            Unary::Exp => y.clone(),
            Unary::Ln => 1.0 / x,
            Unary::Sin => x.unary(Unary::Cos),
            Unary::Cos => -x.unary(Unary::Sin),
            Unary::Tan => 1.0 + y.sqr(),
            Unary::Asin => 1.0 / (1.0 - x.sqr()).sqrt(),
            Unary::Acos => -1.0 / (1.0 - x.sqr()).sqrt(),
            Unary::Atan => 1.0 / (1.0 + x.sqr()),
            Unary::Sinh => x.unary(Unary::Cosh),
            Unary::Cosh => x.unary(Unary::Sinh),
            Unary::Tanh => 1.0 - y.sqr(),
            Unary::Asinh => 1.0 / (x.sqr() + 1.0).sqrt(),
            Unary::Acosh => 1.0 / (x.sqr() - 1.0).sqrt(),
            Unary::Atanh => 1.0 / (1.0 - x.sqr()),
            Unary::Abs => x.unary(Unary::Sign),
            _ => return None,
        },
        (ExprKind::Binary(Binary::Div, [_, b]), 0) => 1.0 / b,
        (ExprKind::Binary(Binary::Div, [_, b]), _) => -y / b,
        (ExprKind::Binary(Binary::Pow | Binary::PowSigned, [a, b]), 0) => b * a.pow(b - 1.0),
        (ExprKind::Binary(Binary::Pow | Binary::PowSigned, [a, _]), _) => y * a.unary(Unary::Ln),
        (ExprKind::Binary(Binary::Atan2, [a, b]), 0) => b / (a.sqr() + b.sqr()),
        (ExprKind::Binary(Binary::Atan2, [a, b]), _) => -a / (a.sqr() + b.sqr()),
        _ => return None,
    })
}
