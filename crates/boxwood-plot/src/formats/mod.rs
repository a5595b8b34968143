//! A picture is laid out once, as shapes, and then written in any format.

mod pdf;
mod png;
mod svg;

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::shape::Shape;
use crate::{Error, Size};

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Vector graphics whose text can be edited.
    Svg,
    /// One page of vector graphics, with the font embedded.
    Pdf,
    /// Pixels.
    Png,
}

impl Format {
    /// The format that a file's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("svg") => Ok(Self::Svg),
            Some("pdf") => Ok(Self::Pdf),
            Some("png") => Ok(Self::Png),
            _ => Err(Error::Extension(path.to_owned())),
        }
    }
}

/// A finished drawing. The same picture always gives the same bytes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Picture {
    pub(crate) size: Size,
    pub(crate) shapes: Vec<Shape>,
}

impl Picture {
    /// Writes the picture in a format.
    pub fn write(&self, mut out: impl Write, format: Format) -> io::Result<()> {
        out.write_all(&self.encode(format)?)
    }

    /// Writes a file, in the format that its extension names.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let bytes = self.encode(Format::of(path)?);
        bytes
            .and_then(|bytes| fs::write(path, bytes))
            .map_err(|source| Error::Write {
                path: path.to_owned(),
                source,
            })
    }

    fn encode(&self, format: Format) -> io::Result<Vec<u8>> {
        match format {
            Format::Svg => svg::encode(self),
            Format::Pdf => pdf::encode(self),
            Format::Png => png::encode(self),
        }
    }
}

/// Finer than any printer, and short to write.
fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}
