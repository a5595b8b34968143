//! Declaring constants, functions and loop counters, as both languages do.

use crate::code::{Function, Op, Parameter, Slot};
use crate::doubt::Doubt;
use crate::fault::{At, Fault, Result, Span, quote};
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::scalar::Scalar;
use crate::scope::Symbol;
use crate::value::{Shape, Value};
use crate::walk::enclose;

/// A `for` or `sum` whose body is being compiled.
#[derive(Clone, Copy)]
pub(crate) struct OpenLoop {
    start: usize,
    mark: usize,
    counter: Slot,
}

impl Parser<'_> {
    /// A name for something new.
    pub(crate) fn new_name(&mut self) -> Result<Span> {
        if self.keyword().is_some() {
            return Err(self.expected("a name").hint("this word is reserved"));
        }
        self.machine.budget.operations(1).at(self.token.span)?;
        self.expect(Kind::Name, "a name")
    }

    pub(crate) fn declare(&mut self, name: Span, symbol: Symbol) -> Result<()> {
        self.scope.declare(name.of(self.text), name, symbol)
    }

    pub(crate) fn declare_value(&mut self, name: Span, value: Value) -> Result<()> {
        let value = value.named(&mut self.machine.budget).at(name)?;
        let slot = self.machine.slot(value);
        self.declare(name, Symbol::Value(slot))
    }

    pub(crate) fn declare_constant(&mut self, name: Span, value: Value) -> Result<()> {
        for entry in value.entries() {
            // A constant such as `sqrt(sin(pi))` stays an expression, as it may or may not be defined.
            if let Scalar::Expr(expr) = entry
                && expr.as_constant().is_none()
            {
                let flaw = match enclose(expr, |_| None, &mut self.machine.budget).at(name)? {
                    None => "depends on a variable",
                    Some(values) if values.is_empty() => "is undefined",
                    Some(_) => continue,
                };
                return Err(Fault::value(format!(
                    "the constant {} {flaw}",
                    quote(name.of(self.text))
                ))
                .at(name));
            }
        }
        self.declare_value(name, value)
    }

    /// `x, y in [0, 1]` looks as if it bounded both. Call this after a variable's name and sizes.
    pub(crate) fn doubt_shared_domain(&mut self, name: Span) {
        if self.token.kind == Kind::Comma {
            self.unbounded.get_or_insert(name);
        } else if let Some(first) = self.unbounded.take()
            && self.at_word("in")
        {
            self.warn(Doubt::SharedDomain, first, |parser| {
                let (first, last) = (quote(first.of(parser.text)), quote(name.of(parser.text)));
                Fault::value(format!(
                    "{first} is unbounded: the domain belongs to {last} alone"
                ))
                .hint(
                    "give each variable its own `in [a, b]`, or `in [-oo, oo]` if it has no bounds",
                )
            });
        }
    }

    /// Declares a function from its name to the end of its body, which `body` compiles.
    pub(crate) fn function(
        &mut self,
        shape: fn(&mut Self) -> Result<Shape>,
        body: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let name = self.new_name()?;
        self.expect(Kind::Open, "`(`")?;
        let mark = self.scope.mark();
        self.scope.in_function = true;
        let mut parameters = Vec::new();
        while self.token.kind != Kind::Close && (parameters.is_empty() || self.eat(Kind::Comma)?) {
            let (name, slot) = (self.new_name()?, self.machine.vacant_slot());
            let shape = shape(self)?;
            parameters.push((name, Parameter { slot, shape }));
        }
        self.expect(Kind::Close, "`,` or `)`")?;
        // Declared only now, because the sizes are computed before any parameter has a value.
        for (name, parameter) in &parameters {
            self.declare(*name, Symbol::Value(parameter.slot))?;
        }
        let parameters = parameters
            .into_iter()
            .map(|(_, parameter)| parameter)
            .collect();
        self.machine.functions.push(Function {
            entry: self.machine.code.len(),
            parameters,
            differentiates: false,
        });
        body(self)?;
        self.emit(Op::Return, name)?;
        self.scope.close(mark);
        self.scope.in_function = false;
        self.declare(
            name,
            Symbol::Function(self.machine.functions.len() as u32 - 1),
        )
    }

    /// Starts a loop whose two ends have been compiled.
    pub(crate) fn open_loop(&mut self, name: Span) -> Result<OpenLoop> {
        let (start, mark, counter) = (
            self.machine.code.len(),
            self.scope.mark(),
            self.machine.vacant_slot(),
        );
        self.declare(name, Symbol::Value(counter))?;
        self.emit(Op::Loop { counter, exit: 0 }, name)?;
        Ok(OpenLoop {
            start,
            mark,
            counter,
        })
    }

    pub(crate) fn close_loop(
        &mut self,
        OpenLoop {
            start,
            mark,
            counter,
        }: OpenLoop,
    ) -> Result<()> {
        self.emit(Op::Repeat, self.machine.code[start].1)?;
        self.machine.code[start].0 = Op::Loop {
            counter,
            exit: self.machine.code.len() as u32,
        };
        self.close_scope(mark);
        Ok(())
    }

    /// An equation with a misspelt name on its left reads as an assignment that nothing uses.
    pub(crate) fn close_scope(&mut self, mark: usize) {
        for span in self.scope.close(mark) {
            self.warn(Doubt::Unused, span, |parser| {
                let name = span.of(parser.text);
                let message = format!("{} is not declared, so this is no constraint: it names a value that is never used", quote(name));
                Fault::name(message).hint_if(parser.meant_value(span))
            });
        }
    }
}
