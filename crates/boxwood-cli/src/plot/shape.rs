//! What a picture is made of. Lengths are in points, from the top left corner.

pub(super) const WIDTH: f64 = 820.0;
pub(super) const HEIGHT: f64 = 620.0;
/// Pixels per point, in a PNG and wherever boxes are too many to draw one by one.
pub(super) const DENSITY: f64 = 2.0;
pub(super) const FONT_SIZE: f64 = 13.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Colour(pub(super) [u8; 3]);

impl Colour {
    pub(super) const INK: Self = Self([0x22; 3]);
    pub(super) const WHITE: Self = Self([0xff; 3]);

    /// This colour, moved by a share of the way towards another.
    pub(super) fn towards(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|i| {
            (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share).round() as u8
        }))
    }
}

/// Ascending ends on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rect {
    pub(super) x: [f64; 2],
    pub(super) y: [f64; 2],
}

impl Rect {
    pub(super) fn around([x, y]: [f64; 2], width: f64, height: f64) -> Self {
        Self {
            x: [x - width / 2.0, x + width / 2.0],
            y: [y - height / 2.0, y + height / 2.0],
        }
    }

    pub(super) fn centre(self) -> [f64; 2] {
        [self.x, self.y].map(|[a, b]| a.midpoint(b))
    }

    pub(super) fn size(self) -> [f64; 2] {
        [self.x, self.y].map(|[a, b]| b - a)
    }

    /// Grown where it is thinner than `least`.
    pub(super) fn at_least(self, least: f64) -> Self {
        let [width, height] = self.size();
        Self::around(self.centre(), width.max(least), height.max(least))
    }

    /// The columns and the rows of pixels that it covers, at least one of each.
    pub(super) fn pixels(self) -> [std::ops::Range<usize>; 2] {
        [(self.x, WIDTH), (self.y, HEIGHT)].map(|(ends, limit)| {
            let [start, end] =
                ends.map(|end| (end.clamp(0.0, limit - 1.0) * DENSITY).round() as usize);
            start..end.max(start + 1)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// The edges, if any, are drawn over all the fills.
    Rects {
        rects: Vec<Rect>,
        fill: Colour,
        edge: Option<Colour>,
    },
    Disc {
        centre: [f64; 2],
        radius: f64,
        fill: Colour,
    },
    /// `at` is on the baseline.
    Text {
        text: String,
        at: [f64; 2],
        anchor: Anchor,
    },
}
