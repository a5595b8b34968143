//! The statements of RealPaver's language.

use boxwood_dag::Sense;
use boxwood_dag::{Constant, Constraint, Expr, ExprKind};
use boxwood_interval::{Binary, Interval};

use crate::bounds::Bounds;
use crate::fault::{At, Fault, Result, Span};
use crate::lexer::Kind;
use crate::limits::{self, too_deep};
use crate::logic::{self, extreme, member, violation};
use crate::parser::Parser;
use crate::scalar::Scalar;
use crate::scope::Symbol;
use crate::table::{Column, table};
use crate::value::{Shape, Value};
use crate::{Language, Tolerance};

impl Parser<'_> {
    /// Reads the sections, and tells whether one held constraints.
    pub(crate) fn realpaver(&mut self) -> Result<bool> {
        let mut constrained = false;
        while self.token.kind != Kind::End {
            let item: fn(&mut Self) -> Result<()> = match self.keyword() {
                Some("constants") => |parser| {
                    parser
                        .definition()
                        .and_then(|(name, value)| parser.declare_constant(name, value))
                },
                Some("aliases") => |parser| {
                    parser
                        .definition()
                        .and_then(|(name, value)| parser.declare_value(name, value))
                },
                Some("variables") => Self::realpaver_variable,
                Some("functions") => |parser| parser.function(|_| Ok(Shape::SCALAR), Self::formula),
                Some("objectives") => Self::directed_objective,
                Some(_) => {
                    constrained = true;
                    |parser| {
                        parser
                            .condition(0)
                            .and_then(|all| parser.machine.require(all).at(parser.previous.span))
                    }
                }
                None => {
                    let sections = "`Constants`, `Variables`, `Aliases`, `Functions`, `Constraints` or `Objectives`";
                    return Err(self.expected_section(sections));
                }
            };
            self.advance()?;
            self.list(item, Kind::Semicolon, "`,` or `;`")?;
            self.forget_decimal_comma();
        }
        Ok(constrained)
    }

    /// One or more items separated by commas, and the token that closes them.
    pub(crate) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
        close: Kind,
        expected: &str,
    ) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.token.kind == Kind::Comma {
            self.forget_decimal_comma();
            self.advance()?;
            items.push(item(self)?);
        }
        if self.eat(close)? {
            Ok(items)
        } else {
            Err(self.expected_after_operand(expected))
        }
    }

    fn set<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect(Kind::OpenBrace, "`{`")?;
        self.list(item, Kind::CloseBrace, "`,` or `}`")
    }

    /// An expression, as `convert` sees it.
    pub(crate) fn scalar<T>(&mut self, convert: impl FnOnce(&Scalar) -> Result<T>) -> Result<T> {
        let (value, span) = self.value()?;
        self.machine
            .budget
            .operations(1)
            .and_then(|()| convert(value.scalar()?))
            .at(span)
    }

    /// An expression that stands for a set.
    fn bounds(&mut self) -> Result<Bounds> {
        let first = self.token.span;
        let set = self.scalar(|set| Ok(set.clone()))?;
        self.machine.set(&set, first.to(self.previous.span))
    }

    pub(crate) fn definition(&mut self) -> Result<(Span, Value)> {
        let name = self.new_name()?;
        if !self.eat(Kind::Equal)? {
            return Err(self.expected_keyword("`=`"));
        }
        Ok((name, self.value()?.0))
    }

    fn formula(&mut self) -> Result<()> {
        self.expect(Kind::Equal, "`=`")?;
        self.expression()
    }

    fn directed_objective(&mut self) -> Result<()> {
        let sense = if self.eat_word("min")? {
            Sense::Minimize
        } else if self.eat_word("max")? {
            Sense::Maximize
        } else {
            return Err(self.expected("`MIN` or `MAX`"));
        };
        self.objective(sense, self.previous.span)
    }

    fn realpaver_variable(&mut self) -> Result<()> {
        let name = self.new_name()?;
        self.machine.reserve_variables(1).at(name)?;
        let binary = self.eat_word("binary")?;
        let mut integer = binary || self.eat_word("integer")?;
        let typed = integer || self.eat_word("real")?;
        if binary {
            self.unbounded = None;
        } else {
            self.doubt_shared_domain(name);
        }
        let parts = if binary {
            vec![Bounds::of(Interval::new(0.0, 1.0))]
        } else if !self.eat_word("in")? {
            if !matches!(self.token.kind, Kind::Comma | Kind::Semicolon) && !self.at_word("tol") {
                return Err(self.expected_keyword(if typed {
                    "`in`"
                } else {
                    "`in`, `real`, `integer` or `binary`"
                }));
            }
            vec![Bounds::ENTIRE]
        } else if self.token.kind == Kind::OpenBrace {
            self.set(|parser| parser.scalar(Scalar::bounds))?
        } else {
            vec![self.bounds()?]
        };

        let points: Option<Vec<Constant>> = parts.iter().map(|part| part.point()).collect();
        let bounds = match parts[..] {
            [only] => only,
            _ => {
                integer |= points
                    .as_ref()
                    .is_some_and(|points| points.iter().all(|c| c.as_integer().is_some()));
                let hull = parts
                    .iter()
                    .map(|part| part.domain().outer())
                    .fold(Interval::EMPTY, Interval::hull);
                // The constraints below keep to the set, and a root is proved only inside the domain.
                Bounds::of(if integer {
                    hull
                } else {
                    hull.inflate(hull.rad() / 16.0)
                })
            }
        };
        let slot = self.machine.vacant_slot();
        self.declare(name, Symbol::Value(slot))?;
        let domain = if integer {
            bounds.domain().integer()
        } else {
            bounds.domain()
        };
        let var = self
            .machine
            .variable(name.of(self.text).to_owned(), domain)
            .at(name)?;
        let value = Expr::from(var);
        self.machine
            .store(slot, Value::Scalar(Scalar::Expr(value.clone())));
        if parts.len() > 1 {
            self.machine.budget.operations(8 * parts.len()).at(name)?;
            let membership = match points {
                Some(points) => table(&[Column { value, integer }], &points),
                None => {
                    let outside = parts.iter().map(|&part| violation(&member(&value, part)));
                    vec![extreme(Binary::Min, outside.collect()).at_most(0.0)]
                }
            };
            self.machine.require(membership).at(name)?;
        }
        if self.eat_word("tol")? {
            let (relative, absolute) = self.tolerance()?;
            self.tolerances.push(Tolerance {
                variable: var.id(),
                relative,
                absolute,
            });
        }
        Ok(())
    }

    /// `(relative, absolute)`, or the older `1e-3A` and `1e-3R`.
    fn tolerance(&mut self) -> Result<(f64, f64)> {
        if self.eat(Kind::Open)? {
            let relative = self.scalar(Scalar::width)?;
            self.expect(Kind::Comma, "`,`")?;
            let absolute = self.scalar(Scalar::width)?;
            return self
                .expect(Kind::Close, "`)`")
                .map(|_| (relative, absolute));
        }
        let width = self.scalar(Scalar::width)?;
        if self.eat_word("a")? {
            Ok((0.0, width))
        } else if self.eat_word("r")? {
            Ok((width, 0.0))
        } else {
            Err(self
                .expected("`A` or `R`")
                .hint("a tolerance is written `tol(relative, absolute)`"))
        }
    }

    /// A constraint, with any guards before it. `depth` counts the `piecewise` forms around it.
    fn condition(&mut self, depth: usize) -> Result<Vec<Constraint>> {
        let (mut guards, mut body) = (Vec::new(), self.simple_condition(depth)?);
        let arrow = self.token.span;
        // `a -> b -> c` is `a -> (b -> c)`: both guards must hold.
        while self.eat(Kind::Arrow)? {
            self.machine.budget.operations(4 * body.len()).at(arrow)?;
            guards.push(std::mem::replace(&mut body, self.simple_condition(depth)?));
        }
        guards
            .iter()
            .rev()
            .try_fold(body, |body, guard| {
                logic::implication(guard, &body, &mut self.machine.budget)
            })
            .at(arrow)
    }

    fn simple_condition(&mut self, depth: usize) -> Result<Vec<Constraint>> {
        if self.at_form("table") {
            return self.table();
        }
        if self.at_form("piecewise") {
            return self.piecewise(depth);
        }
        self.relation()
    }

    /// Two sides, and what stands between them.
    pub(crate) fn relation(&mut self) -> Result<Vec<Constraint>> {
        let (start, first) = (self.machine.code.len(), self.token.span);
        let parentheses = self.left_side()?;
        self.machine.run(start)?;
        let left = self
            .machine
            .pop()
            .scalar()
            .and_then(Scalar::expr)
            .at(first.to(self.previous.span))?;
        let condition = if let Some(comparison) = self.comparison() {
            self.advance()?;
            vec![comparison.of(left, self.scalar(Scalar::expr)?)]
        } else if self.eat_word("in")? {
            member(&left, self.bounds()?)
        } else {
            return Err(self.expected_after_operand(match self.language {
                Language::RealPaver04 => "`=`, `<=`, `>=` or `in`",
                _ => "`==`, `<=`, `>=`, `<`, `>` or `in`",
            }));
        };
        self.close_constraint(parentheses)?;
        Ok(condition)
    }

    fn table(&mut self) -> Result<Vec<Constraint>> {
        let keyword = self.advance()?.span;
        self.advance()?;
        let variable = |scalar: &Scalar| match scalar.expr()?.kind() {
            ExprKind::Var(var) => Ok(*var),
            _ => Err(Fault::value("a table's columns must be variables")),
        };
        let values = self.set(|parser| parser.scalar(variable))?;
        self.expect(Kind::Comma, "`,`")?;
        let cells =
            self.set(|parser| parser.scalar(|cell| cell.constant("an entry of a table")))?;
        if !cells.len().is_multiple_of(values.len()) {
            let message = format!(
                "the table's {} entries do not make whole rows of {}",
                cells.len(),
                values.len()
            );
            return Err(Fault::shape(message).at(keyword));
        }
        self.expect(Kind::Close, "`)`")?;
        self.machine
            .budget
            .operations(4 * cells.len())
            .at(keyword)?;
        let variables = self.machine.problem.variables();
        let columns = values.into_iter().map(|var| Column {
            value: var.into(),
            integer: variables[var.id().index()].domain().is_integer(),
        });
        Ok(table(&columns.collect::<Vec<_>>(), &cells))
    }

    fn piecewise(&mut self, depth: usize) -> Result<Vec<Constraint>> {
        let keyword = self.advance()?.span;
        if depth == limits::PIECEWISE_NESTING {
            return Err(too_deep(limits::PIECEWISE_NESTING).at(keyword));
        }
        self.advance()?;
        let selector = self.scalar(Scalar::expr)?;
        self.expect(Kind::Comma, "`,`")?;
        let pieces = self.set(|parser| {
            let bounds = parser.bounds()?;
            parser.expect(Kind::Colon, "`:`")?;
            Ok((bounds, parser.condition(depth + 1)?))
        })?;
        self.expect(Kind::Close, "`)`")?;
        Ok(vec![
            logic::piecewise(&selector, &pieces, &mut self.machine.budget).at(keyword)?,
        ])
    }
}
