//! Projections onto the blocks' convex hulls.

use fearless_simd::{f32x16, prelude::*};

/// The nearest point in the hull of `(a, b, a·b)`, which is a regular tetrahedron. In barycentric
/// coordinates that is the usual projection onto a simplex, and needs no sorting.
#[inline(always)]
pub(super) fn onto_tetrahedron<S: Simd>([a, b, w]: [f32x16<S>; 3]) -> [f32x16<S>; 3] {
    let (sum, difference) = (a + b, a - b);
    let (even, odd) = (sum.abs(), difference.abs());
    let (highest, lowest) = ((w + even).max(odd - w), (even - w).max(odd + w));
    let two = a.abs().max(b.abs()).max(w.abs());
    let cut = (highest - 4.0)
        .max(two - 2.0)
        .max(((lowest - 4.0) * (1.0 / 3.0)).max(-1.0));
    let (up, down) = (w - cut, -w - cut);
    let first = (up + sum).max(0.0) - 2.0;
    [
        (first + (down + difference).max(0.0)) * 0.5,
        (first + (down - difference).max(0.0)) * 0.5,
        (first + (up - sum).max(0.0)) * 0.5,
    ]
}

/// Nearly the nearest point in the hull of `(a, 2a² − 1)`.
#[inline(always)]
pub(super) fn onto_parabola<S: Simd>([a, t]: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
    let (size, t) = (a.abs(), t.min(1.0));
    let start = size.min(1.0);
    // Newton's method on 8e³ − (3 + 4t)e = |a|, which comes down to the root from above.
    let (mut e, slope) = (start, t * 4.0 + 3.0);
    for _ in 0..2 {
        let square = e * e * 8.0;
        e = ((square * e * 2.0 + size) / (square * 3.0 - slope).max(1e-3)).min(start);
    }
    let inside = t.simd_ge(start * start * 2.0 - 1.0);
    [
        inside.select(start, e).copysign(a),
        inside.select(t, e * e * 2.0 - 1.0),
    ]
}
