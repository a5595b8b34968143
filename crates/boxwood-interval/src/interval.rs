//! The interval type, its measures and its set operations.

use crate::lanes::Lanes;
use crate::tight;

const INFINITY: f64 = f64::INFINITY;

/// A closed, connected set of real numbers with double bounds; possibly empty or unbounded.
///
/// Every operation encloses the values that it takes at the points of its operands where it is
/// defined. An empty operand gives an empty result. An `f64` operand stands for
/// [`Interval::point`], so one that is infinite or NaN gives an empty result too.
#[derive(Clone, Copy)]
pub struct Interval(pub(crate) Lanes);

impl Interval {
    /// The empty set.
    pub const EMPTY: Self = Self(Lanes::splat(f64::NAN));
    /// All real numbers.
    pub const ENTIRE: Self = Self::new(-INFINITY, INFINITY);
    /// Exactly 0.
    pub const ZERO: Self = Self::point(0.0);
    /// Exactly 1.
    pub const ONE: Self = Self::point(1.0);
    /// The two doubles around π.
    pub const PI: Self = Self::new(std::f64::consts::PI, std::f64::consts::PI.next_up());
    /// [0, ∞).
    pub const NON_NEGATIVE: Self = Self::new(0.0, INFINITY);
    /// (-∞, 0].
    pub const NON_POSITIVE: Self = Self::new(-INFINITY, 0.0);
    /// [-1, 1].
    pub(crate) const UNIT: Self = Self::new(-1.0, 1.0);

    /// The reals from `lo` to `hi`: empty if there are none, or if a bound is NaN.
    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < INFINITY && hi > -INFINITY {
            Self(Lanes::new(-lo, hi))
        } else {
            Self::EMPTY
        }
    }

    /// Exactly `x`: empty unless `x` is finite.
    ///
    /// Check floating-point guesses with `is_finite` first, lest a NaN pass for infeasibility.
    #[inline]
    pub const fn point(x: f64) -> Self {
        if x.is_finite() {
            Self(Lanes::new(-x, x))
        } else {
            Self::EMPTY
        }
    }

    /// Encloses `mid ± |rad|`: all reals unless both are finite.
    #[inline]
    pub fn from_mid_rad(mid: f64, rad: f64) -> Self {
        if mid.is_finite() && rad.is_finite() {
            Self::point(mid).inflate(rad)
        } else {
            Self::ENTIRE
        }
    }

    /// The lower bound: never -0, and NaN if empty.
    #[inline]
    pub const fn lo(self) -> f64 {
        0.0 - self.0.first()
    }

    /// The upper bound: never -0, and NaN if empty.
    #[inline]
    pub const fn hi(self) -> f64 {
        self.0.second() + 0.0
    }

    /// A finite member near the middle: 0 for all reals, ±`f64::MAX` for a half-line, NaN if empty.
    #[inline]
    pub fn mid(self) -> f64 {
        let (lo, hi) = (self.lo(), self.hi());
        let mid = 0.5 * (lo + hi);
        if mid.is_finite() {
            mid
        } else if lo == -hi {
            0.0
        } else {
            (0.5 * lo + 0.5 * hi).clamp(f64::MIN, f64::MAX)
        }
    }

    /// The greatest distance from [`mid`](Self::mid) to a member, rounded up; NaN if empty.
    #[inline]
    pub fn rad(self) -> f64 {
        let mid = self.mid();
        tight::add_up(mid, -self.lo()).max(tight::add_up(self.hi(), -mid))
    }

    /// `hi - lo`, rounded up; NaN if empty.
    #[inline]
    pub fn width(self) -> f64 {
        tight::add_up(self.hi(), self.0.first())
    }

    /// The greatest absolute value of a member; NaN if empty.
    #[inline]
    pub fn mag(self) -> f64 {
        self.0.max(self.0.swap()).first().abs()
    }

    /// The least absolute value of a member; NaN if empty.
    #[inline]
    pub fn mig(self) -> f64 {
        self.abs().lo()
    }

    /// Whether there is no member.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.0.first().is_nan()
    }

    /// Whether there is exactly one member.
    #[inline]
    pub fn is_point(self) -> bool {
        -self.0.first() == self.0.second()
    }

    /// Whether both bounds are finite. The empty interval has none, so it is not bounded.
    #[inline]
    pub fn is_bounded(self) -> bool {
        self.0.lt(Self::ENTIRE.0).all()
    }

    /// Whether `x` is a member. Infinities and NaN never are.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        Lanes::new(-x, x).le(self.0).all() & x.is_finite()
    }

    /// Whether every member is in `other`.
    #[inline]
    pub fn is_subset_of(self, other: Self) -> bool {
        self.0.le(other.0).all() | self.is_empty()
    }

    /// Whether both bounds lie strictly inside those of `other`, or `self` is empty.
    ///
    /// Unlike IEEE 1788's `interior`, this is false for every unbounded `self`: the fixed-point
    /// theorems that ask for strict inclusion also need compactness.
    #[inline]
    pub fn is_interior_to(self, other: Self) -> bool {
        self.0.lt(other.0).all() | self.is_empty()
    }

    /// Whether the two have a member in common.
    #[inline]
    pub fn intersects(self, other: Self) -> bool {
        other.0.swap().neg().le(self.0).all()
    }

    /// The members of both.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        let common = self.0.min(other.0).nan_where(self.0.unordered(self.0));
        Self(common.nan_where(common.lt(common.swap().neg())))
    }

    /// The least interval that holds both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        let other_is_empty = other.0.unordered(other.0);
        Self(other_is_empty.select(self.0, self.0.max(other.0)))
    }

    /// Moves each bound outward by at least `|amount|`; by ∞ if that is NaN.
    #[inline]
    pub fn inflate(self, amount: f64) -> Self {
        if amount == 0.0 {
            return self;
        }
        self + Self(Lanes::splat(amount).abs().min(Self::ENTIRE.0))
    }
}

impl Default for Interval {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<f64> for Interval {
    /// The same as [`Interval::point`].
    #[inline]
    fn from(x: f64) -> Self {
        Self::point(x)
    }
}

impl PartialEq for Interval {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is_subset_of(*other) & other.is_subset_of(*self)
    }
}

impl Eq for Interval {}
