//! Interval constants as variables, so that a search can split them.

use rustc_hash::FxHashMap;

use crate::{Constant, Constraint, Expr, ExprKind, Op, Problem};
use boxwood_interval::{Interval, Unary};

/// Whether an enclosure is wider than rounding would have made it, and can be split.
fn is_wide(enclosure: Interval) -> bool {
    enclosure.is_bounded() && enclosure.width() > 1e-11 * enclosure.mag()
}

impl Problem {
    /// This problem with a further variable in place of each interval constant, or `None` if it has
    /// no such constant.
    ///
    /// The new variables come last, and range over their constants' intervals. A constant that
    /// was computed from others, such as `k + 1`, becomes that expression in their variables.
    ///
    /// ```
    /// use boxwood_dag::{Constant, Problem};
    /// use boxwood_interval::Interval;
    ///
    /// let mut problem = Problem::new();
    /// let x = problem.var("x", ..)?;
    /// let k = Constant::unknown(Interval::new(1.0, 3.0));
    /// problem.require((x.sqr() + x * k).equals(k));
    /// let lifted = problem.with_constants_as_variables().unwrap();
    /// assert_eq!(lifted.domain()[1..], [Interval::new(1.0, 3.0)]);
    /// # Ok::<(), boxwood_dag::ModelError>(())
    /// ```
    pub fn with_constants_as_variables(&self) -> Option<Self> {
        let has_wide = |op: &Op| {
            matches!(op, Op::Sum(sum) if is_wide(sum.constant())
                || sum.terms().iter().any(|term| is_wide(term.coefficient())))
        };
        if !self.tape().ops().iter().any(has_wide) || self.validate().is_err() {
            return None;
        }
        let mut lifting = Lifting::default();
        for variable in self.variables() {
            lifting
                .lifted
                .var(variable.name(), *variable.domain())
                .ok()?;
        }
        for constraint in self.constraints() {
            let residual = lifting.lift(constraint.residual());
            lifting
                .lifted
                .require(Constraint::new(residual, constraint.relation()));
        }
        (!lifting.symbols.is_empty()).then_some(lifting.lifted)
    }
}

/// A wide constant is opened up into the operation that it came from.
fn kind_of(expr: &Expr) -> &ExprKind {
    match expr.kind() {
        ExprKind::Const(constant) if is_wide(constant.enclosure()) => expr.unfolded(),
        kind => kind,
    }
}

#[derive(Default)]
struct Lifting {
    lifted: Problem,
    /// By symbol: the number that it stands for.
    symbols: FxHashMap<u64, Expr>,
    /// By address.
    done: FxHashMap<usize, Expr>,
}

impl Lifting {
    fn lift(&mut self, root: &Expr) -> Expr {
        let mut stack = vec![(root, false)];
        while let Some((expr, is_ready)) = stack.pop() {
            if is_ready {
                let lifted = self.rebuild(expr);
                self.done.insert(expr.address(), lifted);
            } else if !self.done.contains_key(&expr.address()) {
                stack.push((expr, true));
                stack.extend(
                    kind_of(expr)
                        .operands()
                        .iter()
                        .map(|operand| (operand, false)),
                );
            }
        }
        self.done[&root.address()].clone()
    }

    fn rebuild(&mut self, expr: &Expr) -> Expr {
        let lifted = |operand: &Expr| self.done[&operand.address()].clone();
        let kind = match kind_of(expr) {
            ExprKind::Var(var) => return self.lifted.variables()[var.id().index()].var().into(),
            ExprKind::Const(constant) => return self.variable(*constant).unwrap_or(expr.clone()),
            ExprKind::Sum(terms) => ExprKind::Sum(terms.iter().map(lifted).collect()),
            ExprKind::Product(factors) => ExprKind::Product(factors.iter().map(lifted).collect()),
            ExprKind::Powi(base, exponent) => ExprKind::Powi(lifted(base), *exponent),
            ExprKind::Unary(function, a) => ExprKind::Unary(*function, lifted(a)),
            ExprKind::Binary(function, both) => {
                ExprKind::Binary(*function, both.each_ref().map(lifted))
            }
            ExprKind::Chi(operands) => ExprKind::Chi(operands.each_ref().map(lifted)),
        };
        if expr.is_total() {
            Expr::confined(kind)
        } else {
            Expr::new(kind)
        }
    }

    /// A wide constant as a multiple of a variable.
    fn variable(&mut self, constant: Constant) -> Option<Expr> {
        let symbol = constant
            .as_multiple()
            .2
            .filter(|_| is_wide(constant.enclosure()))?;
        let factor = constant.factor();
        if !self.symbols.contains_key(&symbol) {
            let unit = factor.unary(Unary::Recip)?;
            let mut names = (self.symbols.len() + 1..).map(|number| format!("constant {number}"));
            let var = names.find_map(|name| self.lifted.var(name, constant.enclosure()).ok())?;
            self.symbols.insert(symbol, var * unit);
        }
        Some(&self.symbols[&symbol] * factor)
    }
}
