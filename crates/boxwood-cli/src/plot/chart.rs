//! Laying out the boxes, the axes and the legend.

use boxwood::{Interval, Kind, Status, Tile};

use super::Plot;
use super::axis::Axis;
use super::coverage::flatten;
use super::shape::{Anchor, Colour, HEIGHT, Rect, Shape, WIDTH};
use crate::text::{grouped, shortened};
use boxwood::result::Outcome;

/// The palette of Okabe and Ito, whose colours stay distinct in every common colour blindness.
const BLUE: Colour = Colour([0x00, 0x72, 0xb2]);
const ORANGE: Colour = Colour([0xe6, 0x9f, 0x00]);
const GREEN: Colour = Colour([0x00, 0x9e, 0x73]);
const VERMILION: Colour = Colour([0xd5, 0x5e, 0x00]);
const SKY: Colour = Colour([0x56, 0xb4, 0xe9]);
const PURPLE: Colour = Colour([0xcc, 0x79, 0xa7]);
const YELLOW: Colour = Colour([0xf0, 0xe4, 0x42]);
const CHARCOAL: Colour = Colour([0x44; 3]);
const SILVER: Colour = Colour([0xc8; 3]);
const FOR_CLUSTERS: [Colour; 8] = [
    BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, YELLOW, CHARCOAL,
];

const FRAME: Rect = Rect {
    x: [105.0, WIDTH - 185.0],
    y: [40.0, HEIGHT - 55.0],
};
/// More boxes of one kind than this are drawn as the area that they cover.
const DRAWN_SINGLY: usize = 5_000;
/// Among so few boxes of one kind, a tiny one gets a marker.
const FEW: usize = 100;
const MARKER: f64 = 7.0;

/// Boxes of one colour.
struct Series<'a> {
    label: String,
    colour: Colour,
    tiles: Vec<&'a Tile>,
}

pub(super) fn draw(plot: &Plot, outcome: Outcome) -> Vec<Shape> {
    let (paving, names) = (outcome.paving(), outcome.names());
    let kinds: Vec<(Kind, usize)> = Kind::ALL
        .iter()
        .map(|&kind| (kind, paving.of_kind(kind).count()))
        .filter(|kind| kind.1 > 0)
        .collect();
    let axis = |var: usize, ends| {
        let domain = paving
            .tiles()
            .is_empty()
            .then(|| outcome.problem().variables()[var].domain().outer());
        Axis::fit(
            paving
                .tiles()
                .iter()
                .map(|tile| extent(tile, var))
                .chain(domain),
            ends,
        )
    };
    let horizontal = axis(plot.horizontal, FRAME.x);
    let vertical = plot
        .vertical
        .map(|var| (var, axis(var, [FRAME.y[1], FRAME.y[0]])));
    let lane = |position: usize| {
        FRAME.y[0] + FRAME.size()[1] * (position + 1) as f64 / (kinds.len() + 1) as f64
    };

    let mut shapes = Vec::new();
    let heading = match paving.status() {
        Status::Complete if kinds.is_empty() => ": no solution",
        Status::Complete => "",
        _ => ", unfinished",
    };
    let projected = if names.len() > 1 + usize::from(vertical.is_some()) {
        ", projected"
    } else {
        ""
    };
    let [middle, centre] = FRAME.centre();
    shapes.push(text(
        &format!("{}{projected}{heading}", shortened(&plot.title, 40)),
        [middle, 26.0],
        Anchor::Middle,
    ));
    shapes.push(text(
        &shortened(names[plot.horizontal], 50),
        [middle, HEIGHT - 14.0],
        Anchor::Middle,
    ));
    shapes.extend(
        plot.vertical
            .map(|var| text(&shortened(names[var], 50), [18.0, centre], Anchor::Upright)),
    );
    let lanes = || {
        kinds
            .iter()
            .enumerate()
            .map(|(position, (kind, _))| (lane(position), kind.name().to_owned()))
            .collect()
    };
    frame(
        &mut shapes,
        horizontal.ticks(),
        vertical.map_or_else(lanes, |(_, axis)| axis.ticks()),
    );

    // What is proved goes on top: in a projection, it holds whatever lies behind it.
    let series = series(outcome);
    for (position, &(kind, total)) in kinds.iter().enumerate().rev() {
        let place = |tile: &&Tile| Rect {
            x: horizontal.span(tile.bounds()[plot.horizontal]),
            y: vertical.map_or(
                [-20.0, 20.0].map(|half| lane(position) + half),
                |(var, axis)| axis.span(tile.bounds()[var]),
            ),
        };
        for Series { colour, tiles, .. } in &series {
            let rects = tiles
                .iter()
                .filter(|tile| tile.kind() == kind)
                .map(place)
                .collect();
            boxes(&mut shapes, rects, *colour, kind, total);
        }
    }
    // Markers must not vanish under larger boxes.
    shapes.sort_by_key(|shape| matches!(shape, Shape::Disc { .. }));

    for (
        row,
        Series {
            label,
            colour,
            tiles,
        },
    ) in (0..).zip(&series)
    {
        let at = [FRAME.x[1] + 20.0, FRAME.y[0] + 8.0 + 22.0 * f64::from(row)];
        let is_dot = tiles.iter().all(|tile| tile.kind() == Kind::Solution);
        let size = if is_dot { 0.0 } else { 12.0 };
        boxes(
            &mut shapes,
            vec![Rect::around(at, size, size)],
            *colour,
            Kind::Solution,
            1,
        );
        shapes.push(text(label, [at[0] + 12.0, at[1] + 4.5], Anchor::Start));
    }
    shapes
}

/// The part of a side that the axis must show. A root's width is only rounding.
fn extent(tile: &Tile, var: usize) -> Interval {
    let side = tile.bounds()[var];
    let is_speck = side.contains(0.0) && side.mag() < 1e-13;
    if tile.kind() == Kind::Solution && is_speck {
        Interval::ZERO
    } else {
        side
    }
}

fn series(outcome: Outcome<'_>) -> Vec<Series<'_>> {
    let Some(clusters) = outcome.clusters() else {
        let by_kind = Kind::ALL.iter().map(|&kind| {
            let colour = match kind {
                Kind::Solution => BLUE,
                Kind::Manifold => GREEN,
                Kind::Inner => SKY,
                Kind::Undecided => VERMILION,
                _ => SILVER,
            };
            let tiles: Vec<&Tile> = outcome.paving().of_kind(kind).collect();
            Series {
                label: format!("{} {}", grouped(tiles.len() as u64), kind.name()),
                colour,
                tiles,
            }
        });
        return by_kind.filter(|series| !series.tiles.is_empty()).collect();
    };
    let period = FOR_CLUSTERS.len();
    let by_cluster = FOR_CLUSTERS
        .into_iter()
        .take(clusters.len())
        .enumerate()
        .map(|(first, colour)| {
            let sharing = clusters[first..].iter().step_by(period);
            let label = match sharing.len() {
                1 => format!("cluster {}", first + 1),
                2 => format!("clusters {}, {}", first + 1, first + 1 + period),
                _ => format!("clusters {}, {}, …", first + 1, first + 1 + period),
            };
            Series {
                label,
                colour,
                tiles: sharing
                    .flat_map(|cluster| outcome.members(cluster))
                    .collect(),
            }
        });
    by_cluster.collect()
}

/// Draws some of the `total` boxes of one kind.
fn boxes(shapes: &mut Vec<Shape>, rects: Vec<Rect>, fill: Colour, kind: Kind, total: usize) {
    let is_root = kind == Kind::Solution;
    if total > DRAWN_SINGLY && !rects.is_empty() {
        let rects: Vec<Rect> = rects
            .iter()
            .map(|rect| rect.at_least(if is_root { 3.0 } else { 1.0 }))
            .collect();
        return shapes.push(Shape::Rects {
            rects: flatten(&rects),
            fill,
            edge: None,
        });
    }
    let is_marked = |rect: &Rect| {
        (is_root || total <= FEW) && rect.size().iter().all(|&size| size < MARKER / 2.0)
    };
    let (marked, mut rects): (Vec<Rect>, Vec<Rect>) = rects.into_iter().partition(is_marked);
    let least = if is_root || total <= FEW { 2.0 } else { 1.0 };
    rects
        .iter_mut()
        .for_each(|rect| *rect = rect.at_least(least));
    // An edge would hide the colour of a thin box.
    let (thin, wide) = rects
        .into_iter()
        .partition(|rect| rect.size().iter().any(|&size| size < 3.0));
    shapes.push(Shape::Rects {
        rects: thin,
        fill,
        edge: None,
    });
    shapes.push(Shape::Rects {
        rects: wide,
        fill,
        edge: Some(fill.towards(Colour::INK, 0.4)),
    });
    for centre in marked.into_iter().map(Rect::centre) {
        shapes.push(Shape::Disc {
            centre,
            radius: MARKER / 2.0 + 1.0,
            fill: Colour::WHITE,
        });
        shapes.push(Shape::Disc {
            centre,
            radius: MARKER / 2.0,
            fill,
        });
    }
}

/// The border, a faint grid and the ticks' labels.
fn frame(shapes: &mut Vec<Shape>, across: Vec<(f64, String)>, up: Vec<(f64, String)>) {
    let ([left, right], [top, bottom]) = (FRAME.x, FRAME.y);
    let (mut grid, mut ticks) = (Vec::new(), Vec::new());
    for (x, label) in across {
        grid.push(
            Rect {
                x: [x; 2],
                y: FRAME.y,
            }
            .at_least(0.5),
        );
        ticks.push(Rect::around([x, bottom + 2.0], 1.0, 4.0));
        shapes.push(text(&label, [x, bottom + 19.0], Anchor::Middle));
    }
    for (y, label) in up {
        grid.push(
            Rect {
                x: FRAME.x,
                y: [y; 2],
            }
            .at_least(0.5),
        );
        ticks.push(Rect::around([left - 2.0, y], 4.0, 1.0));
        shapes.push(text(&label, [left - 8.0, y + 4.5], Anchor::End));
    }
    ticks.extend([left, right].map(|x| {
        Rect {
            x: [x; 2],
            y: FRAME.y,
        }
        .at_least(1.0)
    }));
    ticks.extend([top, bottom].map(|y| {
        Rect {
            x: FRAME.x,
            y: [y; 2],
        }
        .at_least(1.0)
    }));
    shapes.push(Shape::Rects {
        rects: grid,
        fill: Colour([0xe4; 3]),
        edge: None,
    });
    shapes.push(Shape::Rects {
        rects: ticks,
        fill: CHARCOAL,
        edge: None,
    });
}

fn text(text: &str, at: [f64; 2], anchor: Anchor) -> Shape {
    Shape::Text {
        text: text.to_owned(),
        at,
        anchor,
    }
}
