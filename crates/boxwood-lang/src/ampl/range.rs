//! What is known of an expression over the whole domain, before the problem is compiled.

use boxwood_dag::{Expr, ExprKind, Problem, Variable};
use boxwood_interval::Interval;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub(super) struct Range {
    pub(super) values: Interval,
    /// Whether every value is known to be an integer.
    pub(super) is_integer: bool,
}

pub(super) struct Ranges {
    variables: Vec<Range>,
    /// By address. Holding each expression keeps its address from being used again.
    known: FxHashMap<usize, (Expr, Range)>,
}

impl Ranges {
    pub(super) fn new(problem: &Problem) -> Self {
        let range = |variable: &Variable| Range {
            values: variable.domain().outer(),
            is_integer: variable.domain().is_integer(),
        };
        Self {
            variables: problem.variables().iter().map(range).collect(),
            known: FxHashMap::default(),
        }
    }

    pub(super) fn of(&mut self, root: &Expr) -> Range {
        let mut stack = vec![root];
        while let Some(&expr) = stack.last() {
            let is_new = |expr: &&Expr| !self.known.contains_key(&expr.address());
            let depth = stack.len();
            if !is_new(&expr) {
                stack.pop();
                continue;
            }
            stack.extend(expr.kind().operands().iter().filter(is_new));
            if stack.len() == depth {
                let range = self.of_operation(expr.kind());
                self.known.insert(expr.address(), (expr.clone(), range));
            }
        }
        self.known[&root.address()].1
    }

    fn of_operation(&self, kind: &ExprKind) -> Range {
        let range = |operand: &Expr| self.known[&operand.address()].1;
        let of = |operand: &Expr| range(operand).values;
        let values = match kind {
            ExprKind::Var(var) => return self.variables[var.id().index()],
            ExprKind::Const(constant) => constant.enclosure(),
            ExprKind::Sum(all) => all.iter().fold(Interval::ZERO, |x, e| x + of(e)),
            ExprKind::Product(all) => all.iter().fold(Interval::ONE, |x, e| x * of(e)),
            ExprKind::Powi(base, exponent) => of(base).powi(*exponent),
            ExprKind::Unary(function, x) => function.eval(of(x)),
            ExprKind::Binary(function, [a, b]) => function.eval(of(a), of(b)),
            ExprKind::Chi([_, then, otherwise]) => of(then).hull(of(otherwise)),
            _ => Interval::ENTIRE,
        };
        let is_integer = match kind {
            ExprKind::Const(constant) => constant.as_integer().is_some(),
            ExprKind::Sum(all) | ExprKind::Product(all) => all.iter().all(|e| range(e).is_integer),
            _ => false,
        };
        Range { values, is_integer }
    }
}
