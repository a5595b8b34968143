//! The extreme vertex representation of Aguilera and Ayala, and of Bournez, Maler and Pnueli.

mod sweep;

use boxwood_interval::Interval;

use crate::Error;
use crate::rows::Rows;
use crate::tree::BoxTree;
use sweep::{Coordinate, Operation, combine, decompose, xor};

/// A union of boxes, stored as the vertices around which an odd number of orthants is filled.
///
/// The form is canonical: two values are equal exactly when they hold the same points. Sets are
/// *regular*, that is, closures of their interiors. So a box with a point for a side adds nothing,
/// and two boxes that share only a face have an empty intersection. No operation rounds.
///
/// ```
/// use boxwood_cluster::ExtremeVertices;
/// use boxwood_interval::Interval;
///
/// let square = |lo, hi| ExtremeVertices::from_boxes(2, &[[Interval::new(lo, hi); 2]]);
/// let corner = square(0.0, 2.0)?.difference(&square(1.0, 2.0)?)?;
/// assert_eq!(corner.vertices().len(), 6);
/// assert_eq!(corner.to_boxes().len(), 2);
/// assert!(corner.contains(&[1.0, 2.0])? && !corner.contains(&[1.5, 1.5])?);
/// # Ok::<(), boxwood_cluster::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ExtremeVertices {
    dimension: usize,
    /// One vertex after another, in lexicographic order.
    coordinates: Vec<Coordinate>,
}

impl ExtremeVertices {
    /// The largest dimension. A single box then has 65,536 vertices.
    pub const MAX_DIMENSION: usize = 16;

    /// The union of the boxes, which may overlap.
    ///
    /// # Errors
    ///
    /// If `dimension` is zero or above [`MAX_DIMENSION`](Self::MAX_DIMENSION), or a box has another.
    pub fn from_boxes(dimension: usize, boxes: &[impl AsRef<[Interval]>]) -> Result<Self, Error> {
        if !(1..=Self::MAX_DIMENSION).contains(&dimension) {
            return Err(Error::UnsupportedDimension { dimension });
        }
        let tree = BoxTree::new(Rows::of_dimension(dimension, boxes)?);
        // Where interiors are disjoint the union is the XOR, which needs no sweep. That takes care
        // of every box that overlaps no earlier one, and so of a whole paving.
        let mut disjoint = Vec::new();
        let mut parts = Vec::new();
        for row in 0..tree.rows().len() {
            let sides = tree.rows().get(row);
            if sides.iter().any(|side| side.is_point()) {
                continue;
            }
            if tree.any_enters(sides, row) {
                parts.push(corners(sides));
            } else {
                disjoint.push(corners(sides));
            }
        }
        let union = |a: &[_], b: &[_]| combine(dimension, a, b, Operation::Union);
        let disjoint = reduce_in_pairs(disjoint, |a, b| xor(dimension, a, b));
        let coordinates = union(&disjoint, &reduce_in_pairs(parts, union));
        Ok(Self {
            dimension,
            coordinates,
        })
    }

    /// Boxes with disjoint interiors whose union is the set. They depend only on the set.
    pub fn to_boxes(&self) -> Vec<Vec<Interval>> {
        let side = |&[lo, hi]: &[Coordinate; 2]| Interval::new(lo.value(), hi.value());
        let boxes = decompose(self.dimension, &self.coordinates);
        boxes
            .iter()
            .map(|sides| sides.iter().rev().map(side).collect())
            .collect()
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether the set has no point.
    pub fn is_empty(&self) -> bool {
        self.coordinates.is_empty()
    }

    /// The extreme vertices in lexicographic order. An unbounded set has some at infinity.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vec<f64>> {
        let vertices = self.coordinates.chunks_exact(self.dimension);
        vertices.map(|vertex| vertex.iter().map(|coordinate| coordinate.value()).collect())
    }

    /// Whether the point lies in the set, its boundary included.
    ///
    /// # Errors
    ///
    /// If the point has another dimension.
    pub fn contains(&self, point: &[f64]) -> Result<bool, Error> {
        Error::check_dimension("point", self.dimension, point.len())?;
        if !point.iter().all(|x| x.is_finite()) {
            return Ok(false);
        }
        // The set is the XOR of the forward cones of its vertices. Near the point, a cone that holds
        // it depends only on the axes on which the two coincide, and distinct such cones never
        // cancel. So the set is empty there exactly if each pattern occurs an even number of times.
        let mut patterns: Vec<u32> = (self.coordinates.chunks_exact(self.dimension))
            .take_while(|vertex| vertex[0].value() <= point[0])
            .filter_map(|vertex| {
                vertex
                    .iter()
                    .zip(point)
                    .try_fold(0, |pattern, (coordinate, &x)| {
                        let corner = coordinate.value();
                        (corner <= x).then_some(2 * pattern + u32::from(corner == x))
                    })
            })
            .collect();
        patterns.sort_unstable();
        Ok(patterns
            .chunk_by(|a, b| a == b)
            .any(|run| run.len() % 2 == 1))
    }

    /// The points of either set.
    ///
    /// # Errors
    ///
    /// If the dimensions differ, as for the other operations on two sets.
    pub fn union(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Operation::Union)
    }

    /// The closure of the points inside both sets.
    pub fn intersection(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Operation::Intersection)
    }

    /// The closure of the points of this set that are not in `other`.
    pub fn difference(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, Operation::Difference)
    }

    /// The closure of the points that are in exactly one of the sets.
    pub fn symmetric_difference(&self, other: &Self) -> Result<Self, Error> {
        Error::check_dimension("second set", self.dimension, other.dimension)?;
        Ok(self.with(xor(self.dimension, &self.coordinates, &other.coordinates)))
    }

    /// The closure of the points outside the set.
    pub fn complement(&self) -> Self {
        let space = corners(&vec![Interval::ENTIRE; self.dimension]);
        self.with(xor(self.dimension, &self.coordinates, &space))
    }

    fn combine(&self, other: &Self, operation: Operation) -> Result<Self, Error> {
        Error::check_dimension("second set", self.dimension, other.dimension)?;
        Ok(self.with(combine(
            self.dimension,
            &self.coordinates,
            &other.coordinates,
            operation,
        )))
    }

    fn with(&self, coordinates: Vec<Coordinate>) -> Self {
        Self {
            dimension: self.dimension,
            coordinates,
        }
    }
}

/// The corners of a box with no degenerate side, in lexicographic order.
fn corners(sides: &[Interval]) -> Vec<Coordinate> {
    let corner = |bits: usize| {
        sides.iter().enumerate().map(move |(axis, side)| {
            let upper = (bits >> (sides.len() - 1 - axis)) & 1 == 1;
            Coordinate::new(if upper { side.hi() } else { side.lo() })
        })
    };
    (0..1 << sides.len()).flat_map(corner).collect()
}

/// Combines neighbours round by round, so that the operands stay of like size.
fn reduce_in_pairs(
    mut parts: Vec<Vec<Coordinate>>,
    operation: impl Fn(&[Coordinate], &[Coordinate]) -> Vec<Coordinate>,
) -> Vec<Coordinate> {
    while parts.len() > 1 {
        let pairs = parts.chunks(2);
        parts = pairs
            .map(|pair| operation(&pair[0], pair.get(1).map_or(&[], |b| b)))
            .collect();
    }
    parts.pop().unwrap_or_default()
}
