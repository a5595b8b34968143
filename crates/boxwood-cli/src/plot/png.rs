//! Shapes as PNG. The font is compiled in, so nothing is needed from the system.

use std::io::{self, Write};
use std::ops::Range;

use ab_glyph::{Font, FontRef, ScaleFont, point};

use super::shape::{Anchor, Colour, DENSITY, FONT_SIZE, HEIGHT, Rect, Shape, WIDTH};

const COLUMNS: usize = (WIDTH * DENSITY) as usize;
const ROWS: usize = (HEIGHT * DENSITY) as usize;

pub(super) fn write(out: &mut impl Write, shapes: &[Shape]) -> io::Result<()> {
    let font =
        FontRef::try_from_slice(epaint_default_fonts::HACK_REGULAR).map_err(io::Error::other)?;
    let mut canvas = Canvas(vec![Colour::WHITE.0; COLUMNS * ROWS]);
    for shape in shapes {
        match shape {
            Shape::Rects { rects, fill, edge } => {
                rects
                    .iter()
                    .for_each(|rect| canvas.fill(rect.pixels(), *fill));
                rects
                    .iter()
                    .zip(edge.iter().cycle())
                    .for_each(|(rect, edge)| canvas.outline(rect.pixels(), *edge));
            }
            Shape::Disc {
                centre,
                radius,
                fill,
            } => canvas.disc(*centre, *radius, *fill),
            Shape::Text { text, at, anchor } => canvas.text(&font, text, *at, *anchor),
        }
    }
    let mut encoder = png::Encoder::new(out, COLUMNS as u32, ROWS as u32);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(canvas.0.as_flattened())?;
    Ok(writer.finish()?)
}

struct Canvas(Vec<[u8; 3]>);

impl Canvas {
    fn fill(&mut self, [x, y]: [Range<usize>; 2], colour: Colour) {
        y.for_each(|row| self.0[row * COLUMNS..][x.clone()].fill(colour.0));
    }

    /// The far edges lie just outside, where they coincide with the near edges of a neighbour.
    fn outline(&mut self, [x, y]: [Range<usize>; 2], colour: Colour) {
        for row in [y.start, y.end] {
            self.fill([x.start..x.end + 1, row..row + 1], colour);
        }
        for column in [x.start, x.end] {
            self.fill([column..column + 1, y.clone()], colour);
        }
    }

    fn blend(&mut self, [x, y]: [f64; 2], colour: Colour, coverage: f64) {
        if (0.0..COLUMNS as f64).contains(&x) && (0.0..ROWS as f64).contains(&y) {
            let pixel = &mut self.0[y as usize * COLUMNS + x as usize];
            *pixel = Colour(*pixel).towards(colour, coverage.clamp(0.0, 1.0)).0;
        }
    }

    fn disc(&mut self, centre: [f64; 2], radius: f64, colour: Colour) {
        let [columns, rows] = Rect::around(centre, 2.0 * radius + 2.0, 2.0 * radius + 2.0).pixels();
        for pixel in rows.flat_map(|row| columns.clone().map(move |column| [column, row])) {
            let [x, y] = pixel.map(|index| index as f64 + 0.5);
            let distance = (x - centre[0] * DENSITY).hypot(y - centre[1] * DENSITY);
            self.blend([x, y], colour, radius * DENSITY + 0.5 - distance);
        }
    }

    fn text(&mut self, font: &FontRef, text: &str, at: [f64; 2], anchor: Anchor) {
        // The scale is the height of a line, which is a little more than the font's size.
        let font = font.as_scaled((1.1 * FONT_SIZE * DENSITY) as f32);
        let length: f32 = text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum();
        let mut pen = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upright => -length / 2.0,
            Anchor::End => -length,
        };
        let [x, y] = at.map(|length| (length * DENSITY).round());
        for mut glyph in text.chars().map(|c| font.scaled_glyph(c)) {
            glyph.position = point(pen, 0.0);
            pen += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|column, row, coverage| {
                let (along, down) = (
                    f64::from(corner.x) + f64::from(column),
                    f64::from(corner.y) + f64::from(row),
                );
                let pixel = if anchor == Anchor::Upright {
                    [x + down, y - along]
                } else {
                    [x + along, y + down]
                };
                self.blend(pixel, Colour::INK, coverage.into());
            });
        }
    }
}
