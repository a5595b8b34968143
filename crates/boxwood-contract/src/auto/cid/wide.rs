//! Eight intervals, operated on together.
//!
//! The operations are for [moderate](is_moderate) operands, on which nothing overflows and no NaN
//! arises. Each computes in floating point and then pads the result by a bound on its error. None
//! fuses a multiplication with an addition, so every processor gives the same bits.

use boxwood_interval::Interval;
use fearless_simd::{f64x8, i64x8, mask64x8, prelude::*};

pub(super) const LANES: usize = 8;

/// The highest power that cannot overflow.
pub(super) const HIGHEST_POWER: i32 = 10;
const LARGE: f64 = 1e30;

/// Covers underflow. Its square is still a normal number, so subnormals stay out of the loops.
pub(super) const TINY: f64 = 1e-100;

pub(super) fn is_moderate(range: Interval) -> bool {
    range.lo() >= -LARGE && range.hi() <= LARGE
}

/// Eight intervals in memory.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct Lanes {
    pub(super) lo: [f64; LANES],
    pub(super) hi: [f64; LANES],
}

impl Lanes {
    /// A lane is empty if its bounds are reversed.
    pub(super) const EMPTY: Self = Self {
        lo: [f64::INFINITY; LANES],
        hi: [f64::NEG_INFINITY; LANES],
    };

    #[inline(always)]
    pub(super) fn splat(range: Interval) -> Self {
        Self {
            lo: [range.lo(); LANES],
            hi: [range.hi(); LANES],
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Interval {
        Interval::new(self.lo[lane], self.hi[lane])
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, range: Interval) {
        (self.lo[lane], self.hi[lane]) = if range.is_empty() {
            (f64::INFINITY, f64::NEG_INFINITY)
        } else {
            (range.lo(), range.hi())
        };
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> Wide<S> {
        Wide {
            lo: f64x8::load_array_ref(simd, &self.lo),
            hi: f64x8::load_array_ref(simd, &self.hi),
        }
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, wide: Wide<S>) {
        wide.lo.store_array(&mut self.lo);
        wide.hi.store_array(&mut self.hi);
    }
}

/// Eight intervals in registers. An empty lane gives meaningless results.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd> {
    pub(super) lo: f64x8<S>,
    pub(super) hi: f64x8<S>,
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    fn constant(self, x: f64) -> f64x8<S> {
        f64x8::splat(self.lo.simd, x)
    }

    #[inline(always)]
    pub(super) fn intersect(self, other: Self) -> Self {
        Self {
            lo: self.lo.max(other.lo),
            hi: self.hi.min(other.hi),
        }
    }

    #[inline(always)]
    pub(super) fn mag(self) -> f64x8<S> {
        self.hi.max(-self.lo)
    }

    #[inline(always)]
    fn select(mask: mask64x8<S>, yes: Self, no: Self) -> Self {
        Self {
            lo: mask.select(yes.lo, no.lo),
            hi: mask.select(yes.hi, no.hi),
        }
    }

    /// Moves each bound outward by what this many roundings can have moved it inward.
    #[inline(always)]
    fn padded(self, roundings: i32) -> Self {
        let share = f64::from(roundings + 1) * f64::EPSILON;
        Self {
            lo: self.lo - (self.lo.abs() * share + TINY),
            hi: self.hi + (self.hi.abs() * share + TINY),
        }
    }

    #[inline(always)]
    fn corners(self, other: Self) -> Self {
        let (p, q) = (self.lo * other.lo, self.lo * other.hi);
        let (r, s) = (self.hi * other.lo, self.hi * other.hi);
        Self {
            lo: p.min(q).min(r.min(s)),
            hi: p.max(q).max(r.max(s)),
        }
    }

    #[inline(always)]
    pub(super) fn mul(self, other: Self) -> Self {
        self.corners(other).padded(1)
    }

    #[inline(always)]
    fn has_zero(self) -> mask64x8<S> {
        self.lo.simd_le(0.0) & self.hi.simd_ge(0.0)
    }

    /// Encloses the points of `self` that give a product in `product` with some point of `factor`.
    #[inline(always)]
    pub(super) fn solve_product(self, factor: Self, product: Self) -> Self {
        let factor = Self {
            lo: factor
                .lo
                .abs()
                .simd_lt(TINY)
                .select(self.constant(-TINY), factor.lo),
            hi: factor
                .hi
                .abs()
                .simd_lt(TINY)
                .select(self.constant(TINY), factor.hi),
        };
        let straddles = factor.has_zero();
        let blind = straddles & product.has_zero();
        if blind.all_true() {
            return self;
        }
        // One division gives both reciprocals, each after three roundings.
        let both = self.constant(1.0) / (factor.lo * factor.hi);
        let reciprocals = Self {
            lo: both * factor.lo,
            hi: both * factor.hi,
        };
        let quotient = product.corners(reciprocals).padded(4);
        if !straddles.any_true() {
            return quotient;
        }
        // The product's bound nearest to zero leaves a gap, whose ends are padded towards each other.
        let nearest = product.lo.simd_gt(0.0).select(product.lo, product.hi);
        let (p, q) = (nearest * reciprocals.lo, nearest * reciprocals.hi);
        let gap = Self {
            lo: p.max(q),
            hi: p.min(q),
        }
        .padded(4);
        Self::select(
            straddles,
            Self::select(blind, self, self.outside(gap.hi, gap.lo)),
            quotient,
        )
    }

    /// The hull of the points that are at most `left` or at least `right`.
    #[inline(always)]
    fn outside(self, left: f64x8<S>, right: f64x8<S>) -> Self {
        Self {
            lo: self.lo.simd_gt(left).select(right, self.lo),
            hi: self.hi.simd_lt(right).select(left, self.hi),
        }
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self {
            lo: self.lo.max(-self.hi).max(0.0),
            hi: self.mag(),
        }
    }

    /// Encloses the points of `self` whose magnitude is in `size`.
    #[inline(always)]
    pub(super) fn solve_abs(self, size: Self) -> Self {
        self.intersect(Self {
            lo: -size.hi,
            hi: size.hi,
        })
        .outside(-size.lo, size.lo)
    }

    /// The power, for an exponent from 2 to [`HIGHEST_POWER`].
    #[inline(always)]
    pub(super) fn power(self, exponent: i32) -> Self {
        let base = if exponent % 2 == 0 { self.abs() } else { self };
        Self {
            lo: power(base.lo, exponent),
            hi: power(base.hi, exponent),
        }
        .padded(exponent)
    }

    /// Encloses the points of `self` whose [`power`](Self::power) is in `result`.
    #[inline(always)]
    pub(super) fn solve_power(self, exponent: i32, result: Self) -> Self {
        if exponent % 2 == 0 {
            return self.solve_abs(result.root(exponent));
        }
        let (lo, hi) = (
            root(result.lo.abs(), exponent),
            root(result.hi.abs(), exponent),
        );
        Self {
            lo: result.lo.simd_lt(0.0).select(-lo.hi, lo.lo),
            hi: result.hi.simd_lt(0.0).select(-hi.lo, hi.hi),
        }
    }

    /// Encloses the roots of the non-negative points.
    #[inline(always)]
    pub(super) fn root(self, degree: i32) -> Self {
        let (lo, hi) = (self.lo.max(0.0), self.hi.max(0.0));
        if degree == 2 {
            Self {
                lo: lo.sqrt(),
                hi: hi.sqrt(),
            }
            .padded(1)
        } else {
            Self {
                lo: root(lo, degree).lo,
                hi: root(hi, degree).hi,
            }
        }
    }
}

#[inline(always)]
fn power<S: Simd>(x: f64x8<S>, exponent: i32) -> f64x8<S> {
    let mut product = x;
    for _ in 1..exponent {
        product *= x;
    }
    product
}

/// Encloses the root of a non-negative number, to a few digits.
///
/// A Newton step from any positive `x` is the arithmetic mean of `x, …, x` and `y / xⁿ⁻¹`, whose
/// geometric mean is the root. So the step is an upper bound `u`, and `y / uⁿ⁻¹` is a lower one.
#[inline(always)]
fn root<S: Simd>(y: f64x8<S>, degree: i32) -> Wide<S> {
    const ONE: f64 = 1f64.to_bits() as f64;
    let (above, share) = (y + TINY, 1.0 / f64::from(degree));
    // A double's bits are nearly its logarithm.
    let logarithm: f64x8<S> = above.bitcast::<i64x8<S>>().to_float();
    let mut x: f64x8<S> = ((logarithm - ONE) * share + ONE)
        .to_int::<i64x8<S>>()
        .bitcast();
    for _ in 0..3 {
        x = (x * f64::from(degree - 1) + above / power(x, degree - 1)) * share;
    }
    let hi = Wide { lo: x, hi: x }.padded(degree + 4).hi;
    Wide {
        lo: y / power(hi, degree - 1),
        hi,
    }
    .padded(degree)
}

#[cfg(test)]
mod tests {
    use boxwood_interval::tight;
    use fastrand::Rng;
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// A point, and a moderate interval that holds it, often at one end.
    fn draw(rng: &mut Rng) -> (Interval, Interval) {
        let mut number = || match rng.u8(..6) {
            0 => 0.0,
            1 => (rng.f64() - 0.5) * 10f64.powi(rng.i32(-320..3)),
            _ => 8.0 * rng.f64() - 4.0,
        };
        let x = Interval::point(number());
        let others = [number(), number()].map(Interval::point);
        (
            x,
            others[..rng.usize(..3)]
                .iter()
                .fold(x, |hull, &other| hull.hull(other)),
        )
    }

    fn check<S: Simd>(simd: S, rng: &mut Rng) {
        let ((x, xs), (y, ys), (_, noise)) = (draw(rng), draw(rng), draw(rng));
        // One lane differs, so that no shortcut for uniform lanes is always taken.
        let wide = |range: Interval| {
            let mut lanes = Lanes::splat(range);
            lanes.set(1, noise);
            lanes.load(simd)
        };
        let holds = |found: Wide<S>, exact: Interval| {
            found.lo[0] <= exact.lo() && exact.hi() <= found.hi[0]
        };
        let product = tight::mul(x, y);
        assert!(holds(wide(xs).mul(wide(ys)), product), "{xs:?} {ys:?}");
        assert!(
            holds(wide(xs).solve_product(wide(ys), wide(product)), x),
            "{x:?} {xs:?} {ys:?} {product:?}"
        );
        assert!(holds(wide(xs).abs(), x.abs()) && holds(wide(xs).solve_abs(wide(x.abs())), x));
        let exponent = rng.i32(2..=HIGHEST_POWER);
        let power = (1..exponent).fold(x, |power, _| tight::mul(power, x));
        let found = wide(xs).power(exponent);
        assert!(
            found.lo[0] <= power.hi() && power.lo() <= found.hi[0],
            "{xs:?}^{exponent}"
        );
        assert!(
            holds(wide(xs).solve_power(exponent, wide(power)), x),
            "{x:?} {xs:?}^{exponent}"
        );
    }

    #[test]
    fn exact_results_are_enclosed_with_any_instructions() {
        for level in [Level::new(), Level::baseline()] {
            let mut rng = Rng::with_seed(1);
            (0..50_000).for_each(|_| dispatch!(level, simd => check(simd, &mut rng)));
        }
    }
}
