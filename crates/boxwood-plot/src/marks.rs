//! What stands for a box on the page: a rectangle, a dot, or a share of an area.

use boxwood_result::Kind;

use crate::Size;
use crate::coverage::{DRAWN_SINGLY, flatten};
use crate::legend::DOT_RADIUS;
use crate::shape::{Colour, Rect, Shape};

/// Among so few boxes of one kind, a tiny one that stands alone gets a dot.
const FEW: usize = 100;

/// Draws the boxes of one kind, in groups of one colour. None is too thin to see.
pub(crate) fn draw(groups: Vec<(Vec<Rect>, Colour)>, kind: Kind, size: Size) -> Vec<Shape> {
    let is_root = kind == Kind::Solution;
    let total: usize = groups.iter().map(|group| group.0.len()).sum();
    let (mut shapes, mut dots) = (Vec::new(), Vec::new());
    for (rects, fill) in groups.into_iter().filter(|group| !group.0.is_empty()) {
        // The pieces of a curve or surface are to run together.
        if total > DRAWN_SINGLY || kind == Kind::Manifold {
            let least = match kind {
                Kind::Solution => 3.0,
                Kind::Manifold => 1.5,
                _ => 1.0,
            };
            let rects = rects.into_iter().map(|rect| rect.at_least(least));
            shapes.push(Shape::filled(flatten(rects, size), fill));
            continue;
        }
        let is_dot =
            |&rect: &Rect| is_tiny(rect) && (is_root || total <= FEW && is_alone(rect, &rects));
        let (tiny, others): (Vec<Rect>, Vec<Rect>) = rects.iter().copied().partition(is_dot);
        dots.extend(tiny.into_iter().map(|rect| (rect.centre(), fill)));
        // An edge would hide the colour of a thin box.
        let (thin, wide) = (others.into_iter())
            .map(|rect| rect.at_least(if is_root || total <= FEW { 2.0 } else { 1.0 }))
            .partition(|rect| rect.size().iter().any(|&size| size < 3.0));
        shapes.extend([Shape::filled(thin, fill), Shape::edged(wide, fill)]);
    }
    // All halos come first, or those of close dots would wipe each other out.
    let halos = dots
        .iter()
        .map(|dot| (dot.0, DOT_RADIUS + 1.0, Colour::WHITE));
    let discs = halos.chain(dots.iter().map(|dot| (dot.0, DOT_RADIUS, dot.1)));
    shapes.extend(discs.map(|(centre, radius, fill)| Shape::Disc {
        centre,
        radius,
        fill,
    }));
    shapes
}

fn is_tiny(rect: Rect) -> bool {
    rect.size().iter().all(|&size| size < DOT_RADIUS)
}

/// Whether all that hangs together with the box is tiny. On a boundary, a dot would be a blot.
fn is_alone(mut piece: Rect, all: &[Rect]) -> bool {
    while is_tiny(piece) {
        let near = all
            .iter()
            .filter(|&&other| piece.thickened(1.0).meets(other));
        let grown = near.copied().fold(piece, Rect::hull);
        if grown == piece {
            return true;
        }
        piece = grown;
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speck_gets_a_dot_and_a_chain_of_specks_does_not() {
        let speck = |x: f64| Rect::around([x, 50.0], 1.0, 1.0);
        let rects = (10..30).chain([70]).map(|x| speck(x.into())).collect();
        let shapes = draw(
            vec![(rects, Colour::BLUE)],
            Kind::Undecided,
            Size::default(),
        );
        let centres = shapes.iter().filter_map(|shape| match shape {
            Shape::Disc {
                centre,
                fill: Colour::BLUE,
                ..
            } => Some(*centre),
            _ => None,
        });
        assert_eq!(centres.collect::<Vec<_>>(), [[70.0, 50.0]]);
    }
}
