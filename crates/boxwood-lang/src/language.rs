//! The languages, and telling them apart.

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
    /// The language of RealPaver 0.4, in files of any name.
    RealPaver04,
    /// AMPL's .nl files, as text or binary, which Pyomo and JuMP write too.
    Nl,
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
            "nl" => Some(Self::Nl),
            _ => None,
        }
    }

    /// For a faulty model this only chooses whose errors to report, so hints are enough.
    pub(crate) fn from_content(text: &str) -> Self {
        let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let minibex = |word: &str| {
            ["end", "minimize"]
                .iter()
                .any(|k| k.eq_ignore_ascii_case(word))
        };
        if is_list_of_sections(text)
            || ((text.contains("==") || text.contains('#')) && !words.any(minibex))
        {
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
            Self::RealPaver04 => &[
                "constants",
                "variables",
                "domains",
                "constraints",
                "branch",
                "bisection",
                "consistency",
                "output",
                "time",
                "constant",
                "variable",
                "constraint",
            ],
            Self::Nl => &[],
        }
    }

    pub(crate) fn keyword(self, word: &str) -> Option<&'static str> {
        self.keywords()
            .iter()
            .copied()
            .find(|keyword| keyword.eq_ignore_ascii_case(word))
    }
}

/// Whether the text has the outline of a RealPaver model: sections, each closed by its one `;`.
fn is_list_of_sections(text: &str) -> bool {
    let mut lexer = Lexer::new(text, Language::RealPaver);
    let (mut section, mut constrained) = (None, false);
    // The last two tokens tell `x = 1 end;`, which is Minibex, from `x == end;`.
    let (mut before_last, mut last) = (Kind::End, (Kind::End, ""));
    while let Ok(token) = lexer.next_token() {
        let word = token.span.of(text);
        match (section, token.kind) {
            (_, Kind::End) => return section.is_none() && constrained,
            (None, _) if Language::RealPaver.keyword(word).is_none() => break,
            (None, _) => section = Language::RealPaver.keyword(word),
            (Some("constraints"), Kind::Equal) if word == "=" => break,
            (Some(name), Kind::Semicolon) => {
                let operand = matches!(
                    before_last,
                    Kind::Name | Kind::Number | Kind::Close | Kind::CloseSquare
                );
                if operand && last.1.eq_ignore_ascii_case("end") {
                    break;
                }
                constrained |= matches!(name, "constraints" | "objectives");
                section = None;
            }
            _ => {}
        }
        (before_last, last) = (last.0, (token.kind, word));
    }
    false
}

/// Whether the text has a word that closes a Minibex model, outside the comments of RealPaver 0.4.
pub(crate) fn has_minibex_ending(text: &str) -> bool {
    let mut lexer = Lexer::new(text, Language::RealPaver04);
    std::iter::from_fn(|| {
        lexer
            .next_token()
            .ok()
            .filter(|token| token.kind != Kind::End)
    })
    .any(|token| {
        matches!(
            Language::Minibex.keyword(token.span.of(text)),
            Some("end" | "minimize")
        )
    })
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Minibex => "Minibex",
            Self::RealPaver => "RealPaver",
            Self::RealPaver04 => "RealPaver 0.4",
            Self::Nl => "AMPL .nl",
        })
    }
}
