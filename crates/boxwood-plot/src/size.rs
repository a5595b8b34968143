//! How large a picture is.

use std::ops::Range;
use std::str::FromStr;

use crate::Error;
use crate::shape::Rect;

/// Lengths are CSS pixels.
const PER_INCH: f64 = 96.0;
/// What journals ask of a raster image.
const PRINT_DPI: f64 = 300.0;

/// The width and height of a picture. It parses from `8.5x6cm`, `85x60mm`, `3.5x2.5in`, `252x180pt`,
/// or `1200x800` for pixels.
///
/// By default an SVG is 820 by 620 pixels, and a PNG has twice as many each way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// In the lengths of the layout.
    pub(crate) page: [f64; 2],
    /// Pixels per length, in a PNG and wherever boxes are too many to draw one by one.
    pub(crate) density: f64,
    /// CSS pixels per length.
    pub(crate) zoom: f64,
}

impl Default for Size {
    fn default() -> Self {
        Self {
            page: [820.0, 620.0],
            density: 2.0,
            zoom: 1.0,
        }
    }
}

impl Size {
    /// A size in print, from 4 to 40 cm each way. The text is of 8 to 10 points where that leaves
    /// room, and a PNG has 300 pixels per inch.
    pub fn centimetres(width: f64, height: f64) -> Result<Self, Error> {
        if ![width, height].iter().all(|x| (4.0..=40.0).contains(x)) {
            return Err(Error::Size(
                "the width and the height must be from 4 to 40 cm (1.6 to 15.7 in)",
            ));
        }
        Ok(Self {
            page: [width, height].map(|x| x / 2.54 * PER_INCH),
            density: PRINT_DPI / PER_INCH,
            zoom: 1.0,
        })
    }

    /// A size on a screen, from 200 to 5,000 pixels each way. The text grows with a large picture.
    pub fn pixels(width: u32, height: u32) -> Result<Self, Error> {
        if ![width, height].iter().all(|x| (200..=5000).contains(x)) {
            return Err(Error::Size(
                "the width and the height must be from 200 to 5000 pixels, or have a unit, as in 8.5x6cm",
            ));
        }
        let ([width, height], usual) = ([width, height].map(f64::from), Self::default().page);
        let zoom = (width / usual[0]).min(height / usual[1]).max(1.0);
        Ok(Self {
            page: [width / zoom, height / zoom],
            density: zoom,
            zoom,
        })
    }

    pub(crate) fn inches_per_length(self) -> f64 {
        self.zoom / PER_INCH
    }

    /// The numbers of columns and rows of pixels.
    pub(crate) fn raster(self) -> [usize; 2] {
        self.page.map(|x| (x * self.density).round() as usize)
    }

    /// The columns and the rows that a rectangle covers, at least one of each.
    pub(crate) fn pixels_of(self, rect: Rect) -> [Range<usize>; 2] {
        let [columns, rows] = self.raster();
        [(rect.x, columns), (rect.y, rows)].map(|(ends, limit)| {
            let [start, end] = ends.map(|end| (end * self.density + 0.5) as usize);
            let start = start.min(limit - 1);
            start..end.clamp(start + 1, limit)
        })
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let malformed = || {
            Error::Size(
                "expected WIDTHxHEIGHT in cm, mm, in, pt or whole pixels, as in 8.5x6cm or 1200x800",
            )
        };
        let units = [("cm", 1.0), ("mm", 0.1), ("in", 2.54), ("pt", 2.54 / 72.0)];
        let unit = units.into_iter().find(|(name, _)| text.ends_with(name));
        let bare = text.replace(unit.map_or("px", |unit| unit.0), "");
        let (width, height) = bare.split_once(['x', 'X', '×']).ok_or_else(malformed)?;
        let sides = [width.trim(), height.trim()];
        match (unit, sides.map(f64::from_str), sides.map(u32::from_str)) {
            (Some((_, cm)), [Ok(width), Ok(height)], _) => {
                Self::centimetres(width * cm, height * cm)
            }
            (None, _, [Ok(width), Ok(height)]) => Self::pixels(width, height),
            _ => Err(malformed()),
        }
    }
}
