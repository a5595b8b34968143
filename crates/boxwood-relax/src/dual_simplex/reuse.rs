//! Carrying a tableau over to a program that differs only in its ranges.

use super::basis::Basis;
use super::tableau::Tableau;
use super::vertex::{Vertex, refill};
use super::{irregular, simd};
use crate::LinearProgram;

/// The most by which a reused tableau may miss a row of the program.
const DRIFT: f64 = 1e-11;

/// Converts to the units and ranges of `program`, keeping the basis. Returns whether the result
/// describes that program; if not, because a coefficient changed or rounding errors have built up,
/// the tableau must be made afresh.
#[inline(always)]
pub(super) fn convert(tableau: &mut Tableau, program: &LinearProgram, vertex: &mut Vertex) -> bool {
    let columns = program.columns();
    let same_shape = (vertex.rows(), vertex.columns()) == (program.rows(), columns);
    let Some(units) = tableau.units.take_if(|_| same_shape) else {
        return false;
    };
    let growth = |unknown: usize| program.units()[unknown] / units[unknown];
    let slack = |unknown: usize| unknown.checked_sub(columns).map(|i| program.row(i));
    let limit = |unknown: usize| slack(unknown).map_or(1.0, |row| row.radius);
    let centre = |unknown: usize| slack(unknown).map_or(0.0, |row| row.centre);

    // The corner serves as scratch space until the end.
    set_corner(vertex, growth);
    for (i, &unknown) in vertex.basic.iter().enumerate() {
        let shrink = 1.0 / growth(unknown);
        simd::update(tableau.row_mut(i), &vertex.corner, |entry, growth| {
            entry * growth * shrink
        });
    }
    tableau.units = Some(units);

    // Without their centres the rows are homogeneous, which gives the offsets.
    set_corner(vertex, centre);
    for (i, &unknown) in vertex.basic.iter().enumerate() {
        vertex.offsets[i] = simd::dot(tableau.row(i), &vertex.corner) - centre(unknown);
    }

    // One irregular point shows up any difference from the program.
    set_corner(vertex, irregular);
    tableau.evaluate(vertex);
    let size = vertex
        .values
        .iter()
        .fold(1.0, |size, value| value.abs().max(size));
    let fits = size.is_finite()
        && (0..program.rows()).all(|i| {
            let row = program.row(i);
            let activity: f64 = row.terms.iter().map(|&(j, a)| a * vertex.value(j)).sum();
            (activity - row.centre - vertex.value(columns + i)).abs() <= DRIFT * size
        });

    set_corner(vertex, limit);
    refill(
        &mut vertex.limits,
        vertex.basic.iter().map(|&unknown| limit(unknown)),
    );
    fits
}

#[inline(always)]
fn set_corner(vertex: &mut Vertex, value: impl Fn(usize) -> f64) {
    for (x, &unknown) in vertex.corner.iter_mut().zip(&vertex.nonbasic) {
        *x = value(unknown);
    }
}
