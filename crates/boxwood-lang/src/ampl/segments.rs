//! The segments that follow the header. They may come in almost any order, so all are read before
//! the problem is built.

use boxwood_dag::{Constant, Expr, Sense};

use super::cursor::Cursor;
use super::header::Header;
use super::operator::Operator;
use crate::bounds::Bounds;
use crate::fault::{Fault, Result};
use crate::limits::Budget;

/// One item of an expression in prefix order.
pub(super) enum Item {
    Number(Expr),
    /// A variable, or after those a defined variable.
    Variable(usize),
    /// With its number of operands, which is at least one.
    Operator(Operator, usize),
}

/// The sum of an expression and of multiples of variables.
#[derive(Default)]
pub(super) struct Body {
    pub(super) items: Vec<Item>,
    pub(super) terms: Vec<(usize, Expr)>,
}

/// What is asked of a constraint's body.
pub(super) enum Condition {
    Within(Bounds),
    /// It is zero, or positive with this variable at its lower bound, or negative at its upper one.
    Complements(usize),
}

pub(super) struct Segments {
    pub(super) domains: Vec<Bounds>,
    /// The defined variables, each after those that it uses.
    pub(super) definitions: Vec<(usize, Body)>,
    pub(super) constraints: Vec<Body>,
    pub(super) conditions: Vec<Condition>,
    pub(super) logical_constraints: Vec<Body>,
    pub(super) objectives: Vec<Body>,
    pub(super) senses: Vec<Sense>,
}

struct Reader<'a, 'b> {
    cursor: &'a mut Cursor<'b>,
    header: &'a Header,
    budget: &'a mut Budget,
    /// Whether each variable or defined variable may be used yet.
    is_known: Vec<bool>,
}

impl Segments {
    pub(super) fn read(cursor: &mut Cursor, header: &Header, budget: &mut Budget) -> Result<Self> {
        let bodies = |count| (0..count).map(|_| Body::default()).collect();
        let mut segments = Self {
            domains: Vec::new(),
            definitions: Vec::new(),
            constraints: bodies(header.echo.constraints),
            conditions: Vec::new(),
            logical_constraints: bodies(header.logical_constraints),
            objectives: bodies(header.objectives),
            senses: vec![Sense::Minimize; header.objectives],
        };
        let mut is_known = vec![true; header.variables];
        is_known.resize(header.variables + header.defined_variables, false);
        let mut reader = Reader {
            cursor,
            header,
            budget,
            is_known,
        };
        while let Some(key) = reader.cursor.key() {
            let outcome = reader.segment(key, &mut segments);
            outcome.map_err(|fault| reader.cursor.place(fault))?;
        }
        match segments.missing(header) {
            Some(part) => Err(Fault::syntax(format!(
                "the file is cut short: it lacks {part}"
            ))),
            None => Ok(segments),
        }
    }

    /// Without this check, a file that ends between two segments would be another model.
    fn missing(&self, header: &Header) -> Option<String> {
        let bodies = [
            ('C', &self.constraints),
            ('O', &self.objectives),
            ('L', &self.logical_constraints),
        ];
        for (key, bodies) in bodies {
            if let Some(index) = bodies.iter().position(|body| body.items.is_empty()) {
                return Some(format!("the segment {key}{index}"));
            }
        }
        let terms = |bodies: &[Body]| bodies.iter().map(|body| body.terms.len()).sum::<usize>();
        let part = match () {
            () if self.conditions.len() < self.constraints.len() => "the segment r",
            () if self.domains.is_empty() => "the segment b",
            () if terms(&self.constraints) < header.terms[0] => "a segment J",
            () if terms(&self.objectives) < header.terms[1] => "a segment G",
            () => return None,
        };
        Some(part.into())
    }
}

/// Fills what only one segment may fill.
fn fill<T>(slot: &mut Vec<T>, read: impl FnOnce() -> Result<Vec<T>>) -> Result<()> {
    if !slot.is_empty() {
        return Err(Fault::syntax("this segment is given twice"));
    }
    *slot = read()?;
    Ok(())
}

impl Reader<'_, '_> {
    fn segment(&mut self, key: u8, segments: &mut Segments) -> Result<()> {
        let (variables, constraints) = (self.header.variables, self.header.echo.constraints);
        match key {
            b'C' | b'L' => {
                let body = match key {
                    b'C' => self.body(&mut segments.constraints, "constraint")?,
                    _ => self.body(&mut segments.logical_constraints, "logical constraint")?,
                };
                fill(&mut body.items, || self.expression())
            }
            b'O' => {
                let index = self.cursor.index(self.header.objectives, "objective")?;
                segments.senses[index] = match self.cursor.count()? {
                    0 => Sense::Minimize,
                    1 => Sense::Maximize,
                    _ => return Err(self.cursor.expected("0 to minimise or 1 to maximise")),
                };
                fill(&mut segments.objectives[index].items, || self.expression())
            }
            b'J' | b'G' => {
                let body = match key {
                    b'J' => self.body(&mut segments.constraints, "constraint")?,
                    _ => self.body(&mut segments.objectives, "objective")?,
                };
                let count = self.cursor.count()?;
                fill(&mut body.terms, || self.terms(count))
            }
            b'V' => {
                segments.definitions.push(self.definition()?);
                Ok(())
            }
            b'r' => fill(&mut segments.conditions, || {
                self.lines(constraints, Self::condition)
            }),
            b'b' => fill(&mut segments.domains, || {
                self.lines(variables, |reader| {
                    let key = reader.cursor.key();
                    reader.bounds(key)
                })
            }),
            // Starting values and the Jacobian's column counts are of no use to a global search.
            b'x' | b'd' => {
                let count = self.cursor.count()?;
                self.skip(count, |cursor| cursor.count().and_then(|_| cursor.double()))
            }
            b'k' | b'K' => {
                let count = self.cursor.count()?;
                self.skip(count, |cursor| cursor.count())
            }
            b'S' => self.suffix(),
            b'F' => {
                (0..3).try_for_each(|_| self.cursor.integer().map(drop))?;
                let name = self.cursor.quoted_name()?;
                Err(
                    Fault::value(format!("the imported function {name} is not supported"))
                        .hint("nothing can be proved of a function without its formula"),
                )
            }
            _ => Err(self.cursor.expected("the letter of a segment")),
        }
    }

    fn body<'s>(&mut self, bodies: &'s mut [Body], noun: &str) -> Result<&'s mut Body> {
        Ok(&mut bodies[self.cursor.index(bodies.len(), noun)?])
    }

    /// Ends the current line, and reads this many more.
    fn lines<T>(&mut self, count: usize, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.cursor.end_line()?;
        let line = |_| {
            let value = read(self)?;
            self.cursor.end_line().map(|()| value)
        };
        (0..count).map(line).collect()
    }

    fn skip<T>(&mut self, count: usize, read: impl Fn(&mut Cursor) -> Result<T>) -> Result<()> {
        self.lines(count, |reader| read(reader.cursor).map(drop))
            .map(drop)
    }

    fn suffix(&mut self) -> Result<()> {
        const REAL: usize = 4;
        let (kind, count) = (self.cursor.count()?, self.cursor.count()?);
        let name = self.cursor.quoted_name()?;
        // Other suffixes are advice, but these state constraints.
        if count > 0 && ["`sos`", "`sosno`"].contains(&name.as_str()) {
            let message = format!("special ordered sets (the suffix {name}) are not supported");
            return Err(Fault::value(message).hint("state them with binary variables"));
        }
        self.skip(count, |cursor| {
            cursor.count()?;
            match kind & REAL {
                0 => cursor.integer().map(drop),
                _ => cursor.double().map(drop),
            }
        })
    }

    fn definition(&mut self) -> Result<(usize, Body)> {
        let index = self.cursor.index(self.is_known.len(), "variable")?;
        if self.is_known[index] {
            return Err(Fault::name(format!("variable {index} is declared twice")));
        }
        let count = self.cursor.count()?;
        self.cursor.count()?;
        let terms = self.terms(count)?;
        let items = self.items()?;
        self.is_known[index] = true;
        Ok((index, Body { items, terms }))
    }

    fn variable(&mut self) -> Result<usize> {
        match self.cursor.index(self.is_known.len(), "variable")? {
            index if self.is_known[index] => Ok(index),
            index => Err(Fault::name(format!(
                "variable {index} is used before its definition"
            ))),
        }
    }

    fn terms(&mut self, count: usize) -> Result<Vec<(usize, Expr)>> {
        self.lines(count, |reader| {
            reader.budget.operations(1)?;
            Ok((reader.variable()?, reader.cursor.number()?.into()))
        })
    }

    fn condition(&mut self) -> Result<Condition> {
        let key = self.cursor.key();
        if key != Some(b'5') {
            return self.bounds(key).map(Condition::Within);
        }
        // The first number repeats which bounds of the variable are finite.
        self.cursor.integer()?;
        match self.cursor.count()?.checked_sub(1) {
            Some(index) if index < self.header.variables => Ok(Condition::Complements(index)),
            _ => Err(self.cursor.expected("a variable, numbered from 1")),
        }
    }

    fn bounds(&mut self, key: Option<u8>) -> Result<Bounds> {
        let cursor = &mut *self.cursor;
        let (lo, hi) = match key {
            Some(b'0') => (cursor.lower_bound()?, cursor.upper_bound()?),
            Some(b'1') => (None, cursor.upper_bound()?),
            Some(b'2') => (cursor.lower_bound()?, None),
            Some(b'3') => (None, None),
            Some(b'4') => return cursor.number().map(Bounds::single),
            _ => return Err(cursor.expected("a kind of bound, from 0 to 4")),
        };
        Ok(Bounds { lo, hi })
    }

    /// Ends the current line, and reads the expression after it.
    fn expression(&mut self) -> Result<Vec<Item>> {
        self.cursor.end_line()?;
        self.items()
    }

    fn items(&mut self) -> Result<Vec<Item>> {
        let (mut items, mut wanted) = (Vec::new(), 1usize);
        while wanted > 0 {
            let item = self.item()?;
            self.cursor.end_line()?;
            wanted -= 1;
            match item {
                Item::Variable(_) => self.budget.steps(4)?,
                Item::Number(_) => self.budget.operations(1)?,
                Item::Operator(_, operands) => {
                    self.budget.operations(1)?;
                    wanted = wanted.saturating_add(operands);
                }
            }
            items.push(item);
        }
        Ok(items)
    }

    fn item(&mut self) -> Result<Item> {
        let integer = |value: i32| Constant::from(f64::from(value));
        let number = match self.cursor.key() {
            Some(b'n') => self.cursor.number()?,
            Some(b'l') => integer(self.cursor.integer()?),
            Some(b's') => integer(self.cursor.short()?),
            Some(b'v') => return self.variable().map(Item::Variable),
            Some(b'o') => return self.operator(),
            _ => return Err(self.cursor.expected("a number, a variable or an operator")),
        };
        Ok(Item::Number(number.into()))
    }

    fn operator(&mut self) -> Result<Item> {
        let (operator, operands) = Operator::numbered(self.cursor.count()?)?;
        if let Some(operands) = operands {
            return Ok(Item::Operator(operator, operands));
        }
        self.cursor.end_line()?;
        match (operator, self.cursor.count()?) {
            (Operator::Sum, 0) => Ok(Item::Number(0.0.into())),
            (_, 0) => Err(self.cursor.expected("at least one operand")),
            (Operator::PiecewiseLinear, slopes) => Ok(Item::Operator(operator, 2 * slopes)),
            (_, operands) => Ok(Item::Operator(operator, operands)),
        }
    }
}
