//! Krawczyk's operator for a linear system that is already preconditioned.

use boxwood_interval::Interval;

use super::IntervalMatrix;
use super::matrix::dot;

/// `image = b − (A − I)x`, which holds every solution in `x`.
pub(super) fn image(a: &IntervalMatrix, b: &[Interval], x: &[Interval], image: &mut Vec<Interval>) {
    image.clear();
    image.extend((0..x.len()).map(|i| {
        let row = a.row(i);
        b[i] - dot(&row[..i], x) - (row[i] - 1.0) * x[i] - dot(&row[i + 1..], &x[i + 1..])
    }));
}
