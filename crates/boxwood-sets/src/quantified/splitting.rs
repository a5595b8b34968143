//! When a quantified variable is worth splitting, and where.

use std::ops::Range;

use boxwood_interval::Interval;
use smallvec::{SmallVec, smallvec};

use super::group::Column;
use super::{Group, Tools};
use crate::sides::{centre, length, reach};

pub(super) type Floats = SmallVec<[f64; 8]>;

/// How large the box of the projected variables is. Smaller errors than its own do not matter.
pub(super) struct Scale {
    /// One for each projected column.
    pub(super) radii: Floats,
    /// The largest radius, as a share of its variable's reach.
    pub(super) relative: f64,
}

impl Scale {
    pub(super) fn new(group: &Group, sides: &[Interval], radii: &[f64]) -> Self {
        let mut scale = Self {
            radii: Floats::new(),
            relative: 0.0,
        };
        for ((&axis, column), &side) in group.axes.iter().zip(&group.columns).zip(sides) {
            let reach = reach(column.outer, centre(side));
            let radius = if radii[axis].is_finite() {
                radii[axis]
            } else {
                reach
            };
            scale.radii.push(radius);
            scale.relative = scale.relative.max((radius / reach).min(1.0));
        }
        scale
    }
}

/// The column that blurs some constraint most, if it does so `allowed` times more than the
/// projected ones do.
pub(super) fn coarsest(
    group: &Group,
    tools: &mut Tools,
    scale: &Scale,
    sides: &[Interval],
    among: Range<usize>,
    allowed: f64,
) -> Option<(usize, [Interval; 2])> {
    if among.is_empty() {
        return None;
    }
    let mut excess: Floats = smallvec![0.0; sides.len()];
    for row in &group.rows {
        let (residual, slopes) = tools.gradient(row, sides);
        let slopes = || row.columns.iter().copied().zip(slopes);
        let own =
            slopes().filter_map(|(column, slope)| Some(slope.mag() * scale.radii.get(column)?));
        let own: f64 = own.sum();
        let mut found = Floats::new();
        for (column, slope) in slopes().filter(|(column, _)| among.contains(column)) {
            let side = sides[column];
            let by_slope = slope.mag() * 0.5 * length(side) / own;
            found.push(if by_slope.is_finite() && own.is_finite() {
                by_slope
            } else {
                let reach = reach(group.columns[column].outer, centre(side));
                0.5 * length(side) / reach / scale.relative.max(1e-12)
            });
        }
        if row.is_equation || residual.is_empty() || residual.hi() >= 0.0 || !tools.was_defined(row)
        {
            let columns = row.columns.iter().filter(|&column| among.contains(column));
            (columns.zip(found))
                .for_each(|(&column, own)| excess[column] = excess[column].max(own));
        }
    }
    // Unbounded sides take turns.
    let rank = |column: usize| (excess[column], -sides[column].mig());
    among
        .filter(|&column| excess[column] > allowed)
        .filter_map(|column| Some((column, halves(&group.columns[column], sides[column])?)))
        .reduce(|best, next| {
            if rank(next.0) > rank(best.0) {
                next
            } else {
                best
            }
        })
}

/// Two sides that hold all the values of one. The second is the nearer to zero.
fn halves(column: &Column, side: Interval) -> Option<[Interval; 2]> {
    let (lo, hi, at) = (side.lo(), side.hi(), centre(side));
    let [lower, upper] = if column.domain.is_integer() {
        let below = at.floor();
        // Beyond 2⁵³, adding one changes nothing.
        (lo <= below && below < hi && below.abs() < 1e15)
            .then(|| [Interval::new(lo, below), Interval::new(below + 1.0, hi)])?
    } else {
        (column.is_continuous && lo < at && at < hi)
            .then(|| [Interval::new(lo, at), Interval::new(at, hi)])?
    };
    Some(if at > 0.0 {
        [upper, lower]
    } else {
        [lower, upper]
    })
}
