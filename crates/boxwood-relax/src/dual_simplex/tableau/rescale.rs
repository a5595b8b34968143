//! Carrying a tableau over to a program that differs only in its ranges.

use super::{Place, Tableau, refill, simd};
use crate::LinearProgram;

/// The most by which a reused tableau may miss a row of the program.
const DRIFT: f64 = 1e-11;

impl Tableau {
    /// Converts to the units and ranges of `program`, keeping the basis. Returns whether the result
    /// describes that program; if not, because a coefficient changed or rounding errors have built
    /// up, the tableau must be loaded afresh.
    #[inline(always)]
    pub(in crate::dual_simplex) fn rescale(&mut self, program: &LinearProgram) -> bool {
        let columns = program.columns();
        if (self.rows(), self.nonbasic.len()) != (program.rows(), columns) {
            return false;
        }
        let growth = |units: &[f64], unknown: usize| program.units()[unknown] / units[unknown];
        let slack = |unknown: usize| unknown.checked_sub(columns).map(|i| program.row(i));
        let limit = |unknown: usize| slack(unknown).map_or(1.0, |row| row.radius);
        let center = |unknown: usize| slack(unknown).map_or(0.0, |row| row.center);

        for (j, &unknown) in self.nonbasic.iter().enumerate() {
            self.pivot_row[j] = growth(&self.units, unknown);
        }
        let rows = self.entries[self.start..].chunks_exact_mut(self.stride);
        for (row, &unknown) in rows.zip(&self.basic) {
            let shrink = 1.0 / growth(&self.units, unknown);
            for (entry, growth) in row.iter_mut().zip(&self.pivot_row) {
                *entry *= shrink * growth;
            }
        }
        refill(&mut self.units, program.units().iter().copied());
        refill(
            &mut self.limits,
            self.basic.iter().map(|&unknown| limit(unknown)),
        );

        // Without their centres the rows are homogeneous, which gives the constant terms.
        for (x, &unknown) in self.corner.iter_mut().zip(&self.nonbasic) {
            *x = center(unknown);
        }
        for i in 0..self.rows() {
            self.offsets[i] =
                simd::sum(self.row(i), &self.corner, |a, x| a * x) - center(self.basic[i]);
        }
        let fits = self.fits(program);
        for (x, &unknown) in self.corner.iter_mut().zip(&self.nonbasic) {
            *x = limit(unknown);
        }
        self.effort += 3 * self.entries.len();
        fits
    }

    /// Whether the program's rows hold at one irregular point of the tableau.
    #[inline(always)]
    fn fits(&mut self, program: &LinearProgram) -> bool {
        for (j, x) in self.corner[..program.columns()].iter_mut().enumerate() {
            *x = ((j + 1) as f64 * std::f64::consts::SQRT_2).fract() - 0.5;
        }
        self.update_values();
        let value = |unknown: usize| match self.places[unknown] {
            Place::Basic(i) => self.values[i],
            Place::Nonbasic(j) => self.corner[j],
        };
        let size = self
            .values
            .iter()
            .fold(1.0, |size, value| value.abs().max(size));
        (0..program.rows()).all(|i| {
            let row = program.row(i);
            let activity: f64 = row.terms.iter().map(|&(j, a)| a * value(j)).sum();
            (activity - row.center - value(program.columns() + i)).abs() <= DRIFT * size
        })
    }
}
