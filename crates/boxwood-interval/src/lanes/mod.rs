//! Pairs of doubles, operated on together.
//!
//! An interval is stored as `[-lo, hi]`, so both lanes round in the same direction: up. Changing
//! the processor's rounding mode is undefined behaviour in Rust, so results are rounded to nearest
//! and then moved to the next double. The empty interval is NaN in both lanes.

#[cfg(any(test, feature = "portable", not(target_arch = "x86_64")))]
mod portable;
#[cfg(all(target_arch = "x86_64", any(test, not(feature = "portable"))))]
mod sse2;

#[cfg(any(feature = "portable", not(target_arch = "x86_64")))]
pub(crate) use portable::{Lanes, Mask};
#[cfg(all(target_arch = "x86_64", not(feature = "portable")))]
pub(crate) use sse2::{Lanes, Mask};

impl Lanes {
    pub(crate) const ZERO: Self = Self::splat(0.0);

    #[inline]
    pub(crate) const fn splat(x: f64) -> Self {
        Self::new(x, x)
    }

    /// Upper bounds on products or quotients that were rounded to nearest.
    ///
    /// Unlike a sum, these can underflow to zero, so `sign` must be positive in exactly the lanes
    /// whose true value is. Those end no lower than the least normal double, which also stops
    /// subnormals, slow on many processors, from spreading.
    #[inline]
    pub(crate) fn step_up_signed(self, sign: Self) -> Self {
        let floor = Self::splat(f64::MIN_POSITIVE).nan_where(sign.le(Self::ZERO));
        floor.max(self.step_up())
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::{portable, sse2};

    /// Every helper applied to one pair of operands, as comparable bits.
    macro_rules! results {
        ($kernel:ident, $a:expr, $b:expr) => {{
            let (a, b) = (
                $kernel::Lanes::new($a[0], $a[1]),
                $kernel::Lanes::new($b[0], $b[1]),
            );
            [
                a.add(b),
                a.mul(b),
                a.div(b),
                a.min(b),
                a.max(b),
                a.neg(),
                a.abs(),
                a.signed_sqrt(),
                a.swap(),
                a.both_first(),
                a.both_second(),
                a.first_with_second_of(b),
                a.step_up(),
                a.nan_to_zero(),
                a.nan_where(a.le(b)),
                a.nan_where(a.unordered(b)),
                a.lt(b).select(a, b),
                $kernel::Mask::splat(a.le(b).all()).select(a, b),
            ]
            .map(|r| [r.first(), r.second()].map(|x| (!x.is_nan()).then(|| x.to_bits())))
        }};
    }

    #[test]
    fn the_portable_helpers_match_sse2_bit_for_bit() {
        let sizes = [
            0.0,
            5e-324,
            f64::MIN_POSITIVE,
            0.1,
            1.0,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut draw = || match rng.usize(..=sizes.len()) {
            i if i == sizes.len() => f64::from_bits(rng.u64(..)),
            i if rng.bool() => sizes[i],
            i => -sizes[i],
        };
        for _ in 0..50_000 {
            let (a, b) = ([draw(), draw()], [draw(), draw()]);
            assert_eq!(
                results!(portable, a, b),
                results!(sse2, a, b),
                "{a:?} {b:?}"
            );
        }
    }
}
