//! From a path, a stream, bytes or text to a model.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::ampl::Columns;
use crate::doubt::WARNINGS_OF_A_KIND;
use crate::encoding::decode;
use crate::fault::Fault;
use crate::language::has_minibex_ending;
use crate::lexer::{Kind, Lexer};
use crate::limits::FILE_SIZE;
use crate::machine::Revisions;
use crate::parser::{Form, Parser};
use crate::{Error, ErrorKind, Language, Model, Warning, ampl};

/// Reads a model from a file; see [`load`].
///
/// The variables of a .nl file take their names from the .col file beside it, if there is one.
///
/// # Errors
/// If the file cannot be read or is not a valid model.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    let name = path.as_ref().to_string_lossy();
    let file = File::open(&path).map_err(|error| unreadable(&error, &name))?;
    from_bytes(
        &content(file, &name)?,
        &name,
        Columns::Beside(path.as_ref()),
    )
}

/// Reads a model from a stream, which may be endless; see [`load`].
///
/// # Errors
/// If the stream cannot be read or is not a valid model.
pub fn read(stream: impl Read, name: &str) -> Result<Model, Error> {
    load(&content(stream, name)?, name)
}

fn content(stream: impl Read, name: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream
        .take(FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&error, name))?;
    Ok(bytes)
}

/// Reads a model from bytes in UTF-8, UTF-16, UTF-32 or Windows-1252, or from a binary .nl file.
///
/// The name appears in messages. Its extension chooses the [`Language`], and failing that the
/// content does. A model in the language of RealPaver 0.4 may have any name.
///
/// # Errors
/// If the bytes are not a valid model.
pub fn load(bytes: &[u8], name: &str) -> Result<Model, Error> {
    from_bytes(bytes, name, Columns::Nowhere)
}

/// As [`load`], with the content of the .col file that names the variables of a .nl file.
///
/// # Errors
/// If the bytes are not a valid model.
#[doc(hidden)]
pub fn load_with_names(bytes: &[u8], name: &str, names: &[u8]) -> Result<Model, Error> {
    from_bytes(bytes, name, Columns::Given(names))
}

fn from_bytes(bytes: &[u8], name: &str, columns: Columns) -> Result<Model, Error> {
    let refuse = |fault| Error::new(fault, "", Some(name));
    check_size(bytes).map_err(refuse)?;
    if Language::from_extension(name) == Some(Language::Nl) || ampl::has_header(bytes) {
        return ampl::load(bytes, Some(name), columns);
    }
    let decoded = decode(bytes).map_err(refuse)?;
    let text = without_mark(&decoded.text);
    Source {
        text,
        name: Some(name),
        guessed: decoded.guessed,
    }
    .model(None)
}

/// Reads a model from text, in the [`Language`] that its content shows.
///
/// # Errors
/// If the text is not a valid model.
pub fn parse(text: &str) -> Result<Model, Error> {
    from_text(text, None)
}

/// Reads a model from text in the given language.
///
/// # Errors
/// If the text is not a valid model in that language.
pub fn parse_as(text: &str, language: Language) -> Result<Model, Error> {
    from_text(text, Some(Form::File(language)))
}

/// Reads bare constraints, separated by `;` or by line breaks.
///
/// Every name that is not predefined is a variable, in the order of first appearance. The first
/// `name in [a, b]` sets a variable's domain. `minimize f` or `maximize f` states an objective.
/// Expressions are those of Minibex.
///
/// ```
/// let model = boxwood_lang::parse_inline("x^2 + y^2 = 1; y = exp(x) - 1; x in [-2, 2]")?;
/// let problem = model.problem();
/// assert_eq!(problem.variables()[0].name(), "x");
/// assert_eq!(problem.domain()[0].hi(), 2.0);
/// assert_eq!(problem.constraints().len(), 2);
/// # Ok::<(), boxwood_lang::Error>(())
/// ```
///
/// # Errors
/// If the text is not such a list, or has no variable.
pub fn parse_inline(text: &str) -> Result<Model, Error> {
    from_text(text, Some(Form::Inline))
}

fn from_text(text: &str, form: Option<Form>) -> Result<Model, Error> {
    check_size(text.as_bytes()).map_err(|fault| Error::new(fault, "", None))?;
    if form.map_or(ampl::has_header(text.as_bytes()), |form| {
        form == Form::File(Language::Nl)
    }) {
        return ampl::load(text.as_bytes(), None, Columns::Nowhere);
    }
    Source {
        text: without_mark(text),
        name: None,
        guessed: false,
    }
    .model(form)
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
    guessed: bool,
}

impl Source<'_> {
    /// With no form given, the name and the content decide.
    fn model(&self, form: Option<Form>) -> Result<Model, Error> {
        let parser = match form {
            Some(form) => self.run(form).map_err(|fault| self.explain(fault, form)),
            None => self.detect(),
        };
        let parser = parser.map_err(|fault| Error::new(fault, self.text, self.name))?;
        let mut warnings = parser.machine.doubts.warnings;
        warnings.splice(..0, self.doubt_about_encoding(parser.language));
        let ignored = parser
            .objectives
            .iter()
            .take(WARNINGS_OF_A_KIND)
            .map(|&(_, place)| Model::ignored_objective().at(place));
        let objective = match &parser.objectives[..] {
            [(objective, _)] => Ok(objective.clone()),
            [] => Err(Fault::syntax("the model has no objective").hint(
                "state one after `Minimize` (Minibex) or `Objectives` (RealPaver), or use `solve`",
            )),
            [_, (_, second), ..] => Err(Model::second_objective().at(*second)),
        };
        Ok(Model {
            objective: objective.map_err(|fault| Error::new(fault, self.text, self.name)),
            objective_warnings: ignored.len(),
            has_objective: !parser.objectives.is_empty(),
            echo: None,
            problem: parser.machine.problem,
            language: parser.language,
            tolerances: parser.tolerances,
            warnings: warnings
                .into_iter()
                .chain(ignored)
                .map(|fault| Warning::new(fault, self.text, self.name))
                .collect(),
        })
    }

    /// RealPaver 0.4 has no extension of its own, so it is tried on whatever the others refuse.
    fn detect(&self) -> Result<Parser<'_>, Fault> {
        let named = self.name.and_then(Language::from_extension);
        let form = Form::File(named.unwrap_or_else(|| Language::from_content(self.text)));
        let fault = match self.run(form) {
            Err(fault) if fault.0.kind != ErrorKind::Limit => fault,
            outcome => return outcome,
        };
        let place = |fault: &Fault| fault.0.span.map(|span| span.start());
        let minibex = named == Some(Language::Minibex);
        match self.run(Form::File(Language::RealPaver04)) {
            // Minibex that is cut short after its first constraint may be valid RealPaver 0.4.
            Ok(mut parser)
                if form.language() == Language::Minibex
                    && place(&fault) == Some(parser.token.span.start()) =>
            {
                if !minibex {
                    let warning = Fault::syntax(
                        "this is read as RealPaver 0.4; if it is Minibex, it has no `end` and may be cut short",
                    );
                    parser
                        .machine
                        .doubts
                        .warnings
                        .push(warning.at(parser.token.span));
                    return Ok(parser);
                }
            }
            Ok(parser) => return Ok(parser),
            Err(old)
                if !minibex
                    && place(&fault).is_some_and(|first| place(&old) > Some(first))
                    && !has_minibex_ending(self.text) =>
            {
                return Err(self.explain(old, Form::File(Language::RealPaver04)));
            }
            Err(_) => {}
        }
        Err(self.explain(fault, form))
    }

    fn run(&self, form: Form) -> Result<Parser<'_>, Fault> {
        let mut parser = Parser::run(self.text, form, Revisions::default())?;
        // `integer(x)` comes after the declaration of `x`, whose domain it changes.
        let revisions = std::mem::take(&mut parser.machine.revisions);
        if revisions.integers.is_empty() && revisions.domains.is_empty() {
            return Ok(parser);
        }
        drop(parser);
        Parser::run(self.text, form, revisions)
    }

    fn explain(&self, mut fault: Fault, form: Form) -> Fault {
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
        if Form::File(other) != form
            && Parser::run(self.text, Form::File(other), Revisions::default()).is_ok()
        {
            fault = fault.hint(format!(
                "this is a valid {other} model, but it was read as {}",
                match form {
                    Form::File(language) => language.to_string(),
                    Form::Inline => "bare constraints".into(),
                }
            ));
        }
        fault
    }

    /// The code page matters only if a guessed character is outside the comments.
    fn doubt_about_encoding(&self, language: Language) -> Option<Fault> {
        let mut lexer = self.guessed.then(|| Lexer::new(self.text, language))?;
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
