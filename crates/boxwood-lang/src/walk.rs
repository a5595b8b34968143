//! Walks over expressions, without recursion and visiting what is shared once.

use boxwood_dag::{Expr, ExprKind, Var};
use boxwood_interval::{Binary, Interval};
use rustc_hash::FxHashMap;

use crate::fault::Result;
use crate::limits::Budget;

/// Computes a result for each subexpression from those of its operands, and returns the root's.
pub(crate) fn fold<T: Clone>(
    root: &Expr,
    budget: &mut Budget,
    mut visit: impl FnMut(&Expr, &[T], &mut Budget) -> Result<T>,
) -> Result<T> {
    let mut done: FxHashMap<usize, T> = FxHashMap::default();
    let mut stack = vec![(root, false)];
    let mut results = Vec::new();
    while let Some((expr, ready)) = stack.pop() {
        let operands = expr.kind().operands();
        if ready {
            results.clear();
            results.extend(
                operands
                    .iter()
                    .map(|operand| done[&operand.address()].clone()),
            );
            done.insert(expr.address(), visit(expr, &results, budget)?);
        } else if !done.contains_key(&expr.address()) {
            budget.steps(4 * (1 + operands.len()))?;
            stack.push((expr, true));
            stack.extend(operands.iter().map(|operand| (operand, false)));
        }
    }
    Ok(done[&root.address()].clone())
}

/// Encloses the values of an expression, unless `range` gives none for one of its variables.
pub(crate) fn enclose(
    root: &Expr,
    range: impl Fn(Var) -> Option<Interval>,
    budget: &mut Budget,
) -> Result<Option<Interval>> {
    fold(root, budget, |expr, operands: &[Option<Interval>], _| {
        let x: Option<Vec<Interval>> = operands.iter().copied().collect();
        Ok(match expr.kind() {
            ExprKind::Var(var) => range(*var),
            _ => x.map(|x| enclose_step(expr, &x)),
        })
    })
}

/// Encloses the values of the outermost operation, given those of its operands.
pub(crate) fn enclose_step(expr: &Expr, x: &[Interval]) -> Interval {
    match expr.kind() {
        ExprKind::Const(constant) => constant.enclosure(),
        ExprKind::Powi(_, exponent) => x[0].powi(*exponent),
        ExprKind::Unary(function, _) => function.eval(x[0]),
        ExprKind::Binary(function, _) => function.eval(x[0], x[1]),
        ExprKind::Sum(_) => x.iter().copied().sum(),
        ExprKind::Product(_) => x.iter().fold(Interval::ONE, |a, &b| a * b),
        ExprKind::Chi(_) => x[1].hull(x[2]),
        _ => Interval::ENTIRE,
    }
}

/// Whether every operation in the expression accepts any operands.
pub(crate) fn is_total(root: &Expr, budget: &mut Budget) -> Result<bool> {
    fold(root, budget, |expr, operands: &[bool], _| {
        Ok(!operands.contains(&false)
            && match expr.kind() {
                ExprKind::Const(_) => expr.as_constant().is_some(),
                ExprKind::Powi(_, exponent) => *exponent >= 0,
                ExprKind::Unary(function, _) => function.is_total(),
                ExprKind::Binary(function, _) => function.is_total(),
                _ => true,
            })
    })
}

/// Puts expressions in the place of variables.
pub(crate) fn substitute(
    root: &Expr,
    value: impl Fn(Var) -> Option<Expr>,
    budget: &mut Budget,
) -> Result<Expr> {
    fold(root, budget, |expr, x: &[Expr], budget| {
        let unchanged = x
            .iter()
            .zip(expr.kind().operands())
            .all(|(new, old)| new.address() == old.address());
        budget.operations(if unchanged { 0 } else { x.len() })?;
        Ok(match expr.kind() {
            ExprKind::Var(var) => value(*var).unwrap_or_else(|| expr.clone()),
            _ if unchanged => expr.clone(),
            ExprKind::Sum(_) => Expr::sum(x),
            ExprKind::Product(_) => Expr::product(x),
            ExprKind::Powi(_, exponent) => x[0].powi(*exponent),
            ExprKind::Unary(function, _) => x[0].unary(*function),
            // The exponent may have become an integer.
            ExprKind::Binary(Binary::Pow | Binary::PowSigned, _) => x[0].pow(&x[1]),
            ExprKind::Binary(function, _) => Expr::binary(*function, &x[0], &x[1]),
            _ => budget.chi(&x[0], &x[1], &x[2])?,
        })
    })
}
