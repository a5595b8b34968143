//! Keeps a function's parameters apart from its arguments, for `diff`.
//!
//! A partial derivative tells the parameters apart even in `f(x, x)` or `f(2, 3)`. So while a
//! function that uses `diff` runs, a fresh variable stands in for each parameter. Every stand-in
//! also has its actual value, which decides all that is not a derivative.

use std::collections::BTreeSet;
use std::ops::Range;

use boxwood_dag::{Expr, ExprKind, Problem, Var};
use rustc_hash::FxHashMap;

use crate::diff::derivative;
use crate::fault::{Fault, Result};
use crate::limits::Budget;
use crate::scalar::{Operator, Scalar};
use crate::value::{Shape, Value};
use crate::walk::{fold, is_total, substitute};

#[derive(Default)]
pub(crate) struct Formals {
    /// In the order of their making, so each is defined by earlier ones.
    stand_ins: Vec<StandIn>,
    positions: FxHashMap<Var, usize>,
    /// The parameters of each open call to a function that uses `diff`.
    calls: Vec<Range<usize>>,
}

struct StandIn {
    var: Var,
    role: Role,
    actual: Scalar,
    /// Whether an interval or an order has been made of it, which hides it from a derivative.
    in_interval: bool,
}

#[derive(Clone)]
enum Role {
    Parameter(Expr),
    /// The derivative of this order, in its base, of a base raised to an exponent.
    ///
    /// Only the actual exponent tells whether the base may be negative, and `chi` fixes the domains
    /// of its branches as soon as it is built. So such a power stays hidden until the call ends.
    Power([Expr; 2], usize),
}

impl Role {
    fn operands(&self) -> &[Expr] {
        match self {
            Self::Parameter(argument) => std::slice::from_ref(argument),
            Self::Power(operands, _) => operands,
        }
    }
}

impl Formals {
    /// Starts a call, and replaces the entries of the arguments by stand-ins.
    pub(crate) fn enter(&mut self, arguments: &mut [Value], budget: &mut Budget) -> Result<()> {
        let first = self.stand_ins.len();
        for argument in arguments {
            let actual = self.actual(argument, budget)?;
            budget.operations(actual.shape().len().saturating_mul(4))?;
            *argument = Value::build(actual.shape(), budget, |k| {
                Ok(match argument.spread(k) {
                    infinity @ Scalar::Infinity { .. } => infinity.clone(),
                    entry => {
                        let role = Role::Parameter(entry.expr()?);
                        Scalar::Expr(self.stand_in(role, actual.spread(k).clone()))
                    }
                })
            })?;
        }
        self.calls.push(first..self.stand_ins.len());
        Ok(())
    }

    /// Ends a call. Its stand-ins last while an outer call may still differentiate through them.
    pub(crate) fn leave(&mut self, result: Value, budget: &mut Budget) -> Result<Value> {
        let result = match self.calls.len() {
            1 => self.actual(&result, budget)?,
            _ => result,
        };
        self.calls.pop();
        if self.calls.is_empty() {
            *self = Self::default();
        }
        Ok(result)
    }

    fn stand_in(&mut self, role: Role, actual: Scalar) -> Expr {
        let var = fresh();
        self.positions.insert(var, self.stand_ins.len());
        self.stand_ins.push(StandIn {
            var,
            role,
            actual,
            in_interval: false,
        });
        var.into()
    }

    fn position(&self, expr: &Expr) -> Option<usize> {
        match expr.kind() {
            ExprKind::Var(var) => self.positions.get(var).copied(),
            _ => None,
        }
    }

    /// The parameters of the function that is running.
    fn parameters(&self) -> Range<usize> {
        self.calls.last().cloned().unwrap_or_default()
    }

    /// The value with no stand-ins, as an index or anything else that must be constant needs it.
    pub(crate) fn actual(&self, value: &Value, budget: &mut Budget) -> Result<Value> {
        if self.calls.is_empty() {
            return Ok(value.clone());
        }
        let entries = value.entries().iter().map(|entry| {
            budget.steps(1)?;
            Ok(match entry {
                Scalar::Expr(expr) => match self.position(expr) {
                    Some(position) => self.stand_ins[position].actual.clone(),
                    None => Scalar::computed(self.actual_expr(expr, budget)?),
                },
                _ => entry.clone(),
            })
        });
        Ok(Value::new(value.shape(), entries.collect::<Result<_>>()?))
    }

    pub(crate) fn actual_expr(&self, expr: &Expr, budget: &mut Budget) -> Result<Expr> {
        if self.calls.is_empty() {
            return Ok(expr.clone());
        }
        let actual = |var| {
            self.stand_ins[*self.positions.get(&var)?]
                .actual
                .expr()
                .ok()
        };
        substitute(expr, actual, budget)
    }

    /// The actual value of an interval, one of its bounds, or a Bessel function's order.
    pub(crate) fn in_interval(&mut self, value: &Value, budget: &mut Budget) -> Result<Scalar> {
        if let Scalar::Expr(expr) = value.scalar()? {
            for position in self.reached(expr, 0, budget)? {
                self.stand_ins[position].in_interval = true;
            }
        }
        self.actual(value, budget)?.scalar().cloned()
    }

    /// The stand-ins on which `root` depends. Those before position `opaque` are not looked into.
    fn reached(&self, root: &Expr, opaque: usize, budget: &mut Budget) -> Result<BTreeSet<usize>> {
        let mut found = BTreeSet::new();
        let mut unread = Vec::from_iter((!self.calls.is_empty()).then_some(root));
        while let Some(expr) = unread.pop() {
            fold(expr, budget, |expr, _: &[()], _| {
                if let Some(position) = self.position(expr)
                    && found.insert(position)
                    && position >= opaque
                {
                    unread.extend(self.stand_ins[position].role.operands());
                }
                Ok(())
            })?;
        }
        Ok(found)
    }

    pub(crate) fn power(
        &mut self,
        base: &Value,
        exponent: &Value,
        budget: &mut Budget,
    ) -> Result<Value> {
        match exponent {
            Value::Scalar(Scalar::Expr(exponent))
                if !self.calls.is_empty() && exponent.as_constant().is_none() =>
            {
                let operands = [base.scalar()?.expr()?, exponent.clone()];
                let power = self.hidden_power(operands, 0, budget)?;
                Ok(Value::Scalar(Scalar::Expr(power)))
            }
            _ => base.apply(Operator::Power, exponent, budget),
        }
    }

    fn hidden_power(&mut self, x: [Expr; 2], order: usize, budget: &mut Budget) -> Result<Expr> {
        budget.operations(8)?;
        let (base, exponent) = (
            self.actual_expr(&x[0], budget)?,
            self.actual_expr(&x[1], budget)?,
        );
        let t = fresh();
        let formula = repeated_derivative(t.pow(exponent), std::iter::repeat_n(t, order), budget)?;
        let actual = substitute(&formula, |var| (var == t).then(|| base.clone()), budget)?;
        Ok(self.stand_in(Role::Power(x, order), Scalar::computed(actual)))
    }

    /// One row for each entry of `function`, and one column for each entry of `variables`.
    pub(crate) fn jacobian(
        &mut self,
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
        let variables = self.variables(variables)?;
        let mut entries = Vec::with_capacity(shape.len());
        for row in function.entries() {
            let row = row.expr()?;
            let total = is_total(&self.actual_expr(&row, budget)?, budget)?;
            let inner = self.inner(&row, budget)?;
            for &variable in &variables {
                let slope = self.slope(&row, &inner, variable, budget)?;
                // The formula `1/x` has values where `ln(x)` has none; the vanishing term takes them away.
                entries.push(Scalar::computed(if total {
                    slope
                } else {
                    slope + 0.0 * &row
                }));
            }
        }
        Ok(Value::new(shape, entries))
    }

    /// The variables and parameters that these entries are other names for.
    pub(crate) fn variables(&self, values: &[Value]) -> Result<Vec<Var>> {
        let variable = |entry: &Scalar| {
            let mut expr = &entry.expr()?;
            while let Some(position) = self.position(expr) {
                let stand_in = &self.stand_ins[position];
                match &stand_in.role {
                    _ if stand_in.in_interval && self.parameters().contains(&position) => {
                        return Err(Fault::value(
                            "`diff` cannot differentiate with respect to a parameter that an interval or a Bessel order depends on",
                        ));
                    }
                    _ if self.parameters().contains(&position) => return Ok(stand_in.var),
                    Role::Parameter(argument) => expr = argument,
                    Role::Power(..) => break,
                }
            }
            match expr.kind() {
                ExprKind::Var(var) if self.position(expr).is_none() => Ok(*var),
                _ => Err(Fault::value(
                    "`diff` differentiates with respect to variables or a function's parameters",
                )),
            }
        };
        values
            .iter()
            .flat_map(Value::entries)
            .map(variable)
            .collect()
    }

    /// The stand-ins in `function` that a derivative passes through: those made since the call began.
    fn inner(&self, function: &Expr, budget: &mut Budget) -> Result<BTreeSet<usize>> {
        let first = self.parameters().end;
        Ok(self.reached(function, first, budget)?.split_off(&first))
    }

    /// `function` in terms of variables and the running function's parameters, for inspection only.
    pub(crate) fn unfolded(&self, function: &Expr, budget: &mut Budget) -> Result<Expr> {
        let mut done: FxHashMap<Var, Expr> = FxHashMap::default();
        for position in self.inner(function, budget)? {
            let StandIn { var, role, .. } = &self.stand_ins[position];
            let mut expr = substitute(&role.operands()[0], |v| done.get(&v).cloned(), budget)?;
            if let Role::Power([_, exponent], _) = role {
                expr = expr.pow(self.actual_expr(exponent, budget)?);
            }
            done.insert(*var, expr);
        }
        substitute(function, |var| done.get(&var).cloned(), budget)
    }

    /// The actual values of the running function's parameters that occur in `function`.
    pub(crate) fn held_arguments(&self, function: &Expr, budget: &mut Budget) -> Result<Vec<Expr>> {
        let reached = self.reached(function, self.parameters().end, budget)?;
        let held = reached.range(self.parameters());
        held.map(|&position| self.stand_ins[position].actual.expr())
            .collect()
    }

    fn slope(
        &mut self,
        function: &Expr,
        inner: &BTreeSet<usize>,
        variable: Var,
        budget: &mut Budget,
    ) -> Result<Expr> {
        let mut slopes = FxHashMap::from_iter([(variable, Expr::from(1.0))]);
        for &position in inner {
            let role = self.stand_ins[position].role.clone();
            let mut terms = Vec::new();
            for (i, operand) in role.operands().iter().enumerate() {
                let Some(slope) = derivative(operand, &slopes, budget)? else {
                    continue;
                };
                terms.push(match (&role, i) {
                    (Role::Parameter(_), _) => slope,
                    (Role::Power(x, order), 0) => {
                        self.hidden_power(x.clone(), order + 1, budget)? * slope
                    }
                    (Role::Power(x, order), _) => slope_in_exponent(x, *order, budget)? * slope,
                });
            }
            if !terms.is_empty() {
                slopes.insert(self.stand_ins[position].var, Expr::sum(terms));
            }
        }
        Ok(derivative(function, &slopes, budget)?.unwrap_or_else(|| 0.0.into()))
    }
}

/// This has the logarithm of the base as a factor, so it needs a positive base for any exponent.
fn slope_in_exponent(x: &[Expr; 2], order: usize, budget: &mut Budget) -> Result<Expr> {
    let (base, exponent) = (fresh(), fresh());
    let variables = std::iter::repeat_n(base, order).chain([exponent]);
    let formula = repeated_derivative(base.pow(exponent), variables, budget)?;
    let operand = |var| Some(x[usize::from(var == exponent)].clone());
    substitute(&formula, operand, budget)
}

fn repeated_derivative(
    function: Expr,
    mut variables: impl Iterator<Item = Var>,
    budget: &mut Budget,
) -> Result<Expr> {
    variables.try_fold(function, |function, variable| {
        let slopes = FxHashMap::from_iter([(variable, Expr::from(1.0))]);
        Ok(derivative(&function, &slopes, budget)?.unwrap_or_else(|| 0.0.into()))
    })
}

/// A variable that belongs to no model.
fn fresh() -> Var {
    Problem::new()
        .var("", ..)
        .expect("a new problem has no names")
}
