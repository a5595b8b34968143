//! The letters, integers and numbers of a .nl file, alike in its text and its binary form.

use boxwood_dag::Constant;

use crate::fault::{Fault, Result, Span, quote};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Text,
    LittleEndian,
    BigEndian,
}

/// A number, or one of the infinities that stand for a missing bound.
enum Real {
    Finite(Constant),
    Infinite { negative: bool },
    NotANumber,
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    /// Where the last item began.
    start: usize,
    position: usize,
    /// The header is text in any file.
    pub(super) form: Form,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            start: 0,
            position: 0,
            form: Form::Text,
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    pub(super) fn remaining(&self) -> usize {
        self.rest().len()
    }

    fn skip(&mut self, is_skipped: impl Fn(u8) -> bool) {
        self.position += self.rest().iter().take_while(|&&b| is_skipped(b)).count();
    }

    /// Places a fault at the last item.
    pub(super) fn place(&self, fault: Fault) -> Fault {
        let word = self.bytes[self.start..].iter();
        let length = word.take_while(|&&byte| is_in_word(byte)).count();
        fault.at(Span::new(self.start, self.start + length))
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        self.place(match self.start == self.bytes.len() {
            true => cut_short(),
            false => Fault::syntax(format!("expected {what}")),
        })
    }

    /// The letter or digit that opens a record, unless the file has ended.
    pub(super) fn key(&mut self) -> Option<u8> {
        if self.form == Form::Text {
            self.skip(|byte| byte.is_ascii_whitespace());
        }
        self.start = self.position;
        let key = *self.rest().first()?;
        self.position += 1;
        Some(key)
    }

    /// Whether the line has no more items.
    pub(super) fn is_at_line_end(&mut self) -> bool {
        self.skip(|byte| byte != b'\n' && byte.is_ascii_whitespace());
        !self.rest().first().is_some_and(|&byte| is_in_word(byte))
    }

    /// Ends a record. Without its line break, its last number might have lost digits.
    pub(super) fn end_line(&mut self) -> Result<()> {
        if self.form != Form::Text {
            return Ok(());
        }
        if !self.is_at_line_end() {
            self.start = self.position;
            return Err(self.expected("the end of the line"));
        }
        self.skip(|byte| byte != b'\n');
        self.take::<1>().map(drop)
    }

    fn word(&mut self) -> &'a str {
        self.is_at_line_end();
        self.start = self.position;
        self.skip(is_in_word);
        str::from_utf8(&self.bytes[self.start..self.position]).unwrap_or_default()
    }

    /// The next bytes, the least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        self.start = self.position;
        let mut bytes = *(self.rest().first_chunk()).ok_or_else(|| self.place(cut_short()))?;
        self.position += N;
        if self.form == Form::BigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub(super) fn integer(&mut self) -> Result<i32> {
        match self.form {
            Form::Text => (self.word().parse()).map_err(|_| self.expected("an integer")),
            _ => self.take().map(i32::from_le_bytes),
        }
    }

    /// An integer of two bytes.
    pub(super) fn short(&mut self) -> Result<i32> {
        match self.form {
            Form::Text => self.integer(),
            _ => self.take().map(|bytes| i16::from_le_bytes(bytes).into()),
        }
    }

    pub(super) fn count(&mut self) -> Result<usize> {
        usize::try_from(self.integer()?).map_err(|_| self.expected("an integer from zero up"))
    }

    /// The position of one of `count` things.
    pub(super) fn index(&mut self, count: usize, noun: &str) -> Result<usize> {
        match self.count()? {
            index if index < count => Ok(index),
            index => Err(self.place(Fault::name(format!(
                "there is no {noun} {index}: the header declares {count}, numbered from 0"
            )))),
        }
    }

    /// A double whose value decides nothing.
    pub(super) fn double(&mut self) -> Result<f64> {
        match self.form {
            Form::Text => (self.word().parse()).map_err(|_| self.expected("a number")),
            _ => self.take().map(f64::from_le_bytes),
        }
    }

    fn real(&mut self) -> Result<Real> {
        let double = self.double()?;
        if self.form == Form::Text
            && let Ok(text) = str::from_utf8(&self.bytes[self.start..self.position])
            && !text.contains(['n', 'N'])
        {
            // It is neither `inf` nor `nan`, so it is a decimal, and exact.
            let exact = Constant::decimal(text);
            return exact
                .map(Real::Finite)
                .map_err(|_| self.expected("a number"));
        }
        Ok(match double {
            _ if double.is_nan() => Real::NotANumber,
            _ if double.is_finite() => Real::Finite(double.into()),
            _ => Real::Infinite {
                negative: double < 0.0,
            },
        })
    }

    pub(super) fn number(&mut self) -> Result<Constant> {
        match self.real()? {
            Real::Finite(number) => Ok(number),
            _ => Err(self.place(Fault::value("this number must be finite"))),
        }
    }

    pub(super) fn lower_bound(&mut self) -> Result<Option<Constant>> {
        self.bound(true)
    }

    pub(super) fn upper_bound(&mut self) -> Result<Option<Constant>> {
        self.bound(false)
    }

    fn bound(&mut self, is_lower: bool) -> Result<Option<Constant>> {
        match self.real()? {
            Real::Finite(number) => Ok(Some(number)),
            Real::Infinite { negative } if negative == is_lower => Ok(None),
            _ => Err(self.place(Fault::value(
                "this bound is not a number, or is infinite on the wrong side",
            ))),
        }
    }

    /// The name that ends a record, between backquotes.
    pub(super) fn quoted_name(&mut self) -> Result<String> {
        if self.form == Form::Text {
            self.is_at_line_end();
            self.start = self.position;
            self.skip(|byte| byte != b'\n' && byte != b'#');
        } else {
            let length = self.count()?;
            if length > self.remaining() {
                return Err(self.place(cut_short()));
            }
            self.start = self.position;
            self.position += length;
        }
        let name = String::from_utf8_lossy(&self.bytes[self.start..self.position]);
        Ok(quote(&name.trim().replace(char::is_control, "\u{fffd}")))
    }
}

fn is_in_word(byte: u8) -> bool {
    byte != b'#' && !byte.is_ascii_whitespace()
}

fn cut_short() -> Fault {
    Fault::syntax("the file is cut short")
}
