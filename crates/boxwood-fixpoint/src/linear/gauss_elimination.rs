//! Interval Gauss elimination (Neumaier 1990, section 4.5).

use boxwood_interval::Interval;

use super::IntervalMatrix;
use super::matrix::dot;

/// Makes `a` upper triangular, apart from leftovers below the diagonal, and does the same to `b`.
/// Succeeds if no pivot holds zero, which proves that every matrix in `a` has full column rank.
///
/// Each entry is reduced by the columns before it only. Vu (2005) prints other ranges for these
/// sums, which give wrong solutions even for real systems.
pub(super) fn eliminate(a: &mut IntervalMatrix, b: &mut [Interval]) -> bool {
    for k in 0..a.ncols() {
        // Exchanging rows can break down on an H-matrix, where the natural order never does.
        let natural = k < a.nrows() && is_safe_pivot(a.row(k), k);
        let largest =
            || (k..a.nrows()).max_by(|&p, &q| a[(p, k)].mig().total_cmp(&a[(q, k)].mig()));
        let pivot = if natural { Some(k) } else { largest() };
        let Some(pivot) = pivot.filter(|&i| !a[(i, k)].contains(0.0)) else {
            return false;
        };
        if pivot != k {
            let [upper, lower] = a.row_pair(k, pivot);
            upper.swap_with_slice(lower);
            b.swap(k, pivot);
        }
        for i in k + 1..a.nrows() {
            let [upper, lower] = a.row_pair(k, i);
            if lower[k] != Interval::ZERO {
                let factor = lower[k] / upper[k];
                for (entry, &above) in lower[k + 1..].iter_mut().zip(&upper[k + 1..]) {
                    *entry -= factor * above;
                }
                b[i] -= factor * b[k];
            }
        }
    }
    true
}

/// Whether dividing by the diagonal entry leaves the rest of its row of moderate size.
fn is_safe_pivot(row: &[Interval], k: usize) -> bool {
    const GROWTH: f64 = 1e3;
    let pivot = row[k].mig();
    pivot > 0.0
        && row[k + 1..]
            .iter()
            .all(|entry| entry.mag() <= GROWTH * pivot)
}

/// Replaces `b` by an enclosure of the solutions of the square system, spoiling `a`.
pub(super) fn solve(a: &mut IntervalMatrix, b: &mut [Interval]) -> bool {
    if !eliminate(a, b) {
        return false;
    }
    for i in (0..b.len()).rev() {
        b[i] = (b[i] - dot(&a.row(i)[i + 1..], &b[i + 1..])) / a[(i, i)];
    }
    true
}

/// `image = Bᴳ(b − Ex)`, where `B` is the part of `a` within `band` of the diagonal and `E` is
/// the rest. `factors` is scratch space.
pub(super) fn splitting_image(
    a: &IntervalMatrix,
    b: &[Interval],
    x: &[Interval],
    band: usize,
    factors: &mut IntervalMatrix,
    image: &mut Vec<Interval>,
) -> bool {
    let n = b.len();
    let within = |i: usize, j: usize| i.abs_diff(j) <= band;
    factors.refill(n, n, |i, j| {
        if within(i, j) {
            a[(i, j)]
        } else {
            Interval::ZERO
        }
    });
    image.clear();
    image.extend((0..n).map(|i| {
        let outside = (0..n).filter(|&j| !within(i, j));
        outside.fold(b[i], |rest, j| rest - a[(i, j)] * x[j])
    }));
    solve(factors, image)
}
