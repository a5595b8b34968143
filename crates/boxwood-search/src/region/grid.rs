//! How finely each variable is divided, and where it is cut.

use boxwood_interval::Interval;

use crate::precision::Resolution;
use crate::splitter::cut_point;

/// A side of more cells than this is cut by magnitude, and searched only where that may help.
pub(super) const VAST: f64 = 1e6;

/// On a logarithmic axis, everything further than this from the origin is one cell.
const HORIZON: f64 = 1e12;

/// An axis whose cells grow with their distance from an origin, so that finitely many cover it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Logarithmic {
    origin: f64,
    step: f64,
}

impl Logarithmic {
    /// Divides an unbounded side into this many cells.
    pub(super) fn new(side: Interval, cells: f64) -> Self {
        let origin = if side.is_bounded() {
            None
        } else {
            [side.lo(), side.hi()].into_iter().find(|x| x.is_finite())
        };
        let unit = Self {
            origin: origin.unwrap_or(0.0),
            step: 1.0,
        };
        Self {
            step: unit.cells(side) / cells,
            ..unit
        }
    }

    fn position(self, x: f64) -> f64 {
        (x - self.origin).clamp(-HORIZON, HORIZON).asinh()
    }

    fn cells(self, side: Interval) -> f64 {
        (self.position(side.hi()) - self.position(side.lo())) / self.step
    }

    fn point(self, side: Interval, share: f64) -> f64 {
        let (from, to) = (self.position(side.lo()), self.position(side.hi()));
        self.origin + (from + share * (to - from)).sinh()
    }
}

/// The precision of a region search.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub(super) resolution: Resolution,
    /// Where present, it takes the place of the variable's resolution.
    pub(super) logarithmic: Vec<Option<Logarithmic>>,
}

impl Grid {
    /// The width of a side in units of the precision, but exactly one if it is not to be split.
    #[inline]
    pub(crate) fn cells(&self, var: usize, side: Interval) -> f64 {
        let width = side.hi() - side.lo();
        let cells = match self.logarithmic[var] {
            Some(axis) => axis.cells(side),
            None if width == f64::INFINITY => width,
            None => width / self.resolution.tolerance(var, side),
        };
        if cells > 1.0 && self.resolution.is_divisible(var, side) {
            cells
        } else {
            1.0
        }
    }

    /// The volume of a box in cells.
    #[inline]
    pub(super) fn volume(&self, bounds: &[Interval]) -> f64 {
        bounds
            .iter()
            .enumerate()
            .map(|(var, &side)| self.cells(var, side))
            .product()
    }

    /// Cuts a side near its middle, into parts that each hold a whole number of cells.
    ///
    /// Exact halving would end with cells of between half the precision and the whole of it, and so
    /// with up to twice as many on each axis.
    #[inline]
    pub(super) fn halves(&self, var: usize, side: Interval, cells: f64) -> [Interval; 2] {
        // The margin keeps rounding from making a cell wider than the precision.
        let whole = f64::from((cells * (1.0 + 1e-9)).min(1e9) as u32 + 1);
        let share = f64::from(whole as u32 / 2) / whole;
        let at = match self.logarithmic[var] {
            Some(axis) => axis.point(side, share),
            None if cells > VAST => cut_point(side),
            None => side.lo() + share * (side.hi() - side.lo()),
        };
        self.resolution.halves(var, side, at)
    }
}
