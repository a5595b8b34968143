//! The lane helpers in scalar code, with the same results as their SSE2 namesakes.

#[derive(Clone, Copy)]
pub(crate) struct Lanes([f64; 2]);

/// One truth value per lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask([bool; 2]);

impl Lanes {
    #[inline]
    fn zip<T>(self, other: Self, f: impl Fn(f64, f64) -> T) -> [T; 2] {
        [f(self.0[0], other.0[0]), f(self.0[1], other.0[1])]
    }

    #[inline]
    pub(crate) const fn new(first: f64, second: f64) -> Self {
        Self([first, second])
    }

    #[inline]
    pub(crate) const fn first(self) -> f64 {
        self.0[0]
    }

    #[inline]
    pub(crate) const fn second(self) -> f64 {
        self.0[1]
    }

    #[inline]
    pub(crate) fn add(self, other: Self) -> Self {
        Self(self.zip(other, |a, b| a + b))
    }

    #[inline]
    pub(crate) fn mul(self, other: Self) -> Self {
        Self(self.zip(other, |a, b| a * b))
    }

    #[inline]
    pub(crate) fn div(self, other: Self) -> Self {
        Self(self.zip(other, |a, b| a / b))
    }

    #[inline]
    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.zip(other, |a, b| if a < b { a } else { b }))
    }

    #[inline]
    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.zip(other, |a, b| if a > b { a } else { b }))
    }

    #[inline]
    pub(crate) fn neg(self) -> Self {
        Self(self.0.map(|x| -x))
    }

    #[inline]
    pub(crate) fn abs(self) -> Self {
        Self(self.0.map(f64::abs))
    }

    #[inline]
    pub(crate) fn signed_sqrt(self) -> Self {
        Self(self.0.map(|x| x.abs().sqrt().copysign(x)))
    }

    #[inline]
    pub(crate) fn step_up(self) -> Self {
        Self(self.0.map(|x| if x == 0.0 { x } else { x.next_up() }))
    }

    #[inline]
    pub(crate) fn nan_to_zero(self) -> Self {
        Self(self.0.map(|x| if x.is_nan() { 0.0 } else { x }))
    }

    #[inline]
    pub(crate) fn swap(self) -> Self {
        Self([self.0[1], self.0[0]])
    }

    #[inline]
    pub(crate) fn both_first(self) -> Self {
        Self([self.0[0]; 2])
    }

    #[inline]
    pub(crate) fn both_second(self) -> Self {
        Self([self.0[1]; 2])
    }

    #[inline]
    pub(crate) fn first_with_second_of(self, other: Self) -> Self {
        Self([self.0[0], other.0[1]])
    }

    #[inline]
    pub(crate) fn nan_where(self, mask: Mask) -> Self {
        mask.select(Self([f64::NAN; 2]), self)
    }

    #[inline]
    pub(crate) fn lt(self, other: Self) -> Mask {
        Mask(self.zip(other, |a, b| a < b))
    }

    #[inline]
    pub(crate) fn le(self, other: Self) -> Mask {
        Mask(self.zip(other, |a, b| a <= b))
    }

    #[inline]
    pub(crate) fn unordered(self, other: Self) -> Mask {
        Mask(self.zip(other, |a, b| a.is_nan() || b.is_nan()))
    }
}

impl Mask {
    #[inline]
    pub(crate) fn splat(value: bool) -> Self {
        Self([value; 2])
    }

    #[inline]
    pub(crate) fn all(self) -> bool {
        self.0[0] && self.0[1]
    }

    #[inline]
    pub(crate) fn select(self, yes: Lanes, no: Lanes) -> Lanes {
        Lanes([0, 1].map(|i| if self.0[i] { yes.0[i] } else { no.0[i] }))
    }
}
