//! Multiplication of affine forms.

use boxwood_interval::Interval;
use boxwood_interval::round::{add_up, mul_up, sub_up};

use crate::draft::Draft;
use crate::kind::Kind;
use crate::{Form, Inclusion, Term};

/// How a product bounds its quadratic part `(Σ xᵢεᵢ)(Σ yᵢεᵢ)`, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// By `±Σ|xᵢ| Σ|yᵢ|`, (2.36).
    Trivial,
    /// Kolev's (2.55), which gains from `εᵢ² ≥ 0` only through the sum `Σ xᵢyᵢ`.
    Kolev,
    /// With `εᵢ²` in `[0, 1]` for each `i`. Formulas (2.37), (2.43), (5.23) and (5.24) all give this
    /// bound; it is computed in linear time, as in the last.
    Diagonal,
    /// Miyajima's (2.38), which also lets `xᵢyⱼ` cancel against `xⱼyᵢ`. It takes quadratic time.
    Miyajima,
}

impl<K: Kind> Form<K> {
    /// `self · other` by the given rule. `*` uses the default of the kind of form.
    pub fn product_by(&self, other: &Self, rule: Product) -> Self {
        let (x, y) = (self, other);
        let range = x.range * y.range;
        if !x.is_affine() || !y.is_affine() {
            return Self::constant(range);
        }
        // (x₀ + dx)(y₀ + dy) = x₀y₀ + y₀ dx + x₀ dy + dx dy
        let (x0, y0) = (Interval::point(x.centre), Interval::point(y.centre));
        let mut draft = Draft::new(x0 * y0);
        draft.add_deviation(y0, x);
        draft.add_deviation(x0, y);

        // Split dx into terms, symmetric error and skew. Of the nine products in dx dy, terms by terms
        // is up to the rule, skew by skew keeps its sign, and the other seven are symmetric.
        let (sx, sy) = (x.spread(), y.spread());
        let (kx, ky) = (x.skew.mag(), y.skew.mag());
        let (signed, unsigned) = quadratic_part(&x.terms, &y.terms, mul_up(sx, sy), rule);
        draft.skew += signed + x.skew * y.skew;
        draft.error = [
            unsigned,
            mul_up(sx, add_up(y.error, ky)),
            mul_up(sy, add_up(x.error, kx)),
            mul_up(x.error, add_up(y.error, ky)),
            mul_up(y.error, kx),
        ]
        .into_iter()
        .fold(draft.error, add_up);
        draft.finish(range)
    }
}

/// An interval about zero and a radius whose sum encloses the product of two sums of terms.
/// `trivial` bounds the product of the sums of their magnitudes.
fn quadratic_part(x: &[Term], y: &[Term], trivial: f64, rule: Product) -> (Interval, f64) {
    if rule == Product::Trivial || !trivial.is_finite() {
        return (Interval::ZERO, trivial);
    }
    let unit = Interval::new(0.0, 1.0);
    let diagonal = || shared(x, y).map(|(a, b)| a.scaled() * b.scaled());
    if rule == Product::Kolev {
        // P ± (trivial - |P|) with P = ½ Σ xᵢyᵢ is 2P [0, 1] ± (trivial - 2|P|).
        let sum: Interval = diagonal().sum();
        return (sum * unit, sub_up(trivial, sum.mig()));
    }
    // The diagonal is enclosed as an interval, and only a lower bound of its share is taken off the
    // radius. That counts its rounding error in both places; (5.25e) counts it once, which is unsound.
    let (squares, share) = diagonal().fold((Interval::ZERO, Interval::ZERO), |(s, m), p| {
        (s + p * unit, m + p.abs())
    });
    let off_diagonal = sub_up(trivial, share.lo());
    match rule {
        Product::Miyajima => (squares, sub_up(off_diagonal, cancellation(x, y)).max(0.0)),
        _ => (squares, off_diagonal),
    }
}

/// A lower bound on `Σ |xᵢyⱼ| + |xⱼyᵢ| - |xᵢyⱼ + xⱼyᵢ|` over `i < j`. Only shared symbols contribute.
fn cancellation(x: &[Term], y: &[Term]) -> f64 {
    // With unequal radii the two sides' scaled symbols are different numbers and do not cancel.
    let pairs = || shared(x, y).filter(|(a, b)| a.radius == b.radius);
    let mut saved = Interval::ZERO;
    for (i, (xi, yi)) in pairs().enumerate() {
        for (xj, yj) in pairs().take(i) {
            let (p, q) = (xi.scaled() * yj.scaled(), xj.scaled() * yi.scaled());
            saved += p.abs() + q.abs() - (p + q).abs();
        }
    }
    saved.lo().max(0.0)
}

/// The pairs of terms that have the same symbol.
fn shared<'a>(x: &'a [Term], y: &'a [Term]) -> impl Iterator<Item = (&'a Term, &'a Term)> {
    let mut rest = y.iter().peekable();
    x.iter().filter_map(move |a| {
        while rest.next_if(|b| b.symbol < a.symbol).is_some() {}
        rest.next_if(|b| b.symbol == a.symbol).map(|b| (a, b))
    })
}
