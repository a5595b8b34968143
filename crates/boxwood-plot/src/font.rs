//! The font, and fitting text to a width.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId};

use crate::shape::{Anchor, Text};

pub(crate) static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the font is compiled in"));

/// From the baseline to the middle of a digit, as a share of the text's size.
pub(crate) const MIDDLE: f64 = 0.36;

/// A character that the font lacks is an empty box.
pub(crate) fn glyph(c: char) -> GlyphId {
    FACE.glyph_index(c).unwrap_or_default()
}

/// Font units as a share of the text's size.
pub(crate) fn ems(units: impl Into<f64>) -> f64 {
    units.into() / f64::from(FACE.units_per_em())
}

pub(crate) fn advance(glyph: GlyphId) -> f64 {
    ems(FACE.glyph_hor_advance(glyph).unwrap_or(0))
}

pub(crate) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(|c| advance(glyph(c))).sum::<f64>()
}

impl Text {
    /// The affine map from the text's own plane, in ems and with y upwards, to the page.
    pub(crate) fn matrix(&self) -> [f32; 6] {
        let ([x, y], size, width) = (self.at, self.size, width(&self.text, self.size));
        match self.anchor {
            Anchor::Start => [size, 0.0, 0.0, -size, x, y],
            Anchor::Middle => [size, 0.0, 0.0, -size, x - width / 2.0, y],
            Anchor::End => [size, 0.0, 0.0, -size, x - width, y],
            Anchor::Upright => [0.0, -size, -size, 0.0, x, y + width / 2.0],
        }
        .map(|entry| entry as f32)
    }
}

/// A user's text in at most so many lines, each within `room`. What is left over becomes `…`.
pub(crate) fn wrapped(text: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let text: String = text.chars().map(printable).collect();
    let (mut rest, mut lines) = (text.trim(), Vec::new());
    while !rest.is_empty() {
        let overflow = |room: f64| {
            let mut pen = 0.0;
            let mut beyond = rest.char_indices().filter(|&(_, c)| {
                pen += size * advance(glyph(c));
                pen > room
            });
            beyond.next().map(|(index, _)| index)
        };
        let end = match overflow(room) {
            None => rest.len(),
            Some(end) if lines.len() + 1 == most => {
                let end = overflow(room - width("…", size)).unwrap_or(end);
                lines.push(format!("{}…", &rest[..end]));
                break;
            }
            Some(end) => rest[..end].rfind(' ').unwrap_or(end),
        };
        lines.push(rest[..end].to_owned());
        rest = rest[end..].trim_start();
    }
    lines
}

/// Replaces what would break XML, or turn the text around.
fn printable(c: char) -> char {
    match c {
        '\n' | '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if c.is_control() => '\u{fffd}',
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_font_has_what_mathematics_needs() {
        for c in "θφΩ₀₁₉ₓᵢ⁰⁻⁹²−×≤≥∞∈√ж…\u{fffd}".chars() {
            assert_ne!(glyph(c), GlyphId(0), "{c}");
        }
    }

    #[test]
    fn long_text_is_wrapped_and_then_cut() {
        let room = width("one two t", 10.0);
        assert_eq!(
            wrapped("one two three", 10.0, room, 2),
            ["one two", "three"]
        );
        let lines = wrapped(&"θ".repeat(1000), 10.0, room, 2);
        assert!(lines.len() == 2 && lines[1].ends_with("θ…"));
        assert!(lines.iter().all(|line| width(line, 10.0) <= room));
        assert!(wrapped(" ", 10.0, room, 2).is_empty());
    }
}
