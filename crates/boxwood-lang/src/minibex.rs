//! The statements of Minibex.

use crate::bounds::Bounds;
use crate::code::Op;
use crate::fault::{At, Fault, Result, Span};
use crate::lexer::Kind;
use crate::limits::{self, too_deep};
use crate::parser::Parser;
use crate::scalar::Scalar;
use crate::scope::Symbol;
use crate::value::{Shape, Value};
use boxwood_dag::Sense;

impl Parser<'_> {
    /// Reads the blocks, and tells whether one held constraints.
    pub(crate) fn minibex(&mut self) -> Result<bool> {
        while self.token.kind != Kind::End {
            let Some(block @ ("constants" | "variables" | "function" | "minimize" | "constraints")) =
                self.keyword()
            else {
                // An objective may be closed by `end` although no constraints follow it.
                if self.at_word("end") && self.peek() == Kind::End {
                    break;
                }
                return Err(self.expected_keyword(
                    "`Constants`, `Variables`, `function`, `Minimize` or `Constraints`",
                ));
            };
            let keyword = self.advance()?.span;
            match block {
                "constants" => self.declarations(Self::minibex_constant)?,
                "variables" => self.declarations(Self::minibex_variable)?,
                "function" => {
                    self.function(|parser| Ok(parser.dimensions()?.0), Self::function_body)?
                }
                "minimize" => self
                    .objective(Sense::Minimize, keyword)
                    .and_then(|()| self.end_statement())?,
                _ => {
                    self.constraints()?;
                    return self
                        .expect(Kind::End, "the end of the file after the last `end`")
                        .map(|_| true);
                }
            }
        }
        Ok(false)
    }

    fn declarations(&mut self, declaration: fn(&mut Self) -> Result<()>) -> Result<()> {
        while self.token.kind != Kind::End && self.keyword().is_none() {
            declaration(self)?;
            self.forget_decimal_comma();
            if !self.eat(Kind::Comma)? {
                self.end_statement()?;
            }
        }
        Ok(())
    }

    /// A semicolon, which may be left out at the end of a block.
    fn end_statement(&mut self) -> Result<()> {
        if self.token.kind != Kind::Semicolon
            && self.token.kind != Kind::End
            && self.keyword().is_none_or(|k| k == "for")
        {
            return Err(self.expected_after_operand("`;`"));
        }
        self.forget_decimal_comma();
        self.skip_semicolons()
    }

    pub(crate) fn skip_semicolons(&mut self) -> Result<()> {
        while self.eat(Kind::Semicolon)? {}
        Ok(())
    }

    /// The shape, and how many sizes were written.
    fn dimensions(&mut self) -> Result<(Shape, usize)> {
        let mut sizes = Vec::new();
        while sizes.len() < 3 && self.eat(Kind::OpenSquare)? {
            let (value, span) = self.value()?;
            let size = value
                .scalar()
                .and_then(|size| size.integer("a size"))
                .at(span);
            if self.token.kind == Kind::Comma {
                return Err(self
                    .expected("`]`")
                    .hint("write a matrix as `x[2][3]`, and a domain as `x in [2, 3]`"));
            }
            match size? {
                size @ 1.. => sizes.push(usize::try_from(size).unwrap_or(usize::MAX)),
                _ => return Err(Fault::value("a size must be at least 1").at(span)),
            }
            self.expect(Kind::CloseSquare, "`]`")?;
        }
        let shape = match sizes[..] {
            [rows] => Shape::matrix(rows, 1),
            [rows, columns] => Shape::matrix(rows, columns),
            [pages, rows, columns] => Shape {
                pages,
                rows,
                columns,
            },
            _ => Shape::SCALAR,
        };
        Ok((shape, sizes.len()))
    }

    fn minibex_constant(&mut self) -> Result<()> {
        // A star lets Ibex's C++ interface change the constant later.
        self.eat(Kind::Star)?;
        let name = self.new_name()?;
        let (shape, sizes) = self.dimensions()?;
        if !self.eat_word("in")? && !self.eat(Kind::Equal)? {
            return Err(self.expected_keyword("`=` or `in`"));
        }
        let (value, span) = self.value()?;
        value
            .check_fills(shape)
            .at(span)
            .map_err(|fault| match sizes {
                0 => fault
                    .hint("a vector or matrix is declared with its size, as in `c[2] = (0; 1)`"),
                _ => fault,
            })?;
        let repeated = value.shape().len() < shape.len();
        let entry = |k| {
            Ok(if repeated {
                value.spread(k).independent()
            } else {
                value.spread(k).clone()
            })
        };
        let value = Value::build(shape, &mut self.machine.budget, entry).at(name)?;
        self.declare_constant(name, value)
    }

    fn minibex_variable(&mut self) -> Result<()> {
        let name = self.new_name()?;
        let (shape, sizes) = self.dimensions()?;
        self.machine.reserve_variables(shape.len()).at(name)?;
        self.doubt_shared_domain(name);
        let domain = if self.eat_word("in")? {
            Some(self.value()?)
        } else {
            None
        };
        match &domain {
            Some((domain, span)) => {
                domain
                    .check_fills(shape)
                    .at(*span)
                    .map_err(|fault| match shape {
                        Shape::SCALAR => fault.hint("an interval is written in square brackets"),
                        _ => fault,
                    })?
            }
            None if !matches!(self.token.kind, Kind::Comma | Kind::Semicolon | Kind::End)
                && self.keyword().is_none() =>
            {
                return Err(self.expected_keyword("`in`, `,` or `;`"));
            }
            None => {}
        }
        let slot = self.machine.vacant_slot();
        self.declare(name, Symbol::Value(slot))?;
        let entries = (0..shape.len()).map(|k| {
            let bounds = domain
                .as_ref()
                .map_or(Ok(Bounds::ENTIRE), |(domain, span)| {
                    self.machine.set(domain.spread(k), *span)
                })?;
            let var = self
                .machine
                .variable(
                    entry_name(name.of(self.text), shape, sizes, k),
                    bounds.domain(),
                )
                .at(name)?;
            Ok(Scalar::Expr(var.into()))
        });
        let value = Value::new(shape, entries.collect::<Result<_>>()?);
        self.machine.store(slot, value);
        Ok(())
    }

    fn function_body(&mut self) -> Result<()> {
        while !self.eat_word("return")? {
            if self.keyword().is_some() || self.peek() != Kind::Equal {
                return Err(self.expected_keyword("an assignment or `return`"));
            }
            self.assignment()?;
            self.end_statement()?;
        }
        self.expression()?;
        self.end_statement()?;
        if !self.eat_word("end")? {
            return Err(self.expected("`end`"));
        }
        self.skip_semicolons()
    }

    fn assignment(&mut self) -> Result<()> {
        let name = self.new_name()?;
        self.advance()?;
        self.expression()?;
        let slot = self.machine.vacant_slot();
        self.declare(name, Symbol::Temporary(slot))?;
        self.emit(Op::Store(slot), name)
    }

    /// Everything up to the `end` of the block. A loop runs once its own `end` has been read.
    fn constraints(&mut self) -> Result<()> {
        let (start, mark) = (self.machine.code.len(), self.scope.mark());
        let mut loops = Vec::new();
        loop {
            self.skip_semicolons()?;
            if self.eat_word("for")? {
                if loops.len() == limits::NESTING {
                    return Err(too_deep(limits::NESTING).at(self.previous.span));
                }
                let counter = self.loop_header()?;
                loops.push(self.open_loop(counter)?);
            } else if self.eat_word("end")? {
                let Some(innermost) = loops.pop() else { break };
                self.close_loop(innermost)?;
            } else if self.token.kind == Kind::End {
                return Err(self
                    .expected("`end`")
                    .hint("`Constraints` and each `for` are closed by an `end`"));
            } else {
                self.statement()?;
                if loops.is_empty() && self.token.kind == Kind::Semicolon {
                    // Run now, while a decimal comma in this statement can still explain a fault.
                    self.machine.run(start)?;
                }
                self.end_statement()?;
            }
            if loops.is_empty() {
                self.machine.run(start)?;
            }
        }
        self.close_scope(mark);
        self.skip_semicolons()
    }

    fn loop_header(&mut self) -> Result<Span> {
        let counter = self.new_name()?;
        self.expect(Kind::Equal, "`=`")?;
        self.expression()?;
        self.expect(Kind::Colon, "`:`")?;
        self.expression()?;
        self.expect(Kind::Semicolon, "`;`")?;
        Ok(counter)
    }

    fn statement(&mut self) -> Result<()> {
        if self.token.kind == Kind::Name
            && !self.scope.contains(self.word())
            && crate::builtin::constant(self.word()).is_none()
            && self.peek() == Kind::Equal
        {
            return self.assignment();
        }
        self.constraint()
    }

    pub(crate) fn constraint(&mut self) -> Result<()> {
        let first = self.token;
        if self.at_form("integer") {
            self.advance()?;
            self.advance()?;
            self.expression()?;
            self.expect(Kind::Close, "`)`")?;
            return self.emit(Op::RequireInteger, first.span);
        }
        let parentheses = self.left_side()?;
        let op = match self.comparison() {
            Some(comparison) => Op::Require(comparison),
            None if self.at_word("in") => Op::RequireMember,
            None => return Err(self.expected_after_operand("`=`, `<=`, `>=`, `<`, `>` or `in`")),
        };
        let relation = self.advance()?.span;
        self.expression()?;
        self.close_constraint(parentheses)?;
        self.emit(op, relation)
    }
}

/// `x(2)` or `x(1,3)`: the name under which the model itself refers to an entry.
fn entry_name(name: &str, shape: Shape, sizes: usize, position: usize) -> String {
    let (line, column) = (position / shape.columns, position % shape.columns + 1);
    match sizes {
        0 => name.to_owned(),
        1 => format!("{name}({})", position + 1),
        2 => format!("{name}({},{column})", line + 1),
        _ => format!(
            "{name}({},{},{column})",
            line / shape.rows + 1,
            line % shape.rows + 1
        ),
    }
}
