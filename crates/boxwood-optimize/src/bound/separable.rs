//! A lower bound that is a constant plus one parabola for each variable.

use boxwood_contract::Infeasible;
use boxwood_interval::{Interval, reverse};

/// `slope·u + ½·curvature·u²` for `u` in `range`, with some slope in the interval.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parabola {
    pub(super) slope: Interval,
    pub(super) curvature: f64,
    pub(super) range: Interval,
}

impl Parabola {
    /// The shift and the constant that complete the square, unless that would cancel many digits.
    fn completed(&self) -> Option<(Interval, Interval)> {
        let bends = self.curvature.abs() * self.range.mag() > 0.01 * self.slope.mag();
        bends.then(|| {
            let shift = self.slope / self.curvature;
            (shift, shift * self.slope * -0.5)
        })
    }

    fn half(&self) -> Interval {
        Interval::point(self.curvature) * 0.5
    }

    fn least(&self) -> f64 {
        let plain = (self.slope * self.range + self.half() * self.range.sqr()).lo();
        let completed = self.completed();
        completed.map_or(plain, |(shift, rest)| {
            plain.max((self.half() * (self.range + shift).sqr() + rest).lo())
        })
    }

    /// The part of the range on which the parabola may be at most `most`.
    fn at_most(&self, most: f64) -> Interval {
        let allowed = Interval::new(f64::NEG_INFINITY, most);
        let linear = allowed - self.half() * self.range.sqr();
        let range = reverse::mul(linear, self.slope, self.range);
        self.completed().map_or(range, |(shift, rest)| {
            let squares = reverse::mul(allowed - rest, self.half(), Interval::NON_NEGATIVE);
            range.intersect(reverse::sqr(squares, range + shift) - shift)
        })
    }
}

/// Returns a lower bound on `constant + Σ parabolas`, and narrows their ranges to where the sum may
/// be at most `cutoff`.
pub(super) fn tighten(
    constant: Interval,
    parabolas: &mut [Parabola],
    cutoff: f64,
) -> Result<f64, Infeasible> {
    let total = (parabolas.iter()).fold(constant, |sum, p| sum + Interval::point(p.least()));
    // An infinite or undefined part leaves the total empty.
    if total.is_empty() || total.lo() == f64::NEG_INFINITY {
        return Ok(f64::NEG_INFINITY);
    }
    if total.lo() > cutoff {
        return Err(Infeasible);
    }
    if cutoff.is_finite() {
        let room = Interval::point(cutoff) - total.lo();
        for parabola in parabolas {
            let reach = parabola.range.mag();
            if (2.0 * parabola.slope.mag() + parabola.curvature.abs() * reach) * reach > room.hi() {
                parabola.range = parabola.at_most((room + parabola.least()).hi());
                if parabola.range.is_empty() {
                    return Err(Infeasible);
                }
            }
        }
    }
    Ok(total.lo())
}
