//! The Krawczyk image of a sparse interval linear system, in midpoint-radius form.

use boxwood_contract::Stop;
use boxwood_interval::Interval;

use super::factors::Factors;

#[derive(Clone, Copy, Debug)]
struct Entry {
    column: usize,
    mid: f64,
    rad: f64,
}

/// Equations `0 ∈ value + slopes · (x − centre)`, at least as many as there are unknowns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linearised {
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
        let largest = slopes
            .clone()
            .fold(0.0, |largest: f64, (_, slope)| largest.max(slope.mag()));
        if !(largest > 1e-300 && largest < 1e300 && slopes.clone().all(|(_, slope)| usable(slope)))
        {
            return;
        }
        // A power of two that brings the row near one, for the sake of pivoting.
        let scale = Interval::point(f64::from_bits((2046 - (largest.to_bits() >> 52)) << 52));
        if !usable(value * scale) {
            return;
        }
        let start = self.entries.len();
        self.entries.extend(slopes.map(|(column, slope)| {
            let slope = slope * scale;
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
        self.rows
            .push((label, value * scale, start..self.entries.len()));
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
        self.reach
            .extend(sides.iter().zip(centre).map(|(&side, &c)| (side - c).mag()));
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
        for (((side, &c), &z), &radius) in sides
            .iter_mut()
            .zip(centre)
            .zip(&self.step)
            .zip(&self.radius)
        {
            *side = Interval::from_mid_rad(z, radius) + c;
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
