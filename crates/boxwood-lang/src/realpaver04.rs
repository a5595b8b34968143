//! The statements of RealPaver 0.4, whose language came before that of version 1.

use boxwood_dag::{Constant, Expr};

use crate::Tolerance;
use crate::code::Op;
use crate::doubt::Doubt;
use crate::fault::{At, Fault, Result, Span, quote};
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::scalar::Scalar;
use crate::value::Value;

const BRANCH: &[&str] = &[
    "precision",
    "prec",
    "choice",
    "parts",
    "number",
    "mode",
    "none",
];
const CONSISTENCY: &[&str] = &["local", "strong", "phi", "width", "improve"];
const OUTPUT: &[&str] = &["mode", "digits", "style"];

/// The predefined constant of this name, which starts with `@`.
pub(crate) fn constant(name: &str) -> Option<Scalar> {
    let pi = Expr::from(Constant::pi());
    Some(Scalar::Expr(match name.strip_prefix('@')? {
        "pi" => pi,
        "2_pi" => 2.0 * pi,
        "3_pi" => 3.0 * pi,
        "4_pi" => 4.0 * pi,
        "pi_2" => 0.5 * pi,
        "3_pi_2" => 1.5 * pi,
        "5_pi_2" => 2.5 * pi,
        "7_pi_2" => 3.5 * pi,
        "inv_pi" => 1.0 / pi,
        "e" => Expr::from(1.0).exp(),
        "log2" => Expr::from(2.0).ln(),
        "sqrt2" => Expr::from(2.0).sqrt(),
        _ => return None,
    }))
}

impl Parser<'_> {
    /// Reads the sections, and tells whether one held constraints.
    pub(crate) fn realpaver04(&mut self) -> Result<bool> {
        let (mut constrained, mut precision) = (false, None);
        while self.token.kind != Kind::End {
            let Some(section) = self.keyword() else {
                return Err(self.expected_section(
                    "`Constants`, `Variables`, `Constraints`, `Branch`, `Consistency`, `Output` or `Time`",
                ));
            };
            let keyword = self.advance()?.span;
            constrained |= section.starts_with("constraint");
            let item = |parser: &mut Self| match section {
                "constants" | "constant" => {
                    let (name, value) = parser.definition()?;
                    parser.declare_constant(name, value)
                }
                "variables" | "variable" | "domains" => parser.variables04(),
                "constraints" | "constraint" => parser.constraint04(),
                "branch" | "bisection" => parser.setting(BRANCH, &mut precision),
                "consistency" => parser.setting(CONSISTENCY, &mut precision),
                "output" => parser.setting(OUTPUT, &mut precision),
                _ => parser.setting_value().map(|_| parser.ignore_limit(keyword)),
            };
            self.list(item, Kind::Semicolon, "`,` or `;`")?;
            self.forget_decimal_comma();
        }
        if let Some(absolute) = precision {
            let variables = self.machine.problem.variables().iter();
            self.tolerances.extend(variables.map(|variable| Tolerance {
                variable: variable.var().id(),
                relative: 0.0,
                absolute,
            }));
        }
        Ok(constrained)
    }

    /// Only the precision has a meaning outside RealPaver's own methods and report.
    fn setting(&mut self, names: &[&str], precision: &mut Option<f64>) -> Result<()> {
        if matches!(self.token.kind, Kind::Comma | Kind::Semicolon) {
            return Ok(());
        }
        let Some(&name) = names.iter().find(|name| self.at_word(name)) else {
            let names: Vec<String> = names.iter().map(|name| quote(name)).collect();
            return Err(self.expected(&format!("one of {}", names.join(", "))));
        };
        let span = self.advance()?.span;
        match name {
            "precision" | "prec" => {
                self.expect(Kind::Equal, "`=`")?;
                *precision = Some(self.scalar(Scalar::width)?);
            }
            "none" => self.ignore_limit(span),
            _ => {
                if self.setting_value()? == Kind::Number && name == "number" {
                    self.ignore_limit(span);
                }
            }
        }
        Ok(())
    }

    /// `=` and a word or a number, whose kind is returned.
    fn setting_value(&mut self) -> Result<Kind> {
        self.expect(Kind::Equal, "`=`")?;
        self.eat(Kind::Plus)?;
        if !matches!(self.token.kind, Kind::Name | Kind::Number) {
            return Err(self.expected("a word or a number"));
        }
        let value = self.advance()?;
        // `3B` is two tokens.
        if self.token.span.start() == value.span.end() {
            self.eat(Kind::Name)?;
        }
        Ok(value.kind)
    }

    fn ignore_limit(&mut self, setting: Span) {
        self.warn(Doubt::Setting, setting, |_| {
            Fault::syntax("this limit is ignored: all the solutions are sought")
        });
    }

    /// `int $x[1..3] in ]0, +oo[`. The `$` only hides a variable from RealPaver's report.
    fn variables04(&mut self) -> Result<()> {
        let typed = !self.is_word(self.ahead(1), "in") && self.peek() != Kind::OpenSquare;
        let integer = typed && self.eat_word("int")?;
        if typed && !integer {
            self.eat_word("real")?;
        }
        self.eat(Kind::Dollar)?;
        let name = self.new_name()?;
        let indices = self.index_range()?;
        if !self.eat_word("in")? {
            return Err(self.expected("`in`"));
        }
        let first = self.token.span;
        let open_below = self.bracket()? == Kind::CloseSquare;
        let lo = self.bound(true)?;
        self.expect(Kind::Comma, "`,`")?;
        self.decimal_comma = None;
        let hi = self.bound(false)?;
        let open_above = self.bracket()? == Kind::OpenSquare;
        let span = first.to(self.previous.span);
        let bounds = Scalar::between(&lo, &hi)
            .and_then(|set| set.bounds())
            .at(span)?;
        let domain = if integer {
            bounds.domain().integer()
        } else {
            bounds.domain()
        };

        let (word, (first, last)) = (name.of(self.text), indices.unwrap_or_default());
        self.machine
            .reserve_variables(((last - first) as usize).saturating_add(1))
            .at(name)?;
        for index in first..=last {
            let full = indices.map_or_else(|| word.to_owned(), |_| format!("{word}[{index}]"));
            let var = self.machine.variable(full, domain).at(name)?;
            let value = Value::Scalar(Scalar::Expr(var.into()));
            if indices.is_some() {
                self.entries.insert((word, index), self.machine.slot(value));
            } else {
                self.declare_value(name, value)?;
            }
            let above = bounds
                .lo
                .filter(|_| open_below)
                .map(|lo| var.greater_than(lo));
            let below = bounds.hi.filter(|_| open_above).map(|hi| var.less_than(hi));
            self.machine
                .require(above.into_iter().chain(below))
                .at(span)?;
        }
        Ok(())
    }

    fn index_range(&mut self) -> Result<Option<(u32, u32)>> {
        if !self.eat(Kind::OpenSquare)? {
            return Ok(None);
        }
        let (start, first) = (self.previous.span, self.index04()?);
        self.expect(Kind::Comma, "`..`")?;
        self.decimal_comma = None;
        let last = self.index04()?;
        let span = start.to(self.expect(Kind::CloseSquare, "`]`")?);
        if first > last {
            return Err(Fault::shape("the range of indices is empty").at(span));
        }
        Ok(Some((first, last)))
    }

    fn index04(&mut self) -> Result<u32> {
        let index = self.word().parse().map_err(|_| self.expected("an index"))?;
        self.advance().map(|_| index)
    }

    /// Whether `x[3]` comes next. In `[0, n[`, the bracket closes a domain.
    pub(crate) fn at_entry(&self) -> bool {
        self.peek() == Kind::OpenSquare
            && !matches!(
                self.ahead(2).kind,
                Kind::Comma | Kind::Semicolon | Kind::End
            )
    }

    /// Reads `x[3]` up to its last token.
    pub(crate) fn load_entry(&mut self) -> Result<Op> {
        let name = self.advance()?.span;
        self.advance()?;
        let index = self.index04()?;
        if self.token.kind != Kind::CloseSquare {
            return Err(self.expected("`]`"));
        }
        let whole = name.to(self.token.span);
        let slot = self.entries.get(&(name.of(self.text), index));
        slot.map(|&slot| Op::Load(slot)).ok_or_else(|| {
            Fault::name(format!("{} is not declared", quote(whole.of(self.text)))).at(whole)
        })
    }

    fn bracket(&mut self) -> Result<Kind> {
        match self.token.kind {
            Kind::OpenSquare | Kind::CloseSquare => Ok(self.advance()?.kind),
            _ => Err(self.expected_after_operand("`[` or `]`")),
        }
    }

    /// `pred` and `succ` move a bound, once it is rounded outward, to the double before or after it.
    fn bound(&mut self, lower: bool) -> Result<Scalar> {
        let step = match self.word() {
            word if self.scope.contains(word) => None,
            "pred" => Some(f64::next_down as fn(f64) -> f64),
            "succ" => Some(f64::next_up as _),
            _ => None,
        };
        let Some(step) = step else {
            return self.scalar(|bound| Ok(bound.clone()));
        };
        self.advance()?;
        self.scalar(|bound| {
            let moved = step(match bound {
                Scalar::Infinity { negative: true } => f64::NEG_INFINITY,
                Scalar::Infinity { negative: false } => f64::INFINITY,
                _ if lower => bound.constant("a bound")?.enclosure().lo(),
                _ => bound.constant("a bound")?.enclosure().hi(),
            });
            Ok(if moved.is_finite() {
                Scalar::Expr(moved.into())
            } else {
                Scalar::Infinity {
                    negative: moved < 0.0,
                }
            })
        })
    }

    /// A constraint, after a `$` and a label such as `_c1:` if it has them.
    fn constraint04(&mut self) -> Result<()> {
        self.eat(Kind::Dollar)?;
        if self.word().starts_with('_') && self.peek() == Kind::Colon {
            self.advance()?;
            self.advance()?;
        }
        let condition = self.relation()?;
        self.machine.require(condition).at(self.previous.span)
    }
}
