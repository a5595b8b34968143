//! Elementary functions of affine forms.

use boxwood_interval::{Binary, Interval, Regularity, Unary};

use crate::chebyshev::{self, Linearisation};
use crate::draft::Draft;
use crate::kind::{Kind, rules::Errors};
use crate::{Form, Inclusion};

impl<K: Kind> Form<K> {
    pub(crate) fn elementary(&self, f: Unary) -> Self {
        self.compose(chebyshev::unary(f, self.range), f.eval(self.range), |t| {
            f.approx(t)
        })
    }

    pub(crate) fn integer_power(&self, n: i32) -> Self {
        self.compose(chebyshev::powi(self.range, n), self.range.powi(n), |t| {
            t.powi(n)
        })
    }

    pub(crate) fn bivariate(&self, f: Binary, other: &Self) -> Self {
        let (a, b) = (self.range, other.range);
        let range = f.eval(a, b);
        if range.is_empty() {
            return Self::constant(range);
        }
        let mut result = match f {
            Binary::Div => self.quotient(other),
            Binary::Pow => self.real_power(other),
            Binary::PowSigned if a.lo() > 0.0 => self.real_power(other),
            Binary::Min if a.hi() <= b.lo() => self.clone(),
            Binary::Min if b.hi() <= a.lo() => other.clone(),
            Binary::Max if a.lo() >= b.hi() => self.clone(),
            Binary::Max if b.lo() >= a.hi() => other.clone(),
            Binary::Min => self.extremum(other, -0.5),
            Binary::Max => self.extremum(other, 0.5),
            _ => self.mean_value(f, other),
        };
        if !result.is_affine() {
            return Self::constant(range);
        }
        result.restrict(range);
        result
    }

    /// Applies a function given by its linearisation over our range, its range, and a guess of its
    /// value at a point; (2.44). The thesis multiplies our error by the number of symbols there;
    /// once is what is needed.
    fn compose(&self, line: Linearisation, range: Interval, guess: impl Fn(f64) -> f64) -> Self {
        let mut draft = Draft::new(line.offset);
        if K::ERRORS == Errors::Signed {
            // Any anchor is sound. This one centres the result on the image of our centre, which
            // leaves a convex function an error of one sign.
            let anchor = guess(self.centre) - line.slope * self.centre;
            if line.offset.contains(anchor) {
                draft.centre = Interval::point(anchor);
                draft.skew = line.offset - anchor;
            }
        }
        draft.add(Interval::point(line.slope), self);
        draft.finish(range)
    }

    /// The better of `x · (1/y)` and `q + (x - qy) · (1/y)` with `q = x₀/y₀`. The second cancels what
    /// `x` and `y` have in common, so that `x/x = 1`.
    fn quotient(&self, y: &Self) -> Self {
        let reciprocal = y.elementary(Unary::Recip);
        let plain = self.product(&reciprocal);
        let q = self.centre / y.centre;
        if !q.is_finite() || self.terms.is_empty() || !plain.is_affine() {
            return plain;
        }
        let excess = Self::linear(
            Interval::ZERO,
            [(Interval::ONE, self), (Interval::point(-q), y)],
        );
        let shifted = excess.product(&reciprocal) + q;
        if shifted.slack() < plain.slack() {
            shifted
        } else {
            plain
        }
    }

    fn real_power(&self, exponent: &Self) -> Self {
        let varies = exponent.terms.iter().any(|t| t.symbol.variable().is_some());
        if varies && self.range.lo() > 0.0 {
            return exponent
                .product(&self.elementary(Unary::Ln))
                .elementary(Unary::Exp);
        }
        let p = exponent.range;
        self.compose(chebyshev::pow(self.range, p), self.range.pow(p), |t| {
            t.powf(p.mid())
        })
    }

    /// `(x + y)/2 + weight · |x - y|`: the minimum for weight -½, the maximum for ½.
    fn extremum(&self, y: &Self, weight: f64) -> Self {
        let (half, distance) = (Interval::point(0.5), (self - y).elementary(Unary::Abs));
        Self::linear(
            Interval::ZERO,
            [(half, self), (half, y), (weight.into(), &distance)],
        )
    }

    /// `f(c) + ∂₁f · (x - c₁) + ∂₂f · (y - c₂)` with the derivatives enclosed over both ranges.
    fn mean_value(&self, f: Binary, y: &Self) -> Self {
        let (a, b) = (self.range, y.range);
        let range = f.eval(a, b);
        if f.regularity(a, b) < Regularity::Continuous {
            return Self::constant(range);
        }
        let (da, db) = f.partials(a, b, range);
        let at_centre = f.eval(a.mid().into(), b.mid().into());
        if ![da, db, at_centre].into_iter().all(Interval::is_bounded) {
            return Self::constant(range);
        }
        Self::linear(at_centre, [(da, &(self - a.mid())), (db, &(y - b.mid()))])
    }
}
