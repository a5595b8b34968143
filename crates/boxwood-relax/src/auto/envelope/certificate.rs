//! Rigorous bounds from what the splitting proposes.
//!
//! For any multipliers `y`, the rows give `c·z ≥ (c + Aᵀy)·z − y·centres − |y|·radii`. The
//! coefficients `c + Aᵀy` are shared out among the blocks in any way at all, and each block's share
//! is minimised over the block exactly. What is left over of a coefficient costs its magnitude.

use fearless_simd::{f64x8, prelude::*};

use super::lanes::{LANES, Lanes};
use super::rows::Rows;
use super::splitting::Splitting;
use super::structure::Structure;

#[cfg(test)]
mod tests;

const HALF: usize = LANES / 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Certifier {
    /// By column: the part of its coefficient that no block has taken.
    left: Vec<[f64; HALF]>,
}

impl Certifier {
    /// A lower bound on each lane's objective, or NaN.
    #[inline(always)]
    pub(super) fn bounds<S: Simd>(
        &mut self,
        simd: S,
        structure: &Structure,
        rows: &Rows,
        proposal: &Splitting,
    ) -> [f64; LANES] {
        let mut bounds = [0.0; LANES];
        for first in [0, HALF] {
            self.half(Half { simd, first }, structure, rows, proposal)
                .store_slice(&mut bounds[first..][..HALF]);
        }
        bounds
    }

    #[inline(always)]
    fn half<S: Simd>(
        &mut self,
        half: Half<S>,
        structure: &Structure,
        rows: &Rows,
        proposal: &Splitting,
    ) -> f64x8<S> {
        let zero = f64x8::splat(half.simd, 0.0);
        self.left.clear();
        self.left.resize(structure.degrees.len(), [0.0; HALF]);
        // `size` ends above the sum of the magnitudes of everything that is added up.
        let (mut bound, mut size) = (zero, zero);
        for (column, objective) in proposal.objective.iter().enumerate() {
            size += self.add(column, half.get(objective)).abs();
        }
        for (i, y) in proposal.projection.multipliers.iter().enumerate() {
            let y = half.get(y);
            bound -= y * rows.centres[i] + y.abs() * rows.radii[i];
            size += y.abs() * 4.0;
            for &(column, a) in rows.matrix.row(i) {
                self.add(column, y * a);
            }
        }
        let mut shares = Shares {
            half,
            proposal,
            copy: 0,
            size,
        };
        for &[a, b, w] in &structure.products {
            let (a, b, w) = (
                shares.take(self, a),
                shares.take(self, b),
                shares.take(self, w),
            );
            // A bilinear function is least at a corner.
            bound += (w - (a + b).abs()).min(-w - (a - b).abs());
        }
        for &[a, t] in &structure.squares {
            let (a, t) = (shares.take(self, a).abs(), shares.take(self, t));
            // a·e + t·(2e² − 1) is least at its vertex if that is within [-1, 1], else at an end.
            bound += a.simd_lt(t * 4.0).select(-t - a * a / (t * 8.0), t - a);
        }
        for left in &self.left {
            bound -= f64x8::load_array_ref(half.simd, left).abs();
        }
        // With m rows and K copies there are at most K blocks and K columns. Let S be `size` and
        // u = ε/2. A share is whatever double was computed for it, so it has no error.
        //
        // - A column's remainder is a sum of its objective, at most one product for each row, and at
        //   most K shares. A row's |a| add up to about 1, so over all columns these terms have
        //   magnitudes of at most S. The remainders together err by at most (m + K + 2)·u·S.
        // - `bound` is a sum of at most m + 2K terms, each made with at most 3 roundings. A row's
        //   is at most about |y|, since its range lies in [-1, 1]. A block's is at most the sum of
        //   its |shares|, as a²/8t ≤ a/2 where it is used. So with the remainders they have
        //   magnitudes of at most 2S, and `bound` errs by at most (m + 2K + 3)·u·2S.
        //
        // With the last subtraction, that is (3m + 5K + 10)·u·S to first order. The margin is over
        // three times as much, which covers the higher orders and the rounding of S itself.
        // 1e-200 covers underflow. A NaN or an infinity anywhere reaches `size`, and nothing made
        // of singles can overflow.
        let copies = shares.copy + structure.singles.len();
        let operations = 2 * (rows.len() + copies) + 16;
        bound - (shares.size * (4.0 * operations as f64 * f64::EPSILON) + 1e-200)
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, column: usize, value: f64x8<S>) -> f64x8<S> {
        (f64x8::load_array_ref(value.simd, &self.left[column]) + value)
            .store_array(&mut self.left[column]);
        value
    }
}

/// The lanes from `first` on, as doubles.
#[derive(Clone, Copy)]
struct Half<S> {
    simd: S,
    first: usize,
}

impl<S: Simd> Half<S> {
    #[inline(always)]
    fn get(self, lanes: &Lanes) -> f64x8<S> {
        let singles = &lanes.0[self.first..][..HALF];
        f64x8::load_array(
            self.simd,
            std::array::from_fn(|lane| f64::from(singles[lane])),
        )
    }
}

/// Hands each copy in turn the share that the splitting proposes for it.
struct Shares<'a, S: Simd> {
    half: Half<S>,
    proposal: &'a Splitting,
    copy: usize,
    size: f64x8<S>,
}

impl<S: Simd> Shares<'_, S> {
    #[inline(always)]
    fn take(&mut self, certifier: &mut Certifier, column: usize) -> f64x8<S> {
        let share = self.half.get(&self.proposal.reflections[self.copy])
            - self.half.get(&self.proposal.point[column]);
        let share = share * f64::from(self.proposal.pulls[self.copy]);
        self.copy += 1;
        self.size += certifier.add(column, -share).abs();
        share
    }
}
