//! The rows under a chart that say what its colours mean.

use crate::font::{MIDDLE, width};
use crate::shape::{Anchor, Colour, Rect, Shape};

pub(crate) const DOT_RADIUS: f64 = 3.5;
pub(crate) const LINE_WIDTH: f64 = 2.0;
/// The distance between rows, and between entries, in ems.
const SPACING: f64 = 1.45;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Key {
    Square(Colour),
    Dot(Colour),
    Line(Colour),
    /// A remark on the whole picture.
    None,
}

#[derive(Debug)]
pub(crate) struct Legend<'a> {
    rows: Vec<Vec<&'a (Key, String)>>,
    em: f64,
}

impl<'a> Legend<'a> {
    pub(crate) fn new(entries: &'a [(Key, String)], em: f64, room: f64) -> Self {
        let mut legend = Self {
            rows: Vec::new(),
            em,
        };
        let mut pen = f64::INFINITY;
        for entry in entries {
            let length = legend.length(entry);
            pen += SPACING * em + length;
            match legend.rows.last_mut() {
                Some(row) if pen <= room => row.push(entry),
                _ => {
                    legend.rows.push(vec![entry]);
                    pen = length;
                }
            }
        }
        legend
    }

    fn indent(&self, key: Key) -> f64 {
        match key {
            Key::None => 0.0,
            Key::Line(_) => 2.0 * self.em,
            Key::Square(_) | Key::Dot(_) => 1.3 * self.em,
        }
    }

    fn length(&self, (key, label): &(Key, String)) -> f64 {
        self.indent(*key) + width(label, self.em)
    }

    fn row_length(&self, row: &[&(Key, String)]) -> f64 {
        let gap = SPACING * self.em;
        row.iter()
            .map(|entry| self.length(entry) + gap)
            .sum::<f64>()
            - gap
    }

    pub(crate) fn width(&self) -> f64 {
        self.rows
            .iter()
            .map(|row| self.row_length(row))
            .fold(0.0, f64::max)
    }

    pub(crate) fn height(&self) -> f64 {
        self.rows.len() as f64 * SPACING * self.em
    }

    /// Draws the rows, centred under a point.
    pub(crate) fn draw(&self, [middle, top]: [f64; 2], shapes: &mut Vec<Shape>) {
        let em = self.em;
        for (number, row) in self.rows.iter().enumerate() {
            let y = top + (number as f64 + 0.6) * SPACING * em;
            let mut x = middle - self.row_length(row) / 2.0;
            for entry @ (key, label) in row {
                let side = self.indent(*key) - 0.4 * em;
                let centre = [x + side / 2.0, y];
                shapes.extend(match *key {
                    Key::Square(fill) => {
                        Some(Shape::edged(vec![Rect::around(centre, side, side)], fill))
                    }
                    Key::Line(fill) => Some(Shape::filled(
                        vec![Rect::around(centre, side, LINE_WIDTH)],
                        fill,
                    )),
                    Key::Dot(fill) => Some(Shape::Disc {
                        centre,
                        radius: DOT_RADIUS,
                        fill,
                    }),
                    Key::None => None,
                });
                let at = [x + self.indent(*key), y + MIDDLE * em];
                shapes.push(Shape::text(label, at, Anchor::Start, em));
                x += self.length(entry) + SPACING * em;
            }
        }
    }
}
