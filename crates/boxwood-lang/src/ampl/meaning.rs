//! What the operators of a .nl file mean, in Boxwood's own operations.

use boxwood_dag::{Constant, Constraint, Expr, Problem};

use super::operator::Operator;
use super::range::Ranges;
use super::segments::{Body, Item};
use crate::fault::Result;
use crate::limits::Budget;

/// A number, or a truth value. As a number, true is 1. As a truth value, any number but 0 is true.
#[derive(Clone)]
enum Value {
    Number(Expr),
    Test(Test),
}

/// That `residual` is at most zero, or else that it is not.
#[derive(Clone)]
struct Test {
    residual: Expr,
    is_negated: bool,
}

impl Test {
    fn at_most_zero(residual: Expr) -> Self {
        let is_negated = false;
        Self {
            residual,
            is_negated,
        }
    }

    fn not(self) -> Self {
        let is_negated = !self.is_negated;
        Self { is_negated, ..self }
    }
}

impl Value {
    fn test(&self) -> Test {
        match self {
            Self::Number(number) => Test::at_most_zero(number.abs()).not(),
            Self::Test(test) => test.clone(),
        }
    }
}

pub(super) struct Interpreter<'a> {
    budget: &'a mut Budget,
    /// The variables, and then the defined ones.
    pub(super) variables: Vec<Expr>,
    ranges: Ranges,
}

impl<'a> Interpreter<'a> {
    pub(super) fn new(budget: &'a mut Budget, variables: Vec<Expr>, problem: &Problem) -> Self {
        Self {
            budget,
            variables,
            ranges: Ranges::new(problem),
        }
    }

    pub(super) fn body(&mut self, body: Body) -> Result<Expr> {
        let value = self.run(body.items)?;
        let is_zero = |expr: &Expr| expr.as_constant() == Some(0.0.into());
        let mut terms = vec![self.number(&value)?];
        terms.retain(|nonlinear| !is_zero(nonlinear));
        let linear = body.terms.into_iter();
        let linear = linear.filter(|(_, factor)| !is_zero(factor));
        terms.extend(linear.map(|(index, factor)| factor * &self.variables[index]));
        Ok(Expr::sum(terms))
    }

    pub(super) fn logical_constraint(&mut self, body: Body) -> Result<Constraint> {
        let test = self.run(body.items)?.test();
        Ok(match test.is_negated {
            true => test.residual.greater_than(0.0),
            false => test.residual.at_most(0.0),
        })
    }

    /// Read backwards, prefix notation needs only a stack. The reader has counted the operands.
    fn run(&mut self, items: Vec<Item>) -> Result<Value> {
        let mut stack = Vec::new();
        for item in items.into_iter().rev() {
            let value = match item {
                Item::Number(number) => Value::Number(number),
                Item::Variable(index) => Value::Number(self.variables[index].clone()),
                Item::Operator(operator, count) => {
                    let operands: Vec<Value> = stack.drain(stack.len() - count..).rev().collect();
                    self.apply(operator, &operands)?
                }
            };
            stack.push(value);
        }
        Ok(stack.swap_remove(0))
    }

    fn number(&mut self, value: &Value) -> Result<Expr> {
        match value {
            Value::Number(number) => Ok(number.clone()),
            Value::Test(test) => self.choose(test, &1.0.into(), &0.0.into()),
        }
    }

    /// Only the chosen branch need be defined.
    fn choose(&mut self, test: &Test, then: &Expr, otherwise: &Expr) -> Result<Expr> {
        match test.is_negated {
            true => self.budget.chi(&test.residual, otherwise, then),
            false => self.budget.chi(&test.residual, then, otherwise),
        }
    }

    /// Whether all hold. Those after the first that fails need not be defined.
    fn all(&mut self, tests: impl DoubleEndedIterator<Item = Test>) -> Result<Test> {
        let mut residual = Expr::from(0.0);
        for test in tests.rev() {
            residual = self.choose(&test, &residual, &1.0.into())?;
        }
        Ok(Test::at_most_zero(residual))
    }

    fn apply(&mut self, operator: Operator, operands: &[Value]) -> Result<Value> {
        let tests = || operands.iter().map(Value::test);
        Ok(Value::Test(match operator {
            Operator::Not => operands[0].test().not(),
            Operator::All => self.all(tests())?,
            Operator::Any => self.all(tests().map(Test::not))?.not(),
            Operator::Iff => {
                let [a, b] = [0, 1].map(|side| Value::Test(operands[side].test()));
                return self.apply(Operator::Equal, &[a, b]);
            }
            Operator::If => {
                let (then, otherwise) = (self.number(&operands[1])?, self.number(&operands[2])?);
                let chosen = self.choose(&operands[0].test(), &then, &otherwise)?;
                return Ok(Value::Number(chosen));
            }
            _ => {
                let numbers = operands.iter().map(|operand| self.number(operand));
                let numbers = numbers.collect::<Result<Vec<_>>>()?;
                return self.apply_to_numbers(operator, &numbers);
            }
        }))
    }

    fn apply_to_numbers(&mut self, operator: Operator, operands: &[Expr]) -> Result<Value> {
        let (a, b) = (&operands[0], &operands[operands.len() - 1]);
        let test = |test| Ok(Value::Test(test));
        let quotient = || (a / b).sign() * (a / b).abs().floor();
        // What an operator builds beyond the one operation that the reader paid for.
        self.budget.operations(match operator {
            Operator::Sum | Operator::Multiply | Operator::Unary(_) | Operator::Power => 0,
            Operator::Binary(_) => operands.len() - 1,
            _ => 4 * operands.len(),
        })?;
        Ok(Value::Number(match operator {
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Negate => -a,
            Operator::Power => self.power(a, b)?,
            Operator::Quotient => quotient(),
            Operator::Remainder => a - b * quotient(),
            Operator::Less => (a - b).max(0.0),
            Operator::Unary(function) => a.unary(function),
            Operator::Binary(function) => (operands[1..].iter())
                .fold(a.clone(), |left, right| Expr::binary(function, left, right)),
            Operator::PiecewiseLinear => piecewise_linear(&operands[..operands.len() - 1], b),
            Operator::AtMost => return test(Test::at_most_zero(a - b)),
            Operator::AtLeast => return test(Test::at_most_zero(b - a)),
            Operator::Above => return test(Test::at_most_zero(a - b).not()),
            Operator::Below => return test(Test::at_most_zero(b - a).not()),
            Operator::Equal => return test(Test::at_most_zero((a - b).abs())),
            Operator::Unequal => return test(Test::at_most_zero((a - b).abs()).not()),
            _ => Expr::sum(operands),
        }))
    }

    /// The power as C defines it. [`Expr::pow`] with a varying exponent lacks `0⁰` and `(-2)³`.
    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Expr> {
        let mut power = base.pow(exponent);
        if exponent.as_constant().is_some() {
            return Ok(power);
        }
        let (bases, exponents) = (self.ranges.of(base).values, self.ranges.of(exponent));
        if bases.lo() < 0.0 && exponents.values.lo().ceil() <= exponents.values.hi() {
            let mut sign = (exponent * Constant::pi()).cos();
            if !exponents.is_integer {
                // Zero at an integer, and undefined elsewhere.
                sign = sign + (exponent.floor() - exponent).sqrt();
            }
            power = self.budget.chi(&-base, &1.0.into(), &sign)? * base.abs().pow(exponent);
        }
        if bases.contains(0.0) && exponents.values.contains(0.0) {
            power = (self.budget).chi(&(base.abs() + exponent.abs()), &1.0.into(), &power)?;
        }
        Ok(power)
    }
}

/// The continuous function that is zero at zero, from its slopes and breakpoints by turns.
fn piecewise_linear(numbers: &[Expr], x: &Expr) -> Expr {
    let kinks = numbers.windows(3).step_by(2).map(|piece| {
        let (before, at, after) = (&piece[0], &piece[1], &piece[2]);
        (after - before) * (x.max(at) - at.max(0.0))
    });
    Expr::sum([&numbers[0] * x].into_iter().chain(kinks))
}
