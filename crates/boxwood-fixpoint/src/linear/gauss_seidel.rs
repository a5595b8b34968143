//! The interval Gauss-Seidel iteration.
//!
//! Each step solves `a·x = d` for `x` with the relational division. The set division would lose
//! solutions: from `[0, 1]·x = 0` it concludes `x = 0`, though `a = 0` allows any `x`.

use boxwood_interval::{Interval, reverse};

use super::matrix::dot;
use super::{Image, IntervalMatrix};

/// Solves row `i` for `xᵢ`, for each `i` in turn.
pub(super) fn sweep(a: &IntervalMatrix, b: &[Interval], x: &mut [Interval]) -> Image {
    let mut interior = a.nrows() == a.ncols();
    for i in 0..a.nrows().min(a.ncols()) {
        let row = a.row(i);
        let rest = b[i] - dot(&row[..i], x) - dot(&row[i + 1..], &x[i + 1..]);
        let narrowed = reverse::mul(rest, row[i], x[i]);
        if narrowed.is_empty() {
            return Image::Disjoint;
        }
        // Mere inclusion proves nothing, since `narrowed` is cut to `x[i]`; nor does a piece that
        // is left by a division with a gap.
        interior &= !row[i].contains(0.0) && narrowed.is_interior_to(x[i]);
        x[i] = narrowed;
    }
    if interior {
        Image::Interior
    } else {
        Image::Overlapping
    }
}

/// Solves every row for every unknown in it. `tails` is scratch space.
pub(super) fn complete_sweep(
    a: &IntervalMatrix,
    b: &[Interval],
    x: &mut [Interval],
    tails: &mut Vec<Interval>,
) -> Image {
    for (i, &b) in b.iter().enumerate() {
        let row = a.row(i);
        tails.clear();
        let mut sum = Interval::ZERO;
        for (&entry, &x) in row.iter().zip(&*x).rev() {
            tails.push(sum);
            sum += entry * x;
        }
        if !sum.intersects(b) {
            return Image::Disjoint;
        }
        let mut rest = b;
        for ((&entry, x), &tail) in row.iter().zip(&mut *x).zip(tails.iter().rev()) {
            if entry != Interval::ZERO {
                *x = reverse::mul(rest - tail, entry, *x);
                if x.is_empty() {
                    return Image::Disjoint;
                }
                rest -= entry * *x;
            }
        }
    }
    Image::Overlapping
}
