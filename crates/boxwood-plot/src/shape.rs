//! What a picture is made of. Lengths run from the top left corner.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(pub(crate) [u8; 3]);

impl Colour {
    // The palette of Okabe and Ito, whose colours stay distinct in every common colour blindness.
    pub(crate) const BLUE: Self = Self([0x00, 0x72, 0xb2]);
    pub(crate) const ORANGE: Self = Self([0xe6, 0x9f, 0x00]);
    pub(crate) const GREEN: Self = Self([0x00, 0x9e, 0x73]);
    pub(crate) const VERMILION: Self = Self([0xd5, 0x5e, 0x00]);
    pub(crate) const SKY: Self = Self([0x56, 0xb4, 0xe9]);
    pub(crate) const PURPLE: Self = Self([0xcc, 0x79, 0xa7]);
    pub(crate) const YELLOW: Self = Self([0xf0, 0xe4, 0x42]);

    pub(crate) const INK: Self = Self([0x22; 3]);
    pub(crate) const CHARCOAL: Self = Self([0x44; 3]);
    pub(crate) const SILVER: Self = Self([0xc8; 3]);
    pub(crate) const GRID: Self = Self([0xe4; 3]);
    pub(crate) const WHITE: Self = Self([0xff; 3]);

    /// This colour, moved by a share of the way towards another.
    pub(crate) fn towards(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|i| {
            (f64::from(self.0[i]) * (1.0 - share) + f64::from(other.0[i]) * share).round() as u8
        }))
    }
}

/// Ascending ends on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Rect {
    pub(crate) x: [f64; 2],
    pub(crate) y: [f64; 2],
}

impl Rect {
    pub(crate) fn new(x: [f64; 2], y: [f64; 2]) -> Self {
        Self { x, y }
    }

    pub(crate) fn around([x, y]: [f64; 2], width: f64, height: f64) -> Self {
        Self {
            x: [x - width / 2.0, x + width / 2.0],
            y: [y - height / 2.0, y + height / 2.0],
        }
    }

    pub(crate) fn centre(self) -> [f64; 2] {
        [self.x, self.y].map(|[a, b]| a.midpoint(b))
    }

    pub(crate) fn size(self) -> [f64; 2] {
        [self.x, self.y].map(|[a, b]| b - a)
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        let overlap = |a: [f64; 2], b: [f64; 2]| a[0] <= b[1] && b[0] <= a[1];
        overlap(self.x, other.x) && overlap(self.y, other.y)
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        let both = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self::new(both(self.x, other.x), both(self.y, other.y))
    }

    /// Grown where it is thinner than `least`.
    pub(crate) fn at_least(self, least: f64) -> Self {
        let [width, height] = self.size();
        Self::around(self.centre(), width.max(least), height.max(least))
    }

    /// Grown by half of `width` on each side: a line of that width, if this is a segment.
    pub(crate) fn thickened(self, width: f64) -> Self {
        let [across, up] = self.size();
        Self::around(self.centre(), across + width, up + width)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upright,
}

/// One line of text, in the colour of ink.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) text: String,
    /// On the baseline.
    pub(crate) at: [f64; 2],
    pub(crate) anchor: Anchor,
    pub(crate) size: f64,
}

/// The width of a rectangle's edge.
pub(crate) const EDGE: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) enum Shape {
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
    Text(Text),
}

impl Shape {
    pub(crate) fn filled(rects: Vec<Rect>, fill: Colour) -> Self {
        Self::Rects {
            rects,
            fill,
            edge: None,
        }
    }

    pub(crate) fn edged(rects: Vec<Rect>, fill: Colour) -> Self {
        let edge = Some(fill.towards(Colour::INK, 0.4));
        Self::Rects { rects, fill, edge }
    }

    pub(crate) fn text(text: impl Into<String>, at: [f64; 2], anchor: Anchor, size: f64) -> Self {
        Self::Text(Text {
            text: text.into(),
            at,
            anchor,
            size,
        })
    }
}
