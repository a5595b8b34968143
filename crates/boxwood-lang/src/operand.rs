//! The operands of an expression: numbers, names, and whatever opens a bracket.

use boxwood_dag::{Constant, Expr};

use crate::builtin::{self, Builtin};
use crate::code::Op;
use crate::doubt::Doubt;
use crate::expression::{Callee, Next, Pending, Yard};
use crate::fault::{At, Fault, Result, quote};
use crate::lexer::{Kind, from_superscript, plain};
use crate::parser::Parser;
use crate::scalar::{Operator, Scalar};
use crate::scope::Symbol;
use crate::value::Value;
use crate::{Language, realpaver04};

impl Parser<'_> {
    pub(crate) fn operand(&mut self, yard: &mut Yard) -> Result<Next> {
        let span = self.token.span;
        let opened = match (self.token.kind, yard.last_mut()) {
            (Kind::Name, _) => return self.name(yard),
            (Kind::Number, _) => {
                return match self.word().parse() {
                    Ok(integer) => self.atom(Op::Integer(integer)),
                    Err(_) => self.literal(decimal),
                };
            }
            (Kind::Hexadecimal, _) => return self.literal(hexadecimal),
            (Kind::Plus | Kind::Minus, _) => Pending::Sign {
                negative: self.token.kind == Kind::Minus,
            },
            (Kind::Open, _) => Pending::Group(None, 0),
            (Kind::OpenSquare, _) => Pending::Interval(Kind::CloseSquare, false),
            (Kind::Less, _) if self.language == Language::Minibex => {
                Pending::Interval(Kind::Greater, false)
            }
            (Kind::Bar, _) => Pending::Bars,
            (Kind::Colon, Some((Pending::Index(close, indices), _)))
                if self.previous.kind != Kind::Colon
                    && [Kind::Comma, *close].contains(&self.peek()) =>
            {
                indices.operands[usize::from(indices.count) - 1] = 0;
                return self.advance().map(|_| Next::Operator);
            }
            _ => return Err(self.expected("an expression")),
        };
        yard.push((opened, span));
        self.advance().map(|_| Next::Operand)
    }

    fn atom(&mut self, op: Op) -> Result<Next> {
        self.emit(op, self.token.span)?;
        self.advance().map(|_| Next::Operator)
    }

    /// Equal numerals share one constant, so they are known to be equal however long they are.
    fn literal(&mut self, read: impl FnOnce(&str) -> Result<Scalar>) -> Result<Next> {
        let word = self.word();
        if !self.literals.contains_key(word) {
            self.machine.budget.operations(1).at(self.token.span)?;
            let slot = self
                .machine
                .slot(Value::Scalar(read(word).at(self.token.span)?));
            self.literals.insert(word, slot);
        }
        self.atom(Op::Load(self.literals[word]))
    }

    pub(crate) fn superscript(&mut self) -> Result<Next> {
        let exponent = self
            .word()
            .chars()
            .filter_map(from_superscript)
            .collect::<String>()
            .parse();
        self.emit(
            Op::Integer(exponent.map_err(|_| self.expected("an integer exponent"))?),
            self.token.span,
        )?;
        self.atom(Op::Apply(Operator::Power))
    }

    /// The model's own names come first, so that it may declare `PI`, `chi` or `sum`.
    fn name(&mut self, yard: &mut Yard) -> Result<Next> {
        let (word, span) = (self.word(), self.token.span);
        if self.language == Language::RealPaver04 {
            if let Some(constant) = realpaver04::constant(word) {
                return self.literal(|_| Ok(constant));
            } else if self.at_entry() {
                return self.load_entry().and_then(|op| self.atom(op));
            }
        }
        let callee = match self.scope.resolve(word) {
            Some(Symbol::Value(slot) | Symbol::Temporary(slot)) => {
                return self.atom(Op::Load(slot));
            }
            Some(Symbol::Function(id)) => Callee::Function(id),
            None if self.at_form("sum") => return self.sum(yard),
            None => match (Builtin::named(word), builtin::constant(word)) {
                (function, Some(constant)) if function.is_none() || self.peek() != Kind::Open => {
                    return self.literal(|_| Ok(constant));
                }
                _ if self.may_be_variable() => {
                    return self.load_undeclared().and_then(|op| self.atom(op));
                }
                (Some(function), _) => Callee::Builtin(function),
                _ => return Err(self.not_declared()),
            },
        };
        if self.peek() != Kind::Open {
            return Err(Fault::syntax(format!(
                "{} is a function, so its arguments must follow in parentheses",
                quote(word)
            ))
            .at(span));
        }
        if let (Language::Minibex, Callee::Builtin(Builtin::Inf | Builtin::Mid | Builtin::Sup)) =
            (self.language, callee)
        {
            let message = format!(
                "{} is exact here, but Ibex cuts its value to an integer",
                quote(word)
            );
            self.warn(Doubt::Truncation, span, |_| Fault::value(message));
        }
        if let Callee::Builtin(Builtin::Diff) = callee
            && self.scope.in_function
            && let Some(function) = self.machine.functions.last_mut()
        {
            function.differentiates = true;
        }
        self.advance()?;
        self.advance()?;
        if self.eat(Kind::Close)? {
            return self.call(callee, 0, span).map(|()| Next::Operator);
        }
        yard.push((Pending::Call(callee, 0), span));
        Ok(Next::Operand)
    }

    fn sum(&mut self, yard: &mut Yard) -> Result<Next> {
        let span = self.advance()?.span;
        self.advance()?;
        let hint = |fault: Fault| fault.hint("a sum is written `sum(i=1:n, x(i))`");
        let counter = self.new_name().map_err(hint)?;
        self.expect(Kind::Equal, "`=`").map_err(hint)?;
        self.emit(Op::Integer(0), span)?;
        yard.push((Pending::SumFirst(counter), span));
        Ok(Next::Operand)
    }
}

fn decimal(numeral: &str) -> Result<Scalar> {
    // Most numerals are a quotient of two doubles, which is several times quicker to enclose.
    if let Some((whole, fraction)) = numeral.split_once('.')
        && numeral.len() <= 16
        && let Ok(digits) = [whole, fraction].concat().parse::<u64>()
    {
        let scale = 10u64.pow(fraction.len() as u32);
        return Ok(Scalar::Expr(Expr::from(digits as f64) / scale as f64));
    }
    let constant = Constant::decimal(&numeral.chars().map(plain).collect::<String>());
    let constant =
        constant.map_err(|error| Fault::syntax(format!("cannot read this number: {error}")))?;
    Ok(Scalar::Expr(constant.into()))
}

fn hexadecimal(numeral: &str) -> Result<Scalar> {
    let digits: String = numeral.chars().skip(1).map(plain).collect();
    match u64::from_str_radix(&digits, 16).map(f64::from_bits) {
        Ok(x) if x.is_finite() => Ok(Scalar::Expr(x.into())),
        Ok(x) if x.is_infinite() => Ok(Scalar::Infinity { negative: x < 0.0 }),
        _ => Err(Fault::syntax(
            "these are not the bits of a double-precision number",
        )),
    }
}
