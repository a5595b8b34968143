//! Whether stated bounds on a volume follow from the boxes.

use boxwood_interval::Interval;
use boxwood_result::{Kind, Tile};

use crate::Doubt;
use crate::arithmetic::Real;
use crate::bisection::Deadline;
use crate::overlap::any_overlap;

/// `name` is what messages call the volume.
pub(crate) fn check(
    name: &str,
    tiles: Vec<&Tile>,
    stated: Interval,
    deadline: Deadline,
) -> Result<(), Doubt> {
    if stated.is_empty() {
        return Err(Doubt::Refuted(format!("{name} has reversed bounds")));
    }
    if deadline.has_passed() {
        return Err(Doubt::Unchecked);
    }
    let (mut inner, mut open) = (Vec::new(), Vec::new());
    for tile in &tiles {
        let sides = tile.bounds();
        match tile.kind() {
            _ if sides.len() != tiles[0].bounds().len() => {
                return Err(Doubt::Refuted(format!(
                    "{name} is of boxes of several dimensions"
                )));
            }
            Kind::Inner => inner.push(sides),
            // Isolated points have no volume, and nor has the graph of a function.
            Kind::Solution | Kind::Manifold if tile.parameters().len() < sides.len().max(1) => {}
            _ => open.push(sides),
        }
    }
    let least = sum(&inner);
    let most = least + sum(&open);
    let overlaps = stated.lo() > 0.0 || stated.hi() < least.lo();
    let overlaps = overlaps && any_overlap(&mut inner, deadline);
    let flaw = if stated.lo() > least.lo() {
        "its lower bound exceeds that of the inner boxes"
    } else if stated.hi() < most.hi() {
        "its upper bound is below that of the boxes"
    } else if overlaps {
        "inner boxes overlap, so some space is counted twice"
    } else {
        return Ok(());
    };
    let reason = format!("{name} does not follow from the boxes: {flaw}");
    Err(
        if stated.lo() > most.hi() || (stated.hi() < least.lo() && !overlaps) {
            Doubt::Refuted(reason)
        } else {
            deadline.blame(Doubt::Unconfirmed(reason))
        },
    )
}

/// An infinite volume is enclosed from the greatest double upwards.
fn sum(boxes: &[&[Interval]]) -> Real {
    let of_box = |sides: &[Interval]| {
        if sides.iter().any(|side| side.is_empty() || side.is_point()) {
            Real::ZERO
        } else if sides.iter().all(|side| side.is_bounded()) {
            let length = |side: &Interval| Real::point(side.hi()) - Real::point(side.lo());
            (sides.iter()).fold(Real::ONE, |product, side| product * length(side))
        } else {
            Real::new(f64::MAX, f64::INFINITY)
        }
    };
    (boxes.iter()).fold(Real::ZERO, |sum, sides| sum + of_box(sides))
}
