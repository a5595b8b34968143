//! What the method takes for zero, too large or close enough. No proof rests on these.

/// An unknown may overstep its bound by this much. Programs are scaled, so it can be absolute.
pub(super) const FEASIBILITY: f64 = 1e-9;

pub(super) const SMALLEST_PIVOT: f64 = 1e-9;

/// A variable is not made basic for its own sake if that would take the tableau's entries past this.
/// Along a chain of banded rows they can grow exponentially, until nothing is left but rounding.
pub(super) const LARGEST_ENTRY: f64 = 1e8;

/// Entries below this are taken for zero, which keeps subnormal numbers out of the loops.
pub(super) const NEGLIGIBLE: f64 = 1e-30;

/// Rows are compared relative to their limits plus this, so that all thin rows count alike.
pub(super) const THIN: f64 = 0.01;

/// A sequence in [-½, ½) that no regular pattern of coefficients cancels.
pub(super) fn irregular(index: usize) -> f64 {
    ((index + 1) as f64 * std::f64::consts::SQRT_2).fract() - 0.5
}
