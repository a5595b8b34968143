//! Douglas-Rachford splitting on sixteen LPs at once, in single precision. It only steers.
//!
//! The LPs differ only in their objectives. Each round projects every block's copy of its columns
//! onto the block's convex hull, and the average of the reflected copies onto the rows.

use fearless_simd::{f32x16, prelude::*};

use super::blocks::{onto_parabola, onto_tetrahedron};
use super::lanes::{Lanes, flush, zero};
use super::projection::Projection;
use super::rows::Rows;
use super::structure::Structure;

/// Over-relaxation. The method converges for any value below 2.
const RELAXATION: f32 = 1.6;
/// The length of the first step, as a share of the distance from the middle of the box to a corner.
const FIRST_STEP: f32 = 0.4;

#[derive(Clone, Debug, Default)]
pub(super) struct Splitting {
    pub(super) projection: Projection,
    /// By copy: how much it counts in the average, the iterate, and its reflection in the block.
    pub(super) pulls: Vec<f32>,
    state: Vec<Lanes>,
    pub(super) reflections: Vec<Lanes>,
    /// By column: its size in the rows, the point on the rows, and the sum of the reflections.
    sizes: Vec<f32>,
    pub(super) point: Vec<Lanes>,
    sums: Vec<Lanes>,
    /// By variable: its coefficient in each objective.
    pub(super) objective: Vec<Lanes>,
}

impl Splitting {
    /// Takes on the rows, and returns the work done.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&mut self, simd: S, structure: &Structure, rows: &Rows) -> u64 {
        self.weigh(structure, rows);
        self.projection.load(simd, rows)
    }

    /// A block pulls with the square root of its monomial's size in the rows, so that the many
    /// negligible products of a variable do not hold it back.
    #[inline(always)]
    fn weigh(&mut self, structure: &Structure, rows: &Rows) {
        let (sizes, columns) = (&mut self.sizes, structure.degrees.len());
        sizes.clear();
        sizes.resize(columns, 0.0);
        rows.matrix
            .terms()
            .iter()
            .for_each(|&(column, a)| sizes[column] += flush(a * a));
        sizes.extend(rows.radii.iter().map(|radius| flush(radius * radius)));
        sizes
            .iter_mut()
            .for_each(|size| *size = (size.sqrt() + 1e-3).sqrt());
        self.pulls.clear();
        self.pulls.extend(
            structure
                .products
                .iter()
                .flat_map(|&[.., product]| [sizes[product]; 3]),
        );
        self.pulls.extend(
            structure
                .squares
                .iter()
                .flat_map(|&[_, square]| [2.0 * sizes[square]; 2]),
        );
        self.pulls
            .extend(structure.singles.iter().map(|&column| sizes[column]));
        self.pulls.extend(&sizes[columns..]);
        let weights = &mut self.projection.weights;
        weights.clear();
        weights.resize(sizes.len(), 0.0);
        structure
            .copies()
            .chain(columns..)
            .zip(&self.pulls)
            .for_each(|(column, pull)| weights[column] += pull);
        weights
            .iter_mut()
            .for_each(|weight| *weight = weight.recip());
    }

    /// Starts on the LPs that bound these variables: from below in the even lanes, from above in the odd.
    #[inline(always)]
    pub(super) fn aim<S: Simd>(&mut self, simd: S, variables: usize, goals: &[usize]) {
        zero(&mut self.state, self.pulls.len());
        self.reflections.resize(self.pulls.len(), Lanes::default());
        self.point.resize(self.sizes.len(), Lanes::default());
        zero(&mut self.sums, self.sizes.len());
        zero(&mut self.objective, variables);
        for (pair, &var) in goals.iter().enumerate() {
            self.objective[var].0[2 * pair..][..2].copy_from_slice(&[1.0, -1.0]);
        }
        // Each objective is scaled so that its projection has a set length: a step then crosses a
        // good part of the polytope, however thin that is in the objective's direction.
        self.sums[..variables].copy_from_slice(&self.objective);
        self.projection
            .apply(simd, &self.sums, 0.0, &mut self.point);
        let mut length = f32x16::splat(simd, 0.0);
        for (objective, point) in self.objective.iter().zip(&self.point) {
            length += objective.get(simd) * point.get(simd);
        }
        let step =
            length.max(1e-7).sqrt().recip() * (FIRST_STEP * self.pulls.iter().sum::<f32>().sqrt());
        for objective in &mut self.objective {
            objective.set(objective.get(simd) * step);
        }
        self.point.fill(Lanes::default());
    }

    /// Makes some rounds, and returns the work done, with that of certifying the outcome.
    #[inline(always)]
    pub(super) fn iterate<S: Simd>(
        &mut self,
        simd: S,
        structure: &Structure,
        rounds: usize,
    ) -> u64 {
        for _ in 0..rounds {
            self.sums.fill(Lanes::default());
            for (sum, objective) in self.sums.iter_mut().zip(&self.objective) {
                sum.set(-objective.get(simd));
            }
            self.reflect_in_blocks(simd, structure);
            self.projection
                .apply(simd, &self.sums, 1.0, &mut self.point);
        }
        ((rounds + 2) * (3 * self.state.len() / 2 + self.projection.cost())) as u64
    }

    #[inline(always)]
    fn reflect_in_blocks<S: Simd>(&mut self, simd: S, structure: &Structure) {
        let mut pass = Pass {
            simd,
            state: &mut self.state,
            reflections: &mut self.reflections,
            point: &self.point,
            pulls: &self.pulls,
            sums: &mut self.sums,
        };
        let mut at = 0;
        for &[a, b, w] in &structure.products {
            let v = [
                pass.advance(at, a),
                pass.advance(at + 1, b),
                pass.advance(at + 2, w),
            ];
            let x = onto_tetrahedron(v);
            pass.reflect(at, a, v[0], x[0]);
            pass.reflect(at + 1, b, v[1], x[1]);
            pass.reflect(at + 2, w, v[2], x[2]);
            at += 3;
        }
        for &[a, t] in &structure.squares {
            let v = [pass.advance(at, a), pass.advance(at + 1, t)];
            let x = onto_parabola(v);
            pass.reflect(at, a, v[0], x[0]);
            pass.reflect(at + 1, t, v[1], x[1]);
            at += 2;
        }
        for column in structure
            .singles
            .iter()
            .copied()
            .chain(structure.degrees.len()..self.point.len())
        {
            let v = pass.advance(at, column);
            pass.reflect(at, column, v, v.max(-1.0).min(1.0));
            at += 1;
        }
    }
}

/// One pass over the copies.
struct Pass<'a, S> {
    simd: S,
    state: &'a mut [Lanes],
    reflections: &'a mut [Lanes],
    point: &'a [Lanes],
    pulls: &'a [f32],
    sums: &'a mut [Lanes],
}

impl<S: Simd> Pass<'_, S> {
    /// The update is `v += RELAXATION · (point − x)`. This is its first half, put off from the last round.
    #[inline(always)]
    fn advance(&self, copy: usize, column: usize) -> f32x16<S> {
        self.state[copy].get(self.simd) + self.point[column].get(self.simd) * RELAXATION
    }

    #[inline(always)]
    fn reflect(&mut self, copy: usize, column: usize, v: f32x16<S>, x: f32x16<S>) {
        let reflection = x + x - v;
        self.state[copy].set(v - x * RELAXATION);
        self.reflections[copy].set(reflection);
        self.sums[column].add(reflection * self.pulls[copy]);
    }
}
