//! Text to tokens. Typographic look-alikes, such as `−` and `≤`, give the same tokens as ASCII.

use crate::Language;
use crate::fault::{Fault, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    Number,
    /// `#` and the bits of a double, as Ibex exports numbers.
    Hexadecimal,
    /// An exponent such as `²` or `⁻¹`.
    Superscript,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Prime,
    Bar,
    Equal,
    AtMost,
    AtLeast,
    Less,
    Greater,
    Arrow,
    /// Also `..`, which RealPaver 0.4 takes for one in a range.
    Comma,
    Semicolon,
    Colon,
    Dollar,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenBrace,
    CloseBrace,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    language: Language,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str, language: Language) -> Self {
        Self {
            text,
            offset: 0,
            language,
        }
    }

    pub(crate) fn next_token(&mut self) -> Result<Token> {
        let previous_end = self.offset;
        self.skip_blanks()?;
        let start = self.offset;
        let Some(first) = self.bump() else {
            // What is missing at the end is missing just after the last token.
            return Ok(Token {
                kind: Kind::End,
                span: Span::new(previous_end, previous_end),
            });
        };
        let old = self.language == Language::RealPaver04;
        let kind = match first {
            '.' if old && self.eat('.') => Kind::Comma,
            '$' if old => Kind::Dollar,
            '@' if old => {
                self.eat_while(continues_name);
                Kind::Name
            }
            '0'..='9' => self.number(true),
            '.' if self.peek().is_some_and(|c| c.is_ascii_digit()) => self.number(false),
            '(' => Kind::Open,
            ')' => Kind::Close,
            '+' => Kind::Plus,
            '-' if self.eat('>') => Kind::Arrow,
            '-' => Kind::Minus,
            '*' if self.eat('*') => Kind::Caret,
            '*' => Kind::Star,
            '/' => Kind::Slash,
            '^' => Kind::Caret,
            '\'' => Kind::Prime,
            '|' => Kind::Bar,
            '=' => {
                self.eat('=');
                Kind::Equal
            }
            '<' if self.eat('=') => Kind::AtMost,
            '>' if self.eat('=') => Kind::AtLeast,
            '<' => Kind::Less,
            '>' => Kind::Greater,
            '≤' | '⩽' | '≦' => Kind::AtMost,
            '≥' | '⩾' | '≧' => Kind::AtLeast,
            '→' | '⇒' => Kind::Arrow,
            ',' => Kind::Comma,
            ';' => Kind::Semicolon,
            ':' => Kind::Colon,
            '[' => Kind::OpenSquare,
            ']' => Kind::CloseSquare,
            '{' => Kind::OpenBrace,
            '}' => Kind::CloseBrace,
            '∞' | '∈' => Kind::Name,
            '#' if !old && self.peek().is_some_and(|c| c.is_ascii_hexdigit()) => {
                self.eat_while(|c| c.is_ascii_hexdigit());
                Kind::Hexadecimal
            }
            _ if first.is_alphabetic() || first == '_' => {
                self.eat_while(continues_name);
                Kind::Name
            }
            _ if from_superscript(first).is_some() => {
                self.eat_while(|c| from_superscript(c).is_some());
                Kind::Superscript
            }
            _ => return Err(stray(first, self.language).at(Span::new(start, self.offset))),
        };
        Ok(Token {
            kind,
            span: Span::new(start, self.offset),
        })
    }

    fn number(&mut self, point_may_follow: bool) -> Kind {
        self.eat_while(|c| c.is_ascii_digit());
        let range =
            self.language == Language::RealPaver04 && self.text[self.offset..].starts_with("..");
        if point_may_follow && !range && self.eat('.') {
            self.eat_while(|c| c.is_ascii_digit());
        }
        let mut exponent = *self;
        if exponent.eat('e') || exponent.eat('E') {
            let _ = exponent.eat('+') || exponent.eat('-');
            if exponent.peek().is_some_and(|c| c.is_ascii_digit()) {
                exponent.eat_while(|c| c.is_ascii_digit());
                *self = exponent;
            }
        }
        Kind::Number
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.eat_while(is_blank);
            let start = self.offset;
            match (self.language, &self.text.as_bytes()[start..]) {
                (Language::Minibex, [b'/', b'/', ..])
                | (Language::RealPaver, [b'#', ..])
                | (Language::RealPaver04, [b'%', ..]) => {
                    self.eat_while(|c| !is_line_break(c));
                }
                (Language::Minibex | Language::RealPaver04, [b'/', b'*', ..]) => {
                    let unclosed = || {
                        Fault::syntax("this comment is never closed")
                            .at(Span::new(start, start + 2))
                    };
                    self.offset += self.text[start + 2..].find("*/").ok_or_else(unclosed)? + 4;
                }
                _ => return Ok(()),
            }
        }
    }

    /// The next character in its plain form, and its length in the text.
    #[inline]
    fn decode(&self) -> Option<(char, usize)> {
        match *self.text.as_bytes().get(self.offset)? {
            byte @ ..0x80 => Some((char::from(byte), 1)),
            _ => self.text[self.offset..]
                .chars()
                .next()
                .map(|c| (plain(c), c.len_utf8())),
        }
    }

    fn peek(&self) -> Option<char> {
        self.decode().map(|(c, _)| c)
    }

    fn bump(&mut self) -> Option<char> {
        let (c, length) = self.decode()?;
        self.offset += length;
        Some(c)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.bump().is_some()
    }

    #[inline]
    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        while let Some((_, length)) = self.decode().filter(|&(c, _)| wanted(c)) {
            self.offset += length;
        }
    }
}

/// The ASCII character that a word processor or an input method has replaced by this one.
pub(crate) fn plain(c: char) -> char {
    match c {
        '−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' => '-',
        '×' | '·' | '⋅' | '∙' | '∗' => '*',
        '÷' | '∕' | '⁄' => '/',
        '’' | '′' => '\'',
        'ˆ' => '^',
        '\u{37e}' => ';',
        '！'..='～' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

pub(crate) fn from_superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
        .chars()
        .zip("0123456789-".chars())
        .find(|&(raised, _)| raised == c)
        .map(|(_, c)| c)
}

pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Spaces, invisible marks, and the padding or end-of-file mark of old editors.
fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(
            c,
            '\0' | '\u{1a}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}'
        )
}

fn continues_name(c: char) -> bool {
    let accent = ('\u{300}'..='\u{36f}').contains(&c);
    c.is_ascii_alphanumeric()
        || c == '_'
        || (!c.is_ascii() && (accent || c.is_alphanumeric()) && from_superscript(c).is_none())
}

fn stray(c: char, language: Language) -> Fault {
    let shown = if c.is_ascii_graphic() {
        c.to_string()
    } else {
        c.escape_debug().to_string()
    };
    let fault = Fault::syntax(format!(
        "unexpected character `{shown}` (U+{:04X})",
        u32::from(c)
    ));
    match c {
        '#' | '%' => {
            fault.hint("comments start with `//` in Minibex, with `#` in RealPaver 1.1, and with `%` in RealPaver 0.4")
        }
        '!' | '≠' => fault.hint("the relations are `=`, `<=`, `>=`, `<` and `>`"),
        '√' => fault.hint("the square root of `x` is `sqrt(x)`"),
        '°' => fault.hint("angles are in radians: multiply degrees by `pi/180`"),
        _ => fault.hint_if(crate::hint::for_connective(&shown, language)),
    }
}
