//! The reverse of a function that has no inverse in closed form.
//!
//! Each bound moves inward to the first point that may be a solution, by bisection and interval
//! Newton steps, as in box consistency.

use super::or_entire;
use crate::{Interval, Regularity, reverse};

/// The steps spent on one bound. Stopping early only leaves it further out.
const STEPS: u32 = 32;

/// What the search asks of a function. Pointers, so that one copy of it serves every function.
#[derive(Clone, Copy)]
pub(super) struct Function {
    pub(super) eval: fn(Interval) -> Interval,
    pub(super) derivative: fn(Interval, Interval) -> Interval,
    pub(super) regularity: fn(Interval) -> Regularity,
}

/// Encloses `{x ∈ x : f(x) ∈ y}`.
pub(super) fn reverse(f: Function, y: Interval, x: Interval) -> Interval {
    let least = |x, mirrored| {
        Search {
            f,
            y,
            mirrored,
            steps: STEPS,
        }
        .least(x)
    };
    let narrowed = || {
        let lo = least(x, false)?;
        let hi = -least(-Interval::new(lo, x.hi()), true)?;
        Some(Interval::new(lo, hi))
    };
    narrowed().unwrap_or(Interval::EMPTY)
}

/// A search for the least `t` at which `f(t)`, or `f(-t)` if mirrored, lies in `y`.
struct Search {
    f: Function,
    y: Interval,
    mirrored: bool,
    steps: u32,
}

impl Search {
    fn oriented(&self, t: Interval) -> Interval {
        if self.mirrored { -t } else { t }
    }

    /// A lower bound on the solutions in `t`. `None` if there are none.
    fn least(&mut self, mut t: Interval) -> Option<f64> {
        let (x, y, lo) = (self.oriented(t), self.y, t.lo());
        let values = (self.f.eval)(x);
        if !values.intersects(y) {
            return None;
        } else if self.steps == 0 || values.is_subset_of(y) {
            return Some(lo);
        }
        self.steps -= 1;
        let start = (self.f.eval)(self.oriented(Interval::point(lo)));
        if start.intersects(y) {
            return Some(lo);
        }
        if !start.is_empty() && (self.f.regularity)(x) >= Regularity::Continuous {
            // A continuous function that starts outside `y` enters it by the nearer edge.
            let edge = if start.hi() < y.lo() { y.lo() } else { y.hi() };
            let slopes = self.oriented(or_entire((self.f.derivative)(x, values), false));
            let entry = t.intersect(lo + reverse::mul(edge - start, slopes, t - lo));
            if entry.is_empty() || entry.width() < 0.5 * t.width() {
                return self.least(entry);
            }
            t = entry;
        }
        let cut = cut(t);
        if cut <= t.lo() || cut >= t.hi() {
            return Some(t.lo());
        }
        self.least(Interval::new(t.lo(), cut))
            .or_else(|| self.least(Interval::new(cut, t.hi())))
    }
}

/// Where to bisect: at zero, else by magnitude if the interval spans many, else in the middle.
fn cut(t: Interval) -> f64 {
    let near = t.mig().max(1.0);
    if t.lo() < 0.0 && t.hi() > 0.0 {
        0.0
    } else if t.mag() > 64.0 * near {
        let size = (near.sqrt() * t.mag().sqrt()).min(8.0 * near * near);
        size.min(f64::MAX).copysign(t.mid())
    } else {
        t.mid()
    }
}
