//! Shapes as SVG.

use std::fmt;
use std::io::{self, Write};

use super::{Picture, rounded};
use crate::shape::{Anchor, Colour, EDGE, Shape, Text};

pub(super) fn encode(Picture { size, shapes }: &Picture) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    let [width, height] = size.page.map(rounded);
    let [shown_width, shown_height] = size.page.map(|length| rounded(length * size.zoom));
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{shown_width}" height="{shown_height}" viewBox="0 0 {width} {height}""#
    )?;
    writeln!(
        out,
        r#" font-family="DejaVu Sans, Verdana, sans-serif" fill="{}">"#,
        Colour::INK
    )?;
    writeln!(
        out,
        r#"<rect width="{width}" height="{height}" fill="{}"/>"#,
        Colour::WHITE
    )?;
    for shape in shapes {
        match shape {
            Shape::Rects { rects, fill, edge } => {
                // XML parsers limit the length of an attribute.
                for chunk in rects.chunks(20_000) {
                    write!(out, r#"<path fill="{fill}""#)?;
                    if let Some(edge) = edge {
                        write!(out, r#" stroke="{edge}" stroke-width="{EDGE}""#)?;
                    }
                    write!(out, r#" d=""#)?;
                    for rect in chunk {
                        let ([left, right], [top, bottom]) =
                            (rect.x.map(rounded), rect.y.map(rounded));
                        write!(out, "M{left} {top}H{right}V{bottom}H{left}z")?;
                    }
                    writeln!(out, r#""/>"#)?;
                }
            }
            Shape::Disc {
                centre,
                radius,
                fill,
            } => {
                let [x, y] = centre.map(rounded);
                writeln!(
                    out,
                    r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>"#
                )?;
            }
            Shape::Text(text) => write_text(&mut out, text)?,
        }
    }
    writeln!(out, "</svg>")?;
    Ok(out)
}

fn write_text(out: &mut Vec<u8>, text: &Text) -> io::Result<()> {
    let ([x, y], size) = (text.at.map(rounded), rounded(text.size));
    write!(out, r#"<text x="{x}" y="{y}" font-size="{size}""#)?;
    match text.anchor {
        Anchor::Start => Ok(()),
        Anchor::Middle => write!(out, r#" text-anchor="middle""#),
        Anchor::End => write!(out, r#" text-anchor="end""#),
        Anchor::Upright => write!(
            out,
            r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#
        ),
    }?;
    let escaped = text
        .text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    writeln!(out, ">{escaped}</text>")
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
