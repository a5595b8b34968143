//! The circular functions and their inverses.
//!
//! `pxfm` reduces arguments of any size exactly. Extrema and poles are found from the signs of the
//! sine and cosine at the bounds, so no multiple of π is ever formed here.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::exponential::{odd, zero_at_one};
use crate::round::around;
use crate::{Interval, tight};

pub(crate) const HALF_PI: Interval = Interval::new(FRAC_PI_2, FRAC_PI_2.next_up());

/// Encloses a sine or tangent of `x` that was computed as `nearest`.
#[inline]
fn vanishing_at_zero(x: f64, nearest: f64) -> Interval {
    // Zero is the only double near enough to a root for the sign to be in doubt.
    if x.abs() < 1.0 {
        odd(|_| nearest, x)
    } else {
        around(nearest)
    }
}

impl Interval {
    /// Encloses the sine.
    pub fn sin(self) -> Self {
        self.wave(|x| {
            let (sin, cos) = pxfm::f_sincos(x);
            (vanishing_at_zero(x, sin), cos > 0.0)
        })
    }

    /// Encloses the cosine.
    pub fn cos(self) -> Self {
        self.wave(|x| {
            let (sin, cos) = pxfm::f_sincos(x);
            (if x == 0.0 { Self::ONE } else { around(cos) }, sin < 0.0)
        })
    }

    /// The range of a sinusoid, given its enclosure `at` a point and whether it rises from there.
    #[inline]
    fn wave(self, at: impl Fn(f64) -> (Self, bool)) -> Self {
        let width = self.width();
        if self.is_empty() {
            return self;
        } else if width > TAU {
            return Self::UNIT;
        }
        let (start, rises_first) = at(self.lo());
        let (end, rises_last) = if width == 0.0 {
            (start, rises_first)
        } else {
            at(self.hi())
        };
        let ends = start.hull(end);
        // Extrema are π apart, so there are at most two; the directions tell their parity.
        // `PI` and `TAU` are just below the true constants.
        let range = match (rises_first, rises_last) {
            (true, false) => ends.hull(Self::ONE),
            (false, true) => ends.hull(-Self::ONE),
            _ if width > PI => Self::UNIT,
            _ => ends,
        };
        range.intersect(Self::UNIT)
    }

    /// Whether an odd multiple of π/2 is a member.
    pub(crate) fn has_tan_pole(self) -> bool {
        let side = |x| pxfm::f_cos(x) > 0.0;
        self.mag() > FRAC_PI_2 && (self.width() > PI || side(self.lo()) != side(self.hi()))
    }

    /// Encloses the tangent.
    pub fn tan(self) -> Self {
        if self.has_tan_pole() {
            return Self::ENTIRE;
        }
        self.increasing(|x| vanishing_at_zero(x, pxfm::f_tan(x)))
    }

    /// Encloses the cotangent, which is undefined at multiples of π.
    pub fn cot(self) -> Self {
        let (lo, hi) = (self.lo(), self.hi());
        if self.is_empty() || self == Self::ZERO {
            return Self::EMPTY;
        }
        // Zero is the only pole that is a double. As a bound, it counts as just inside.
        let positive = |x: f64, at_zero| {
            if x == 0.0 {
                at_zero
            } else {
                pxfm::f_sin(x) > 0.0
            }
        };
        if self.width() > PI || positive(lo, true) != positive(hi, false) {
            return Self::ENTIRE;
        }
        let at = |x: f64, at_zero| around(if x == 0.0 { at_zero } else { pxfm::f_cot(x) });
        at(lo, f64::INFINITY).hull(at(hi, f64::NEG_INFINITY))
    }

    /// Encloses the secant, `1 / cos x`.
    pub fn sec(self) -> Self {
        tight::div(Self::ONE, self.cos())
    }

    /// Encloses the cosecant, `1 / sin x`.
    pub fn csc(self) -> Self {
        tight::div(Self::ONE, self.sin())
    }

    /// Encloses the inverse sine.
    pub fn asin(self) -> Self {
        let angle = self
            .intersect(Self::UNIT)
            .increasing(|x| odd(pxfm::f_asin, x));
        angle.intersect(HALF_PI.hull(-HALF_PI))
    }

    /// Encloses the inverse cosine.
    pub fn acos(self) -> Self {
        let angle = (-self)
            .intersect(Self::UNIT)
            .increasing(|x| zero_at_one(pxfm::f_acos, -x));
        angle.intersect(Self::PI.hull(Self::ZERO))
    }

    /// Encloses the inverse tangent.
    pub fn atan(self) -> Self {
        self.increasing(|x| odd(pxfm::f_atan, x))
            .intersect(HALF_PI.hull(-HALF_PI))
    }

    /// Encloses the angle in (-π, π] of the point `(x, self)`, which is undefined at the origin.
    pub fn atan2(self, x: Self) -> Self {
        let [lower, upper] = self.atan2_by_half_plane(x);
        lower.hull(upper)
    }

    /// The angles of the points below the first axis, and of those on or above it.
    pub(crate) fn atan2_by_half_plane(self, x: Self) -> [Self; 2] {
        let lower = if self.lo() < 0.0 {
            -upper_half_angle(-self, x)
        } else {
            Self::EMPTY
        };
        [lower, upper_half_angle(self, x)]
    }
}

/// The angles of the points with `y ≥ 0`.
fn upper_half_angle(y: Interval, x: Interval) -> Interval {
    let y = y.intersect(Interval::NON_NEGATIVE);
    if y.is_empty() || x.is_empty() {
        return Interval::EMPTY;
    }
    let at = |y: f64, x: f64| match (y == 0.0, x) {
        (true, 0.0) => Interval::EMPTY,
        (true, 0.0..) => Interval::ZERO,
        (true, _) => Interval::PI,
        (false, _) => around(pxfm::f_atan2(y, x)),
    };
    // The angle falls as x grows. It rises with y on the right and falls with y on the left.
    let least = at(if x.hi() > 0.0 { y.lo() } else { y.hi() }, x.hi());
    let greatest = at(if x.lo() < 0.0 { y.lo() } else { y.hi() }, x.lo());
    least
        .hull(greatest)
        .intersect(Interval::PI.hull(Interval::ZERO))
}
