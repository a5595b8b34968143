//! The lane helpers in SSE2, which every x86-64 processor has.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

/// Evaluates SSE2 intrinsics that touch only registers.
macro_rules! sse2 {
    ($intrinsics:expr) => {
        // SAFETY: SSE2 is part of the x86-64 baseline, and no pointer is involved.
        unsafe { $intrinsics }
    };
}

#[derive(Clone, Copy)]
pub(crate) struct Lanes(__m128d);

/// One truth value per lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask(__m128d);

impl Lanes {
    #[inline]
    pub(crate) const fn new(first: f64, second: f64) -> Self {
        // SAFETY: both types are two doubles, and every bit pattern is valid in each.
        Self(unsafe { transmute::<[f64; 2], __m128d>([first, second]) })
    }

    #[inline]
    const fn to_array(self) -> [f64; 2] {
        // SAFETY: as in `new`.
        unsafe { transmute::<__m128d, [f64; 2]>(self.0) }
    }

    #[inline]
    pub(crate) const fn first(self) -> f64 {
        self.to_array()[0]
    }

    #[inline]
    pub(crate) const fn second(self) -> f64 {
        self.to_array()[1]
    }

    #[inline]
    pub(crate) fn add(self, other: Self) -> Self {
        Self(sse2!(_mm_add_pd(self.0, other.0)))
    }

    #[inline]
    pub(crate) fn mul(self, other: Self) -> Self {
        Self(sse2!(_mm_mul_pd(self.0, other.0)))
    }

    #[inline]
    pub(crate) fn div(self, other: Self) -> Self {
        Self(sse2!(_mm_div_pd(self.0, other.0)))
    }

    /// The lesser in each lane; `other` if either is NaN.
    #[inline]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(sse2!(_mm_min_pd(self.0, other.0)))
    }

    /// The greater in each lane; `other` if either is NaN.
    #[inline]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(sse2!(_mm_max_pd(self.0, other.0)))
    }

    #[inline]
    pub(crate) fn neg(self) -> Self {
        Self(sse2!(_mm_xor_pd(_mm_set1_pd(-0.0), self.0)))
    }

    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self(sse2!(_mm_andnot_pd(_mm_set1_pd(-0.0), self.0)))
    }

    /// The square root of each magnitude, with the lane's sign.
    #[inline]
    pub(crate) fn signed_sqrt(self) -> Self {
        let sign = sse2!(_mm_and_pd(_mm_set1_pd(-0.0), self.0));
        Self(sse2!(_mm_or_pd(sign, _mm_sqrt_pd(self.abs().0))))
    }

    #[inline]
    pub(crate) fn swap(self) -> Self {
        Self(sse2!(_mm_shuffle_pd::<1>(self.0, self.0)))
    }

    #[inline]
    pub(crate) fn both_first(self) -> Self {
        Self(sse2!(_mm_unpacklo_pd(self.0, self.0)))
    }

    #[inline]
    pub(crate) fn both_second(self) -> Self {
        Self(sse2!(_mm_unpackhi_pd(self.0, self.0)))
    }

    #[inline]
    pub(crate) fn first_with_second_of(self, other: Self) -> Self {
        Self(sse2!(_mm_move_sd(other.0, self.0)))
    }

    /// The next double above each lane. Zero, +∞ and NaN stay.
    #[inline]
    pub(crate) fn step_up(self) -> Self {
        let zero = Self::new(0.0, 0.0);
        let [bits, negative, positive] =
            [self.0, self.lt(zero).0, zero.lt(self).0].map(|x| sse2!(_mm_castpd_si128(x)));
        // Doubles of one sign are ordered like their bits, and a true mask is the integer -1.
        let next = sse2!(_mm_sub_epi64(_mm_add_epi64(bits, negative), positive));
        // The pattern after +∞ is a NaN, which `max` drops.
        Self(sse2!(_mm_castsi128_pd(next))).max(self)
    }

    #[inline]
    pub(crate) fn nan_to_zero(self) -> Self {
        Self(sse2!(_mm_and_pd(_mm_cmpord_pd(self.0, self.0), self.0)))
    }

    #[inline]
    pub(crate) fn nan_where(self, mask: Mask) -> Self {
        Self(sse2!(_mm_or_pd(self.0, mask.0)))
    }

    #[inline]
    pub(crate) fn lt(self, other: Self) -> Mask {
        Mask(sse2!(_mm_cmplt_pd(self.0, other.0)))
    }

    #[inline]
    pub(crate) fn le(self, other: Self) -> Mask {
        Mask(sse2!(_mm_cmple_pd(self.0, other.0)))
    }

    /// Where either operand is NaN.
    #[inline]
    pub(crate) fn unordered(self, other: Self) -> Mask {
        Mask(sse2!(_mm_cmpunord_pd(self.0, other.0)))
    }
}

impl Mask {
    #[inline]
    pub(crate) fn splat(value: bool) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_set1_epi64x(-i64::from(value)))))
    }

    #[inline]
    pub(crate) fn all(self) -> bool {
        sse2!(_mm_movemask_pd(self.0)) == 0b11
    }

    #[inline]
    pub(crate) fn select(self, yes: Lanes, no: Lanes) -> Lanes {
        let (yes, no) = sse2!((_mm_and_pd(self.0, yes.0), _mm_andnot_pd(self.0, no.0)));
        Lanes(sse2!(_mm_or_pd(yes, no)))
    }
}
