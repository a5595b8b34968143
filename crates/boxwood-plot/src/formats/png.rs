//! Shapes as PNG.

use std::io;
use std::ops::Range;

use tiny_skia::{Color, FillRule, Paint, Path, PathBuilder, Pixmap, Transform};

use super::Picture;
use crate::font::{self, FACE};
use crate::shape::{Colour, EDGE, Shape, Text};

const METRES_PER_INCH: f64 = 0.0254;

pub(super) fn encode(Picture { size, shapes }: &Picture) -> io::Result<Vec<u8>> {
    let [columns, rows] = size.raster().map(|pixels| pixels as u32);
    let mut canvas = Canvas(Pixmap::new(columns, rows).ok_or(io::ErrorKind::InvalidInput)?);
    canvas.0.fill(Color::WHITE);
    let to_pixels = Transform::from_scale(size.density as f32, size.density as f32);
    let edge_width = (EDGE * size.density).max(1.0) as usize;
    for shape in shapes {
        match shape {
            // Rectangles are snapped to pixels, since smoothing would leave seams between neighbours.
            Shape::Rects { rects, fill, edge } => {
                let areas = rects.iter().map(|&rect| size.pixels_of(rect));
                areas.clone().for_each(|area| canvas.fill(area, *fill));
                if let Some(edge) = edge {
                    areas.for_each(|area| canvas.outline(area, edge_width, *edge));
                }
            }
            Shape::Disc {
                centre: [x, y],
                radius,
                fill,
            } => {
                let disc = PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32);
                canvas.smooth(disc, *fill, to_pixels);
            }
            Shape::Text(text) => canvas.text(text, to_pixels),
        }
    }
    let mut out = Vec::new();
    let mut encoder = png::Encoder::new(&mut out, columns, rows);
    encoder.set_color(png::ColorType::Rgb);
    let per_metre = (size.density / size.inches_per_length() / METRES_PER_INCH).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let opaque: Vec<[u8; 3]> = (canvas.0.data().as_chunks().0.iter())
        .map(|&[red, green, blue, _]| [red, green, blue])
        .collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(opaque.as_flattened())?;
    writer.finish()?;
    Ok(out)
}

struct Canvas(Pixmap);

impl Canvas {
    fn fill(&mut self, [x, y]: [Range<usize>; 2], colour: Colour) {
        let [left, top, right, bottom] = [x.start, y.start, x.end, y.end].map(|end| end as f32);
        if let Some(rect) = tiny_skia::Rect::from_ltrb(left, top, right, bottom) {
            let paint = Paint {
                anti_alias: false,
                ..paint(colour)
            };
            self.0.fill_rect(rect, &paint, Transform::identity(), None);
        }
    }

    /// The far edges lie just outside, where they coincide with the near edges of a neighbour.
    fn outline(&mut self, [x, y]: [Range<usize>; 2], width: usize, colour: Colour) {
        for row in [y.start, y.end] {
            self.fill([x.start..x.end + width, row..row + width], colour);
        }
        for column in [x.start, x.end] {
            self.fill([column..column + width, y.clone()], colour);
        }
    }

    fn smooth(&mut self, path: Option<Path>, colour: Colour, transform: Transform) {
        if let Some(path) = path {
            self.0
                .fill_path(&path, &paint(colour), FillRule::Winding, transform, None);
        }
    }

    fn text(&mut self, text: &Text, to_pixels: Transform) {
        let [a, b, c, d, e, f] = text.matrix();
        let mut pen = to_pixels.pre_concat(Transform::from_row(a, b, c, d, e, f));
        let unit = font::ems(1) as f32;
        for glyph in text.text.chars().map(font::glyph) {
            let mut outline = Outline(PathBuilder::new());
            FACE.outline_glyph(glyph, &mut outline);
            self.smooth(outline.0.finish(), Colour::INK, pen.pre_scale(unit, unit));
            pen = pen.pre_translate(font::advance(glyph) as f32, 0.0);
        }
    }
}

fn paint(Colour([red, green, blue]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
