//! Whether any two of many boxes share some volume.
//!
//! The boxes are halved by position again and again. Of two groups, only the boxes that reach into
//! the other's hull are kept, so boxes that are far apart are never compared.

use boxwood_interval::Interval;

use crate::bisection::Deadline;

type Sides<'a> = &'a [Interval];

/// So few boxes are compared in pairs.
const FEW: usize = 8;

/// True also if the time runs out. The boxes must have the same number of sides.
pub(crate) fn any_overlap(boxes: &mut [Sides], deadline: Deadline) -> bool {
    if boxes.len() <= FEW {
        return (0..boxes.len()).any(|i| boxes[..i].iter().any(|other| overlap(boxes[i], other)));
    }
    let (left, right) = halves(boxes);
    any_overlap(left, deadline) || any_overlap(right, deadline) || across(left, right, deadline)
}

fn across<'a>(a: &mut [Sides<'a>], b: &mut [Sides<'a>], deadline: Deadline) -> bool {
    let a = reaching(a, b);
    let b = reaching(b, a);
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if few.len() <= FEW {
        return few.iter().any(|a| many.iter().any(|b| overlap(a, b)));
    }
    let (left, right) = halves(many);
    deadline.has_passed() || across(left, few, deadline) || across(right, few, deadline)
}

fn overlap(a: Sides, b: Sides) -> bool {
    (a.iter().zip(b)).all(|(a, b)| a.lo().max(b.lo()) < a.hi().min(b.hi()))
}

/// Moves to the front the boxes that overlap the hull of the others.
fn reaching<'s, 'a>(boxes: &'s mut [Sides<'a>], others: &[Sides]) -> &'s mut [Sides<'a>] {
    let mut kept = 0;
    if let Some((first, rest)) = others.split_first() {
        let mut hull = first.to_vec();
        for other in rest {
            (hull.iter_mut().zip(*other)).for_each(|(all, &side)| *all = all.hull(side));
        }
        for index in 0..boxes.len() {
            if overlap(boxes[index], &hull) {
                boxes.swap(kept, index);
                kept += 1;
            }
        }
    }
    &mut boxes[..kept]
}

/// Halves the boxes along the side on which a sample of them lies most often apart.
fn halves<'s, 'a>(boxes: &'s mut [Sides<'a>]) -> (&'s mut [Sides<'a>], &'s mut [Sides<'a>]) {
    let middle = boxes.len() / 2;
    let sample = || boxes.iter().step_by(boxes.len() / FEW);
    let apart = |&axis: &usize| {
        let beyond = |a: &Sides| sample().filter(|b| a[axis].hi() <= b[axis].lo()).count();
        sample().map(beyond).sum::<usize>()
    };
    if let Some(axis) = (0..boxes[0].len()).max_by_key(apart) {
        boxes.select_nth_unstable_by(middle, |a, b| a[axis].lo().total_cmp(&b[axis].lo()));
    }
    boxes.split_at_mut(middle)
}
