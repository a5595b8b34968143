//! The points that lie in several of some boxes: the relaxed intersection (Jaulin 2009).

use boxwood_interval::Interval;

use crate::sides::{Sides, join, meet};

/// Encloses the points of `whole` that lie in at least `least` of the boxes, which lie within it.
pub(crate) fn in_at_least(least: usize, boxes: &[&Sides], whole: &[Interval]) -> Option<Sides> {
    if least == boxes.len() || least == 0 {
        let mut common = Sides::from_slice(whole);
        let mut boxes = boxes.iter().take(least);
        return boxes
            .all(|sides| meet(&mut common, sides))
            .then_some(common);
    }
    let side = |axis| {
        let (los, his) = ends(boxes, axis);
        // The hull starts at a lower end, and stops at an upper one.
        let count = |at: &&f64| {
            los.partition_point(|lo| lo <= *at) - his.partition_point(|hi| hi < *at) >= least
        };
        Some(Interval::new(
            *los.iter().find(count)?,
            *his.iter().rfind(count)?,
        ))
    };
    (0..whole.len()).map(side).collect()
}

/// As [`in_at_least`], but looser: any box beside the result is, as a whole, beside all but
/// `least − 1` of the boxes. So the same witnesses serve all its points. `least` is positive.
pub(crate) fn beside_all_but_fewer_than(least: usize, boxes: &[&Sides]) -> Option<Sides> {
    if boxes.len() < least {
        return None;
    } else if least == 1 {
        let mut hull = None;
        boxes.iter().for_each(|sides| join(&mut hull, sides));
        return hull;
    }
    let side = |axis| {
        let (los, his) = ends(boxes, axis);
        let (lo, hi) = (los[least - 1], his[his.len() - least]);
        Interval::new(lo.min(hi), lo.max(hi))
    };
    Some((0..boxes[0].len()).map(side).collect())
}

/// The lower and the upper ends on one axis, each in ascending order.
fn ends(boxes: &[&Sides], axis: usize) -> (Vec<f64>, Vec<f64>) {
    let sorted = |end: fn(Interval) -> f64| {
        let mut ends: Vec<f64> = boxes.iter().map(|sides| end(sides[axis])).collect();
        ends.sort_unstable_by(f64::total_cmp);
        ends
    };
    (sorted(Interval::lo), sorted(Interval::hi))
}

#[test]
fn no_point_in_enough_boxes_is_lost() {
    use crate::sides::{are_disjoint, is_within};

    let mut rng = fastrand::Rng::with_seed(1);
    let whole = [Interval::new(0.0, 6.0); 2];
    for _ in 0..2000 {
        let count = rng.usize(..6);
        let least = rng.usize(1..=count + 1);
        let mut random = || -> Sides {
            let mut end = || Interval::point(f64::from(rng.u8(..7)));
            (0..2).map(|_| end().hull(end())).collect()
        };
        let owned: Vec<Sides> = (0..count).map(|_| random()).collect();
        let boxes: Vec<&Sides> = owned.iter().collect();
        let tight = in_at_least(least, &boxes, &whole);
        for cell in 0..169 {
            let point = [cell / 13, cell % 13].map(|at| Interval::point(0.5 * f64::from(at)));
            if boxes
                .iter()
                .filter(|sides| is_within(&point, sides))
                .count()
                >= least
            {
                assert!(tight.as_ref().is_some_and(|hull| is_within(&point, hull)));
            }
        }
        let (loose, other) = (beside_all_but_fewer_than(least, &boxes), random());
        if loose.is_none_or(|loose| are_disjoint(&other, &loose)) {
            assert!(
                boxes
                    .iter()
                    .filter(|sides| !are_disjoint(&other, sides))
                    .count()
                    < least
            );
        }
    }
}
