//! A model as a tree, and as text.

use std::fmt::{self, Display};

/// A scalar, or a column of two.
#[derive(Clone)]
pub(super) enum Term {
    Number(f64),
    Name(String),
    Negative(Box<Term>),
    Infix(char, Box<[Term; 2]>),
    Predefined(&'static str, Vec<Term>),
    Call(usize, Vec<Term>),
    Column(Box<[Term; 2]>),
    Entry(Box<[Term; 2]>),
    Dot(Box<[Term; 2]>),
    /// The matrix with the first two columns, times the third.
    Transform(Box<[Term; 3]>),
    /// A counter, its last value, and the term.
    Sum(String, Box<[Term; 2]>),
    Diff(Box<Term>, Target),
}

/// What a derivative is taken in.
#[derive(Clone)]
pub(super) struct Target {
    /// Entries of variables or parameters.
    pub(super) places: Vec<(String, usize)>,
    /// A term that names them, perhaps in a roundabout way.
    pub(super) spelling: String,
}

pub(super) enum Set {
    Single(Term),
    /// The lower end and the width.
    Interval(Term, f64),
    Sum(Box<[Set; 2]>),
    Multiple(Term, Box<Set>),
    Negative(Box<Set>),
}

pub(super) enum Condition {
    Compare(Term, &'static str, Term),
    Member(Term, Set),
    Guard(Box<[Condition; 2]>),
    Piecewise(Term, Vec<(Set, Condition)>),
}

pub(super) enum Statement {
    Let(String, Term),
    Zero(Term),
    /// A counter, its last value, and the body.
    For(String, Term, Vec<Statement>),
}

pub(super) struct Function {
    /// Each name, and whether it is a column.
    pub(super) parameters: Vec<(String, bool)>,
    pub(super) body: Vec<Statement>,
    pub(super) result: Term,
}

/// The variables are `x`, `y` and, in Minibex, the column `v`.
pub(super) struct Program {
    pub(super) minibex: bool,
    /// Each constant's name and bounds, which may be equal.
    pub(super) constants: Vec<(String, f64, f64)>,
    pub(super) functions: Vec<Function>,
    pub(super) statements: Vec<Statement>,
    pub(super) condition: Condition,
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(x) => write!(f, "({x})"),
            Self::Name(name) => write!(f, "{name}"),
            Self::Negative(x) => write!(f, "(-{x})"),
            Self::Infix(symbol, x) => write!(f, "({} {symbol} {})", x[0], x[1]),
            Self::Predefined(name, x) => write!(f, "{name}({})", list(x)),
            Self::Call(function, x) => write!(f, "f{function}({})", list(x)),
            Self::Column(x) => write!(f, "({}; {})", x[0], x[1]),
            Self::Entry(x) if matches!(x[0], Self::Name(_)) => write!(f, "{}({})", x[0], x[1]),
            Self::Entry(x) => write!(f, "{}[{} - 1]", x[0], x[1]),
            Self::Dot(x) => write!(f, "({}'*{})", x[0], x[1]),
            Self::Transform(x) => write!(f, "(({}, {})*{})", x[0], x[1], x[2]),
            Self::Sum(counter, x) => write!(f, "sum({counter}=1:{}, {})", x[0], x[1]),
            Self::Diff(x, by) if by.places.len() == 2 => write!(f, "diff({x}, {})'", by.spelling),
            Self::Diff(x, by) => write!(f, "diff({x}, {})", by.spelling),
        }
    }
}

impl Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Single(x) => write!(f, "{x}"),
            Self::Interval(lo, width) => write!(f, "[{lo}, {lo} + {width}]"),
            Self::Sum(sets) => write!(f, "({} + {})", sets[0], sets[1]),
            Self::Multiple(factor, set) => write!(f, "({factor}*{set})"),
            Self::Negative(set) => write!(f, "(-{set})"),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(a, relation, b) => write!(f, "{a} {relation} {b}"),
            Self::Member(x, set) => write!(f, "{x} in {set}"),
            Self::Guard(parts) => write!(f, "{} -> {}", parts[0], parts[1]),
            Self::Piecewise(x, pieces) => {
                let pieces = pieces.iter().map(|(set, body)| format!("{set}: {body}"));
                write!(f, "piecewise({x}, {{{}}})", list(pieces))
            }
        }
    }
}

fn write_block(f: &mut fmt::Formatter<'_>, statements: &[Statement]) -> fmt::Result {
    statements.iter().try_for_each(|statement| match statement {
        Statement::Let(name, term) => writeln!(f, "  {name} = {term};"),
        Statement::Zero(term) => writeln!(f, "  {term} = 0;"),
        Statement::For(counter, last, body) => {
            writeln!(f, "  for {counter}=1:{last};")?;
            write_block(f, body)?;
            writeln!(f, "  end")
        }
    })
}

impl Program {
    fn write_minibex(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Variables x; y; v[2];\nfunction same(a) return a; end")?;
        writeln!(f, "function also(a) t = diff(a, a); return a; end")?;
        for (position, function) in self.functions.iter().enumerate() {
            let declared =
                |(name, column): &(String, bool)| name.clone() + if *column { "[2]" } else { "" };
            writeln!(
                f,
                "function f{position}({})",
                list(function.parameters.iter().map(declared))
            )?;
            write_block(f, &function.body)?;
            writeln!(f, "  return {};\nend", function.result)?;
        }
        writeln!(f, "Constraints")?;
        write_block(f, &self.statements)?;
        writeln!(f, "  {};\nend", self.condition)
    }

    fn write_realpaver(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "Variables x in [-inf, inf], y in [-inf, inf];\nFunctions same(a) = a, also(a) = same(a);"
        )?;
        for (position, function) in self.functions.iter().enumerate() {
            let parameters = list(function.parameters.iter().map(|(name, _)| name));
            writeln!(
                f,
                "Functions f{position}({parameters}) = {};",
                function.result
            )?;
        }
        for statement in &self.statements {
            match statement {
                Statement::Let(name, term) => writeln!(f, "Aliases {name} = {term};")?,
                Statement::Zero(term) => writeln!(f, "Constraints {term} == 0;")?,
                Statement::For(..) => unreachable!("RealPaver has no loops"),
            }
        }
        writeln!(f, "Constraints {};", self.condition)
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constants = self
            .constants
            .iter()
            .map(|(name, lo, hi)| format!("{name} = [{lo}, {hi}]"));
        writeln!(f, "Constants {};", list(constants))?;
        if self.minibex {
            self.write_minibex(f)
        } else {
            self.write_realpaver(f)
        }
    }
}
