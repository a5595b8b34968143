//! Shapes as PDF. The glyphs that are used are embedded, as publishers require.

use std::collections::BTreeMap;
use std::f32::consts::SQRT_2;
use std::io;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use super::{Picture, rounded};
use crate::font::{self, FACE};
use crate::shape::{Colour, EDGE, Shape};

const POINTS_PER_INCH: f64 = 72.0;
const FONT: Name = Name(b"F");

pub(super) fn encode(Picture { size, shapes }: &Picture) -> io::Result<Vec<u8>> {
    let scale = size.inches_per_length() * POINTS_PER_INCH;
    let [width, height] = size.page.map(|length| (length * scale) as f32);
    let (mut content, mut glyphs) = (Content::new(), Glyphs::default());
    content.transform([scale as f32, 0.0, 0.0, -scale as f32, 0.0, height]);
    shapes
        .iter()
        .for_each(|shape| draw(&mut content, &mut glyphs, shape));

    let [catalog, pages, page, stream, font] = [1, 2, 3, 4, 5].map(Ref::new);
    let mut pdf = Pdf::new();
    // The oldest version that has all this, which pdfLaTeX includes without a warning.
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    (pdf.page(page).parent(pages).contents(stream))
        .media_box(Rect::new(0.0, 0.0, width, height))
        .resources()
        .fonts()
        .pair(FONT, font);
    compressed(&mut pdf, stream, &content.finish());
    glyphs.embed(&mut pdf, font)?;
    Ok(pdf.finish())
}

fn draw(content: &mut Content, glyphs: &mut Glyphs, shape: &Shape) {
    let shares = |colour: &Colour| colour.0.map(|part| f32::from(part) / 255.0);
    match shape {
        Shape::Rects { rects, fill, edge } => {
            let [red, green, blue] = shares(fill);
            content.set_fill_rgb(red, green, blue);
            if let Some([red, green, blue]) = edge.as_ref().map(shares) {
                content
                    .set_stroke_rgb(red, green, blue)
                    .set_line_width(EDGE as f32);
            }
            for rect in rects {
                let ([left, right], [top, bottom]) = (rect.x.map(rounded), rect.y.map(rounded));
                content.rect(
                    left as f32,
                    top as f32,
                    (right - left) as f32,
                    (bottom - top) as f32,
                );
            }
            match edge {
                Some(_) => content.fill_nonzero_and_stroke(),
                None => content.fill_nonzero(),
            };
        }
        // PDF has no circles, so each quarter is a cubic curve.
        Shape::Disc {
            centre,
            radius,
            fill,
        } => {
            let ([x, y], [red, green, blue]) = (centre.map(|x| rounded(x) as f32), shares(fill));
            let ([mut dx, mut dy], k) = ([*radius as f32, 0.0], 4.0 / 3.0 * (SQRT_2 - 1.0));
            content.set_fill_rgb(red, green, blue).move_to(x + dx, y);
            for _ in 0..4 {
                let [ex, ey] = [-dy, dx];
                content.cubic_to(
                    x + dx + k * ex,
                    y + dy + k * ey,
                    x + ex + k * dx,
                    y + ey + k * dy,
                    x + ex,
                    y + ey,
                );
                [dx, dy] = [ex, ey];
            }
            content.fill_nonzero();
        }
        Shape::Text(text) => {
            let codes = text.text.chars().flat_map(|c| glyphs.code(c).to_be_bytes());
            let [red, green, blue] = shares(&Colour::INK);
            content.set_fill_rgb(red, green, blue);
            content
                .begin_text()
                .set_font(FONT, 1.0)
                .set_text_matrix(text.matrix());
            content.show(Str(&codes.collect::<Vec<u8>>())).end_text();
        }
    }
}

fn compressed(pdf: &mut Pdf, id: Ref, bytes: &[u8]) {
    pdf.stream(id, &compress_to_vec_zlib(bytes, 6))
        .filter(Filter::FlateDecode);
}

/// The glyphs in use, numbered afresh.
#[derive(Default)]
struct Glyphs {
    codes: GlyphRemapper,
    /// What each code stands for, so that the text can be searched and copied.
    meanings: BTreeMap<u16, char>,
}

impl Glyphs {
    fn code(&mut self, c: char) -> u16 {
        let code = self.codes.remap(font::glyph(c).0);
        self.meanings.insert(code, c);
        code
    }

    /// Writes the font as the object `id` and the four after it.
    fn embed(&self, pdf: &mut Pdf, id: Ref) -> io::Result<()> {
        let [cid, descriptor, file, unicode] = [1, 2, 3, 4].map(|n| Ref::new(id.get() + n));
        // Six capitals mark a subset. They must tell it from other pictures' in the same document.
        let hash = (self.codes.remapped_gids()).fold(0_u32, |hash, id| {
            hash.wrapping_mul(65_599).wrapping_add(id.into())
        });
        let tag = (0..6).map(|place| b'A' + (hash / 26_u32.pow(place) % 26) as u8);
        let name: Vec<u8> = tag.chain(*b"+DejaVuSans").collect();
        let identity = SystemInfo {
            registry: Str(b"Adobe"),
            ordering: Str(b"Identity"),
            supplement: 0,
        };
        let thousandths = |units: i16| (1000.0 * font::ems(units)) as f32;
        let widths =
            (self.codes.remapped_gids()).map(|id| (1000.0 * font::advance(GlyphId(id))) as f32);
        let bounds = FACE.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(thousandths);

        (pdf.type0_font(id).base_font(Name(&name)))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(cid)
            .to_unicode(unicode);
        (pdf.cid_font(cid).base_font(Name(&name)))
            .subtype(CidFontType::Type2)
            .system_info(identity)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, widths);
        (pdf.font_descriptor(descriptor).name(Name(&name)))
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(thousandths(FACE.ascender()))
            .descent(thousandths(FACE.descender()))
            .cap_height(thousandths(
                FACE.capital_height().unwrap_or(FACE.ascender()),
            ))
            // Required, but of use only to imitate a font that is not embedded.
            .stem_v(80.0)
            .font_file2(file);
        let subset =
            subsetter::subset(FACE.raw_face().data, 0, &self.codes).map_err(io::Error::other)?;
        compressed(pdf, file, &subset);
        let mut map = UnicodeCmap::new(Name(b"Custom"), identity);
        self.meanings
            .iter()
            .for_each(|(&code, &c)| map.pair(code, c));
        compressed(pdf, unicode, &map.finish());
        Ok(())
    }
}
