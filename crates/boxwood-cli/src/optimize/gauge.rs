//! The progress of an optimisation: its two bounds, and the gap between them.

use boxwood::optimize::Bounds;
use boxwood::{Accuracy, Interval, Sense};

use crate::progress::ProgressLine;

pub(super) struct Gauge {
    sense: Sense,
    accuracy: Accuracy,
    /// The most digits that a finite gap has had to shrink by.
    most: f64,
}

impl Gauge {
    pub(super) fn new(sense: Sense, accuracy: Accuracy) -> Self {
        Self {
            sense,
            accuracy,
            most: 0.0,
        }
    }

    pub(super) fn show(&mut self, line: &ProgressLine, bounds: &Bounds) {
        line.show(self.done(bounds), &details(bounds), bounds.elapsed());
    }

    /// The share of the digits that have been gained. It stays below 1, since the search goes on.
    fn done(&mut self, bounds: &Bounds) -> f64 {
        let best = bounds.in_sense(self.sense).upper();
        let wanted = (best - self.accuracy.closing_bound(best)).max(f64::EPSILON * best.abs());
        let digits = (bounds.gap() / wanted.max(f64::MIN_POSITIVE))
            .max(1.0)
            .log10();
        if !bounds.gap().is_finite() || !digits.is_finite() {
            return 0.0;
        }
        self.most = self.most.max(digits);
        (1.0 - digits / self.most.max(f64::MIN_POSITIVE)).min(0.999)
    }
}

fn details(bounds: &Bounds) -> String {
    let enclosure = Interval::new(bounds.lower(), bounds.upper());
    format!("{enclosure:.8}  gap {:.1e}", bounds.gap())
}

#[test]
fn the_bar_counts_the_digits_gained() {
    let bounds = |lower, upper| Bounds::new(lower, upper, boxwood::Stats::default());
    let mut gauge = Gauge::new(Sense::Maximize, Accuracy::new());
    assert_eq!(gauge.done(&bounds(f64::NEG_INFINITY, 5.0)), 0.0);
    assert_eq!(gauge.done(&bounds(1.0, 2.0)), 0.0);
    assert!((gauge.done(&bounds(1.0, 1.001)) - 0.5).abs() < 1e-3);
    assert_eq!(gauge.done(&bounds(1.0, 1.0)), 0.999);
    assert_eq!(details(&bounds(-1.5, -1.25)), "[-1.5, -1.25]  gap 2.5e-1");
}
