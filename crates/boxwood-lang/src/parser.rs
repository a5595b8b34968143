//! What the parsers of both languages share: the tokens, the names and the machine.

use boxwood_dag::VarId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Op, Slot};
use crate::doubt::Doubt;
use crate::fault::{At, Fault, Result, Span, quote};
use crate::lexer::{Kind, Lexer, Token, is_line_break};
use crate::limits::{self, too_large};
use crate::logic::Comparison;
use crate::machine::Machine;
use crate::scalar::Scalar;
use crate::scope::{Scope, suggest};
use crate::value::Value;
use crate::{ErrorKind, Language, Location, Tolerance};

pub(crate) struct Parser<'a> {
    pub(crate) text: &'a str,
    pub(crate) language: Language,
    pub(crate) token: Token,
    pub(crate) previous: Token,
    pub(crate) scope: Scope<'a>,
    pub(crate) machine: Machine,
    /// Numerals and predefined constants that have been read before.
    pub(crate) literals: FxHashMap<&'a str, Slot>,
    /// The last `1,5` of the current statement, which may have been meant as one number.
    pub(crate) decimal_comma: Option<Span>,
    pub(crate) tolerances: Vec<Tolerance>,
    lexer: Lexer<'a>,
}

impl<'a> Parser<'a> {
    /// Reads a whole model, giving integer domains to the variables at these positions.
    pub(crate) fn run(
        text: &'a str,
        language: Language,
        integers: FxHashSet<VarId>,
    ) -> Result<Self> {
        let mut lexer = Lexer::new(text, language);
        let token = lexer.next_token()?;
        if token.kind == Kind::End {
            return Err(Fault::syntax("the model is empty"));
        }
        let mut parser = Self {
            text,
            language,
            token,
            previous: Token {
                kind: Kind::End,
                span: Span::default(),
            },
            scope: Scope::default(),
            machine: Machine::new(integers),
            literals: FxHashMap::default(),
            decimal_comma: None,
            tolerances: Vec::new(),
            lexer,
        };
        let stated = match language {
            Language::Minibex => parser.minibex(),
            Language::RealPaver => parser.realpaver(),
        };
        let constrained = stated.map_err(|fault| parser.explain(fault))?;
        if parser.machine.problem.variables().is_empty() {
            return Err(Fault::syntax("the model declares no variables").at(parser.token.span));
        }
        if !constrained && !parser.machine.doubts.has(Doubt::Objective) {
            return Err(parser.expected("`Constraints`"));
        }
        limits::check_unshared_size(parser.machine.problem.constraints())?;
        Ok(parser)
    }

    fn explain(&self, mut fault: Fault) -> Fault {
        if let Some(call) = self.machine.outermost_call() {
            fault = fault.hint(format!(
                "in the call on line {}",
                Location::new(self.text, call).line()
            ));
        }
        match self.decimal_comma.map(|span| span.of(self.text)) {
            Some(number) if matches!(fault.0.kind, ErrorKind::Syntax | ErrorKind::Shape) => {
                let point = quote(&number.replace(',', "."));
                fault.hint(format!(
                    "if {} has a decimal comma, write {point}",
                    quote(number)
                ))
            }
            _ => fault,
        }
    }

    pub(crate) fn advance(&mut self) -> Result<Token> {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next_token()?);
        if (self.previous.kind, self.token.kind) == (Kind::Number, Kind::Comma) {
            self.note_decimal_comma();
        } else if self.previous.kind == Kind::Number && self.word() == "·" {
            self.note_raised_point();
        }
        Ok(self.previous)
    }

    fn note_decimal_comma(&mut self) {
        let before = self.previous.span;
        if let Ok(Token {
            kind: Kind::Number,
            span: after,
        }) = self.lexer.clone().next_token()
            && before.end() + 1 == after.start()
            && !before.to(after).of(self.text).contains('.')
        {
            self.decimal_comma = Some(before.to(after));
        }
    }

    /// In older British print, `1·5` is one and a half. No one reads `2·10^3` that way.
    fn note_raised_point(&mut self) {
        let (before, dot, mut lexer) = (self.previous.span, self.token.span, self.lexer);
        if let Ok(Token {
            kind: Kind::Number,
            span: after,
        }) = lexer.next_token()
            && (before.end(), dot.end()) == (dot.start(), after.start())
            && let number = before.to(after).of(self.text)
            && !number.contains('.')
            && !(after.of(self.text) == "10"
                && lexer
                    .next_token()
                    .is_ok_and(|next| matches!(next.kind, Kind::Caret | Kind::Superscript)))
        {
            self.warn(Doubt::RaisedPoint, dot, |_| {
                let point = quote(&number.replace('·', "."));
                Fault::syntax(format!("{} is read as a product", quote(number)))
                    .hint(format!("if the dot is a decimal point, write {point}"))
            });
        }
    }

    /// Ends the suspicion of the commas before the current token.
    pub(crate) fn forget_decimal_comma(&mut self) {
        self.decimal_comma
            .take_if(|comma| comma.end() <= self.token.span.start());
    }

    /// The kind of the token after the current one.
    pub(crate) fn peek(&self) -> Kind {
        self.lexer
            .clone()
            .next_token()
            .map_or(Kind::End, |token| token.kind)
    }

    pub(crate) fn word(&self) -> &'a str {
        self.token.span.of(self.text)
    }

    pub(crate) fn keyword(&self) -> Option<&'static str> {
        self.language.keyword(self.word())
    }

    pub(crate) fn eat(&mut self, kind: Kind) -> Result<bool> {
        Ok(self.token.kind == kind && self.advance().map(|_| true)?)
    }

    pub(crate) fn at_word(&self, word: &str) -> bool {
        self.word().eq_ignore_ascii_case(word) || (word == "in" && self.word() == "∈")
    }

    pub(crate) fn eat_word(&mut self, word: &str) -> Result<bool> {
        Ok(self.at_word(word) && self.advance().map(|_| true)?)
    }

    /// Whether `word(` comes next, and the model has not taken that name for itself.
    pub(crate) fn at_form(&self, word: &str) -> bool {
        self.at_word(word) && !self.scope.contains(self.word()) && self.peek() == Kind::Open
    }

    pub(crate) fn expect(&mut self, kind: Kind, what: &str) -> Result<Span> {
        if self.token.kind == kind {
            Ok(self.advance()?.span)
        } else {
            Err(self.expected(what))
        }
    }

    pub(crate) fn expected(&self, what: &str) -> Fault {
        let found = if self.token.kind == Kind::End {
            "the end of the file".into()
        } else {
            quote(self.word())
        };
        Fault::syntax(format!("expected {what}, found {found}")).at(self.token.span)
    }

    /// Like `expected`, where the cause may be a misspelt keyword in this token or the last.
    pub(crate) fn expected_keyword(&self, what: &str) -> Fault {
        let near = if self.previous.kind == Kind::Name {
            self.previous
        } else {
            self.token
        };
        suggest(
            self.expected(what),
            near.span.of(self.text),
            self.language.keywords().iter().copied(),
        )
    }

    /// Like `expected`, after an operand: what follows may lack an operator or a separator.
    pub(crate) fn expected_after_operand(&self, what: &str) -> Fault {
        let operand = matches!(self.token.kind, Kind::Name | Kind::Number | Kind::Open);
        if self.token.kind != Kind::End
            && self.text[self.previous.span.end()..self.token.span.start()].contains(is_line_break)
        {
            let end = self.previous.span.end();
            let mut fault = self.expected(what);
            fault.0.span = Some(Span::new(end, end));
            fault
        } else if operand && self.keyword().is_none() && !self.at_word("in") {
            let (left, right) = (self.previous.span.of(self.text), self.word());
            let message = format!(
                "an operator is missing between {} and {}",
                quote(left),
                quote(right)
            );
            let fault = Fault::syntax(message).at(self.token.span);
            match (self.previous.kind, self.token.kind) {
                (Kind::Number, Kind::Number) => {
                    fault.hint("a number has one point at most, and no spaces")
                }
                (_, Kind::Open) => fault.hint("to multiply, write `*` before the parenthesis"),
                _ => fault.hint(format!(
                    "to multiply, write {}",
                    quote(&format!("{left}*{right}"))
                )),
            }
        } else {
            self.expected(what)
        }
    }

    pub(crate) fn emit(&mut self, op: Op, span: Span) -> Result<()> {
        if self.machine.code.len() > 4 * limits::EXPANDED_SIZE {
            return Err(too_large().at(span));
        }
        self.machine.code.push((op, span));
        Ok(())
    }

    /// Compiles an expression and runs it at once.
    pub(crate) fn value(&mut self) -> Result<(Value, Span)> {
        let (start, first) = (self.machine.code.len(), self.token.span);
        self.expression()?;
        self.machine.run(start)?;
        Ok((self.machine.pop(), first.to(self.previous.span)))
    }

    pub(crate) fn comparison(&self) -> Option<Comparison> {
        Some(match self.token.kind {
            Kind::Equal => Comparison::Equal,
            Kind::AtMost => Comparison::AtMost,
            Kind::AtLeast => Comparison::AtLeast,
            Kind::Less => Comparison::Less,
            Kind::Greater => Comparison::Greater,
            _ => return None,
        })
    }

    /// Closes the parentheses that were opened around a whole constraint.
    pub(crate) fn close_constraint(&mut self, parentheses: usize) -> Result<()> {
        if self.comparison().is_some() {
            let fault = Fault::syntax("a constraint has only one relation").at(self.token.span);
            return Err(fault.hint("write `a <= x <= b` as two constraints, or as `x in [a, b]`"));
        }
        (0..parentheses).try_for_each(|_| self.expect(Kind::Close, "`)`").map(|_| ()))
    }

    /// Reads and checks an objective's expression, which is then dropped.
    pub(crate) fn objective(&mut self, keyword: Span) -> Result<()> {
        let (value, span) = self.value()?;
        value.scalar().and_then(Scalar::expr).at(span)?;
        self.warn(Doubt::Objective, keyword, |_| {
            Fault::syntax("the objective is ignored: only the constraints are solved")
        });
        Ok(())
    }

    pub(crate) fn warn(&mut self, doubt: Doubt, place: Span, warning: impl FnOnce(&Self) -> Fault) {
        if self.machine.doubts.wants(doubt, place) {
            let warning = warning(self);
            self.machine.doubts.warn(doubt, place, warning);
        }
    }
}
