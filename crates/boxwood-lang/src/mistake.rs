//! Telling what is wrong at the parser's current token.

use crate::builtin::{self, Builtin};
use crate::doubt::Doubt;
use crate::fault::{Fault, Span, quote};
use crate::lexer::{Kind, Token, plain};
use crate::parser::Parser;
use crate::{ErrorKind, Location, hint};

impl Parser<'_> {
    /// Adds what led to a fault.
    pub(crate) fn explain(&self, mut fault: Fault) -> Fault {
        if let Some(call) = self.machine.outermost_call() {
            fault = fault.hint(format!(
                "in the call on line {}",
                Location::new(self.text, call).line()
            ));
        }
        let comma = self
            .decimal_comma
            .filter(|_| matches!(fault.0.kind, ErrorKind::Syntax | ErrorKind::Shape));
        fault.hint_if(comma.map(|span| {
            let before = self.text[..span.start()]
                .strip_suffix(',')
                .unwrap_or_default();
            hint::for_comma(
                span.of(self.text),
                before.ends_with(|c: char| c.is_ascii_digit()),
            )
        }))
    }

    pub(crate) fn note_decimal_comma(&mut self) {
        let (before, after) = (self.previous.span, self.ahead(1));
        if after.kind != Kind::Number || before.end() + 1 != after.span.start() {
            return;
        }
        let (whole, digits) = (before.to(after.span), after.span.of(self.text));
        let grouped = digits
            .split('.')
            .next()
            .is_some_and(|group| group.len() == 3);
        if !before.of(self.text).contains('.') && (grouped || !digits.contains('.')) {
            self.decimal_comma = Some(whole);
            // `max(x, 1,000)` is valid, but no one writes a number as `000`.
            if grouped && digits.starts_with('0') && !digits.contains(['e', 'E']) {
                self.warn(Doubt::Thousands, whole, |parser| {
                    let number = whole.of(parser.text);
                    Fault::syntax(format!("{} is read as two numbers", quote(number)))
                        .hint(hint::for_comma(number, false))
                });
            }
        }
    }

    /// In older British print, `1·5` is one and a half. No one reads `2·10^3` that way.
    pub(crate) fn note_raised_point(&mut self) {
        let (before, dot) = (self.previous.span, self.token.span);
        if let Token {
            kind: Kind::Number,
            span: after,
        } = self.ahead(1)
            && (before.end(), dot.end()) == (dot.start(), after.start())
            && let number = before.to(after).of(self.text)
            && !number.contains('.')
            && !(after.of(self.text) == "10"
                && matches!(self.ahead(2).kind, Kind::Caret | Kind::Superscript))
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

    pub(crate) fn expected(&self, what: &str) -> Fault {
        let found = if self.token.kind == Kind::End {
            if self.undeclared.is_some() {
                "the end of the text"
            } else {
                "the end of the file"
            }
            .into()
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
        hint::suggest_keyword(self.expected(what), near.span.of(self.text), self.language)
    }

    /// Like `expected`, where a section of a RealPaver model must start.
    pub(crate) fn expected_section(&self, sections: &str) -> Fault {
        let hint = "`;` ends a section; the items in it are separated by `,`";
        self.expected_keyword(sections)
            .hint_if((self.previous.kind == Kind::Semicolon).then_some(hint))
    }

    /// Like `expected`, after an operand: what follows may lack an operator or a separator.
    pub(crate) fn expected_after_operand(&self, what: &str) -> Fault {
        let word = match (self.token.kind, self.peek()) {
            (Kind::Bar, Kind::Bar) => "or",
            _ => self.word(),
        };
        let operand = matches!(self.token.kind, Kind::Name | Kind::Number | Kind::Open);
        if let Some(hint) = hint::for_connective(word, self.language) {
            self.expected(what).hint(hint)
        } else if self.token.kind != Kind::End && self.at_new_line() {
            let end = self.previous.span.end();
            let mut fault = self.expected(what);
            fault.0.span = Some(Span::new(end, end));
            fault
        } else if operand && self.keyword().is_none() && !self.at_word("in") {
            let message = format!(
                "an operator is missing between {} and {}",
                quote(self.previous.span.of(self.text)),
                quote(word)
            );
            Fault::syntax(message)
                .at(self.token.span)
                .hint_if(self.meant_operator())
        } else {
            self.expected(what)
        }
    }

    /// A product is offered only where it is the one reading: not for `x 2`, `5km` or `1d3`.
    fn meant_operator(&self) -> Option<String> {
        let (left, right) = (self.previous.span.of(self.text), self.word());
        let joined = self.previous.kind == Kind::Number
            && self.previous.span.end() == self.token.span.start();
        let fortran = joined
            && right
                .strip_prefix(['d', 'D'])
                .is_some_and(|rest| match rest {
                    "" => {
                        !self.is_value(right)
                            && matches!(self.peek(), Kind::Plus | Kind::Minus)
                            && self.ahead(2).kind == Kind::Number
                    }
                    _ => !self.is_value(right) && rest.bytes().all(|byte| byte.is_ascii_digit()),
                });
        let factor = self.scope.contains(right)
            || self.is_value(right)
            || Builtin::named(right).is_some()
            || hint::factors(right, |part| self.is_value(part)).is_some()
            || (self.undeclared.is_some() && right.chars().count() == 1);
        let hint = match (self.previous.kind, self.token.kind) {
            (Kind::Number, Kind::Number) => "a number has one point at most, and no spaces",
            _ if fortran => "the power of ten in a number is written with `e`",
            (_, Kind::Number) => return None,
            (_, Kind::Name) if !factor => return None,
            _ if self.is_tight(self.previous.span) => {
                "to multiply, write `*`, and put parentheses around the whole denominator or exponent"
            }
            (_, Kind::Open) => "to multiply, write `*` before the parenthesis",
            _ => {
                return Some(format!(
                    "to multiply, write {}",
                    quote(&format!("{left}*{right}"))
                ));
            }
        };
        Some(hint.into())
    }

    /// Whether this operand is a denominator or an exponent, so that a product would spill out of it.
    pub(crate) fn is_tight(&self, operand: Span) -> bool {
        let before = self.text[..operand.start()]
            .trim_end_matches(|c: char| c.is_whitespace() || matches!(plain(c), '+' | '-'));
        before.ends_with("**") || before.ends_with(|c| matches!(plain(c), '/' | '^'))
    }

    pub(crate) fn is_value(&self, name: &str) -> bool {
        self.scope.has_value(name)
            || self
                .undeclared
                .as_ref()
                .is_some_and(|known| known.contains_key(name))
            || (builtin::constant(name).is_some_and(|constant| constant.expr().is_ok()))
    }

    /// What an undeclared name that is not called may stand for.
    pub(crate) fn meant_value(&self, name: Span) -> Option<String> {
        let word = name.of(self.text);
        if word == "e" && !self.scope.contains("E") {
            return Some(hint::EULER.into());
        }
        hint::for_product(word, self.is_tight(name), |part| self.is_value(part)).or_else(|| {
            hint::for_value(
                word,
                self.scope
                    .names()
                    .chain(self.language.keywords().iter().copied()),
            )
        })
    }

    pub(crate) fn not_declared(&self) -> Fault {
        if self.keyword().is_some() {
            return self.expected("an expression");
        }
        let (word, span) = (self.word(), self.token.span);
        let fault = Fault::name(format!("{} is not declared", quote(word))).at(span);
        if let Some(hint) = hint::for_connective(word, self.language) {
            fault.hint(hint)
        } else if self.peek() != Kind::Open {
            fault.hint_if(self.meant_value(span))
        } else if self.is_value(word) || (self.undeclared.is_some() && word.chars().count() == 1) {
            Fault::shape("a scalar cannot be indexed or called")
                .at(span)
                .hint("to multiply, write `*` before the parenthesis")
        } else {
            fault.hint(hint::for_function(word, self.scope.names()))
        }
    }
}
