//! What the feasible points met so far say about the LPs still to come.

use super::tableau::Tableau;

/// A summary of feasible points. A minimum is at most the value at any of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Witnesses {
    count: f64,
    /// By unknown: the sum of its values. Their mean is feasible too, and fairly central.
    sums: Vec<f64>,
    /// By objective column: the least values of it and of its negative.
    least: Vec<[f64; 2]>,
}

impl Witnesses {
    pub(super) fn reset(&mut self, unknowns: usize, objectives: usize) {
        self.count = 0.0;
        self.sums.clear();
        self.sums.resize(unknowns, 0.0);
        self.least.clear();
        self.least.resize(objectives, [f64::INFINITY; 2]);
    }

    /// The least value of `sign` times an objective column at the points seen.
    #[inline(always)]
    pub(super) fn least(&self, column: usize, sign: f64) -> f64 {
        self.least[column][usize::from(sign < 0.0)]
    }

    #[inline(always)]
    pub(super) fn mean(&self, unknown: usize) -> f64 {
        self.sums[unknown] / self.count
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.count == 0.0
    }

    /// Records the point at which all nonbasic unknowns are 0.
    #[inline(always)]
    pub(super) fn record_center(&mut self, tableau: &Tableau) {
        for (i, &unknown) in tableau.basic.iter().enumerate() {
            self.note(unknown, tableau.offset(i));
        }
        self.count += 1.0;
    }

    /// The share of the way from the mean to the tableau's point that is feasible.
    #[inline(always)]
    pub(super) fn feasible_share(&self, tableau: &Tableau) -> f64 {
        let mut share = 1.0;
        let weight = 1.0 / self.count;
        for ((&unknown, &value), &limit) in tableau
            .basic
            .iter()
            .zip(&tableau.values)
            .zip(&tableau.limits)
        {
            let start = self.sums[unknown] * weight * value.signum();
            let reach = (limit + super::FEASIBILITY - start) / (value.abs() - start);
            share = if value.abs() > limit && reach < share {
                reach
            } else {
                share
            };
        }
        share.max(0.0)
    }

    /// Records the point `share` of the way from the mean to the tableau's point.
    #[inline(always)]
    pub(super) fn record(&mut self, tableau: &Tableau, share: f64) {
        let rest = (1.0 - share) / self.count.max(1.0);
        for (&unknown, &value) in tableau.basic.iter().zip(&tableau.values) {
            self.note(unknown, rest * self.sums[unknown] + share * value);
        }
        for (&unknown, &value) in tableau.nonbasic.iter().zip(&tableau.corner) {
            self.note(unknown, rest * self.sums[unknown] + share * value);
        }
        self.count += 1.0;
    }

    #[inline(always)]
    fn note(&mut self, unknown: usize, value: f64) {
        self.sums[unknown] += value;
        if let Some([lower, upper]) = self.least.get_mut(unknown) {
            *lower = lower.min(value);
            *upper = upper.min(-value);
        }
    }
}
