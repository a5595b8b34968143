//! Bytes to text, however the file was saved.

use std::borrow::Cow;

use crate::ErrorKind;
use crate::fault::{Fault, Result};

pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    /// Whether some bytes were not Unicode, and were read as Windows-1252.
    pub(crate) guessed: bool,
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded<'_>> {
    let wide = |text: Option<String>, name: &str| match text {
        Some(text) => Ok(Decoded {
            text: text.into(),
            guessed: false,
        }),
        None => Err(not_text(&format!(
            "the file starts as {name} text but is damaged or not text"
        ))),
    };
    // Without a byte-order mark, the zero bytes of the first character tell: models start in ASCII.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => {
            wide(utf32(bytes, u32::from_le_bytes), "UTF-32")
        }
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => {
            wide(utf32(bytes, u32::from_be_bytes), "UTF-32")
        }
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => wide(utf16(bytes, u16::from_le_bytes), "UTF-16"),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => wide(utf16(bytes, u16::from_be_bytes), "UTF-16"),
        _ => Ok(narrow(bytes)),
    }?;
    if decoded.text.trim_end_matches('\0').contains('\0') {
        return Err(not_text("the file is not text: it holds zero bytes"));
    }
    Ok(decoded)
}

fn not_text(message: &str) -> Fault {
    Fault::new(ErrorKind::Encoding, message).hint("save the model as plain text, uncompressed")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    char::decode_utf16(units.iter().copied().map(unit))
        .map(|c| c.ok())
        .collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}

/// UTF-8 wherever it is valid, so that one stray byte in a comment does not garble the names.
fn narrow(bytes: &[u8]) -> Decoded<'_> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Decoded {
            text: text.into(),
            guessed: false,
        };
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(windows_1252));
    }
    Decoded {
        text: text.into(),
        guessed: true,
    }
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: [char; 32] = [
        '€', '�', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '�', 'Ž', '�', //
        '�', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '�', 'ž', 'Ÿ',
    ];
    FROM_0X80
        .get(usize::from(byte.wrapping_sub(0x80)))
        .copied()
        .unwrap_or(char::from(byte))
}
