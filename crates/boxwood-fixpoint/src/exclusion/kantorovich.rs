//! Kantorovich's theorem, in the maximum norm.

use boxwood_contract::Root;
use boxwood_interval::Interval;

use super::QuadraticModel;
use super::quadratic_model::outer_radius;

impl QuadraticModel {
    /// Kantorovich's theorem: the region holds exactly one zero, which lies in the enclosure.
    ///
    /// With `α ≥ ‖f′(c)⁻¹‖`, `β ≥ ‖f′(c)⁻¹f(c)‖`, `γ ≥ ‖H‖` and `Δ = 1 − 2αβγ > 0`, their radii are
    /// `(1 + √Δ)/(αγ)` and `2β/(1 + √Δ)`. Zeros can lie at both distances, though Vu (2005)
    /// excludes them, so the region stops short of the first and the enclosure covers the second.
    /// `None` if the conditions fail or the enclosure leaves the box.
    pub fn kantorovich(&self) -> Option<Root> {
        let largest = |x: &[Interval]| x.iter().map(|x| x.mag()).fold(0.0, f64::max);
        let inverse = self.jacobian.inverse().ok()?;
        let mut row_sums = vec![Interval::ZERO; self.centre.len()];
        for &(i, half) in self.curvature.values().flatten() {
            row_sums[i] += 2.0 * half.abs();
        }
        let bounds = [
            inverse.norm(),
            largest(&inverse.apply(&self.value).ok()?),
            largest(&row_sums),
        ];
        let [alpha, beta, gamma] = bounds.map(Interval::point);
        let delta = 1.0 - 2.0 * alpha * beta * gamma;
        if delta.is_empty() || delta.lo() <= 0.0 {
            return None;
        }
        let sum = 1.0 + delta.sqrt();
        let (inner, outer) = ((2.0 * beta / sum).hi(), outer_radius(sum, alpha * gamma));
        self.root(inner, outer, &vec![1.0; self.centre.len()])
    }
}
