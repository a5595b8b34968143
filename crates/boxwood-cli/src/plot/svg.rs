//! Shapes as SVG.

use std::fmt;
use std::io::{self, Write};

use super::shape::{Anchor, Colour, FONT_SIZE, HEIGHT, Shape, WIDTH};

pub(super) fn write(out: &mut impl Write, shapes: &[Shape]) -> io::Result<()> {
    write!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}""#
    )?;
    writeln!(
        out,
        r#" font-family="sans-serif" font-size="{FONT_SIZE}" fill="{}">"#,
        Colour::INK
    )?;
    writeln!(
        out,
        r#"<rect width="{WIDTH}" height="{HEIGHT}" fill="{}"/>"#,
        Colour::WHITE
    )?;
    for shape in shapes {
        match shape {
            Shape::Rects { rects, fill, edge } => {
                // XML parsers limit the length of an attribute.
                for chunk in rects.chunks(20_000) {
                    write!(out, r#"<path fill="{fill}""#)?;
                    if let Some(edge) = edge {
                        write!(out, r#" stroke="{edge}" stroke-width="0.5""#)?;
                    }
                    write!(out, r#" d=""#)?;
                    for rect in chunk {
                        let ([left, right], [top, bottom]) =
                            (rect.x.map(tenths), rect.y.map(tenths));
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
                let [x, y] = centre.map(tenths);
                writeln!(
                    out,
                    r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>"#
                )?;
            }
            Shape::Text { text, at, anchor } => {
                let [x, y] = at.map(tenths);
                write!(out, r#"<text x="{x}" y="{y}""#)?;
                match anchor {
                    Anchor::Start => Ok(()),
                    Anchor::Middle => write!(out, r#" text-anchor="middle""#),
                    Anchor::End => write!(out, r#" text-anchor="end""#),
                    Anchor::Upright => write!(
                        out,
                        r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#
                    ),
                }?;
                writeln!(
                    out,
                    ">{}</text>",
                    text.replace('&', "&amp;")
                        .replace('<', "&lt;")
                        .replace('>', "&gt;")
                )?;
            }
        }
    }
    writeln!(out, "</svg>")
}

fn tenths(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
