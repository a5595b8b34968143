//! Linear enclosures of functions of one variable. Nothing here allocates.
//!
//! ```
//! use boxwood_affine::chebyshev;
//! use boxwood_interval::{Interval, Unary};
//!
//! // On [1, 9], √t lies in t/4 + [3/4, 1].
//! let line = chebyshev::unary(Unary::Sqrt, Interval::new(1.0, 9.0));
//! assert!((line.slope - 0.25).abs() < 1e-12);
//! assert!(Interval::new(0.75, 1.0).is_subset_of(line.offset) && line.offset.width() < 0.250001);
//! ```
//!
//! The slope is that of the chord, in floating point. Whatever it came out as, `f(t) - slope · t`
//! takes its extremes at the ends of the interval or where `f'(t) = slope`, and the offset encloses
//! it at all those points. For a convex or concave function that is the minimax approximation (Vu
//! 2005, theorem 5.18), with no need to round the slope in either direction as algorithms 5.1 and 5.2
//! there do. Across an inflection the offset is still the tightest for its slope, and of second order
//! in the width. Where no formula solves `f'(t) = slope`, a short search encloses the solutions.
//! Across a pole, on an unbounded interval and after an overflow, the slope is zero and the offset
//! is the function's range.

use std::f64::consts::{PI, TAU};

use boxwood_interval::{Interval, Regularity, Unary, reverse};

/// A band around a line: `f(t)` lies in `slope · t + offset` for every `t` in the interval given at
/// which `f` is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linearisation {
    /// Always finite.
    pub slope: f64,
    /// Empty only if the function is defined nowhere in the interval. Bounded unless the slope is zero.
    pub offset: Interval,
}

impl Linearisation {
    fn flat(range: Interval) -> Self {
        Self {
            slope: 0.0,
            offset: range,
        }
    }
}

/// Linearises an elementary function over `x`.
pub fn unary(f: Unary, x: Interval) -> Linearisation {
    let x = x.intersect(f.defined_on().hull());
    let flat = || Linearisation::flat(f.eval(x));
    match f {
        _ if x.is_empty() => flat(),
        Unary::Abs if x.lo() >= 0.0 => Linearisation {
            slope: 1.0,
            offset: Interval::ZERO,
        },
        Unary::Abs if x.hi() <= 0.0 => Linearisation {
            slope: -1.0,
            offset: Interval::ZERO,
        },
        Unary::Floor if f.eval(x).width() > 1.5 => Linearisation {
            slope: 1.0,
            offset: Interval::new(-1.0, 0.0),
        },
        Unary::Ceil if f.eval(x).width() > 1.5 => Linearisation {
            slope: 1.0,
            offset: Interval::new(0.0, 1.0),
        },
        _ if f.regularity(x) < Regularity::Continuous => flat(),
        Unary::Sin | Unary::Cos if x.width() >= TAU => flat(),
        _ => smooth(f, x).unwrap_or_else(flat),
    }
}

/// Linearises `tⁿ` over `x`.
#[inline]
pub fn powi(x: Interval, n: i32) -> Linearisation {
    let line = match n {
        _ if x.is_empty() => None,
        1 => Some(Linearisation {
            slope: 1.0,
            offset: Interval::ZERO,
        }),
        2 => square(x),
        0 | i32::MIN => None,
        ..0 if x.contains(0.0) => None,
        _ => higher_power(x, n),
    };
    line.unwrap_or_else(|| Linearisation::flat(x.powi(n)))
}

/// Linearises `tᵖ` over the non-negative part of `x`, for every exponent in `p` at once.
pub fn pow(x: Interval, p: Interval) -> Linearisation {
    let x = x.intersect(Interval::NON_NEGATIVE);
    let line = || {
        if p.contains(0.0) || p.contains(1.0) || (x.contains(0.0) && p.lo() < 0.0) {
            return None;
        }
        let mut band = Band::along_chord(x, |t| t.pow(p))?;
        let s = band.slope();
        band.cover((s / p).pow((p - 1.0).recip()), |t| t.pow(p));
        band.finish()
    };
    line().unwrap_or_else(|| Linearisation::flat(x.pow(p)))
}

/// `t² - st = (t - s/2)² - s²/4`, with `s/2` the midpoint.
#[inline]
fn square(x: Interval) -> Option<Linearisation> {
    let middle = x.mid();
    let slope = 2.0 * middle;
    let offset = (x - middle).sqr() - Interval::point(middle).sqr();
    (slope.is_finite() && offset.is_bounded()).then_some(Linearisation { slope, offset })
}

fn higher_power(x: Interval, n: i32) -> Option<Linearisation> {
    let mut band = Band::along_chord(x, |t| t.powi(n))?;
    // Where n tⁿ⁻¹ = s, the value tⁿ is t s/n.
    let ratio = band.slope() / f64::from(n);
    for half in [Interval::NON_POSITIVE, Interval::NON_NEGATIVE].map(|half| x.intersect(half)) {
        if !half.is_empty() {
            band.cover(reverse::powi(ratio, half, n - 1), |t| t * ratio);
        }
    }
    band.finish()
}

/// For a function that is continuous on `x`. `None` if a level line does better.
fn smooth(f: Unary, x: Interval) -> Option<Linearisation> {
    let value = |t| f.eval(t);
    let mut band = Band::along_chord(x, value)?;
    let s = band.slope();
    // Each arm solves f'(t) = s. Differences with 1 are factored so that they stay accurate near an
    // inflection. Where there is no solution, a root or an inverse comes out empty.
    match f {
        Unary::Abs => band.cover(Interval::ZERO, value),
        Unary::Sqrt => band.cover((0.5 / s).sqr(), |_| 0.5 / s),
        Unary::Exp => band.cover(s.ln(), |_| s),
        Unary::Ln => band.cover(s.recip(), value),
        Unary::Cosh => band.cover(s.asinh(), |_| (s.sqr() + 1.0).sqrt()),
        Unary::Acosh => band.cover((s.recip().sqr() + 1.0).sqrt(), value),
        Unary::Recip => band.cover_both_signs((-s).sqrt().recip(), value),
        Unary::Asin | Unary::Acos => {
            band.cover_both_signs(((s - 1.0) * (s + 1.0)).sqrt() / s, value)
        }
        Unary::Atan => band.cover_both_signs(((1.0 - s) / s).sqrt(), value),
        Unary::Sinh => band.cover_both_signs(s.acosh(), value),
        Unary::Tanh => band.cover_both_signs(((1.0 - s) / s).sqrt().asinh(), value),
        Unary::Asinh => band.cover_both_signs(((1.0 - s) * (1.0 + s)).sqrt() / s, value),
        Unary::Atanh => band.cover_both_signs(((s - 1.0) / s).sqrt(), value),
        Unary::Sin => {
            let (angle, height) = (s.acos(), ((1.0 - s) * (1.0 + s)).sqrt());
            band.cover_periodic(angle, 2.0, height)?;
            band.cover_periodic(-angle, 2.0, -height)?;
        }
        Unary::Cos => {
            let (angle, height) = (s.asin(), ((1.0 - s) * (1.0 + s)).sqrt());
            band.cover_periodic(-angle, 2.0, height)?;
            band.cover_periodic(Interval::PI + angle, 2.0, -height)?;
        }
        Unary::Tan => {
            let height = (s - 1.0).sqrt();
            let angle = height.atan();
            band.cover_periodic(angle, 1.0, height)?;
            band.cover_periodic(-angle, 1.0, -height)?;
        }
        _ => {
            let mut steps = SEARCH_STEPS;
            band.cover_by_search(f, x, &mut steps);
            return band.finish_if_narrower(value(x));
        }
    }
    // Over more than half a period the chord of a wave can be worse than no slope.
    if matches!(f, Unary::Sin | Unary::Cos) && x.width() > PI {
        return band.finish_if_narrower(value(x));
    }
    band.finish()
}

/// The steps spent on finding where a slope is taken. Stopping early only widens the band.
const SEARCH_STEPS: u32 = 32;

/// A linearisation over `x` that holds at the points covered so far.
struct Band {
    x: Interval,
    line: Linearisation,
}

impl Band {
    /// The band that covers the ends of `x`. `None` if the chord is level, when the range is the
    /// best offset, or is not finite.
    fn along_chord(x: Interval, f: impl Fn(Interval) -> Interval) -> Option<Self> {
        if !x.is_bounded() || x.is_point() {
            return None;
        }
        let (a, b) = (Interval::point(x.lo()), Interval::point(x.hi()));
        let (fa, fb) = (f(a), f(b));
        if !fa.is_bounded() || !fb.is_bounded() {
            return None;
        }
        let slope = (fb.mid() - fa.mid()) / (x.hi() - x.lo());
        slope.is_normal().then(|| {
            let offset = (fa - a * slope).hull(fb - b * slope);
            Self {
                x,
                line: Linearisation { slope, offset },
            }
        })
    }

    fn slope(&self) -> Interval {
        Interval::point(self.line.slope)
    }

    /// Covers a stationary point that lies in `t`, if it can be in `x`.
    fn cover(&mut self, t: Interval, value: impl Fn(Interval) -> Interval) {
        let t = t.intersect(self.x);
        if !t.is_empty() {
            self.line.offset = self.line.offset.hull(value(t) - t * self.line.slope);
        }
    }

    fn cover_both_signs(&mut self, t: Interval, value: impl Fn(Interval) -> Interval) {
        self.cover(t, &value);
        self.cover(-t, &value);
    }

    /// Covers the points `t + k · half_turns · π`, at all of which the function lies in `value`.
    /// `None` if `x` is so far out that they cannot be told apart.
    fn cover_periodic(&mut self, t: Interval, half_turns: f64, value: Interval) -> Option<()> {
        if t.is_empty() {
            return Some(());
        }
        let period = Interval::PI * half_turns;
        let turns = (self.x - t) / period;
        if turns.mag() > 1e14 {
            return None;
        }
        for k in turns.lo().ceil() as i64..=turns.hi().floor() as i64 {
            self.cover(t + period * k as f64, |_| value);
        }
        Some(())
    }

    /// Covers the stationary points in `t` where no formula gives them, by bisection and interval
    /// Newton steps on the derivative.
    fn cover_by_search(&mut self, f: Unary, t: Interval, steps: &mut u32) {
        let (s, values) = (self.slope(), f.eval(t));
        if !f.derivative(t, values).intersects(s) {
            return;
        }
        let middle = Interval::point(t.mid());
        let at_middle = f.eval(middle);
        let height = at_middle - s * middle;
        self.line.offset = self.line.offset.hull(height);
        let (mut heights, mut rest) = (values - s * t, t);
        if f.regularity(t) == Regularity::Smooth {
            // Taylor's formula around a stationary point has no linear term.
            let (curvature, reach) = (f.second_derivative(t, values), t - middle);
            heights = heights.intersect(height - 0.5 * curvature * reach.sqr());
            let shortfall = s - f.derivative(middle, at_middle);
            rest = t.intersect(middle + reverse::mul(shortfall, curvature, reach));
        }
        if rest.is_empty() {
            return;
        }
        let covered = self.line.offset.hull(heights);
        let tolerance = self.line.offset.width() / 4096.0 + height.width();
        if *steps == 0 || covered.width() <= self.line.offset.width() + tolerance {
            self.line.offset = covered;
            return;
        }
        *steps -= 1;
        if rest.width() < 0.5 * t.width() {
            self.cover_by_search(f, rest, steps);
        } else {
            self.cover_by_search(f, Interval::new(rest.lo(), rest.mid()), steps);
            self.cover_by_search(f, Interval::new(rest.mid(), rest.hi()), steps);
        }
    }

    fn finish_if_narrower(self, range: Interval) -> Option<Linearisation> {
        self.finish()
            .filter(|line| line.offset.width() <= range.width())
    }

    fn finish(self) -> Option<Linearisation> {
        self.line.offset.is_bounded().then_some(self.line)
    }
}
