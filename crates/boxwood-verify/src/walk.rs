//! Visiting expressions without recursion.

use std::collections::HashSet;

use boxwood_dag::Expr;
use boxwood_dag::ExprKind;

/// Each subexpression once, after its operands. `kind` says what the operands are.
pub(crate) fn operands_first_by<'a>(
    roots: impl IntoIterator<Item = &'a Expr>,
    kind: fn(&Expr) -> &ExprKind,
) -> Vec<&'a Expr> {
    let mut stack: Vec<(&Expr, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    while let Some((expr, is_ready)) = stack.pop() {
        if is_ready {
            order.push(expr);
        } else if seen.insert(expr.address()) {
            stack.push((expr, true));
            stack.extend(
                kind(expr)
                    .operands()
                    .iter()
                    .rev()
                    .map(|operand| (operand, false)),
            );
        }
    }
    order
}
