//! The constraints linearised at a point, with the equations solved for some hidden variables.
//!
//! This is floating-point arithmetic, and only steers.

use smallvec::SmallVec;

use super::cases::Work;
use super::splitting::Floats;
use crate::sides::{Sides, reach};

pub(super) type Indices = SmallVec<[usize; 8]>;

/// Each equation that is solved, by its position among the chosen rows, with its column.
pub(super) type Basis = SmallVec<[(usize, usize); 4]>;

/// One line for each chosen row: its slope along each column, and last its value.
pub(super) struct Tableau {
    width: usize,
    cells: SmallVec<[f64; 24]>,
    pub(super) basis: Basis,
}

impl Tableau {
    /// A row that has no finite value at the point gets an infinite one, and no slopes.
    pub(super) fn new(work: &mut Work, rows: &[usize], point: &Sides) -> Self {
        let width = point.len() + 1;
        let mut cells = SmallVec::from_elem(0.0, rows.len() * width);
        for (line, &row) in cells.chunks_mut(width).zip(rows) {
            let row = &work.group.rows[row];
            let (value, slopes) = work.tools.gradient(row, point);
            if !value.is_bounded() {
                line[width - 1] = f64::INFINITY;
                continue;
            }
            line[width - 1] = value.mid();
            for (&column, slope) in row.columns.iter().zip(slopes) {
                line[column] = if slope.is_bounded() { slope.mid() } else { 0.0 };
            }
        }
        Self {
            width,
            cells,
            basis: Basis::new(),
        }
    }

    /// A line's slopes and its value.
    pub(super) fn line(&self, line: usize) -> (&[f64], f64) {
        let (slopes, value) =
            self.cells[line * self.width..][..self.width].split_at(self.width - 1);
        (slopes, value[0])
    }

    pub(super) fn is_finite(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_finite())
    }

    /// Solves each equation for the variable that can move it furthest within its domain.
    pub(super) fn solve(&mut self, work: &Work, rows: &[usize], point: &Sides) {
        let group = work.group;
        for line in (0..rows.len()).filter(|&line| group.rows[rows[line]].is_equation) {
            let slopes = self.line(line).0;
            let merit = |column: usize| {
                let (domain, at) = (group.columns[column].outer, point[column].lo());
                let reach = reach(domain, at);
                let room = (at - domain.lo()).min(domain.hi() - at).min(0.25 * reach);
                (
                    column,
                    slopes[column].abs() * (room + 1e-3 * work.scale.relative * reach),
                )
            };
            let free = group
                .hidden()
                .filter(|&column| group.columns[column].is_continuous);
            let best = free.map(merit).max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((column, _)) = best.filter(|best| best.1 > 0.0) {
                self.pivot(line, column);
            }
        }
    }

    /// Makes the line's slope along this column one, and that of every other line zero.
    pub(super) fn pivot(&mut self, line: usize, column: usize) {
        let own = &self.cells[line * self.width..][..self.width];
        let unit: Floats = own.iter().map(|cell| cell / own[column]).collect();
        for (position, cells) in self.cells.chunks_mut(self.width).enumerate() {
            let factor = cells[column];
            if position == line {
                cells.copy_from_slice(&unit);
            } else if factor != 0.0 {
                (cells.iter_mut().zip(&unit)).for_each(|(cell, unit)| *cell -= factor * unit);
            }
        }
        self.basis.push((line, column));
    }
}
