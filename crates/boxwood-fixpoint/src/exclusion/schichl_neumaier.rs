//! Exclusion regions, and tests of existence and uniqueness (Schichl and Neumaier 2004).
//!
//! All rest on `|Cf(x) − (x − c)| ≤ b + B′u + Buu` for `|x − c| ≤ u`, where `b ≥ |Cf(c)|`,
//! `B′ ≥ |Cf′(c) − I|`, and `B ≥ |½CH|` bounds the second-order slopes.

use boxwood_contract::Root;
use boxwood_interval::Interval;

use super::QuadraticModel;
use super::quadratic_model::outer_radius;
use crate::{Error, IntervalMatrix};

/// One equation of `Cf`, bounded term by term over `|x − c| ≤ u`.
struct Terms {
    /// `Cf(c)`.
    value: Interval,
    /// `B′u`.
    linear: f64,
    /// `Buu`.
    quadratic: f64,
}

impl QuadraticModel {
    /// An inclusion box with at least one zero, in a region with no other zeros. Both have the
    /// shape `c ± λv`, as far as the box allows.
    ///
    /// `None` if the centre is not near enough to a regular zero, or if the inclusion box leaves
    /// the box. (Vu (2005) cuts it to the box, which may cut the zero off.) Use
    /// [`has_at_most_one_zero`](Self::has_at_most_one_zero) on it to prove the zero unique.
    pub fn schichl_neumaier(&self, v: &[f64]) -> Result<Option<Root>, Error> {
        // A zero at the scaled distance λ has aλ² − wλ + b ≥ 0 in the component that attains λ.
        let (mut inner, mut outer) = (0.0, f64::INFINITY);
        for (terms, &v) in self.terms(v, true)?.iter().zip(v) {
            let [a, b, linear] =
                [terms.quadratic, terms.value.mag(), terms.linear].map(Interval::point);
            let w = v - linear;
            let discriminant = w.sqr() - 4.0 * a * b;
            if discriminant.is_empty() || discriminant.lo() <= 0.0 || w.lo() <= 0.0 {
                return Ok(None);
            }
            let sum = w + discriminant.sqrt();
            inner = (2.0 * b / sum).hi().max(inner);
            outer = outer_radius(sum, 2.0 * a).min(outer);
        }
        Ok(if inner < outer {
            self.root(inner, outer, v)
        } else {
            None
        })
    }

    /// Whether a zero is proved within `|x − c| ≤ u`, which must lie in the box.
    pub fn has_zero_within(&self, u: &[f64]) -> Result<bool, Error> {
        // Brouwer's theorem gives a zero of Cf. The strict inequality makes C regular, so that it
        // is a zero of f; with ≤, as in Vu (2005), C = 0 would always pass.
        let maps_inside = |(terms, &u): (&Terms, &f64)| {
            terms
                .value
                .inflate(terms.linear)
                .inflate(terms.quadratic)
                .mag()
                < u
        };
        let inside = self.terms(u, true)?.iter().zip(u).all(maps_inside);
        Ok(inside && self.outer_ball(u.iter().copied()).is_some())
    }

    /// Whether it is proved that the box has no zero within `|x − c| ≤ u`. The centre may be
    /// anywhere.
    pub fn has_no_zero_within(&self, u: &[f64]) -> Result<bool, Error> {
        let misses_zero = |terms: &Terms| {
            !terms
                .value
                .inflate(terms.linear)
                .inflate(terms.quadratic)
                .contains(0.0)
        };
        Ok(self.terms(u, false)?.iter().any(misses_zero))
    }

    /// Whether it is proved that at most one zero of the box lies in `part`.
    pub fn has_at_most_one_zero(&self, part: &[Interval]) -> Result<bool, Error> {
        Error::check_size("the part", self.centre.len(), part.len())?;
        if part.iter().any(|side| side.is_empty()) {
            return Ok(true);
        }
        // The slope between x and y is in f′(c) + ½H(x − c) + ½H(y − c). Between two zeros it
        // would be singular.
        let mut slopes = self.preconditioner.times(&self.jacobian)?;
        self.for_each_curvature(|i, j, k, half| {
            slopes.row_mut(i)[j] += 2.0 * half * (part[k] - self.centre[k]);
        });
        Ok(slopes.is_h_matrix())
    }

    /// The terms of `Cf(x)`, or of `Cf(x) − (x − c)` if `less_identity`.
    fn terms(&self, u: &[f64], less_identity: bool) -> Result<Vec<Terms>, Error> {
        let n = self.centre.len();
        Error::check_size("the radii", n, u.len())?;
        Error::check_each(
            "the radii",
            "positive and finite",
            u.iter().map(|&u| u > 0.0 && u.is_finite()),
        )?;
        let ball: Vec<_> = u.iter().map(|&u| Interval::new(-u, u)).collect();
        let mut slope = self.preconditioner.times(&self.jacobian)?;
        if less_identity {
            slope = slope.minus(&IntervalMatrix::identity(n))?;
        }
        let (value, linear) = (self.preconditioner.apply(&self.value)?, slope.apply(&ball)?);
        let mut quadratic = vec![Interval::ZERO; n];
        self.for_each_curvature(|i, j, k, half| quadratic[i] += half * ball[j] * ball[k]);
        let terms = |i: usize| Terms {
            value: value[i],
            linear: linear[i].mag(),
            quadratic: quadratic[i].mag(),
        };
        Ok((0..n).map(terms).collect())
    }
}
