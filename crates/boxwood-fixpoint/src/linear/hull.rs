//! The hull method of Hansen, Bliek and Rohn, in the form that Ning and Kearfott (1997) gave it
//! for H-matrices. That form needs no exactly diagonal midpoint, so rounding does it no harm.

use boxwood_contract::Stop;
use boxwood_interval::{Interval, round};

use super::IntervalMatrix;

/// Encloses the inverse of the comparison matrix of the square `a`. Succeeds only on H-matrices.
pub(super) fn invert_comparison(
    a: &IntervalMatrix,
    inverse: &mut IntervalMatrix,
    stop: &Stop,
) -> bool {
    let n = a.nrows();
    inverse.refill(n, n, |i, j| Interval::point(a.comparison_entry(i, j)));
    if (0..n).any(|i| inverse.row(i).iter().any(|entry| entry.is_empty())) {
        return false;
    }
    // Gauss-Jordan in place. A matrix with these signs is an M-matrix just if all pivots are
    // positive, and since no signs are mixed off the diagonal, the intervals stay narrow.
    for k in 0..n {
        let row = inverse.row_mut(k);
        let pivot = std::mem::replace(&mut row[k], Interval::ONE);
        if pivot.lo() <= 0.0 || stop.is_requested() {
            return false;
        }
        let reciprocal = pivot.recip();
        row.iter_mut().for_each(|entry| *entry *= reciprocal);
        for i in (0..n).filter(|&i| i != k) {
            let [source, target] = inverse.row_pair(k, i);
            let factor = std::mem::replace(&mut target[k], Interval::ZERO);
            if factor != Interval::ZERO {
                target
                    .iter_mut()
                    .zip(&*source)
                    .for_each(|(entry, &s)| *entry -= factor * s);
            }
        }
    }
    true
}

/// Component `i` of the enclosure, given the `inverse` P of the comparison matrix:
/// `(bᵢ ± β)/(aᵢᵢ ± α)` with `α = ⟨aᵢᵢ⟩ − 1/Pᵢᵢ` and `β = Σⱼ Pᵢⱼ|bⱼ|/Pᵢᵢ` over `j ≠ i`.
pub(super) fn hull_component(
    a: &IntervalMatrix,
    inverse: &IntervalMatrix,
    b: &[Interval],
    i: usize,
) -> Interval {
    let p = inverse.row(i);
    let others: Interval = (0..b.len())
        .filter(|&j| j != i)
        .map(|j| p[j] * b[j].abs())
        .sum();
    let alpha = round::sub_up(a[(i, i)].mig(), p[i].recip().lo()).max(0.0);
    let beta = others.div_relational(p[i]).mag();
    (b[i] + Interval::new(-beta, beta)).div_relational(a[(i, i)] + Interval::new(-alpha, alpha))
}

/// Encloses all solutions of the square system in `image`. `inverse` is scratch space.
pub(super) fn image(
    a: &IntervalMatrix,
    b: &[Interval],
    inverse: &mut IntervalMatrix,
    image: &mut Vec<Interval>,
    stop: &Stop,
) -> bool {
    let is_h_matrix = invert_comparison(a, inverse, stop);
    if is_h_matrix {
        image.clear();
        image.extend((0..b.len()).map(|i| hull_component(a, inverse, b, i)));
    }
    is_h_matrix
}
