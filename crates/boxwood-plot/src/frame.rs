//! Laying out what surrounds the data: the title, the axes and the legend.

use crate::axis::{Axis, FINEST, LARGEST};
use crate::font::{MIDDLE, width, wrapped};
use crate::legend::{Key, Legend};
use crate::shape::{Anchor, Colour, Rect, Shape};
use crate::{Figure, Picture, Size};

const TICK: f64 = 4.0;
const BORDER: f64 = 1.0;
const TITLE_SCALE: f64 = 1.15;

/// What a chart asks of its frame.
#[derive(Debug)]
pub(crate) struct Chart<'a> {
    pub(crate) figure: &'a Figure,
    pub(crate) view: [[f64; 2]; 2],
    /// The axes' labels, unless the figure has its own.
    pub(crate) labels: [String; 2],
    /// Names to put at 0, 1, 2 … on the vertical axis, in place of numbers.
    pub(crate) lanes: Option<Vec<&'static str>>,
    pub(crate) legend: Vec<(Key, String)>,
}

#[derive(Debug)]
pub(crate) struct Frame {
    pub(crate) axes: [Axis; 2],
    size: Size,
    grid: Shape,
    /// What is drawn over the data.
    trim: Vec<Shape>,
}

impl Chart<'_> {
    /// The text shrinks until it leaves the data enough room.
    pub(crate) fn frame(&self) -> Frame {
        // From 8 points in a column of a journal to nearly 10 on a page.
        let mut em = (self.figure.size.page[0] / 36.0).clamp(10.67, 13.0);
        loop {
            let (frame, fits) = self.frame_with(em);
            if fits || em < 2.0 {
                return frame;
            }
            em *= 0.92;
        }
    }

    fn frame_with(&self, em: f64) -> (Frame, bool) {
        let [page_width, page_height] = self.figure.size.page;
        let (pad, line) = (0.6 * em, 1.45 * em);
        let room = page_width - 2.0 * pad;
        let title = wrapped(&self.figure.title, TITLE_SCALE * em, room, 2);
        let legend = Legend::new(&self.legend, em, room);
        let [x_label, y_label] = [(0, room), (1, 0.7 * page_height)].map(|(axis, room)| {
            let label = self.figure.labels[axis].as_ref();
            wrapped(label.unwrap_or(&self.labels[axis]), em, room, 1).pop()
        });
        // A symbol is easier to read the right way up.
        let is_upright = y_label
            .as_ref()
            .is_some_and(|label| width(label, em) > 2.0 * em);
        let y_label_width = y_label.as_ref().map_or(0.0, |label| {
            pad + if is_upright { em } else { width(label, em) }
        });
        let under_label = TICK + line + x_label.as_ref().map_or(0.0, |_| line);
        let top = pad + 0.4 * em + title.len() as f64 * line;
        let bottom = (page_height - pad - legend.height() - under_label).max(top + 1.0);

        // The margins depend on the ticks' labels, and those on the room that the margins leave.
        let (mut left, mut right) = (pad, page_width - 2.0 * pad);
        let (mut rounds, mut widest) = (0, 0.0);
        let (axes, across, up) = loop {
            let axes = self.axes([left, right.max(left + 1.0)], [bottom, top]);
            let across = axes[0].ticks(|label| (width(label, em) + 1.5 * em).max(3.5 * em));
            let up = match &self.lanes {
                Some(lanes) => (0..)
                    .zip(lanes)
                    .map(|(n, &name)| (axes[1].place(n.into()), name.to_owned()))
                    .collect(),
                None => axes[1].ticks(|_| 2.8 * em),
            };
            widest = up
                .iter()
                .map(|tick| width(&tick.1, em))
                .fold(widest, f64::max);
            let before = [left, right];
            left = left.max(pad + y_label_width + widest + 2.0 * TICK);
            for (x, label) in &across {
                let half = width(label, em) / 2.0 + pad / 2.0;
                left = if *x < half { left.max(half) } else { left };
                right = if x + half > page_width {
                    right.min(page_width - half)
                } else {
                    right
                };
            }
            rounds += 1;
            if [left, right] == before || rounds == 6 {
                break (axes, across, up);
            }
        };
        let are_apart = across.windows(2).all(|pair| {
            pair[1].0 - pair[0].0 > (width(&pair[0].1, em) + width(&pair[1].1, em) + em) / 2.0
        });
        let fits = right - left > 0.5 * page_width
            && bottom - top > 0.45 * page_height
            && legend.width() <= room
            && (are_apart || self.figure.has_equal_aspect);

        let area = Rect::new(axes[0].ends, [axes[1].ends[1], axes[1].ends[0]]);
        let [middle, centre] = area.centre();
        // Under or over the middle of the frame, as far as the page allows.
        let centred = |length: f64| {
            middle
                .min(page_width - pad - length / 2.0)
                .max(pad + length / 2.0)
        };
        let (grid, mut trim) = rules(area, across, up, em);
        for (above, text) in title.into_iter().rev().enumerate() {
            let x = centred(width(&text, TITLE_SCALE * em));
            let at = [x, area.y[0] - 0.7 * em - above as f64 * line];
            trim.push(Shape::text(text, at, Anchor::Middle, TITLE_SCALE * em));
        }
        if let Some(text) = x_label {
            let at = [
                centred(width(&text, em)),
                area.y[1] + under_label - 0.35 * em,
            ];
            trim.push(Shape::text(text, at, Anchor::Middle, em));
        }
        if let Some(text) = y_label {
            let (x, half) = (
                area.x[0] - 2.0 * TICK - widest - pad,
                width(&text, em) / 2.0,
            );
            trim.push(if is_upright {
                Shape::text(
                    text,
                    [x - 0.2 * em, centre.max(pad + half)],
                    Anchor::Upright,
                    em,
                )
            } else {
                Shape::text(text, [x, centre + MIDDLE * em], Anchor::End, em)
            });
        }
        legend.draw(
            [centred(legend.width()), area.y[1] + under_label],
            &mut trim,
        );
        let size = self.figure.size;
        (
            Frame {
                axes,
                size,
                grid,
                trim,
            },
            fits,
        )
    }

    /// For equal aspect, a free axis shows more values and one with a chosen range gets shorter.
    fn axes(&self, across: [f64; 2], up: [f64; 2]) -> [Axis; 2] {
        let mut axes = [(0, across), (1, up)].map(|(axis, ends)| Axis {
            values: self.view[axis],
            ends,
        });
        if !self.figure.has_equal_aspect {
            return axes;
        }
        let length = |axis: &Axis| (axis.ends[1] - axis.ends[0]).abs();
        let scales = axes.map(|axis| (axis.values[1] - axis.values[0]) / length(&axis));
        let mut scale = scales[0].max(scales[1]);
        // Rather than make the frame a sliver, the free axis shows only its middle.
        match self.figure.ranges {
            [Some(_), None] => scale = scale.min(4.0 * scales[0]),
            [None, Some(_)] => scale = scale.min(4.0 * scales[1]),
            _ => {}
        }
        for ((axis, own), range) in axes.iter_mut().zip(scales).zip(self.figure.ranges) {
            if range.is_some() {
                let middle = axis.ends[0].midpoint(axis.ends[1]);
                axis.ends = axis.ends.map(|end| middle + (end - middle) * (own / scale));
            } else {
                let middle = axis.values[0].midpoint(axis.values[1]);
                let half =
                    (scale * length(axis) / 2.0).clamp(FINEST * middle.abs() / 2.0, 4.0 * LARGEST);
                axis.values = [middle - half, middle + half];
            }
        }
        axes
    }
}

/// A faint grid, and the border with its ticks and their labels.
fn rules(
    area: Rect,
    across: Vec<(f64, String)>,
    up: Vec<(f64, String)>,
    em: f64,
) -> (Shape, Vec<Shape>) {
    let ([left, _], [_, bottom]) = (area.x, area.y);
    let (mut grid, mut lines, mut trim) = (Vec::new(), Vec::new(), Vec::new());
    for (x, label) in across {
        grid.push(Rect::new([x; 2], area.y).at_least(0.5));
        lines.push(Rect::new([x; 2], [bottom, bottom + TICK]).at_least(BORDER));
        trim.push(Shape::text(
            label,
            [x, bottom + TICK + 1.1 * em],
            Anchor::Middle,
            em,
        ));
    }
    for (y, label) in up {
        grid.push(Rect::new(area.x, [y; 2]).at_least(0.5));
        lines.push(Rect::new([left - TICK, left], [y; 2]).at_least(BORDER));
        trim.push(Shape::text(
            label,
            [left - 2.0 * TICK, y + MIDDLE * em],
            Anchor::End,
            em,
        ));
    }
    lines.extend(area.x.map(|x| Rect::new([x; 2], area.y).thickened(BORDER)));
    lines.extend(area.y.map(|y| Rect::new(area.x, [y; 2]).thickened(BORDER)));
    trim.push(Shape::filled(lines, Colour::CHARCOAL));
    (Shape::filled(grid, Colour::GRID), trim)
}

impl Frame {
    pub(crate) fn around(self, data: Vec<Shape>) -> Picture {
        let mut shapes: Vec<Shape> = [self.grid]
            .into_iter()
            .chain(data)
            .chain(self.trim)
            .collect();
        shapes.retain(|shape| !matches!(shape, Shape::Rects { rects, .. } if rects.is_empty()));
        // Dots must not vanish under larger boxes, or under the border.
        shapes.sort_by_key(|shape| matches!(shape, Shape::Disc { .. }));
        Picture {
            size: self.size,
            shapes,
        }
    }
}
