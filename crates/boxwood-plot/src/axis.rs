//! One axis: which values it shows, where, and its ticks.

use boxwood_interval::Interval;

use crate::labels;

/// Leaves room to add and subtract without overflow.
pub(crate) const LARGEST: f64 = 1e307;
/// The least span of an axis, which leaves room to divide without underflow.
pub(crate) const SMALLEST: f64 = 1e-290;
/// The least span of an axis as a share of its values, so that its labels stay short enough.
pub(crate) const FINEST: f64 = 1e-9;

/// The ends of an axis that shows these finite values, with a share of their span on each side.
pub(crate) fn padded(shown: Interval, margins: [f64; 2]) -> [f64; 2] {
    let shown = if shown.is_empty() {
        Interval::ZERO
    } else {
        shown
    };
    let [lo, hi] = [shown.lo(), shown.hi()].map(|end| end.clamp(-LARGEST, LARGEST));
    let span = match (hi - lo, lo.abs().max(hi.abs())) {
        (_, ..SMALLEST) => 20.0,
        // A single value, as far as a label can tell.
        (width, size) if width < FINEST * size => size.min(LARGEST / 4.0) * 4.0,
        (width, _) => width,
    };
    [lo - span * margins[0], hi + span * margins[1]]
}

/// Whether some of the side lies between the ends. A huge value counts as the largest that is shown.
pub(crate) fn meets(side: Interval, [lo, hi]: [f64; 2]) -> bool {
    !side.is_empty() && side.lo().min(LARGEST) <= hi && side.hi().max(-LARGEST) >= lo
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(crate) values: [f64; 2],
    /// Where the two values lie in the picture.
    pub(crate) ends: [f64; 2],
}

impl Axis {
    /// A value beyond the axis lies on its end.
    pub(crate) fn place(&self, value: f64) -> f64 {
        let ([lo, hi], [start, end]) = (self.values, self.ends);
        start + (end - start) * ((value.clamp(lo, hi) - lo) / (hi - lo))
    }

    /// The ascending places of two values.
    pub(crate) fn span(&self, values: [f64; 2]) -> [f64; 2] {
        let [a, b] = values.map(|value| self.place(value));
        [a.min(b), a.max(b)]
    }

    /// Places and labels at round values: as many as leave each label the `room` that it needs.
    pub(crate) fn ticks(&self, room: impl Fn(&str) -> f64) -> Vec<(f64, String)> {
        let first = ((self.values[1] - self.values[0]) / 10.0).log10().floor() as i32;
        let steps = (first..first + 3).flat_map(|power| [1, 2, 5].map(|stride| (stride, power)));
        let mut ticks = Vec::new();
        for (stride, power) in steps {
            let fewer = self.multiples(stride, power);
            let is_clear = |pair: &[(f64, String)]| {
                (pair[1].0 - pair[0].0).abs() >= room(&pair[0].1).max(room(&pair[1].1))
            };
            if fewer.len() < 2 {
                // One number gives no scale, so the outermost two of the last try remain.
                if ticks.len() > 2 {
                    ticks.drain(1..ticks.len() - 1);
                }
                break;
            } else if fewer.len() <= 11 && fewer.windows(2).all(is_clear) {
                return fewer;
            }
            ticks = fewer;
        }
        ticks
    }

    fn multiples(&self, stride: i64, power: i32) -> Vec<(f64, String)> {
        let [lo, hi] = self.values;
        // Going through text gives the double nearest to a round decimal, which prints as one.
        let decimal = |digits: i64| format!("{digits}e{power}").parse().unwrap_or(f64::NAN);
        let steps = (lo / decimal(stride)).floor() as i64..=(hi / decimal(stride)).ceil() as i64;
        // A power of ten shortens a large number only if it ends in zeros.
        let size = lo.abs().max(hi.abs());
        let is_plain = size >= 1e-3 && (size < 1e6 || power < 3);
        let label = |value| match is_plain {
            true => labels::fixed(value, (-power).max(0) as usize),
            false => labels::scientific(value),
        };
        steps
            .map(|step| decimal(step * stride))
            .filter(|value| (lo..=hi).contains(value))
            .map(|value| (self.place(value), label(value)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: [f64; 2], room: f64) -> Vec<String> {
        let ticks = Axis {
            values,
            ends: [0.0, 100.0],
        }
        .ticks(|_| room);
        ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_reach_the_ends() {
        assert_eq!(
            labels([-0.3, 0.1], 20.0),
            ["−0.3", "−0.2", "−0.1", "0.0", "0.1"]
        );
        assert_eq!(labels([0.0, 2e-8], 40.0), ["0", "1×10⁻⁸", "2×10⁻⁸"]);
        assert_eq!(labels([1e6, 1e6 + 0.1], 90.0), ["1000000.0", "1000000.1"]);
        assert_eq!(labels([1.0, 9.0], 500.0), ["2", "8"]);
    }

    #[test]
    fn any_range_gets_a_few_ticks() {
        let bounds = [
            f64::MIN,
            -1.0,
            0.0,
            5e-324,
            1e-200,
            1.0,
            1.0 + 1e-15,
            1.0 + 1e-8,
            f64::MAX,
        ];
        for (lo, hi) in bounds.iter().flat_map(|&lo| bounds.map(|hi| (lo, hi))) {
            let labels = labels(padded(Interval::new(lo, hi), [0.05, 0.3]), 10.0);
            assert!(
                (2..=11).contains(&labels.len())
                    && labels.iter().all(|label| label.chars().count() < 16),
                "{lo} {hi} {labels:?}"
            );
        }
    }
}
