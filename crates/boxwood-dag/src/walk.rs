//! Visiting expressions without recursion.

use std::collections::HashSet;

use crate::Expr;

/// Each subexpression of the roots once, after its operands.
pub fn operands_first<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> Vec<&'a Expr> {
    let mut stack: Vec<(&Expr, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    while let Some((expr, is_ready)) = stack.pop() {
        if is_ready {
            order.push(expr);
        } else if seen.insert(expr.address()) {
            stack.push((expr, true));
            let operands = expr.kind().operands().iter().rev();
            stack.extend(operands.map(|operand| (operand, false)));
        }
    }
    order
}
