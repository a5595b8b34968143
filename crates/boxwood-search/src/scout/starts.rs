//! The points from which a box is sampled.

use boxwood_interval::Interval;
use fastrand::Rng;

/// Draws the coordinates of one starting point.
///
/// Start 0 is the point nearest to the origin, and start 1 the farthest. Every third of the others is
/// spread evenly over the box. The rest are spread over its orders of magnitude.
pub(crate) struct Start {
    index: u64,
    rng: Rng,
    /// How many orders of magnitude from one, or from the nearest to that, the coordinates may lie.
    decades: f64,
}

impl Start {
    pub(crate) fn new(index: u64) -> Self {
        let mut rng = Rng::with_seed(index);
        Self {
            index,
            decades: (7.0 * rng.f64()).exp2(),
            rng,
        }
    }

    /// The next coordinate, which is finite.
    pub(crate) fn within(&mut self, side: Interval) -> f64 {
        let (lo, hi) = (side.lo().max(f64::MIN), side.hi().min(f64::MAX));
        let share = self.rng.f64();
        let x = match self.index {
            0 => 0.0,
            1 if -lo > hi => lo,
            1 => hi,
            index if index % 3 == 2 && side.is_bounded() => (1.0 - share) * lo + share * hi,
            _ if hi <= 0.0 || (lo < 0.0 && self.rng.bool()) => -self.magnitude(-side, share),
            _ => self.magnitude(side, share),
        };
        x.clamp(lo, hi)
    }

    fn magnitude(&self, side: Interval, share: f64) -> f64 {
        let [least, most] =
            [side.lo(), side.hi()].map(|x| x.clamp(f64::MIN_POSITIVE, f64::MAX).log10());
        let usual = 0f64.clamp(least, most);
        let (from, to) = (
            least.max(usual - self.decades),
            most.min(usual + self.decades),
        );
        10f64.powf(from + share * (to - from))
    }
}
