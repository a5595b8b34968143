//! The options that every chart has.

use std::str::FromStr;

use crate::axis::{FINEST, LARGEST, SMALLEST};
use crate::{Error, Size};

/// With equal aspect, the ratio of two chosen ranges beyond which the frame would be a sliver.
const MOST_OBLONG: f64 = 20.0;

/// The values that an axis shows. It parses from `LOW,HIGH`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range(pub(crate) [f64; 2]);

impl Range {
    /// The ends must be finite and ascending, and far enough apart for labels to tell.
    pub fn new(low: f64, high: f64) -> Result<Self, Error> {
        let fault = if !(low.abs() <= LARGEST && high.abs() <= LARGEST) {
            "both ends must be numbers between -1e307 and 1e307"
        } else if low >= high {
            "the first end must be below the second"
        } else if high - low < SMALLEST.max(FINEST * low.abs().max(high.abs())) {
            "the ends are too close to label"
        } else {
            return Ok(Self([low, high]));
        };
        Err(Error::Range(fault))
    }
}

impl FromStr for Range {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let ends = text.trim_matches(['[', ']']).split_once(',');
        match ends.map(|(low, high)| (low.trim().parse(), high.trim().parse())) {
            Some((Ok(low), Ok(high))) => Self::new(low, high),
            _ => Err(Error::Range("expected two numbers and a comma, as in -2,2")),
        }
    }
}

/// How a picture looks. By default it has no title, and its axes fit what is drawn.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Figure {
    pub(crate) title: String,
    pub(crate) size: Size,
    pub(crate) ranges: [Option<Range>; 2],
    pub(crate) labels: [Option<String>; 2],
    pub(crate) has_equal_aspect: bool,
}

impl Figure {
    /// The default look.
    pub fn new() -> Self {
        Self::default()
    }

    /// The text above the frame. It may take two lines.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The size of the whole picture.
    pub fn size(mut self, size: Size) -> Self {
        self.size = size;
        self
    }

    /// The values on the horizontal axis.
    pub fn x_range(mut self, range: Range) -> Self {
        self.ranges[0] = Some(range);
        self
    }

    /// The values on the vertical axis.
    pub fn y_range(mut self, range: Range) -> Self {
        self.ranges[1] = Some(range);
        self
    }

    /// The text along the horizontal axis.
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.labels[0] = Some(label.into());
        self
    }

    /// The text along the vertical axis.
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.labels[1] = Some(label.into());
        self
    }

    /// Makes a unit as long on one axis as on the other, so that a circle is round.
    pub fn equal_aspect(mut self) -> Self {
        self.has_equal_aspect = true;
        self
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.has_equal_aspect
            && let [Some(Range(x)), Some(Range(y))] = self.ranges
            && !(1.0 / MOST_OBLONG..=MOST_OBLONG).contains(&((x[1] - x[0]) / (y[1] - y[0])))
        {
            return Err(Error::Range(
                "with equal aspect, one range may be at most 20 times as long as the other",
            ));
        }
        Ok(())
    }
}
