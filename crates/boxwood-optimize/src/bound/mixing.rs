//! The diagonal that makes a quadratic on `[-1, 1]ⁿ` convex at the least loss.
//!
//! It is the dual solution of a semidefinite relaxation, in which each unknown becomes a vector of
//! length at most 1. The mixing method improves one vector at a time (Wang, Chang and Kolter 2017).
//! All is in floating point, and only proposes.

use crate::skyline::{Skyline, dot};

const RANK: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Mixing {
    /// What was added to each entry of the diagonal.
    pub(super) diagonal: Vec<f64>,
    /// The matrix in full, without its diagonal.
    others: Vec<f64>,
    vectors: Vec<[f64; RANK]>,
    pub(super) effort: u64,
}

impl Mixing {
    /// The quadratic is `linear·u + ½ uᵀMu`, and the matrix `M` is dense.
    pub(super) fn raise_diagonal(&mut self, matrix: &mut Skyline, linear: &[f64]) {
        let count = linear.len();
        self.others.clear();
        self.others.resize(count * count, 0.0);
        self.vectors.clear();
        for i in 0..count {
            for j in 0..i {
                self.others[i * count + j] = *matrix.entry(i, j);
                self.others[j * count + i] = *matrix.entry(i, j);
            }
            let scatter = |k: usize| (((i * RANK + k + 1).pow(2) as f64) * 0.618_034).fract() - 0.5;
            self.vectors.push(std::array::from_fn(scatter));
        }
        self.diagonal.resize(count, 0.0);
        for _ in 0..(2 * count).min(40) {
            let (mut change, mut total) = (0.0, 0.0);
            for (i, row) in self.others.chunks_exact(count).enumerate() {
                let mut pull = [0.0; RANK];
                pull[0] = linear[i];
                for (&entry, vector) in row.iter().zip(&self.vectors) {
                    pull = std::array::from_fn(|k| pull[k] + entry * vector[k]);
                }
                let (length, own) = (dot(&pull, &pull).sqrt(), *matrix.entry(i, i));
                let scale = -1.0 / length.max(own).max(1e-300);
                self.vectors[i] = pull.map(|entry| entry * scale);
                let added = (length - own).max(0.0);
                change += (added - std::mem::replace(&mut self.diagonal[i], added)).abs();
                total += added;
            }
            self.effort += (count * (count / 2 + 10)) as u64;
            if change <= 0.003 * total {
                break;
            }
        }
        for (i, &added) in self.diagonal.iter().enumerate() {
            *matrix.entry(i, i) += added;
        }
    }
}
