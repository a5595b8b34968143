//! Symbolic derivatives, for Minibex's `diff`.

use boxwood_dag::{Expr, ExprKind, Var};
use boxwood_interval::{Binary, Unary};
use rustc_hash::FxHashMap;

use crate::fault::{Fault, Result};
use crate::limits::Budget;
use crate::walk::fold;

/// The derivative of `function`, given those of the variables that vary.
///
/// `None` is a derivative that is zero because no such variable counts. The formula may have values
/// where `function` has none.
pub(crate) fn derivative(
    function: &Expr,
    slopes: &FxHashMap<Var, Expr>,
    budget: &mut Budget,
) -> Result<Option<Expr>> {
    fold(
        function,
        budget,
        |expr, d: &[Option<Expr>], budget| match expr.kind() {
            ExprKind::Var(var) => Ok(slopes.get(var).cloned()),
            _ if d.iter().all(Option::is_none) => Ok(None),
            _ => chain_rule(expr, d, budget),
        },
    )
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
        .ok_or_else(|| match y.kind() {
            ExprKind::Unary(function, _) => Fault::value(format!(
                "`diff` needs the derivative of {}, which no predefined function gives",
                function.name()
            )),
            _ => Fault::value("`diff` has no rule for this function"),
        })?;
    Ok(Some(Expr::sum(terms)))
}

/// The derivative of `y` with respect to its operand at `position`.
fn partial(y: &Expr, position: usize) -> Option<Expr> {
    Some(match (y.kind(), position) {
        (ExprKind::Product(factors), _) => {
            Expr::product(factors[..position].iter().chain(&factors[position + 1..]))
        }
        (ExprKind::Powi(x, n), _) => f64::from(*n) * x.pow(f64::from(*n) - 1.0),
        (ExprKind::Unary(function, x), _) => function.derivative_formula(x.clone(), y.clone())?,
        (ExprKind::Binary(Binary::Div, [_, b]), 0) => 1.0 / b,
        (ExprKind::Binary(Binary::Div, [_, b]), _) => -y / b,
        (ExprKind::Binary(Binary::Pow | Binary::PowSigned, [a, b]), 0) => b * a.pow(b - 1.0),
        (ExprKind::Binary(Binary::Pow | Binary::PowSigned, [a, _]), _) => y * a.unary(Unary::Ln),
        (ExprKind::Binary(Binary::Atan2, [a, b]), 0) => b / (a.sqr() + b.sqr()),
        (ExprKind::Binary(Binary::Atan2, [a, b]), _) => -a / (a.sqr() + b.sqr()),
        _ => return None,
    })
}
