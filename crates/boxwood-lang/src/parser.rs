//! What the parsers of all the languages share: the tokens, the names and the machine.

use boxwood_dag::{Objective, Sense};
use rustc_hash::FxHashMap;

use crate::code::{Op, Slot};
use crate::doubt::Doubt;
use crate::fault::{At, Fault, Result, Span};
use crate::inline::Undeclared;
use crate::lexer::{Kind, Lexer, Token, is_line_break};
use crate::limits::{self, too_large};
use crate::logic::Comparison;
use crate::machine::{Machine, Revisions};
use crate::scalar::Scalar;
use crate::scope::Scope;
use crate::value::Value;
use crate::{Language, Tolerance};

/// How a text is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    File(Language),
    /// Minibex constraints with nothing around them.
    Inline,
}

impl Form {
    pub(crate) fn language(self) -> Language {
        match self {
            Self::File(language) => language,
            Self::Inline => Language::Minibex,
        }
    }
}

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
    /// Each with the place of its keyword.
    pub(crate) objectives: Vec<(Objective, Span)>,
    /// The first of the variables just declared that have a comma in place of a domain.
    pub(crate) unbounded: Option<Span>,
    /// The entries of RealPaver 0.4's arrays, each of which is a name of its own.
    pub(crate) entries: FxHashMap<(&'a str, u32), Slot>,
    /// `None` where names must be declared.
    pub(crate) undeclared: Option<Undeclared<'a>>,
    lexer: Lexer<'a>,
}

impl<'a> Parser<'a> {
    /// Reads a whole model, with what an earlier reading has found out about its variables.
    pub(crate) fn run(text: &'a str, form: Form, revisions: Revisions) -> Result<Self> {
        let language = form.language();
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
            machine: Machine::new(revisions),
            literals: FxHashMap::default(),
            decimal_comma: None,
            tolerances: Vec::new(),
            objectives: Vec::new(),
            unbounded: None,
            entries: FxHashMap::default(),
            undeclared: (form == Form::Inline).then(Undeclared::default),
            lexer,
        };
        let stated = match form {
            Form::File(Language::Minibex) => parser.minibex(),
            Form::File(Language::RealPaver) => parser.realpaver(),
            Form::File(Language::RealPaver04) => parser.realpaver04(),
            Form::File(Language::Nl) => Err(Fault::syntax("a .nl file has a reader of its own")),
            Form::Inline => parser.inline().map(|()| true),
        };
        let constrained = stated.map_err(|fault| parser.explain(fault))?;
        if parser.machine.problem.variables().is_empty() {
            return Err(Fault::syntax("the model declares no variables").at(parser.token.span));
        }
        if !constrained && parser.objectives.is_empty() {
            return Err(parser.expected("`Constraints`"));
        }
        limits::check_unshared_size(parser.machine.problem.constraints())?;
        Ok(parser)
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

    /// The kind of the token after the current one.
    pub(crate) fn peek(&self) -> Kind {
        self.ahead(1).kind
    }

    /// The token this many after the current one. One that cannot be read counts as the end.
    pub(crate) fn ahead(&self, count: usize) -> Token {
        let mut lexer = self.lexer;
        (0..count)
            .try_fold(self.token, |_, _| lexer.next_token())
            .unwrap_or(Token {
                kind: Kind::End,
                span: Span::new(self.text.len(), self.text.len()),
            })
    }

    pub(crate) fn breaks_line(&self, first: Token, second: Token) -> bool {
        self.text[first.span.end()..second.span.start()].contains(is_line_break)
    }

    pub(crate) fn at_new_line(&self) -> bool {
        self.breaks_line(self.previous, self.token)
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
        self.is_word(self.token, word)
    }

    pub(crate) fn is_word(&self, token: Token, word: &str) -> bool {
        let found = token.span.of(self.text);
        found.eq_ignore_ascii_case(word) || (word == "in" && found == "∈")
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
            return Err(fault.hint("write it as two constraints, one for each relation"));
        }
        (0..parentheses).try_for_each(|_| self.expect(Kind::Close, "`)`").map(|_| ()))
    }

    /// Reads an objective's expression.
    pub(crate) fn objective(&mut self, sense: Sense, keyword: Span) -> Result<()> {
        let (value, span) = self.value()?;
        let expr = value.scalar().and_then(Scalar::expr).at(span)?;
        self.objectives.push((Objective::new(sense, expr), keyword));
        Ok(())
    }

    pub(crate) fn warn(&mut self, doubt: Doubt, place: Span, warning: impl FnOnce(&Self) -> Fault) {
        if self.machine.doubts.wants(doubt, place) {
            let warning = warning(self);
            self.machine.doubts.warn(doubt, place, warning);
        }
    }
}
