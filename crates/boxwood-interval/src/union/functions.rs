//! Functions of unions and their reverses.
//!
//! Pieces are cut where a function jumps or turns, so that gaps show. Any cuts would be sound.

use std::f64::consts::{FRAC_PI_2, PI};

use super::IntervalUnion;
use crate::{Binary, Interval, Unary, reverse};

impl IntervalUnion {
    /// Encloses `xⁿ`.
    pub fn powi(&self, n: i32) -> Self {
        self.iter().flat_map(halves).map(|x| x.powi(n)).collect()
    }

    /// Encloses the values of a function at the members where it is defined.
    pub fn eval(&self, function: Unary) -> Self {
        let mut values = Self::EMPTY;
        for x in self.iter() {
            match function {
                Unary::Recip => values.extend(halves(x).map(Interval::recip)),
                Unary::Tan => values.extend(tan_branches(x)),
                Unary::Sign | Unary::Floor | Unary::Ceil => {
                    values.insert_integers(function.eval(x))
                }
                _ => values.insert(function.eval(x)),
            }
        }
        values
    }

    /// Encloses the values of `function(self, other)` where it is defined.
    pub fn eval_binary(&self, function: Binary, other: &Self) -> Self {
        let boxes = self.pairs(other).flat_map(quadrants);
        match function {
            // The negative axis belongs to the upper half-plane, so halving alone shows no gap.
            Binary::Atan2 => boxes.flat_map(|(y, x)| y.atan2_by_half_plane(x)).collect(),
            _ => boxes.map(|(a, b)| function.eval(a, b)).collect(),
        }
    }

    /// Encloses the members whose `n`th power is in `y`.
    pub fn reverse_powi(&self, n: i32, y: &Self) -> Self {
        self.pairs(y)
            .flat_map(|(x, y)| halves(x).map(move |x| reverse::powi(y, x, n)))
            .collect()
    }

    /// Encloses the members where the function is defined and has a value in `y`.
    pub fn reverse(&self, function: Unary, y: &Self) -> Self {
        let mut points = Self::EMPTY;
        for (x, y) in self.pairs(y) {
            let narrow = |x| function.reverse(y, x);
            match function {
                Unary::Sin | Unary::Cos | Unary::Tan | Unary::Cot | Unary::Sec | Unary::Csc => {
                    points.extend(quarter_turns(x).map(narrow))
                }
                _ => points.extend(halves(x).map(narrow)),
            }
        }
        points
    }

    /// Narrows both operands of `function(self, other) ∈ y`.
    pub fn reverse_binary(&self, function: Binary, other: &Self, y: &Self) -> (Self, Self) {
        let points = (Self::EMPTY, Self::EMPTY);
        self.pairs(other)
            .flat_map(quadrants)
            .fold(points, |mut points, (a, b)| {
                points.extend(y.iter().map(|y| function.reverse(y, a, b)));
                points
            })
    }

    /// Adds the integers of an interval with integer bounds: one by one, if they are few.
    fn insert_integers(&mut self, x: Interval) {
        if x.width() < Self::MAX_PIECES as f64 {
            self.extend((0..=x.width() as u8).map(|i| Interval::point(x.lo() + f64::from(i))));
        } else {
            self.insert(x);
        }
    }
}

/// `x`, cut at zero if that is in its interior.
fn halves(x: Interval) -> impl Iterator<Item = Interval> {
    let cut = x.lo() < 0.0 && x.hi() > 0.0;
    let first = if cut { Interval::new(x.lo(), 0.0) } else { x };
    [first]
        .into_iter()
        .chain(cut.then(|| Interval::new(0.0, x.hi())))
}

fn quadrants((a, b): (Interval, Interval)) -> impl Iterator<Item = (Interval, Interval)> {
    halves(a).flat_map(move |a| halves(b).map(move |b| (a, b)))
}

/// `x`, cut near each multiple of π/2 unless there are too many to be of use.
fn quarter_turns(x: Interval) -> impl Iterator<Item = Interval> {
    let few = x.width() <= IntervalUnion::MAX_PIECES as f64 * 2.0 * PI;
    let count = if few {
        (x.width() / FRAC_PI_2) as u32 + 2
    } else {
        1
    };
    let first = (x.lo() / FRAC_PI_2).floor();
    let cut = move |i: u32| match i {
        0 => x.lo(),
        _ if i == count => x.hi(),
        _ => ((first + f64::from(i)) * FRAC_PI_2).clamp(x.lo(), x.hi()),
    };
    (0..count).map(move |i| Interval::new(cut(i), cut(i + 1)))
}

/// The tangent's values on either side of a pole, if `x` holds just one.
fn tan_branches(x: Interval) -> [Interval; 2] {
    if x.has_tan_pole() && x.width() <= PI {
        let [start, end] = [x.lo(), x.hi()].map(|x| Interval::point(x).tan());
        [
            Interval::new(f64::NEG_INFINITY, end.hi()),
            Interval::new(start.lo(), f64::INFINITY),
        ]
    } else {
        [x.tan(), Interval::EMPTY]
    }
}
