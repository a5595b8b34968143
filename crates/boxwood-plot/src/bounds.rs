//! A chart of a lower and an upper bound over time.

use boxwood_interval::Interval;
use boxwood_result::Optimum;

use crate::axis::{Axis, LARGEST, SMALLEST, meets, padded};
use crate::coverage::{DRAWN_SINGLY, flatten};
use crate::frame::Chart;
use crate::legend::{Key, LINE_WIDTH};
use crate::shape::{Colour, Rect, Shape};
use crate::{Error, Figure, Picture};

/// Seconds, lower bound, upper bound.
type Sample = (f64, f64, f64);

/// Charts how two bounds close in on a value, from samples of (seconds, lower, upper).
///
/// Each sample holds until the next, so the times must ascend. The gap between the bounds is shaded,
/// and runs into the frame while a bound is infinite. Unless a range is chosen, so does a bound of
/// the first tenth of the time if it is so far out that it would flatten the rest.
///
/// ```
/// use boxwood_plot::{Figure, Format, draw_bounds};
///
/// let samples = [(0.0, f64::NEG_INFINITY, f64::INFINITY), (0.1, -9.0, 4.0), (2.0, -2.1, -2.0)];
/// let mut svg = Vec::new();
/// draw_bounds(&samples, &Figure::new().title("Camel"))?.write(&mut svg, Format::Svg)?;
/// assert!(String::from_utf8(svg)?.contains("lower bound"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn draw_bounds(samples: &[(f64, f64, f64)], figure: &Figure) -> Result<Picture, Error> {
    figure.check()?;
    let mut end = 0.0;
    for (index, &(seconds, lower, upper)) in samples.iter().enumerate() {
        let fault = if !(0.0..=LARGEST).contains(&seconds) {
            "has a time that is negative or not finite"
        } else if seconds < end {
            "is earlier than the one before"
        } else if lower.is_nan() || upper.is_nan() {
            "has a bound that is not a number"
        } else if lower > upper {
            "has its lower bound above its upper bound"
        } else {
            end = seconds;
            continue;
        };
        return Err(Error::Sample { index, fault });
    }
    // The last sample is drawn on into a margin, or it would have no length.
    let end = if end < SMALLEST { 1.0 } else { 1.03 * end };
    let times = figure.ranges[0].map_or([0.0, end], |range| range.0);
    let untils = samples.iter().skip(1).map(|sample| sample.0).chain([end]);
    let steps: Vec<(Sample, f64)> = (samples.iter().copied().zip(untils))
        .filter(|&((from, ..), until)| meets(Interval::new(from, until), times))
        .collect();
    let values = figure.ranges[1].map_or_else(|| fit(&steps, times), |range| range.0);
    let gap = Colour::SKY.towards(Colour::WHITE, 0.75);
    let legend = [
        (Key::Line(Colour::VERMILION), "upper bound"),
        (Key::Line(Colour::BLUE), "lower bound"),
        (Key::Square(gap), "gap"),
    ];
    let chart = Chart {
        figure,
        view: [times, values],
        labels: ["seconds", "objective"].map(String::from),
        lanes: None,
        legend: legend.map(|(key, label)| (key, label.to_owned())).into(),
    };
    let frame = chart.frame();
    let [across, up] = frame.axes;
    let band = steps.iter().map(|&((from, lower, upper), until)| {
        Rect::new(across.span([from, until]), up.span([lower, upper]))
    });
    let layers = [
        (band.filter(|rect| rect.size()[1] > 0.0).collect(), gap),
        (stairs(&steps, frame.axes, |sample| sample.1), Colour::BLUE),
        (
            stairs(&steps, frame.axes, |sample| sample.2),
            Colour::VERMILION,
        ),
    ];
    let shapes = layers.map(|(rects, colour)| match rects.len() {
        ..=DRAWN_SINGLY => Shape::filled(rects, colour),
        _ => Shape::filled(flatten(rects, figure.size), colour),
    });
    Ok(frame.around(shapes.into()))
}

/// [Charts](draw_bounds) the [history](Optimum::history) of an optimum's bounds.
pub fn draw_optimum(optimum: &Optimum, figure: &Figure) -> Result<Picture, Error> {
    let history = (optimum.history().iter()).map(|bounds| {
        (
            bounds.elapsed().as_secs_f64(),
            bounds.lower(),
            bounds.upper(),
        )
    });
    let at_first = (0.0, f64::NEG_INFINITY, f64::INFINITY);
    let samples: Vec<Sample> = [at_first].into_iter().chain(history).collect();
    draw_bounds(&samples, figure)
}

/// The values to show: all finite ones, but for early ones that dwarf the later ones.
fn fit(steps: &[(Sample, f64)], [start, end]: [f64; 2]) -> [f64; 2] {
    let after = |time: f64| {
        let later = steps.iter().filter(move |step| step.1 >= time);
        let bounds = later.flat_map(|&((_, lower, upper), _)| [lower, upper]);
        bounds
            .filter(|bound| bound.is_finite())
            .map(Interval::point)
    };
    let late = after(start + (end - start) / 10.0).fold(Interval::EMPTY, Interval::hull);
    let slack = 3.0 * (late.hi() - late.lo());
    let near = if slack > 0.0 {
        [late.lo() - slack, late.hi() + slack]
    } else {
        [f64::MIN, f64::MAX]
    };
    let shown = after(start).filter(|&bound| meets(bound, near));
    padded(shown.fold(late, Interval::hull), [0.08; 2])
}

/// The line of one bound: a tread for each sample in view, and a riser where it changes.
fn stairs(steps: &[(Sample, f64)], [across, up]: [Axis; 2], bound: fn(Sample) -> f64) -> Vec<Rect> {
    let (mut rects, mut before) = (Vec::new(), None);
    for &(sample, until) in steps {
        let (x, value) = (across.span([sample.0, until]), bound(sample));
        let riser = before.filter(|before: &f64| before.is_finite());
        if let Some(y) = riser
            .map(|before| up.span([before, value]))
            .filter(|y| y[0] < y[1])
        {
            rects.push(Rect::new([x[0]; 2], y).thickened(LINE_WIDTH));
        }
        if value.is_finite() && meets(Interval::point(value), up.values) {
            rects.push(Rect::new(x, up.span([value; 2])).thickened(LINE_WIDTH));
        }
        before = Some(value);
    }
    rects
}
