//! From the tape back to expressions, for the algorithms that derive one problem from another.

use boxwood_dag::{Expr, Op, Slot, Term};
use boxwood_interval::Interval;

/// An operation other than a variable, applied to new operands.
///
/// The tape keeps only an enclosure of each constant. An unknown value within it stands for the
/// constant, so the derived problem keeps every solution.
pub(crate) fn rewrite(op: &Op, operand: impl Fn(Slot) -> Expr) -> Expr {
    match *op {
        Op::Var => Interval::ENTIRE.into(),
        Op::Sum(ref sum) => {
            let terms = sum.terms().iter().map(|t| multiple(t, operand(t.slot())));
            Expr::sum(terms.chain([sum.constant().into()]))
        }
        Op::Mul(a, b) => operand(a) * operand(b),
        Op::Powi(a, exponent) => operand(a).powi(exponent),
        Op::Unary(function, a) => operand(a).unary(function),
        Op::Binary(function, a, b) => Expr::binary(function, operand(a), operand(b)),
        Op::Chi(c, a, b) => Expr::chi(operand(c), operand(a), operand(b)),
    }
}

/// A term of a sum, with a new operand.
pub(crate) fn multiple(term: &Term, operand: Expr) -> Expr {
    Expr::from(term.coefficient()) * operand
}
