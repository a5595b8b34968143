//! The weighted projection onto the rows. Each row's slack counts as a further column.

use fearless_simd::{f32x16, f64x8, prelude::*};

use super::lanes::{Lanes, flush};
use super::rows::Rows;

/// Doubles are worked on in runs of this many.
const RUN: usize = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Projection {
    /// By column: how readily it moves. These form the diagonal matrix `W`.
    pub(super) weights: Vec<f32>,
    /// The rows of `A W`, as `(column, coefficient)` pairs. Each has an even number.
    entries: Vec<[(u32, f32); 2]>,
    ends: Vec<usize>,
    centres: Vec<f32>,
    /// `(A W Aᵀ)⁻¹`, in rows of even length.
    inverse: Vec<[f32; 2]>,
    gram: Vec<[f64; RUN]>,
    transpose: Vec<[f64; RUN]>,
    residuals: Vec<[Lanes; 2]>,
    pub(super) multipliers: Vec<Lanes>,
}

impl Projection {
    /// Takes on the rows, once the weights are set. Returns the work done.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&mut self, simd: S, rows: &Rows) -> u64 {
        let (m, runs) = (rows.len(), rows.len().div_ceil(RUN));
        let columns = self.weights.len() - m;
        self.centres.clear();
        self.centres
            .extend(rows.centres.iter().map(|&centre| flush(centre)));
        self.transpose.clear();
        self.transpose.resize(self.weights.len() * runs, [0.0; RUN]);
        self.entries.clear();
        self.ends.clear();
        let terms = |i: usize| {
            rows.matrix
                .row(i)
                .iter()
                .copied()
                .chain([(columns + i, rows.radii[i])])
        };
        for i in 0..m {
            let mut weighted = terms(i).map(|(column, a)| {
                let entry = a * f64::from(self.weights[column]);
                self.transpose[column * runs + i / RUN][i % RUN] = entry;
                (column as u32, flush(entry))
            });
            while let Some(first) = weighted.next() {
                self.entries
                    .push([first, weighted.next().unwrap_or((first.0, 0.0))]);
            }
            self.ends.push(self.entries.len());
        }
        self.gram.resize(m * runs, [0.0; RUN]);
        for i in 0..m {
            for run in 0..runs {
                let mut sum =
                    f64x8::load_array_ref(simd, &self.transpose[(columns + i) * runs + run])
                        * rows.radii[i];
                for &(column, a) in rows.matrix.row(i) {
                    sum += f64x8::load_array_ref(simd, &self.transpose[column * runs + run]) * a;
                }
                sum.store_array(&mut self.gram[i * runs + run]);
            }
            // This keeps dependent rows from making the matrix singular.
            self.gram[i * runs + i / RUN][i % RUN] *= 1.0 + 1e-6;
        }
        invert(simd, &mut self.gram, runs);
        self.inverse.clear();
        for row in self.gram.chunks_exact(runs) {
            let pairs = &row.as_flattened().as_chunks().0[..m.div_ceil(2)];
            self.inverse
                .extend(pairs.iter().map(|&[a, b]| [flush(a), flush(b)]));
        }
        self.residuals.clear();
        self.residuals.resize(m.div_ceil(2), Default::default());
        self.multipliers.resize(m, Lanes::default());
        ((m * m + 2 * self.entries.len()) * (runs + 2) / 2) as u64
    }

    /// Writes `point = W (sums − Aᵀ multipliers)`, such that `A point = share · centres`.
    ///
    /// Each sum is kept in two halves, since an addition would otherwise wait for the one before.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &mut self,
        simd: S,
        sums: &[Lanes],
        share: f32,
        point: &mut [Lanes],
    ) {
        let (zero, mut start) = (f32x16::splat(simd, 0.0), 0);
        for ((residual, &end), centre) in self
            .residuals
            .as_flattened_mut()
            .iter_mut()
            .zip(&self.ends)
            .zip(&self.centres)
        {
            let (mut even, mut odd) = (zero - share * centre, zero);
            for &[(j, a), (k, b)] in &self.entries[start..end] {
                even += sums[j as usize].get(simd) * a;
                odd += sums[k as usize].get(simd) * b;
            }
            residual.set(even + odd);
            start = end;
        }
        for ((point, sum), &weight) in point.iter_mut().zip(sums).zip(&self.weights) {
            point.set(sum.get(simd) * weight);
        }
        let (mut start, inverse) = (0, self.inverse.chunks_exact(self.residuals.len()));
        for ((multiplier, &end), inverse) in
            self.multipliers.iter_mut().zip(&self.ends).zip(inverse)
        {
            let (mut even, mut odd) = (zero, zero);
            for ([r, s], &[a, b]) in self.residuals.iter().zip(inverse) {
                even += r.get(simd) * a;
                odd += s.get(simd) * b;
            }
            multiplier.set(even + odd);
            let step = -(even + odd);
            for &[(j, a), (k, b)] in &self.entries[start..end] {
                point[j as usize].add(step * a);
                point[k as usize].add(step * b);
            }
            start = end;
        }
    }

    /// The rough cost of one projection, in interval additions.
    pub(super) fn cost(&self) -> usize {
        self.entries.len() + self.inverse.len() / 3
    }
}

/// Gauss-Jordan elimination in place. A positive definite matrix needs no pivoting.
#[inline(always)]
fn invert<S: Simd>(simd: S, matrix: &mut [[f64; RUN]], runs: usize) {
    for k in 0..matrix.len() / runs {
        let (before, rest) = matrix.split_at_mut(k * runs);
        let (pivot_row, after) = rest.split_at_mut(runs);
        let scale = 1.0 / pivot_row[k / RUN][k % RUN];
        pivot_row
            .as_flattened_mut()
            .iter_mut()
            .for_each(|entry| *entry *= scale);
        // With one added, the update below leaves `−factor · scale` in column `k` by itself.
        pivot_row[k / RUN][k % RUN] = scale + 1.0;
        for row in before
            .chunks_exact_mut(runs)
            .chain(after.chunks_exact_mut(runs))
        {
            let factor = row[k / RUN][k % RUN];
            for (run, pivots) in row.iter_mut().zip(&*pivot_row) {
                (f64x8::load_array_ref(simd, run) - f64x8::load_array_ref(simd, pivots) * factor)
                    .store_array(run);
            }
        }
        pivot_row[k / RUN][k % RUN] = scale;
    }
}
