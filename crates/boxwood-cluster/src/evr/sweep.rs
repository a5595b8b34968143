//! Sweeps over sorted lists of extreme vertices.
//!
//! The vertices on one plane across the first axis, with that coordinate dropped, are the XOR of the
//! sections just before and just after the plane. Each sweep recurses on sections, so only as deep as
//! the dimension.

use std::cmp::Ordering;
use std::collections::BTreeMap;

/// A double that is not NaN, encoded so that integers compare as the doubles do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Coordinate(i64);

impl Coordinate {
    pub(super) fn new(value: f64) -> Self {
        let magnitude = value.abs().to_bits().cast_signed();
        Self(if value < 0.0 { -magnitude } else { magnitude })
    }

    pub(super) fn value(self) -> f64 {
        let magnitude = f64::from_bits(self.0.unsigned_abs());
        if self.0 < 0 { -magnitude } else { magnitude }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Union,
    Intersection,
    Difference,
}

impl Operation {
    fn keeps(self, in_first: bool, in_second: bool) -> bool {
        match self {
            Self::Union => in_first || in_second,
            Self::Intersection => in_first && in_second,
            Self::Difference => in_first && !in_second,
        }
    }
}

/// The vertices that are in exactly one of the lists.
pub(super) fn xor(dimension: usize, mut a: &[Coordinate], mut b: &[Coordinate]) -> Vec<Coordinate> {
    let mut result = Vec::with_capacity(a.len() + b.len());
    while !a.is_empty() && !b.is_empty() {
        let order = a[..dimension].cmp(&b[..dimension]);
        match order {
            Ordering::Less => result.extend_from_slice(&a[..dimension]),
            Ordering::Greater => result.extend_from_slice(&b[..dimension]),
            Ordering::Equal => {}
        }
        if order.is_le() {
            a = &a[dimension..];
        }
        if order.is_ge() {
            b = &b[dimension..];
        }
    }
    result.extend_from_slice(a);
    result.extend_from_slice(b);
    result
}

/// A plane that moves along the first axis of a set of dimension two or more.
struct Plane<'a> {
    dimension: usize,
    ahead: &'a [Coordinate],
    /// The section just after the last position.
    section: Vec<Coordinate>,
}

impl<'a> Plane<'a> {
    fn new(dimension: usize, ahead: &'a [Coordinate]) -> Self {
        Self {
            dimension,
            ahead,
            section: Vec::new(),
        }
    }

    fn next_position(&self) -> Option<Coordinate> {
        self.ahead.first().copied()
    }

    fn move_to(&mut self, position: Coordinate) {
        let mut change = Vec::new();
        while self.next_position() == Some(position) {
            change.extend_from_slice(&self.ahead[1..self.dimension]);
            self.ahead = &self.ahead[self.dimension..];
        }
        if !change.is_empty() {
            self.section = xor(self.dimension - 1, &self.section, &change);
        }
    }
}

pub(super) fn combine(
    dimension: usize,
    a: &[Coordinate],
    b: &[Coordinate],
    operation: Operation,
) -> Vec<Coordinate> {
    if a.is_empty() || b.is_empty() {
        let kept = operation.keeps(!a.is_empty(), !b.is_empty());
        return if kept { [a, b].concat() } else { Vec::new() };
    }
    if dimension == 1 {
        return combine_on_line(a, b, operation);
    }
    let (mut a, mut b) = (Plane::new(dimension, a), Plane::new(dimension, b));
    let (mut result, mut before) = (Vec::new(), Vec::new());
    while let Some(position) = a.next_position().into_iter().chain(b.next_position()).min() {
        a.move_to(position);
        b.move_to(position);
        let after = combine(dimension - 1, &a.section, &b.section, operation);
        for vertex in xor(dimension - 1, &before, &after).chunks_exact(dimension - 1) {
            result.push(position);
            result.extend_from_slice(vertex);
        }
        before = after;
    }
    result
}

fn combine_on_line(a: &[Coordinate], b: &[Coordinate], operation: Operation) -> Vec<Coordinate> {
    let mut result = Vec::new();
    let (mut i, mut j) = (0, 0);
    while let Some(&position) = a.get(i).into_iter().chain(b.get(j)).min() {
        i += usize::from(a.get(i) == Some(&position));
        j += usize::from(b.get(j) == Some(&position));
        // On a line, the inside lies after an odd number of vertices.
        if operation.keeps(i % 2 == 1, j % 2 == 1) != (result.len() % 2 == 1) {
            result.push(position);
        }
    }
    result
}

/// Disjoint boxes that make up the set, each with its last axis first. A box of one section is drawn
/// out along the first axis for as long as the following sections have it too.
pub(super) fn decompose(dimension: usize, vertices: &[Coordinate]) -> Vec<Vec<[Coordinate; 2]>> {
    if dimension == 1 {
        return vertices
            .as_chunks()
            .0
            .iter()
            .map(|&side| vec![side])
            .collect();
    }
    let mut plane = Plane::new(dimension, vertices);
    let mut boxes = Vec::new();
    let mut open = BTreeMap::new();
    while let Some(position) = plane.next_position() {
        plane.move_to(position);
        let section = decompose(dimension - 1, &plane.section)
            .into_iter()
            .map(|face| {
                let start = open.remove(&face).unwrap_or(position);
                (face, start)
            });
        let continuing = section.collect();
        for (mut face, start) in std::mem::replace(&mut open, continuing) {
            face.push([start, position]);
            boxes.push(face);
        }
    }
    boxes
}
