//! Lines below a sum of terms on a cell, and how they pass through a link.

use boxwood_interval::Interval;

use super::Pair;
use super::forest::Sample;

/// A lower bound on `a + b`. An infinite sum is kept, and `+∞` wins, for it stands for no point.
#[inline]
pub(super) fn below(a: f64, b: f64) -> f64 {
    match a + b {
        _ if a == f64::INFINITY || b == f64::INFINITY => f64::INFINITY,
        sum if a == 0.0 || b == 0.0 => sum,
        sum => sum.next_down(),
    }
}

/// `level + slope·step` is below a function, for each step from a cell's centre and some slope.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    level: f64,
    slope: Interval,
}

impl Sample {
    pub(super) const UNKNOWN: Self = Self {
        least: f64::NEG_INFINITY,
        centre: Interval::ENTIRE,
        slopes: [Interval::ENTIRE; 2],
        is_smooth: false,
    };
}

impl Line {
    pub(super) const ZERO: Self = Self::flat(0.0);
    pub(super) const NONE: Self = Self::flat(f64::NEG_INFINITY);

    const fn flat(level: f64) -> Self {
        let slope = Interval::ZERO;
        Self { level, slope }
    }

    /// The better of the mean value form and the range.
    pub(super) fn under(sample: &Sample, steps: Interval) -> Self {
        let (level, slope) = (sample.centre.lo(), sample.slopes[0]);
        let centred = below(level, -0.5 * slope.width() * steps.mag());
        if slope.is_bounded() && centred > sample.least {
            Self { level, slope }
        } else {
            Self::flat(sample.least)
        }
    }

    /// A line below the negated factor. There is none unless the factor is continuous.
    pub(super) fn under_negated(sample: &Sample, steps: Interval) -> Self {
        let (level, slope) = (-sample.centre.hi(), -sample.slopes[0]);
        match steps == Interval::ZERO {
            true => Self::flat(level),
            false if slope.is_bounded() => Self { level, slope },
            false => Self::NONE,
        }
    }

    /// About the mean height on a cell.
    pub(super) fn mean(self, steps: Interval) -> f64 {
        self.level - 0.25 * self.slope.width() * steps.mag()
    }

    /// Whether no point is left in the cell.
    pub(super) fn is_void(self) -> bool {
        self.level == f64::INFINITY
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            level: below(self.level, other.level),
            slope: self.slope + other.slope,
        }
    }

    #[inline]
    pub(super) fn least(self, steps: Interval) -> f64 {
        below(self.level, (self.slope * steps).lo())
    }
}

/// Two bounds on a link's terms plus a line at each end: by the mean value form, and by the range.
#[inline]
fn bounds(sample: &Sample, ends: [(Line, Interval); 2]) -> [f64; 2] {
    let [(a, by_a), (b, by_b)] = ends;
    let level = below(a.level, b.level);
    let sloped = (a.slope + sample.slopes[0]) * by_a + (b.slope + sample.slopes[1]) * by_b;
    let plain = a.slope * by_a + b.slope * by_b;
    [
        below(sloped.lo(), sample.centre.lo()),
        below(plain.lo(), sample.least),
    ]
    .map(|rest| below(level, rest))
}

/// A lower bound on a link's terms plus a line at each end.
#[inline]
pub(super) fn through(sample: &Sample, ends: [(Line, Interval); 2]) -> f64 {
    let [sloped, plain] = bounds(sample, ends);
    sloped.max(plain)
}

/// For each cell at the far end of a link, a line below the link's terms plus the beliefs at `from`.
pub(super) fn send(
    pairs: &[Pair],
    from: usize,
    beliefs: &[(Line, Interval)],
    steps: &[Interval],
) -> Vec<Line> {
    let to = 1 - from;
    let bounds = |pair: &Pair, slope: Interval, steps: Interval| {
        let mut ends = [beliefs[pair.cells[from] as usize]; 2];
        ends[to] = (
            Line {
                level: 0.0,
                slope: -slope,
            },
            steps,
        );
        bounds(&pair.sample, ends)
    };
    // Any slope is sound. That of the lowest pair loses the least.
    let mut lines = vec![Line::flat(f64::INFINITY); steps.len()];
    for pair in pairs {
        let (k, slope) = (pair.cells[to] as usize, pair.sample.slopes[to]);
        let slope = Interval::point(if slope.is_bounded() { slope.mid() } else { 0.0 });
        let (level, plain) = (
            bounds(pair, slope, steps[k])[0],
            bounds(pair, Interval::ZERO, steps[k])[1],
        );
        if level.max(plain) < lines[k].level {
            lines[k] = if level > plain {
                Line { level, slope }
            } else {
                Line::flat(plain)
            };
        }
    }
    lines.iter_mut().for_each(|line| line.level = f64::INFINITY);
    for pair in pairs {
        let k = pair.cells[to] as usize;
        let [sloped, plain] = bounds(pair, lines[k].slope, steps[k]);
        lines[k].level = lines[k].level.min(sloped.max(plain));
    }
    lines
}
