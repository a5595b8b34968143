//! The Bessel functions Jₙ and Yₙ of small integer order.
//!
//! Ranges rest on three facts about either function C.
//!
//! - It is monotone from 0 to n + 0.7. The first zero of C' lies beyond √(n(n + 2)), and beyond 2
//!   for n = 0.
//! - Further out, `C² + C'²/(1 - n²/x²)` never grows, as its derivative shows. So its root bounds
//!   all later values.
//! - There the Prüfer angle of (C, C') turns at less than `1 + x/(2x² - 2n²) < 1.72`. So the zeros
//!   of C are more than 1.8 apart, and so are those of C'.

use super::definition::{Definition, Parity};
use super::{Algebra, DefinedOn, Unary};
use crate::Interval;
use crate::round::roughly;

impl Unary {
    /// The greatest order of a Bessel function.
    pub const MAX_BESSEL_ORDER: u32 = 5;

    /// The Bessel function of the first kind, up to [the greatest order](Self::MAX_BESSEL_ORDER).
    pub fn besselj(order: u32) -> Option<Self> {
        use Unary::*;
        let functions = [BesselJ0, BesselJ1, BesselJ2, BesselJ3, BesselJ4, BesselJ5];
        functions.get(order as usize).copied()
    }

    /// The Bessel function of the second kind, up to [the greatest order](Self::MAX_BESSEL_ORDER).
    pub fn bessely(order: u32) -> Option<Self> {
        use Unary::*;
        let functions = [BesselY0, BesselY1, BesselY2, BesselY3, BesselY4, BesselY5];
        functions.get(order as usize).copied()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    First,
    Second,
}

impl Kind {
    /// Encloses the function of any order `n` on `x`.
    fn range(self, n: i32, x: Interval) -> Interval {
        let signed = |y: Interval| if n % 2 == 0 { y } else { -y };
        if n < 0 {
            return signed(self.range(-n, x));
        }
        let positive = |x: Interval| {
            let turn = f64::from(n) + 0.7;
            if x.is_empty() || x.hi() <= 0.0 {
                Interval::EMPTY
            } else if x.is_point() {
                self.at(n, x.lo())
            } else if x.lo() >= turn {
                self.waves(n, x)
            } else {
                let ends = self
                    .at(n, x.lo().max(0.0))
                    .hull(self.at(n, x.hi().min(turn)));
                ends.hull(self.waves(n, Interval::new(turn, x.hi())))
            }
        };
        match self {
            Self::First if x == Interval::ZERO => self.at(n, 0.0),
            Self::First => positive(x)
                .hull(signed(positive(-x)))
                .intersect(Interval::UNIT),
            Self::Second => positive(x),
        }
    }

    /// The range on an interval that starts at n + 0.7 or later.
    fn waves(self, n: i32, x: Interval) -> Interval {
        if x.is_empty() {
            return x;
        }
        let (lo, hi, width) = (x.lo(), x.hi(), x.width());
        let is_short = width <= 1.75;
        if !is_short && width <= 7.0 && hi < 1e15 {
            let halves = [Interval::new(lo, x.mid()), Interval::new(x.mid(), hi)];
            return self.waves(n, halves[0]).hull(self.waves(n, halves[1]));
        }
        let (start, first_slope) = self.with_slope(n, lo);
        let stiffness = 1.0 - (f64::from(n) / Interval::point(lo)).sqr();
        let height = (start.sqr() + first_slope.sqr() / stiffness).sqrt().hi();
        if !is_short {
            return Interval::new(-height, height);
        }
        // There is at most one extremum and one zero. A crest is positive and a trough negative.
        let (end, last_slope) = self.with_slope(n, hi);
        let ends = start.hull(end);
        let crest = first_slope.hi() >= 0.0 && last_slope.lo() <= 0.0 && ends.hi() >= 0.0;
        let trough = first_slope.lo() <= 0.0 && last_slope.hi() >= 0.0 && ends.lo() <= 0.0;
        Interval::new(
            if trough { -height } else { ends.lo() },
            if crest { height } else { ends.hi() },
        )
    }

    /// Encloses the value at a finite `x ≥ 0`, or the limit at 0.
    fn at(self, n: i32, x: f64) -> Interval {
        match self {
            Self::First if x == 0.0 => Interval::point(f64::from(n == 0)),
            Self::Second if x == 0.0 => Interval::new(f64::NEG_INFINITY, f64::MIN),
            _ if n <= 1 => self.low_order(n, x),
            // Here the recurrence would lose digits.
            Self::First if x <= f64::from(n) => series(n, x),
            _ => self.recurrence(n, x)[1],
        }
    }

    /// Encloses the value and the derivative at `x > n`.
    fn with_slope(self, n: i32, x: f64) -> (Interval, Interval) {
        let [previous, value] = self.recurrence(n, x);
        (value, previous - f64::from(n) * value / x)
    }

    /// Encloses the functions of orders `n - 1` and `n` at `x > 0`.
    fn recurrence(self, n: i32, x: f64) -> [Interval; 2] {
        let [zeroth, first] = [0, 1].map(|n| self.low_order(n, x));
        if n == 0 {
            return [-first, zeroth];
        }
        (1..n).fold([zeroth, first], |[previous, value], k| {
            let next = f64::from(2 * k) * value / x - previous;
            // Near 0 each Y lies below the last, which an overflow to ∞ - ∞ would hide.
            let falls = self == Self::Second && x <= 0.5;
            [value, if falls { next.min(value) } else { next }]
        })
    }

    /// Encloses the function of order 0 or 1 at `x > 0`.
    fn low_order(self, n: i32, x: f64) -> Interval {
        let nearest = match (self, n) {
            (Self::First, 0) => pxfm::f_j0(x),
            (Self::First, _) => pxfm::f_j1(x),
            (Self::Second, 0) => pxfm::f_y0(x),
            (Self::Second, _) => pxfm::f_y1(x),
        };
        // Near a zero we trust only an error relative to the height of the wave. None is below ½.
        let near_zeros = if x < 0.5 {
            0.0
        } else {
            f64::EPSILON / x.sqrt()
        };
        roughly(nearest, near_zeros)
    }

    fn derivative(self, n: i32, x: Interval) -> Interval {
        match n {
            0 => -self.range(1, x),
            _ => 0.5 * (self.range(n - 1, x) - self.range(n + 1, x)),
        }
    }

    fn second_derivative(self, n: i32, x: Interval, y: Interval) -> Interval {
        0.25 * (self.range(n - 2, x) + self.range(n + 2, x)) - 0.5 * y
    }
}

/// Encloses `Jₙ(x)` for `0 < x ≤ n ≤ 7` by its power series.
fn series(n: i32, x: f64) -> Interval {
    let half = 0.5 * Interval::point(x);
    // The terms left out alternate and shrink, so they sum to between 0 and 1 times the first.
    let sum = (1..=18).rev().fold(Interval::new(0.0, 1.0), |rest, k| {
        1.0 - half.sqr() * rest / f64::from(k * (k + n))
    });
    half.powi(n) * sum / (1..=n).map(f64::from).product::<f64>()
}

pub(super) struct J<const N: i32>;

impl<const N: i32> Definition for J<N> {
    const DEFINED_ON: DefinedOn = DefinedOn::All;
    const PARITY: Parity = if N % 2 == 0 {
        Parity::Even
    } else {
        Parity::Odd
    };
    const COST: u64 = 250;

    fn eval(x: Interval) -> Interval {
        Kind::First.range(N, x)
    }

    // The formula that needs no higher order divides by x, and so would fail at 0.
    fn formula<T: Algebra>(x: T, _: T) -> Option<T> {
        let of_order = |n: i32| Some(x.clone().apply(Unary::besselj(n.unsigned_abs())?));
        Some(match N {
            0 => -of_order(1)?,
            _ => T::from(0.5) * (of_order(N - 1)? - of_order(N + 1)?),
        })
    }

    fn derivative(x: Interval, _: Interval) -> Interval {
        Kind::First.derivative(N, x)
    }

    fn second_derivative(x: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        Kind::First.second_derivative(N, x, y)
    }
}

pub(super) struct Y<const N: i32>;

impl<const N: i32> Definition for Y<N> {
    const DEFINED_ON: DefinedOn = DefinedOn::Above(0.0);
    const COST: u64 = 250;

    fn eval(x: Interval) -> Interval {
        Kind::Second.range(N, x)
    }

    fn formula<T: Algebra>(x: T, y: T) -> Option<T> {
        let of_order = |n: i32| Some(x.clone().apply(Unary::bessely(n.unsigned_abs())?));
        Some(match N {
            0 => -of_order(1)?,
            _ => of_order(N - 1)? - T::from(N.into()) * y / x,
        })
    }

    fn derivative(x: Interval, _: Interval) -> Interval {
        Kind::Second.derivative(N, x)
    }

    fn second_derivative(x: Interval, y: Interval, _: impl Fn() -> Interval) -> Interval {
        Kind::Second.second_derivative(N, x, y)
    }
}
