//! Symmetric matrices stored from each row's first entry, and convex quadratic programs on a box.
//!
//! All is in floating point, and only proposes. A chain of any length costs linear time.

/// The lower triangle of a symmetric matrix, with room for its Cholesky factor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Skyline {
    /// The first column of each row.
    firsts: Vec<usize>,
    /// Where each row starts in `entries`.
    starts: Vec<usize>,
    entries: Vec<f64>,
    factor: Vec<f64>,
    /// The unknowns that the factor is of. The others have rows of the identity.
    free: Vec<bool>,
    gradient: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    /// Multiplications so far.
    pub(crate) effort: u64,
}

impl Skyline {
    /// Becomes a matrix of zeros, whose rows start at these columns.
    pub(crate) fn reset(&mut self, firsts: impl IntoIterator<Item = usize>) {
        self.firsts.clear();
        self.firsts.extend(firsts);
        self.starts.clear();
        self.starts.push(0);
        for (i, &first) in self.firsts.iter().enumerate() {
            self.starts.push(self.starts[i] + i + 1 - first);
        }
        self.clear();
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.entries.resize(self.starts[self.firsts.len()], 0.0);
    }

    /// The entry in row `i` and column `j ≤ i`.
    #[inline]
    pub(crate) fn entry(&mut self, i: usize, j: usize) -> &mut f64 {
        &mut self.entries[self.starts[i] + j - self.firsts[i]]
    }

    /// A row of the factor `L`, from its first column to the diagonal.
    #[inline]
    pub(crate) fn factor_row(&self, i: usize) -> &[f64] {
        &self.factor[self.starts[i]..self.starts[i + 1]]
    }

    /// Factors the matrix plus `shift` on its diagonal as `L·Lᵀ`. Returns whether it is positive definite.
    pub(crate) fn factor(&mut self, shift: f64) -> bool {
        self.free.clear();
        self.free.resize(self.firsts.len(), true);
        self.factor_free(shift)
    }

    fn factor_free(&mut self, shift: f64) -> bool {
        self.factor.resize(self.entries.len(), 0.0);
        for (i, &first) in self.firsts.iter().enumerate() {
            let (done, rest) = self.factor.split_at_mut(self.starts[i]);
            let (row, entries) = (&mut rest[..=i - first], &self.entries[self.starts[i]..]);
            row.fill(0.0);
            let mut diagonal = 1.0;
            if self.free[i] {
                diagonal = entries[i - first] + shift;
                for j in (first..i).filter(|&j| self.free[j]) {
                    let from = first.max(self.firsts[j]);
                    let other = &done[self.starts[j] + from - self.firsts[j]..self.starts[j + 1]];
                    let sum = dot(&row[from - first..j - first], other);
                    row[j - first] = (entries[j - first] - sum) / other[j - from];
                    diagonal -= row[j - first] * row[j - first];
                    self.effort += (6 + j - from) as u64;
                }
            }
            if !(diagonal > 0.0 && diagonal.is_finite()) {
                return false;
            }
            row[i - first] = diagonal.sqrt();
        }
        true
    }

    /// Replaces `step` by the solution of the factored system.
    fn solve(&mut self) {
        for (i, &first) in self.firsts.iter().enumerate() {
            let row = &self.factor[self.starts[i]..self.starts[i + 1]];
            self.step[i] = (self.step[i] - dot(&self.step[first..i], row)) / row[i - first];
        }
        for (i, &first) in self.firsts.iter().enumerate().rev() {
            let row = &self.factor[self.starts[i]..self.starts[i + 1]];
            let value = self.step[i] / row[i - first];
            self.step[i] = value;
            (self.step[first..i].iter_mut().zip(row)).for_each(|(x, l)| *x -= l * value);
        }
        self.effort += 4 * self.entries.len() as u64;
    }

    /// Sets `gradient` to that of the quadratic at `x`, and returns its value there.
    fn evaluate(&mut self, linear: &[f64], shift: f64, x: &[f64]) -> f64 {
        self.gradient.clear();
        self.gradient.extend_from_slice(linear);
        for (i, &first) in self.firsts.iter().enumerate() {
            let row = &self.entries[self.starts[i]..self.starts[i + 1]];
            self.gradient[i] += dot(&x[first..=i], row) + shift * x[i];
            (self.gradient[first..i].iter_mut().zip(row)).for_each(|(g, m)| *g += m * x[i]);
        }
        self.effort += 4 * self.entries.len() as u64;
        0.5 * (dot(&self.gradient, x) + dot(linear, x))
    }

    /// Lowers `linear·x + ½ xᵀ(M + shift)x` within the bounds, from `x = 0`, by an active-set method.
    ///
    /// Returns the value reached, or `None` if the matrix is not positive definite where `x` is free.
    pub(crate) fn minimize(
        &mut self,
        (linear, shift): (&[f64], f64),
        bounds: &[(f64, f64)],
        x: &mut Vec<f64>,
    ) -> Option<f64> {
        let count = linear.len();
        x.clear();
        x.resize(count, 0.0);
        let mut value = self.evaluate(linear, shift, x);
        let (mut trial, mut may_release) = (std::mem::take(&mut self.trial), true);
        self.free.clear();
        self.free.resize(count, false);
        for round in 0..(6 + 2 * count).min(40) {
            let mut has_changed = !may_release;
            for (j, &(lo, hi)) in bounds.iter().enumerate() {
                let slope = self.gradient[j];
                let can_move = (x[j] > lo || slope < 0.0) && (x[j] < hi || slope > 0.0);
                let is_free = (lo < x[j] && x[j] < hi) || (may_release && can_move);
                has_changed |= std::mem::replace(&mut self.free[j], is_free) != is_free;
            }
            if !has_changed {
                break;
            }
            if !self.factor_free(shift) {
                return (round > 0 && value < 0.0).then_some(value);
            }
            self.step.clear();
            let slopes = self.gradient.iter().zip(&self.free);
            (self.step).extend(slopes.map(|(&g, &is_free)| if is_free { -g } else { 0.0 }));
            self.solve();
            let room = |j: usize| match self.step[j] {
                0.0 => f64::INFINITY,
                step => (if step < 0.0 { bounds[j].0 } else { bounds[j].1 } - x[j]) / step,
            };
            let (length, blocker) = (0..count).fold((1.0, None), |least, j| match room(j) {
                length if length < least.0 => (length, Some(j)),
                _ => least,
            });
            // The whole step, cut off at the bounds, may settle many of them at once.
            trial.clear();
            trial.extend(
                (0..count).map(|j| (x[j] + self.step[j]).max(bounds[j].0).min(bounds[j].1)),
            );
            let reached = self.evaluate(linear, shift, &trial);
            may_release = blocker.is_none();
            match blocker {
                Some(blocker) if reached >= value => {
                    for j in 0..count {
                        x[j] = (x[j] + length * self.step[j])
                            .max(bounds[j].0)
                            .min(bounds[j].1);
                    }
                    x[blocker] = trial[blocker];
                    // An unknown that was just released may block at once. It then stays bound.
                    value = self.evaluate(linear, shift, x);
                }
                _ => {
                    x.copy_from_slice(&trial);
                    value = reached;
                }
            }
        }
        self.trial = trial;
        Some(value)
    }
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
