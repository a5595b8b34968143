//! Bare constraints, whose names need no declaration.

use boxwood_dag::{Sense, Var};
use rustc_hash::FxHashMap;

use crate::bounds::Bounds;
use crate::code::{Op, Slot};
use crate::doubt::Doubt;
use crate::fault::{At, Fault, Result, Span, quote};
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::scalar::Scalar;
use crate::value::Value;
use crate::{builtin, hint, logic};

/// The variables that have been met so far, each with its first place.
pub(crate) type Undeclared<'a> = FxHashMap<&'a str, (Var, Slot, Span)>;

impl Parser<'_> {
    pub(crate) fn inline(&mut self) -> Result<()> {
        let mut bounded = rustc_hash::FxHashSet::default();
        self.skip_semicolons()?;
        while self.token.kind != Kind::End {
            if let Some(sense) = self.sense() {
                let keyword = self.advance()?.span;
                self.objective(sense, keyword)?;
            } else if self.token.kind == Kind::Name
                && builtin::constant(self.word()).is_none()
                && self.may_be_variable()
                && self.is_word(self.ahead(1), "in")
            {
                let (var, _) = self.undeclared_variable()?;
                self.advance()?;
                self.advance()?;
                let (set, span) = self.value()?;
                let bounds = self.machine.set(set.scalar().at(span)?, span)?;
                if bounded.insert(var) {
                    self.machine.revisions.domains.insert(var.id(), bounds);
                } else {
                    self.machine
                        .require(logic::member(&var.into(), bounds))
                        .at(span)?;
                }
            } else {
                self.constraint()?;
                self.machine.run(0)?;
            }
            if !matches!(self.token.kind, Kind::Semicolon | Kind::End) && !self.at_new_line() {
                return Err(self.expected_after_operand("`;`"));
            }
            self.forget_decimal_comma();
            self.skip_semicolons()?;
        }
        self.doubt_names();
        Ok(())
    }

    fn sense(&self) -> Option<Sense> {
        [("minimize", Sense::Minimize), ("maximize", Sense::Maximize)]
            .into_iter()
            .find(|(word, _)| self.word().eq_ignore_ascii_case(word))
            .map(|(_, sense)| sense)
    }

    /// Whether the current name, which nothing declares, makes a variable.
    pub(crate) fn may_be_variable(&self) -> bool {
        // `sin x` is a mistake, but a Greek letter is too good a name to give up.
        self.undeclared.is_some()
            && self.keyword().is_none()
            && !self.at_word("in")
            && (self.peek() != Kind::Open || self.breaks_line(self.token, self.ahead(1)))
            && (builtin::Builtin::named(self.word()).is_none() || self.at_word("gamma"))
    }

    fn undeclared_variable(&mut self) -> Result<(Var, Slot)> {
        let (word, span) = (self.word(), self.token.span);
        let known = self.undeclared.get_or_insert_default();
        if let Some(&(var, slot, _)) = known.get(word) {
            return Ok((var, slot));
        }
        self.machine.reserve_variables(1).at(span)?;
        let var = self
            .machine
            .variable(word.to_owned(), Bounds::ENTIRE.domain())
            .at(span)?;
        let slot = self.machine.slot(Value::Scalar(Scalar::Expr(var.into())));
        known.insert(word, (var, slot, span));
        Ok((var, slot))
    }

    pub(crate) fn load_undeclared(&mut self) -> Result<Op> {
        self.undeclared_variable().map(|(_, slot)| Op::Load(slot))
    }

    /// With no declarations, `xy` and `e` are valid names, but seldom meant as variables.
    fn doubt_names(&mut self) {
        let known = self.undeclared.iter().flatten();
        let mut places: Vec<Span> = known.map(|(_, &(.., span))| span).collect();
        places.sort_by_key(|span| span.start());
        for span in places {
            let name = span.of(self.text);
            let hint = match name {
                "e" => Some(hint::EULER.to_owned()),
                _ => hint::for_product(name, self.is_tight(span), |part| self.is_value(part)),
            };
            if let Some(hint) = hint {
                self.warn(Doubt::Undeclared, span, |_| {
                    Fault::name(format!("{} is read as a variable of its own", quote(name)))
                        .hint(hint)
                });
            }
        }
    }
}
