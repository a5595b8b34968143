//! Random polytopes with a planted point.

use boxwood_interval::Interval;
use boxwood_relax::Polytope;
use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Dense, with thin, wide and one-sided rows.
    Plain,
    /// Small integers, repeated and dependent rows, and the point on many faces at once.
    Degenerate,
    /// Rows and columns scaled by up to 2⁶⁰ either way, and narrow boxes far from 0.
    BadlyScaled,
    /// Scales that overflow and underflow, and unbounded and fixed columns.
    Extreme,
}

pub(crate) const SHAPES: [Shape; 4] = [
    Shape::Plain,
    Shape::Degenerate,
    Shape::BadlyScaled,
    Shape::Extreme,
];

pub(crate) struct Planted {
    pub(crate) domain: Vec<Interval>,
    pub(crate) polytope: Polytope,
    pub(crate) point: Vec<f64>,
    /// The last row, which tests contradict to make the polytope empty.
    pub(crate) last_row: (Vec<(usize, f64)>, Interval),
}

fn signed(rng: &mut Rng) -> f64 {
    2.0 * rng.f64() - 1.0
}

fn scale(rng: &mut Rng, shape: Shape) -> f64 {
    match shape {
        Shape::Plain | Shape::Degenerate => 1.0,
        Shape::BadlyScaled => 2f64.powi(rng.i32(-60..=60)),
        Shape::Extreme => [1.0, 1.0, 1e-160, 1e160, 1e-300, 1e300][rng.usize(..6)],
    }
}

/// A value, and a range that holds it.
fn column(rng: &mut Rng, shape: Shape) -> (f64, Interval) {
    if shape == Shape::Degenerate {
        return (f64::from(rng.i32(-1..=1)), Interval::new(-1.0, 1.0));
    }
    let unit = scale(rng, shape);
    let far = if shape != Shape::Plain && rng.bool() {
        1e6
    } else {
        1.0
    };
    let x = signed(rng) * unit * far;
    let (lo, hi) = (x - rng.f64() * unit, x + rng.f64() * unit);
    let range = match if shape == Shape::Extreme {
        rng.u8(..12)
    } else {
        u8::MAX
    } {
        0 => Interval::ENTIRE,
        1 => Interval::new(lo, f64::INFINITY),
        2 => Interval::point(x),
        3 => Interval::new(f64::MIN, f64::MAX),
        4 => Interval::new(x, x.next_up()),
        _ => Interval::new(lo, hi),
    };
    (x, range)
}

pub(crate) fn planted(rng: &mut Rng, shape: Shape) -> Planted {
    let n = rng.usize(1..=7);
    let (point, domain): (Vec<f64>, Vec<Interval>) = (0..n).map(|_| column(rng, shape)).unzip();
    let mut polytope = Polytope::new(&domain);

    // By column: an enclosure of its planted value, and its width.
    let mut columns: Vec<_> = point
        .iter()
        .zip(&domain)
        .map(|(&x, d)| (Interval::point(x), d.width()))
        .collect();
    for _ in 0..rng.usize(..=2 * n) {
        let j = rng.usize(..n);
        if rng.u8(..3) == 0 && shape != Shape::Degenerate {
            let views = [(domain[j].mid(), domain[j].rad()), (point[j], -3.0)];
            let (origin, unit) = views[rng.usize(..2)];
            if unit != 0.0 && unit.is_finite() {
                polytope.add_view(j, origin, unit);
                columns.push((
                    (Interval::point(point[j]) - origin) / unit,
                    domain[j].width() / unit.abs(),
                ));
            }
        } else {
            let (x, range) = column(rng, shape);
            polytope.add_column(range);
            columns.push((Interval::point(x), 10.0 * range.width()));
        }
    }

    let mut last_row = (Vec::new(), Interval::ZERO);
    for _ in 0..rng.usize(1..=2 * n + 1) {
        let unit = scale(rng, shape);
        if shape == Shape::Degenerate {
            let mut terms = if rng.bool() { last_row.0 } else { Vec::new() };
            terms.extend(
                (0..rng.usize(..4))
                    .map(|_| (rng.usize(..columns.len()), f64::from(rng.i32(-2..=2)))),
            );
            let value = terms.iter().map(|&(j, a)| a * columns[j].0.mid()).sum();
            let upper = [value, value, value + 1.0, f64::INFINITY][rng.usize(..4)];
            last_row = (terms, Interval::new(value, upper));
        } else {
            let weight = |width: f64| Some(unit / width).filter(|w| w.is_normal()).unwrap_or(unit);
            let terms: Vec<_> = columns
                .iter()
                .enumerate()
                .map(|(j, c)| (j, signed(rng) * weight(c.1)))
                .collect();
            let value: Interval = terms.iter().map(|&(j, a)| columns[j].0 * a).sum();
            let slack = [0.0, 0.01 * unit, 0.3 * unit, f64::INFINITY];
            last_row = (
                terms,
                value + Interval::new(-slack[rng.usize(..3)], slack[rng.usize(..4)]),
            );
        }
        polytope.add_row(last_row.0.iter().copied(), last_row.1);
    }
    Planted {
        domain,
        polytope,
        point,
        last_row,
    }
}
