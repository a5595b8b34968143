//! The Krawczyk image of a sparse interval linear system, in midpoint-radius form.

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use super::factors::Factors;

/// The least unit, which leaves room for sixteen digits above the subnormal numbers.
pub(super) const LEAST: f64 = f64::MIN_POSITIVE / f64::EPSILON;

#[derive(Clone, Copy, Debug)]
struct Entry {
    column: usize,
    mid: f64,
    rad: f64,
}

/// Equations `0 ∈ value + slopes · (x − centre)`, at least as many as there are unknowns.
///
/// Each unknown is measured in a unit of its own, and each equation is scaled to match. So the
/// choice of pivots, and what rounding and underflow cost, are the same at any scale.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linearised {
    /// For each unknown, the binary exponent of its uncertainty.
    units: Vec<i32>,
    entries: Vec<Entry>,
    /// Each row's label, value and range of entries.
    rows: Vec<(usize, Interval, std::ops::Range<usize>)>,
    factors: Factors,
    step: Vec<f64>,
    reach: Vec<f64>,
    radius: Vec<f64>,
}

impl Linearised {
    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.rows.clear();
        self.factors.clear();
    }

    /// Drops the equations, and takes the sides of the unknowns that the next ones are about.
    pub(crate) fn reset(&mut self, sides: impl Iterator<Item = Interval> + Clone) {
        self.clear();
        self.units.clear();
        let own = |side: Interval| exponent(side.width().max(f64::EPSILON * side.mag()).max(LEAST));
        // A side at zero may be as narrow as it likes, which says nothing of how far the others' errors
        // move it. So its unit stays within sight of theirs.
        let least = sides.clone().map(own).max().unwrap_or(0) - 128;
        let unit = |side: Interval| {
            if side.contains(0.0) {
                own(side).max(least)
            } else {
                own(side)
            }
        };
        self.units.extend(sides.map(unit));
    }

    /// From now on a narrow band is never inverted, so the cost stays linear where a bound is poor.
    pub(crate) fn keep_bands(&mut self) {
        self.factors.keeps_bands = true;
    }

    /// Adds an equation, unless it is unbounded or has no slope. Its columns ascend.
    pub(crate) fn push(
        &mut self,
        label: usize,
        value: Interval,
        slopes: impl Iterator<Item = (usize, Interval)> + Clone,
    ) {
        let usable = |x: Interval| !x.is_empty() && x.is_bounded();
        let units = &self.units;
        let sized = slopes.clone().filter(|&(_, slope)| slope != Interval::ZERO);
        // The power of two that brings the row near one. Adding exponents cannot underflow.
        let largest = sized.map(|(column, slope)| exponent(slope.mag()) + units[column]);
        let Some(largest) = largest.max() else { return };
        let value = scaled(value, -largest);
        if !(usable(value) && slopes.clone().all(|(_, slope)| usable(slope))) {
            return;
        }
        let start = self.entries.len();
        self.entries.extend(slopes.map(|(column, slope)| {
            let slope = scaled(slope, units[column] - largest);
            Entry {
                column,
                mid: slope.mid(),
                rad: slope.rad(),
            }
        }));
        self.factors.push_row(
            self.entries[start..]
                .iter()
                .map(|entry| (entry.column, entry.mid)),
        );
        self.rows.push((label, value, start..self.entries.len()));
    }

    /// Chooses one equation per unknown, and replaces each side by the Krawczyk image of the box.
    ///
    /// With `A` the midpoint matrix, `C` its approximate inverse and `z` the Newton step, the map
    /// `x − C f(x)` lies in `c + z + (I − CA)(x − c − z) − C (value + Az + (slopes − A)(x − c))`.
    ///
    /// False, with the sides unspecified, if the matrix seems singular or anything overflows.
    pub(crate) fn image(&mut self, centre: &[f64], sides: &mut [Interval], stop: &Stop) -> bool {
        if self.rows.len() < sides.len() || !self.factors.factor(sides.len(), stop) {
            return false;
        }
        self.step.clear();
        self.step.extend(
            self.factors
                .order()
                .iter()
                .map(|&row| -self.rows[row].1.mid()),
        );
        self.factors.solve(&mut self.step);
        if !self.step.iter().all(|z| z.is_finite()) {
            return false;
        }
        self.reach.clear();
        let offsets = sides.iter().zip(centre).zip(&self.units);
        self.reach
            .extend(offsets.map(|((&side, &c), &unit)| scaled(side - c, -unit).mag()));
        self.spread();
        for (radius, &row) in self.radius.iter_mut().zip(self.factors.order()) {
            let (_, value, range) = &self.rows[row];
            let terms = self.entries[range.clone()]
                .iter()
                .map(|e| Interval::point(e.mid) * self.step[e.column]);
            *radius = self
                .factors
                .up(*radius + terms.fold(*value, |sum, term| sum + term).mag());
        }
        self.reach
            .iter_mut()
            .zip(&self.step)
            .for_each(|(r, z)| *r = self.factors.up(*r + z.abs()));
        self.finish_radius();
        for (j, side) in sides.iter_mut().enumerate() {
            let offset = Interval::from_mid_rad(self.step[j], self.radius[j]);
            *side = scaled(offset, self.units[j]) + centre[j];
        }
        self.factors.work += 8 * self.entries.len() as u64;
        sides
            .iter()
            .all(|side| side.is_bounded() && !side.is_empty())
    }

    /// `radius = |slopes − A| · reach`.
    fn spread(&mut self) {
        self.radius.clear();
        self.radius.extend(self.factors.order().iter().map(|&row| {
            let entries = &self.entries[self.rows[row].2.clone()];
            self.factors.up(entries
                .iter()
                .map(|entry| entry.rad * self.reach[entry.column])
                .sum())
        }));
    }

    /// `radius = |C| · radius + |I − CA| · reach`.
    fn finish_radius(&mut self) {
        let underflow = self.factors.add_defect(&self.reach, &mut self.radius);
        self.factors.magnify(&mut self.radius);
        self.radius
            .iter_mut()
            .for_each(|radius| *radius = self.factors.up(*radius + underflow));
    }

    /// An estimate of the rate at which the last image contracts: below one, a proof is in reach.
    pub(crate) fn rate(&mut self) -> f64 {
        std::mem::swap(&mut self.reach, &mut self.radius);
        self.spread();
        self.finish_radius();
        let pairs = self
            .radius
            .iter()
            .zip(&self.reach)
            .filter(|(_, old)| **old > 1e-150);
        let (sum, count) = pairs.fold((0.0, 0.0), |(sum, count), (new, old)| {
            (sum + new / old, count + 1.0)
        });
        if count == 0.0 { 0.0 } else { sum / count }
    }

    pub(crate) fn work(&self) -> u64 {
        self.factors.work
    }

    /// The labels of the equations that the last image used.
    pub(crate) fn chosen(&self) -> impl Iterator<Item = usize> + '_ {
        self.factors.order().iter().map(|&row| self.rows[row].0)
    }
}

/// The binary exponent of a non-negative number.
fn exponent(x: f64) -> i32 {
    (x.to_bits() >> 52) as i32 - 1023
}

/// Encloses `x · 2ᵉ`, for any `e`.
#[inline]
fn scaled(mut x: Interval, mut e: i32) -> Interval {
    while e != 0 {
        let part = e.clamp(-1000, 1000);
        x *= f64::from_bits(((part + 1023) as u64) << 52);
        e -= part;
    }
    x
}
