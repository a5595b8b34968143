//! Expressions to postfix code, by Dijkstra's shunting-yard algorithm: nothing here recurses.

use boxwood_interval::Unary;

use crate::Language;
use crate::builtin::Builtin;
use crate::code::{Indices, Op};
use crate::declaration::OpenLoop;
use crate::doubt::Doubt;
use crate::fault::{Fault, Result, Span, quote};
use crate::lexer::Kind;
use crate::limits::{self, too_deep};
use crate::parser::Parser;
use crate::scalar::Operator;

/// An operator that waits for its right operand, or a bracket that waits to be closed.
#[derive(Clone, Copy)]
pub(crate) enum Pending {
    Sign {
        negative: bool,
    },
    Infix(Operator),
    /// Parentheses, with the separator seen in them and how often.
    Group(Option<Kind>, u32),
    /// `[lo, hi]` or `<centre, radius>`, with its closing token and whether the comma has been seen.
    Interval(Kind, bool),
    Bars,
    /// A call, with the number of commas seen.
    Call(Callee, u32),
    /// Indices, with their closing token.
    Index(Kind, Indices),
    /// `sum(i = first : last, term)`, at each of its three expressions. The span is the counter's.
    SumFirst(Span),
    SumLast(Span),
    SumTerm(OpenLoop),
}

#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Builtin(Builtin),
    Function(u32),
}

pub(crate) type Yard = Vec<(Pending, Span)>;

/// What the grammar allows next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Next {
    Operand,
    Operator,
    Nothing,
}

impl Pending {
    /// How tightly an operator binds; 0 for a bracket.
    fn precedence(self) -> u8 {
        match self {
            Self::Infix(Operator::Add | Operator::Subtract) => 1,
            Self::Infix(Operator::Multiply | Operator::Divide) => 2,
            Self::Sign { .. } => 3,
            Self::Infix(Operator::Power) => 4,
            _ => 0,
        }
    }
}

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Result<()> {
        self.shunt(false).map(|_| ())
    }

    /// A constraint's left side. Returns how many parentheses open around the whole constraint.
    pub(crate) fn left_side(&mut self) -> Result<usize> {
        self.shunt(true)
    }

    fn shunt(&mut self, left_side: bool) -> Result<usize> {
        let mut yard = Yard::new();
        let mut next = Next::Operand;
        while next != Next::Nothing {
            if yard.len() > limits::NESTING {
                return Err(too_deep(limits::NESTING).at(self.previous.span));
            }
            next = if next == Next::Operand {
                self.operand(&mut yard)?
            } else {
                self.operator(&mut yard, left_side)?
            };
        }
        Ok(yard.len())
    }

    fn operator(&mut self, yard: &mut Yard, left_side: bool) -> Result<Next> {
        let minibex = self.language == Language::Minibex;
        let span = self.token.span;
        // Between bare constraints, a line break outside brackets is as good as a semicolon.
        if self.undeclared.is_some()
            && self.at_new_line()
            && yard
                .iter()
                .rev()
                .all(|(pending, _)| pending.precedence() > 0)
        {
            return self.reduce(yard, 1).map(|()| Next::Nothing);
        }
        let operator = match self.token.kind {
            Kind::Plus => Operator::Add,
            Kind::Minus => Operator::Subtract,
            Kind::Star => Operator::Multiply,
            Kind::Slash => Operator::Divide,
            Kind::Caret => Operator::Power,
            Kind::Superscript => return self.superscript(),
            Kind::Prime if minibex => {
                self.advance()?;
                return self.emit(Op::Transpose, span).map(|()| Next::Operator);
            }
            Kind::Open | Kind::OpenSquare if minibex && self.may_be_indexed() => {
                let close = if self.advance()?.kind == Kind::Open {
                    Kind::Close
                } else {
                    Kind::CloseSquare
                };
                yard.push((
                    Pending::Index(
                        close,
                        Indices {
                            operands: [1; 3],
                            count: 1,
                        },
                    ),
                    span,
                ));
                return Ok(Next::Operand);
            }
            _ => {
                self.reduce(yard, 1)?;
                let relation = left_side && (self.comparison().is_some() || self.at_word("in"));
                if yard.is_empty()
                    || (relation
                        && yard
                            .iter()
                            .all(|(open, _)| matches!(open, Pending::Group(None, _))))
                {
                    return Ok(Next::Nothing);
                }
                return self.punctuation(yard);
            }
        };
        match self.language {
            Language::Minibex if self.undeclared.is_none() => {
                self.compare_with("Ibex", yard, operator)
            }
            Language::RealPaver04 if operator != Operator::Power => {
                self.compare_with("RealPaver 0.4", yard, operator);
            }
            _ => {}
        }
        // A power waits for the next one: `a^b^c` is `a^(b^c)`.
        self.reduce(
            yard,
            Pending::Infix(operator).precedence() + u8::from(operator == Operator::Power),
        )?;
        yard.push((Pending::Infix(operator), span));
        self.advance().map(|_| Next::Operand)
    }

    /// `2(x + 1)` and a parenthesis that starts a line lack something before them.
    fn may_be_indexed(&self) -> bool {
        self.previous.kind == Kind::Name
            || (!matches!(self.previous.kind, Kind::Number | Kind::Hexadecimal)
                && !self.at_new_line())
    }

    /// Warns where the peer would group the coming operator differently.
    fn compare_with(&mut self, peer: &str, yard: &Yard, operator: Operator) {
        let message = match (operator, yard.last()) {
            (Operator::Power, Some((Pending::Infix(Operator::Power), _))) => {
                format!("`a^b^c` is read as `a^(b^c)`, but {peer} reads it as `(a^b)^c`")
            }
            (Operator::Multiply | Operator::Divide, _) => {
                let closing = yard.iter().rev().map(|&(pending, _)| pending);
                let mut pairs = closing
                    .clone()
                    .take_while(|pending| pending.precedence() > 2)
                    .zip(closing.skip(1));
                let Some(before) = pairs.find_map(|pair| match pair {
                    (Pending::Sign { .. }, Pending::Infix(Operator::Power)) => Some('^'),
                    (Pending::Sign { .. }, Pending::Infix(Operator::Divide)) => Some('/'),
                    _ => None,
                }) else {
                    return;
                };
                let after = if operator == Operator::Multiply {
                    '*'
                } else {
                    '/'
                };
                format!(
                    "`a{before}-b{after}c` is read as `(a{before}-b){after}c`, but {peer} reads it as `a{before}-(b{after}c)`"
                )
            }
            _ => return,
        };
        let span = self.token.span;
        self.warn(Doubt::Precedence, span, |_| {
            Fault::syntax(message).hint("parentheses make both read it alike")
        });
    }

    /// Emits the waiting operators that bind at least this tightly.
    fn reduce(&mut self, yard: &mut Yard, precedence: u8) -> Result<()> {
        while let Some((pending, span)) =
            yard.pop_if(|(pending, _)| pending.precedence() >= precedence)
        {
            match pending {
                Pending::Infix(operator) => self.emit(Op::Apply(operator), span)?,
                Pending::Sign { negative: true } => self.emit(Op::Negate, span)?,
                _ => {}
            }
        }
        Ok(())
    }

    /// A separator in the innermost bracket, or the end of that bracket.
    fn punctuation(&mut self, yard: &mut Yard) -> Result<Next> {
        let Some((bracket, open)) = yard.pop() else {
            return Ok(Next::Nothing);
        };
        let minibex = self.language == Language::Minibex;
        let (kind, whole) = (self.token.kind, open.to(self.token.span));
        let continued = match (bracket, kind) {
            (Pending::Group(seen, count), Kind::Comma | Kind::Semicolon)
                if minibex && seen.is_none_or(|seen| seen == kind) =>
            {
                Pending::Group(Some(kind), count + 1)
            }
            (Pending::Interval(close, false), Kind::Comma) => Pending::Interval(close, true),
            (Pending::Call(callee, count), Kind::Comma) => Pending::Call(callee, count + 1),
            (Pending::Index(close, indices), Kind::Comma) if indices.count < 3 => Pending::Index(
                close,
                Indices {
                    count: indices.count + 1,
                    ..indices
                },
            ),
            (Pending::Index(close, mut indices), Kind::Colon)
                if indices.operands[usize::from(indices.count) - 1] == 1 =>
            {
                indices.operands[usize::from(indices.count) - 1] = 2;
                Pending::Index(close, indices)
            }
            (Pending::SumFirst(counter), Kind::Colon) => Pending::SumLast(counter),
            (Pending::SumLast(counter), Kind::Comma) => Pending::SumTerm(self.open_loop(counter)?),
            _ => {
                self.close(bracket, open, whole)?;
                return self.advance().map(|_| Next::Operator);
            }
        };
        yard.push((continued, open));
        self.advance().map(|_| Next::Operand)
    }

    pub(crate) fn close(&mut self, bracket: Pending, open: Span, whole: Span) -> Result<()> {
        let op = match (bracket, self.token.kind) {
            (Pending::Group(None, _), Kind::Close) => return Ok(()),
            (Pending::Group(Some(Kind::Comma), count), Kind::Close) => Op::Row(count + 1),
            (Pending::Group(_, count), Kind::Close) => Op::Column(count + 1),
            (Pending::Interval(close, true), kind) if kind == close => {
                // The comma of `[0,1]` is above suspicion.
                self.decimal_comma
                    .take_if(|comma| comma.start() >= open.start());
                if kind == Kind::Greater {
                    Op::Ball
                } else {
                    Op::Interval
                }
            }
            (Pending::Bars, Kind::Bar) => Op::Builtin(Builtin::Unary(Unary::Abs), 1),
            (Pending::Call(callee, commas), Kind::Close) => {
                return self.call(callee, commas + 1, open);
            }
            (Pending::Index(close, indices), kind) if kind == close => Op::Index {
                origin: u8::from(kind == Kind::Close),
                indices,
            },
            (Pending::SumTerm(sum), Kind::Close) => {
                self.emit(Op::Apply(Operator::Add), open)?;
                return self.close_loop(sum);
            }
            _ => return Err(self.unclosed(bracket, open)),
        };
        self.emit(op, whole)
    }

    pub(crate) fn call(&mut self, callee: Callee, count: u32, name: Span) -> Result<()> {
        let (op, (least, more)) = match callee {
            Callee::Builtin(function) => (Op::Builtin(function, count), function.arity()),
            Callee::Function(id) => (
                Op::Call(id),
                (self.machine.functions[id as usize].parameters.len(), false),
            ),
        };
        if count as usize == least || (more && count as usize > least) {
            return self.emit(op, name);
        }
        let wanted = format!(
            "{}{least} argument{}",
            if more { "at least " } else { "" },
            if least == 1 { "" } else { "s" }
        );
        Err(Fault::shape(format!(
            "{} takes {wanted}, but is given {count}",
            quote(name.of(self.text))
        ))
        .at(name))
    }

    fn unclosed(&self, bracket: Pending, open: Span) -> Fault {
        let fault = self.expected_after_operand(match bracket {
            Pending::Interval(_, false) | Pending::SumLast(_) => "`,`",
            Pending::Interval(Kind::Greater, _) => "`>`",
            Pending::Interval(..) | Pending::Index(Kind::CloseSquare, _) => "`]`",
            Pending::Bars => "`|`",
            Pending::SumFirst(_) => "`:`",
            _ => "`)`",
        });
        let place = crate::Location::new(self.text, open);
        fault.hint(format!(
            "the {} on line {}, column {} is still open",
            quote(open.of(self.text)),
            place.line(),
            place.column()
        ))
    }
}
