//! One axis: which values it shows, where, and its ticks.

use boxwood::Interval;

/// Leaves room to add and subtract without overflow.
const LARGEST: f64 = 1e307;
/// Beyond this, a twentieth power overflows.
const REMOTE: f64 = 1e15;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    values: [f64; 2],
    /// Where the two values lie in the picture.
    ends: [f64; 2],
}

impl Axis {
    /// An axis that shows the finite ends of all these sides, with a margin.
    ///
    /// A half-line that starts where doubles overflow would squash all else, so it is left out.
    pub(super) fn fit(sides: impl Iterator<Item = Interval>, ends: [f64; 2]) -> Self {
        let (mut shown, mut whole) = (Interval::EMPTY, Interval::EMPTY);
        let mut remote = Interval::EMPTY;
        for side in sides {
            whole = whole.hull(side);
            let shown = if !side.is_bounded() && side.mig() > REMOTE {
                &mut remote
            } else {
                &mut shown
            };
            for bound in [side.lo(), side.hi()]
                .into_iter()
                .filter(|bound| bound.is_finite())
            {
                *shown = shown.hull(Interval::point(bound.clamp(-LARGEST, LARGEST)));
            }
        }
        let shown = [shown, remote]
            .into_iter()
            .find(|x| !x.is_empty())
            .unwrap_or(Interval::ZERO);
        let span = match (shown.hi() - shown.lo(), shown.mag()) {
            (_, ..1e-290) => 20.0,
            // A single value, as far as a label can tell.
            (width, size) if width < 1e-9 * size => size.min(LARGEST / 4.0) * 4.0,
            (width, _) => width,
        };
        let margin = |bound: f64| {
            span * if bound.is_infinite() && !whole.is_empty() {
                0.3
            } else {
                0.05
            }
        };
        Self {
            values: [
                shown.lo() - margin(whole.lo()),
                shown.hi() + margin(whole.hi()),
            ],
            ends,
        }
    }

    pub(super) fn place(&self, value: f64) -> f64 {
        let ([lo, hi], [start, end]) = (self.values, self.ends);
        start + (end - start) * ((value.clamp(lo, hi) - lo) / (hi - lo))
    }

    /// The ascending ends of a side in the picture.
    pub(super) fn span(&self, side: Interval) -> [f64; 2] {
        let (a, b) = (self.place(side.lo()), self.place(side.hi()));
        [a.min(b), a.max(b)]
    }

    /// Places and labels at round values, fewer if the labels are long.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let many = self.ticks_up_to(9.0);
        if many.iter().all(|(_, label)| label.len() <= 6) {
            many
        } else {
            self.ticks_up_to(5.0)
        }
    }

    fn ticks_up_to(&self, most: f64) -> Vec<(f64, String)> {
        let [lo, hi] = self.values;
        let least_step = (hi - lo) / most;
        let exponent = least_step.log10().floor() as i32;
        // Going through text gives the double nearest to a round decimal, which prints as one.
        let decimal = |digits: i64| format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
        let stride = [1, 2, 5]
            .into_iter()
            .find(|&stride| decimal(stride) >= least_step)
            .unwrap_or(10);
        let steps = (lo / decimal(stride)).ceil() as i64..=(hi / decimal(stride)).floor() as i64;
        let is_plain = (1e-3..1e6).contains(&lo.abs().max(hi.abs()));
        let label = |value: f64| {
            if is_plain || value == 0.0 {
                format!("{value}")
            } else {
                format!("{value:e}")
            }
        };
        steps
            .map(|step| decimal(step * stride))
            .map(|value| (self.place(value), label(value)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(lo: f64, hi: f64) -> Vec<String> {
        let side = Interval::new(lo, hi);
        let axis = Axis::fit([side].into_iter(), [0.0, 100.0]);
        // An empty domain sets an axis, but no box is empty.
        assert!(
            side.is_empty()
                || axis
                    .span(side)
                    .iter()
                    .all(|end| (0.0..=100.0).contains(end))
        );
        axis.ticks().into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn a_remote_half_line_lies_on_the_frame() {
        let tail = Interval::new(f64::MAX, f64::INFINITY);
        let axis = Axis::fit(
            [-Interval::ONE, Interval::ONE, tail].into_iter(),
            [0.0, 100.0],
        );
        assert!(axis.place(1.0) - axis.place(-1.0) > 50.0);
        assert_eq!(axis.span(tail), [100.0; 2]);
    }

    #[test]
    fn any_range_gets_a_few_round_ticks() {
        assert_eq!(
            labels(0.1, 0.7),
            ["0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]
        );
        let bounds = [
            f64::NEG_INFINITY,
            f64::MIN,
            -1.0,
            0.0,
            5e-324,
            1e-200,
            1.0,
            1.0 + 1e-15,
            1.0 + 1e-8,
            f64::MAX,
            f64::INFINITY,
        ];
        for (lo, hi) in bounds.iter().flat_map(|&lo| bounds.map(|hi| (lo, hi))) {
            let labels = labels(lo, hi);
            assert!(
                (2..=10).contains(&labels.len()) && labels.iter().all(|label| label.len() < 16),
                "{lo} {hi} {labels:?}"
            );
        }
    }
}
