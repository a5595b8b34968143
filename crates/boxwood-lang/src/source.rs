//! From a path, a stream, bytes or text to a model.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::encoding::decode;
use crate::fault::Fault;
use crate::lexer::{Kind, Lexer};
use crate::limits::FILE_SIZE;
use crate::parser::Parser;
use crate::{Error, ErrorKind, Language, Model, Warning};

/// Reads a model from a file; see [`load`].
///
/// # Errors
/// If the file cannot be read or is not a valid model.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    let name = path.as_ref().to_string_lossy();
    read(
        File::open(&path).map_err(|error| unreadable(&error, &name))?,
        &name,
    )
}

/// Reads a model from a stream, which may be endless; see [`load`].
///
/// # Errors
/// If the stream cannot be read or is not a valid model.
pub fn read(stream: impl Read, name: &str) -> Result<Model, Error> {
    let mut bytes = Vec::new();
    stream
        .take(FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&error, name))?;
    load(&bytes, name)
}

/// Reads a model from bytes in UTF-8, UTF-16, UTF-32 or Windows-1252.
///
/// The name appears in messages. Its extension chooses the [`Language`], and failing that the
/// content does.
///
/// # Errors
/// If the bytes are not a valid model.
pub fn load(bytes: &[u8], name: &str) -> Result<Model, Error> {
    let decoded = check_size(bytes).and_then(|()| decode(bytes));
    let decoded = decoded.map_err(|fault| Error::new(fault, "", Some(name)))?;
    let text = without_mark(&decoded.text);
    let language = Language::from_extension(name).unwrap_or_else(|| Language::from_content(text));
    Source {
        text,
        name: Some(name),
        language,
        guessed: decoded.guessed,
    }
    .model()
}

/// Reads a model from text, in the [`Language`] that its content shows.
///
/// # Errors
/// If the text is not a valid model.
pub fn parse(text: &str) -> Result<Model, Error> {
    check_size(text.as_bytes()).map_err(|fault| Error::new(fault, "", None))?;
    parse_as(text, Language::from_content(text))
}

/// Reads a model from text in the given language.
///
/// # Errors
/// If the text is not a valid model in that language.
pub fn parse_as(text: &str, language: Language) -> Result<Model, Error> {
    check_size(text.as_bytes()).map_err(|fault| Error::new(fault, "", None))?;
    Source {
        text: without_mark(text),
        name: None,
        language,
        guessed: false,
    }
    .model()
}

fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

fn check_size(bytes: &[u8]) -> Result<(), Fault> {
    if bytes.len() > FILE_SIZE {
        let message = format!(
            "the file is larger than the limit of {} MiB",
            FILE_SIZE >> 20
        );
        return Err(Fault::new(ErrorKind::Limit, message));
    }
    Ok(())
}

fn unreadable(error: &io::Error, name: &str) -> Error {
    let fault = Fault::new(
        ErrorKind::Io(error.kind()),
        format!("cannot read the model: {error}"),
    );
    Error::new(fault, "", Some(name))
}

const GUESSED: &str = "the file is not in UTF-8, so it was read as Windows-1252";

struct Source<'a> {
    text: &'a str,
    name: Option<&'a str>,
    language: Language,
    guessed: bool,
}

impl Source<'_> {
    fn model(&self) -> Result<Model, Error> {
        let parser = self
            .run()
            .map_err(|fault| Error::new(self.explain(fault), self.text, self.name))?;
        let warnings = self
            .doubt_about_encoding()
            .into_iter()
            .chain(parser.machine.doubts.warnings);
        Ok(Model {
            problem: parser.machine.problem,
            language: self.language,
            tolerances: parser.tolerances,
            warnings: warnings
                .map(|fault| Warning::new(fault, self.text, self.name))
                .collect(),
        })
    }

    fn run(&self) -> Result<Parser<'_>, Fault> {
        let mut parser = Parser::run(self.text, self.language, FxHashSet::default())?;
        if parser.machine.integers.is_empty() {
            return Ok(parser);
        }
        // `integer(x)` comes after the declaration of `x`, whose domain it changes.
        let integers = std::mem::take(&mut parser.machine.integers);
        drop(parser);
        Parser::run(self.text, self.language, integers)
    }

    fn explain(&self, mut fault: Fault) -> Fault {
        if fault.0.kind == ErrorKind::Limit {
            return fault;
        }
        if self.guessed
            && fault
                .0
                .span
                .is_some_and(|span| !span.of(self.text).is_ascii())
        {
            fault = fault.hint(format!("{GUESSED}; save it as UTF-8"));
        }
        let other = Language::from_content(self.text);
        if other != self.language && Parser::run(self.text, other, FxHashSet::default()).is_ok() {
            fault = fault.hint(format!(
                "this is a valid {other} model, but it was read as {}",
                self.language
            ));
        }
        fault
    }

    /// The code page matters only if a guessed character is outside the comments.
    fn doubt_about_encoding(&self) -> Option<Fault> {
        let mut lexer = self.guessed.then(|| Lexer::new(self.text, self.language))?;
        let mut tokens =
            std::iter::from_fn(|| lexer.next_token().ok().filter(|t| t.kind != Kind::End));
        let token = tokens.find(|token| !token.span.of(self.text).is_ascii())?;
        Some(
            Fault::new(ErrorKind::Encoding, GUESSED)
                .at(token.span)
                .hint("if this looks wrong, save it as UTF-8"),
        )
    }
}
