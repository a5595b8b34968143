//! Boxes packed in one array, each with the position that it had in the caller's list.

use boxwood_interval::Interval;

use crate::Error;

/// Non-empty boxes of one dimension.
#[derive(Debug)]
pub(crate) struct Rows {
    dimension: usize,
    sides: Vec<Interval>,
    ids: Vec<usize>,
}

impl Rows {
    pub(crate) fn with_capacity(dimension: usize, capacity: usize) -> Self {
        Self {
            dimension,
            sides: Vec::with_capacity(dimension * capacity),
            ids: Vec::with_capacity(capacity),
        }
    }

    /// Copies the non-empty boxes, taking the dimension from the first box.
    pub(crate) fn new(boxes: &[impl AsRef<[Interval]>]) -> Result<Self, Error> {
        let dimension = boxes.first().map_or(0, |first| first.as_ref().len());
        Self::of_dimension(dimension, boxes)
    }

    pub(crate) fn of_dimension(
        expected: usize,
        boxes: &[impl AsRef<[Interval]>],
    ) -> Result<Self, Error> {
        let mut rows = Self::with_capacity(expected, boxes.len());
        for (index, sides) in boxes.iter().map(AsRef::as_ref).enumerate() {
            let found = sides.len();
            if found != expected {
                return Err(Error::RaggedBoxes {
                    index,
                    expected,
                    found,
                });
            }
            if !sides.iter().any(|side| side.is_empty()) {
                rows.push(index, sides);
            }
        }
        Ok(rows)
    }

    pub(crate) fn push(&mut self, id: usize, sides: &[Interval]) {
        self.sides.extend_from_slice(sides);
        self.ids.push(id);
    }

    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn len(&self) -> usize {
        self.ids.len()
    }

    pub(crate) fn id(&self, row: usize) -> usize {
        self.ids[row]
    }

    pub(crate) fn side(&self, row: usize, axis: usize) -> Interval {
        self.sides[row * self.dimension + axis]
    }

    pub(crate) fn get(&self, row: usize) -> &[Interval] {
        &self.sides[row * self.dimension..][..self.dimension]
    }

    pub(crate) fn get_mut(&mut self, row: usize) -> &mut [Interval] {
        &mut self.sides[row * self.dimension..][..self.dimension]
    }

    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        self.ids.swap(a, b);
        for axis in 0..self.dimension {
            self.sides
                .swap(a * self.dimension + axis, b * self.dimension + axis);
        }
    }
}

/// Whether two closed boxes have a point in common.
pub(crate) fn touch(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, b)| a.intersects(*b))
}

/// Whether `other` reaches inside `target`, rather than only onto one of its faces.
pub(crate) fn enters(other: &[Interval], target: &[Interval]) -> bool {
    other.iter().zip(target).all(|(other, target)| {
        if target.is_point() {
            other.intersects(*target)
        } else {
            other.lo() < target.hi() && target.lo() < other.hi()
        }
    })
}
