//! Slices and reports as bytes: a header, little-endian words, and a checksum.

use boxwood_interval::Interval;

use crate::Reason;

/// The release, and the number of the layout, which changes with any message.
const FORMAT: &str = concat!("boxwood ", env!("CARGO_PKG_VERSION"), " slices 1\n");

/// Why a search cannot be shared out, or a slice or a report cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SliceError {
    /// Another version of Boxwood wrote it, or none did.
    #[error("a slice or its report is not from this version of Boxwood")]
    Version,
    /// It has changed on its way.
    #[error("a slice or its report is damaged")]
    Damaged,
    /// It belongs to another kind of search, or to another problem.
    #[error("a slice or its report belongs to another search")]
    OtherSearch,
    /// The search is a projection.
    #[error("a projection cannot be shared among workers")]
    Projection,
}

/// What some bytes hold.
#[derive(Clone, Copy, Debug)]
pub enum Message {
    /// Boxes to pave.
    PavingSlice,
    /// What became of them.
    PavingReport,
    /// Boxes to optimise over.
    OptimumSlice,
    /// What became of those.
    OptimumReport,
}

/// Each step is one to one, so a change to any one byte changes the sum.
fn checksum(bytes: &[u8]) -> [u8; 8] {
    let step = |sum: u64, &byte: &u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(1, step).to_le_bytes()
}

/// Writes a message.
#[derive(Debug)]
pub struct Writer(Vec<u8>);

impl Writer {
    pub(super) fn new(message: Message, ticket: u64) -> Self {
        let mut writer = Self(FORMAT.into());
        writer.word(message as u64);
        writer.word(ticket);
        writer
    }

    /// Writes an integer.
    pub fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    /// Writes a double, exactly.
    pub fn number(&mut self, number: f64) {
        self.word(number.to_bits());
    }

    /// Writes a short text.
    pub fn text(&mut self, text: &str) {
        self.list(text.bytes(), |out, byte| out.word(byte.into()));
    }

    /// Writes any number of items.
    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) {
        let (start, mut count) = (self.0.len(), 0u64);
        self.word(0);
        for item in items {
            write(self, item);
            count += 1;
        }
        self.0[start..][..8].copy_from_slice(&count.to_le_bytes());
    }

    /// Writes a box.
    pub fn sides(&mut self, sides: &[Interval]) {
        self.list(sides, |out, side| {
            out.number(side.lo());
            out.number(side.hi());
        });
    }

    /// Writes one of these values.
    pub fn choice<T: PartialEq>(&mut self, all: &[T], value: &T) {
        self.word(all.iter().take_while(|&other| other != value).count() as u64);
    }

    /// Writes why a box is undecided.
    pub fn reason(&mut self, reason: Reason) {
        self.choice(Reason::ALL, &reason);
    }

    /// The bytes.
    pub fn finish(mut self) -> Vec<u8> {
        self.0.extend(checksum(&self.0));
        self.0
    }
}

/// Reads what a [`Writer`] wrote. Each method fails if the message holds something else.
#[derive(Debug)]
pub struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    /// The ticket, and the rest.
    pub(super) fn new(bytes: &'a [u8], message: Message) -> Result<(u64, Self), SliceError> {
        let rest = bytes.strip_prefix(FORMAT.as_bytes());
        let rest = rest.ok_or(SliceError::Version)?;
        let (content, sum) = rest.split_last_chunk().ok_or(SliceError::Damaged)?;
        if *sum != checksum(&bytes[..bytes.len() - sum.len()]) {
            return Err(SliceError::Damaged);
        }
        let mut reader = Self(content);
        if reader.word()? != message as u64 {
            return Err(SliceError::OtherSearch);
        }
        Ok((reader.word()?, reader))
    }

    /// Reads an integer.
    pub fn word(&mut self) -> Result<u64, SliceError> {
        let (word, rest) = self.0.split_first_chunk().ok_or(SliceError::Damaged)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    /// Reads a double.
    pub fn number(&mut self) -> Result<f64, SliceError> {
        self.word().map(f64::from_bits)
    }

    /// Reads a short text.
    ///
    /// # Errors
    /// If it is missing or malformed.
    pub fn text(&mut self) -> Result<String, SliceError> {
        let bytes = self.list(|reader| Ok(reader.word()? as u8))?;
        String::from_utf8(bytes).map_err(|_| SliceError::Damaged)
    }

    /// Reads any number of items.
    pub fn list<T>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, SliceError>,
    ) -> Result<Vec<T>, SliceError> {
        (0..self.word()?).map(|_| read(self)).collect()
    }

    /// Reads a box that has this many sides.
    pub fn sides(&mut self, count: usize) -> Result<Vec<Interval>, SliceError> {
        if self.word()? != count as u64 {
            return Err(SliceError::OtherSearch);
        }
        let mut sides = Vec::with_capacity(count);
        for _ in 0..count {
            sides.push(Interval::new(self.number()?, self.number()?));
        }
        Ok(sides)
    }

    /// Reads one of these values.
    pub fn choice<T: Copy>(&mut self, all: &[T]) -> Result<T, SliceError> {
        let position = usize::try_from(self.word()?).unwrap_or(usize::MAX);
        all.get(position).copied().ok_or(SliceError::Damaged)
    }

    /// Reads why a box is undecided.
    pub fn reason(&mut self) -> Result<Reason, SliceError> {
        self.choice(Reason::ALL)
    }
}
