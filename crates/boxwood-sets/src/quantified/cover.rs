//! Rules out points by ruling out every value of the hidden variables.

use boxwood_interval::Interval;

use super::cases::Work;
use super::splitting::coarsest;
use super::{Group, Tools};
use crate::counting::in_at_least;
use crate::sides::{Sides, is_within, join, meet, share};

/// A cover is not split beyond this many boxes, since each box of the paving has a copy.
const MOST_BOXES: usize = 256;

/// Boxes that hold every solution whose universal variables have certain values.
#[derive(Clone, Default)]
pub(super) struct Cover {
    /// Those values, unless there are no boxes yet.
    values: Option<Sides>,
    /// The last are those that were last found to matter.
    pub(super) boxes: Vec<Sides>,
}

impl Cover {
    /// Encloses the points of the box for which a solution with these values exists.
    ///
    /// Only boxes that would widen the result are refined. So where solutions abound, little is done.
    pub(super) fn members(&mut self, work: &mut Work, values: Sides) -> Option<Sides> {
        let (group, bounds) = (work.group, work.bounds);
        if self.values.as_ref() != Some(&values) {
            let sides = bounds.iter().chain(&values).copied();
            self.boxes = vec![sides.chain(group.domain(group.hidden())).collect()];
            self.values = Some(values);
        }
        let (mut members, mut leaves, mut passed) = (None, Vec::new(), Vec::new());
        let mut splits = work.effort.splits;
        while let Some(mut sides) = self.boxes.pop() {
            let is_known = |sides: &Sides, members: &Option<Sides>| {
                members.as_ref().is_some_and(|hull| is_within(sides, hull))
            };
            if !meet(&mut sides, bounds)
                || !is_known(&sides, &members) && contract(group, work.tools, &mut sides).is_none()
            {
                continue;
            } else if is_known(&sides, &members) {
                passed.push(sides);
                continue;
            }
            let has_room = self.boxes.len() + leaves.len() + passed.len() < MOST_BOXES;
            if splits > 0
                && has_room
                && !work.stop.is_requested()
                && let Some((column, halves)) = coarsest(
                    group,
                    work.tools,
                    &work.scale,
                    &sides,
                    group.hidden(),
                    work.effort.blur,
                )
            {
                splits -= 1;
                for half in halves {
                    sides[column] = half;
                    self.boxes.push(sides.clone());
                }
                continue;
            }
            join(&mut members, &sides[group.projected()]);
            leaves.push(sides);
            if members
                .as_ref()
                .is_some_and(|hull| share(hull, bounds) >= work.effort.enough)
            {
                join(&mut members, bounds);
                break;
            }
        }
        self.boxes.extend(passed.into_iter().rev().chain(leaves));
        members
    }
}

/// Shrinks a box around the points at which enough constraints hold, unless there are none.
pub(super) fn contract(group: &Group, tools: &mut Tools, sides: &mut Sides) -> Option<()> {
    const ROUNDS: usize = 4;
    for _ in 0..ROUNDS {
        let before = sides.clone();
        if group.spare == 0 {
            (group.rows.iter()).try_for_each(|row| tools.reduce(row, sides).ok())?;
        } else {
            let reduce = |row| {
                let mut own = before.clone();
                tools.reduce(row, &mut own).ok().map(|()| own)
            };
            let reduced: Vec<Sides> = group.rows.iter().filter_map(reduce).collect();
            let reduced: Vec<&Sides> = reduced.iter().collect();
            *sides = in_at_least(group.rows.len() - group.spare, &reduced, &before)?;
        }
        for column in group.hidden() {
            sides[column] = group.columns[column].rounded(sides[column]);
        }
        if sides.iter().copied().any(Interval::is_empty) {
            return None;
        } else if share(sides, &before) > 0.5 {
            break;
        }
    }
    let is_endless = group.spare == 0 && !sides.iter().all(|side| side.is_bounded());
    (!(is_endless && tools.is_empty_tail(group, sides))).then_some(())
}
