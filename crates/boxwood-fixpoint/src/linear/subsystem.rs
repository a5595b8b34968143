//! A square part of a linear system.

use boxwood_interval::Interval;

use super::IntervalMatrix;

/// Some equations in as many unknowns, the other unknowns having moved to the right-hand side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subsystem {
    pub(crate) a: IntervalMatrix,
    pub(crate) b: Vec<Interval>,
    pub(crate) x: Vec<Interval>,
}

impl Subsystem {
    /// Takes equation `row(k)` for the unknown `unknowns[k]`. These must ascend.
    pub(crate) fn select(
        &mut self,
        (a, b, x): (&IntervalMatrix, &[Interval], &[Interval]),
        row: impl Fn(usize) -> usize,
        unknowns: &[usize],
    ) {
        let size = unknowns.len();
        self.a.refill(size, size, |i, j| a[(row(i), unknowns[j])]);
        self.x.clear();
        self.x.extend(unknowns.iter().map(|&j| x[j]));
        self.b.clear();
        self.b.extend((0..size).map(|k| b[row(k)]));
        for j in (0..x.len()).filter(|j| unknowns.binary_search(j).is_err()) {
            for (k, b) in self.b.iter_mut().enumerate() {
                *b -= a[(row(k), j)] * x[j];
            }
        }
    }
}
