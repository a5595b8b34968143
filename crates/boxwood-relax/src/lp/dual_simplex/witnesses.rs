//! What the feasible points met so far say about the LPs still to come.

use super::tolerances::FEASIBILITY;
use super::vertex::Vertex;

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
    pub(super) fn record_centre(&mut self, vertex: &Vertex) {
        for (i, &unknown) in vertex.basic.iter().enumerate() {
            self.note(unknown, vertex.offsets[i]);
        }
        self.count += 1.0;
    }

    /// The share of the way from the mean to the vertex that is feasible.
    #[inline(always)]
    pub(super) fn feasible_share(&self, vertex: &Vertex) -> f64 {
        let mut share = 1.0;
        let weight = 1.0 / self.count;
        for ((&unknown, &value), &limit) in
            vertex.basic.iter().zip(&vertex.values).zip(&vertex.limits)
        {
            let start = self.sums[unknown] * weight.copysign(value);
            let reach = (limit + FEASIBILITY - start) / (value.abs() - start).abs();
            // This is at least 1 for an unknown within its bounds.
            share = if reach < share { reach } else { share };
        }
        share.max(0.0)
    }

    /// Records the point `share` of the way from the mean to the vertex.
    #[inline(always)]
    pub(super) fn record(&mut self, vertex: &Vertex, share: f64) {
        let rest = (1.0 - share) / self.count.max(1.0);
        for (&unknown, &value) in vertex.basic.iter().zip(&vertex.values) {
            self.note(unknown, rest * self.sums[unknown] + share * value);
        }
        for (&unknown, &value) in vertex.nonbasic.iter().zip(&vertex.corner) {
            self.note(unknown, rest * self.sums[unknown] + share * value);
        }
        self.count += 1.0;
    }

    #[inline(always)]
    fn note(&mut self, unknown: usize, value: f64) {
        self.sums[unknown] += value;
        if let Some([lower, upper]) = self.least.get_mut(unknown) {
            *lower = if value < *lower { value } else { *lower };
            *upper = if -value < *upper { -value } else { *upper };
        }
    }
}
