//! Errors and warnings, and how they are shown.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::fault::{Fault, Span};
use crate::lexer::is_line_break;

/// Why a model could not be read.
///
/// It displays as `file:line:column: message`, then the line with the fault marked, then any hints.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Box<Diagnostic>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file or stream could not be read.
    Io(std::io::ErrorKind),
    /// The bytes are not text.
    Encoding,
    /// The text does not follow the language's grammar.
    Syntax,
    /// A name is not declared, or is declared twice.
    Name,
    /// Dimensions, indices or numbers of arguments do not match.
    Shape,
    /// A value is not allowed where it stands, such as reversed bounds.
    Value,
    /// The model passes one of the [`limits`](crate::limits).
    Limit,
}

/// Something in a model that may not mean what its author intended. It displays like an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Diagnostic);

/// A place in a model's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    line: usize,
    column: usize,
    excerpt: String,
    /// The bytes of the excerpt that are at fault.
    marked: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Diagnostic {
    file: Option<String>,
    location: Option<Location>,
    message: String,
    hints: Vec<String>,
}

impl Error {
    pub(crate) fn new(fault: Fault, text: &str, file: Option<&str>) -> Self {
        Self {
            kind: fault.0.kind,
            diagnostic: Box::new(Diagnostic::new(fault, text, file)),
        }
    }

    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// The model's name, if it was given one.
    pub fn file(&self) -> Option<&str> {
        self.diagnostic.file.as_deref()
    }

    /// Where the error is, unless it concerns the whole file.
    pub fn location(&self) -> Option<&Location> {
        self.diagnostic.location.as_ref()
    }
}

impl Warning {
    pub(crate) fn new(fault: Fault, text: &str, file: Option<&str>) -> Self {
        Self(Diagnostic::new(fault, text, file))
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The model's name, if it was given one.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// What the warning points at, unless it concerns the whole file.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }
}

/// Characters shown on each side of a fault: generated models have very long lines.
const CONTEXT: usize = 60;

impl Location {
    pub(crate) fn new(text: &str, span: Span) -> Self {
        let (before, after) = text.split_at(span.start());
        let breaks = before.matches(is_line_break).count() - before.matches("\r\n").count();
        let left = before.rsplit(is_line_break).next().unwrap_or_default();
        let right = after.split(is_line_break).next().unwrap_or_default();
        let column = left.chars().count();

        let mut excerpt = String::from(if column > CONTEXT { "..." } else { "" });
        excerpt.extend(
            left.chars()
                .skip(column.saturating_sub(CONTEXT))
                .map(printable),
        );
        let count = span.of(text).chars().take(CONTEXT).count();
        let (start, mut rest) = (excerpt.len(), right.chars().map(printable));
        excerpt.extend(rest.by_ref().take(count));
        let marked = start..excerpt.len();
        excerpt.extend(rest.by_ref().take(CONTEXT - count));
        excerpt.extend(rest.next().map(|_| "..."));
        Self {
            line: breaks + 1,
            column: column + 1,
            excerpt,
            marked,
        }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

/// Keeps a file from sending commands to the terminal, and the marker under what it marks.
fn printable(c: char) -> char {
    match c {
        _ if c.is_whitespace() => ' ',
        '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    }
}

impl Diagnostic {
    fn new(Fault(fault): Fault, text: &str, file: Option<&str>) -> Self {
        Self {
            file: file.map(str::to_owned),
            location: fault.span.map(|span| Location::new(text, span)),
            message: fault.message,
            hints: fault.hints,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, &self.location) {
            (Some(file), Some(at)) => write!(f, "{file}:{}:{}: ", at.line, at.column)?,
            (None, Some(at)) => write!(f, "line {}, column {}: ", at.line, at.column)?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)?;
        let snippet = self.location.as_ref().map(|at| {
            Snippet::source(&at.excerpt)
                .line_start(at.line)
                .fold(false)
                .annotation(AnnotationKind::Primary.span(at.marked.clone()))
        });
        let hints = self
            .hints
            .iter()
            .map(|hint| Level::HELP.no_name().message(hint));
        let group = Group::with_level(Level::ERROR)
            .elements(snippet)
            .elements(hints);
        if group.is_empty() {
            return Ok(());
        }
        write!(f, "\n{}", Renderer::plain().render(&[group]))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
