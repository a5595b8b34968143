//! Every operation against brute force, on boxes with small integer bounds.

mod clustering;
mod evr;
mod merge;

use boxwood_interval::Interval;
use fastrand::Rng;

type Boxes = Vec<Vec<Interval>>;

fn boxed(sides: &[(f64, f64)]) -> Vec<Interval> {
    sides
        .iter()
        .map(|&(lo, hi)| Interval::new(lo, hi))
        .collect()
}

/// Boxes that start in `0..extent`, some with degenerate or unbounded sides.
fn random_boxes(rng: &mut Rng, count: usize, dimension: usize, extent: i32) -> Boxes {
    let mut side = || {
        let lo = f64::from(rng.i32(0..extent));
        match rng.u8(0..60) {
            0 => Interval::new(f64::NEG_INFINITY, lo),
            1 => Interval::new(lo, f64::INFINITY),
            _ => Interval::new(lo, lo + f64::from(rng.i32(0..4))),
        }
    };
    (0..count)
        .map(|_| (0..dimension).map(|_| side()).collect())
        .collect()
}

/// The points with coordinates `first`, `first + step`, ..., `count` of them on each axis.
fn lattice(dimension: usize, first: f64, step: f64, count: usize) -> Vec<Vec<f64>> {
    let coordinate = |k: usize, axis| first + step * (k / count.pow(axis) % count) as f64;
    let point = |k| {
        (0..dimension as u32)
            .map(|axis| coordinate(k, axis))
            .collect()
    };
    (0..count.pow(dimension as u32)).map(point).collect()
}

fn times_covered(boxes: &[Vec<Interval>], point: &[f64]) -> usize {
    let holds = |sides: &&Vec<Interval>| sides.iter().zip(point).all(|(side, &x)| side.contains(x));
    boxes.iter().filter(holds).count()
}
