//! The two languages, and telling them apart.

use std::fmt;
use std::path::Path;

use crate::lexer::{Kind, Lexer};

/// A modelling language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// The language of Ibex, in files that end in `.mbx` or `.bch`.
    Minibex,
    /// The language of RealPaver 1.1, in files that end in `.rp`.
    RealPaver,
}

impl Language {
    pub(crate) fn from_extension(name: &str) -> Option<Self> {
        match Path::new(name)
            .extension()?
            .to_str()?
            .to_ascii_lowercase()
            .as_str()
        {
            "mbx" | "bch" => Some(Self::Minibex),
            "rp" => Some(Self::RealPaver),
            _ => None,
        }
    }

    /// Reads the text as RealPaver's, and looks for what that language never has.
    ///
    /// A valid model is never mistaken; for any other text this only chooses whose errors to report.
    pub(crate) fn from_content(text: &str) -> Self {
        let mut lexer = Lexer::new(text, Self::RealPaver);
        // Only a section can open the text or follow a semicolon, and a semicolon closes the text.
        let (mut between_sections, mut constraints, mut after_operand) = (true, false, false);
        while let Ok(token) = lexer.next_token() {
            let word = token.span.of(text);
            match token.kind {
                Kind::End if between_sections && constraints => return Self::RealPaver,
                Kind::Name
                    if ["constraints", "objectives"]
                        .iter()
                        .any(|k| k.eq_ignore_ascii_case(word)) =>
                {
                    constraints = true;
                }
                // Minibex may drop the semicolon before `end`.
                Kind::Name if after_operand && word.eq_ignore_ascii_case("end") => break,
                Kind::End => break,
                _ if between_sections && Self::RealPaver.keyword(word).is_none() => break,
                _ => {}
            }
            after_operand = matches!(
                token.kind,
                Kind::Name | Kind::Number | Kind::Close | Kind::CloseSquare
            );
            between_sections = token.kind == Kind::Semicolon;
        }
        // Either Minibex, or a faulty model in RealPaver's language.
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let typical = ["end", "minimize"];
        let minibex = words.any(|word| typical.iter().any(|t| t.eq_ignore_ascii_case(word)));
        if !minibex && (text.contains("==") || text.contains('#')) {
            Self::RealPaver
        } else {
            Self::Minibex
        }
    }

    /// The reserved words, which are the same in any letter case.
    pub(crate) fn keywords(self) -> &'static [&'static str] {
        match self {
            Self::Minibex => &[
                "constants",
                "variables",
                "function",
                "minimize",
                "constraints",
                "return",
                "for",
                "end",
            ],
            Self::RealPaver => &[
                "constants",
                "variables",
                "aliases",
                "functions",
                "constraints",
                "objectives",
            ],
        }
    }

    pub(crate) fn keyword(self, word: &str) -> Option<&'static str> {
        self.keywords()
            .iter()
            .copied()
            .find(|keyword| keyword.eq_ignore_ascii_case(word))
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Minibex => "Minibex",
            Self::RealPaver => "RealPaver",
        })
    }
}
