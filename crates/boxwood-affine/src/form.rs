//! The affine form that all variants share.

use std::fmt;
use std::marker::PhantomData;

use boxwood_interval::round::add_up;
use boxwood_interval::{Binary, Interval, Unary};

use crate::draft::Draft;
use crate::kind::{Kind, Kolev, Messine, Revised, Standard};
use crate::term::Terms;
use crate::{Inclusion, Symbol, Term};

/// The form of Stolfi and de Figueiredo, (2.31). Each operation names its error with a new symbol,
/// so errors can cancel later, and forms grow with the computation.
pub type StandardForm = Form<Standard>;

/// Vu's revised form, (5.19). Errors accumulate in one term, so a form is never longer than the
/// number of variables.
pub type RevisedForm = Form<Revised>;

/// Kolev's generalized form, (2.40). A symbol is its variable's distance from the centre of the
/// domain, so coefficients are slopes, and a symbol's radius can [shrink](Form::shrink).
pub type KolevForm = Form<Kolev>;

/// Messine's form, (2.45). Errors of known sign, such as that of a square, are kept apart.
pub type MessineForm = Form<Messine>;

/// A quantity `centre + Σ coefficient · symbol + error`, together with an interval that holds it.
///
/// The interval is carried through every operation in interval arithmetic, so a form's
/// [`range`](Inclusion::range) is never the wider of the two. It also stands for half-lines, (5.22):
/// an unbounded quantity has no terms and an infinite error, and only its interval is informative.
///
/// Build forms with [`Inclusion::variable`] and [`Inclusion::constant`], and combine them with
/// `+ - * /` and the other methods of [`Inclusion`].
#[derive(Clone, Debug)]
pub struct Form<K: Kind> {
    pub(crate) centre: f64,
    pub(crate) terms: Terms,
    pub(crate) error: f64,
    /// Messine's negative and positive errors as one interval about zero.
    pub(crate) skew: Interval,
    pub(crate) range: Interval,
    pub(crate) kind: PhantomData<K>,
}

impl<K: Kind> Form<K> {
    /// A form that says nothing beyond `range`.
    pub(crate) fn opaque(range: Interval) -> Self {
        Self {
            centre: 0.0,
            terms: Terms::new(),
            error: f64::INFINITY,
            skew: Interval::ZERO,
            range,
            kind: PhantomData,
        }
    }

    /// Whether the affine part is informative: false for the empty set, half-lines and the line.
    pub fn is_affine(&self) -> bool {
        self.error.is_finite() && !self.range.is_empty()
    }

    /// The constant term.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The non-zero terms: the variables' in order of index, then the errors' in order of creation.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The coefficient of the symbol of the variable numbered `index`.
    pub fn coefficient(&self, index: usize) -> f64 {
        Symbol::of_variable(index)
            .and_then(|symbol| self.terms.binary_search_by_key(&symbol, Term::symbol).ok())
            .map_or(0.0, |at| self.terms[at].coefficient)
    }

    /// Encloses the quantity less its centre and terms.
    pub fn error(&self) -> Interval {
        symmetric(self.error) + self.skew
    }

    /// How the symbol of a variable over `domain` is defined: `variable = centre + scale · symbol`,
    /// exactly. Returns `(centre, scale)`.
    pub fn parametrisation(domain: Interval) -> (f64, f64) {
        (
            domain.mid(),
            if K::UNIT_SYMBOLS { domain.rad() } else { 1.0 },
        )
    }

    /// The range when the variables lie in `narrowed`, given that the form was built over `domain`;
    /// (7.1). A variable missing from either slice keeps its whole domain.
    pub fn range_within(&self, domain: &[Interval], narrowed: &[Interval]) -> Interval {
        let values = |term: &Term| {
            let whole = symmetric(term.radius);
            match term
                .symbol
                .variable()
                .map(|i| (domain.get(i), narrowed.get(i)))
            {
                Some((Some(&domain), Some(&narrowed))) => {
                    let (centre, scale) = Self::parametrisation(domain);
                    whole.intersect((narrowed - centre) / scale)
                }
                _ => whole,
            }
        };
        let deviation: Interval = self.terms.iter().map(|t| values(t) * t.coefficient).sum();
        self.range.intersect(deviation + self.error() + self.centre)
    }

    /// An upper bound on the absolute value of the sum of the terms.
    pub(crate) fn spread(&self) -> f64 {
        self.terms.iter().map(Term::magnitude).fold(0.0, add_up)
    }

    /// Narrows the interval to what the affine part allows.
    pub(crate) fn tighten(&mut self) {
        let deviation = symmetric(self.spread()) + self.error();
        self.restrict(deviation + self.centre);
    }

    /// The width of what the variables' terms leave unexplained.
    pub(crate) fn slack(&self) -> f64 {
        let errors = self.terms.iter().filter(|t| t.symbol.variable().is_none());
        self.error().width() + 2.0 * errors.map(Term::magnitude).sum::<f64>()
    }
}

impl KolevForm {
    /// Takes note that the variable numbered `index` is now within `radius` of the centre of its
    /// domain. Later operations have smaller errors, with no need to start again from the variables.
    /// A negative or NaN radius is ignored.
    pub fn shrink(&mut self, index: usize, radius: f64) {
        let term = self
            .terms
            .iter_mut()
            .find(|t| t.symbol.variable() == Some(index));
        if let Some(term) = term.filter(|t| (0.0..t.radius).contains(&radius)) {
            term.radius = radius;
            self.tighten();
        }
    }
}

/// `[-radius, radius]`; the whole line if an overflow made `radius` NaN.
pub(crate) fn symmetric(radius: f64) -> Interval {
    if radius.is_nan() {
        Interval::ENTIRE
    } else {
        Interval::new(-radius, radius)
    }
}

impl<K: Kind> Inclusion for Form<K> {
    fn constant(value: Interval) -> Self {
        Draft::new(value)
            .settle(value)
            .unwrap_or_else(|| Self::opaque(value))
    }

    fn variable(index: usize, domain: Interval) -> Self {
        let varies = domain.is_bounded() && domain.lo() < domain.hi() && domain.rad().is_finite();
        let Some(symbol) = Symbol::of_variable(index).filter(|_| varies) else {
            return Self::constant(domain);
        };
        let (centre, coefficient) = Self::parametrisation(domain);
        let radius = if K::UNIT_SYMBOLS { 1.0 } else { domain.rad() };
        let terms = Terms::from_slice(&[Term {
            symbol,
            coefficient,
            radius,
        }]);
        Self {
            centre,
            terms,
            error: 0.0,
            ..Self::opaque(domain)
        }
    }

    fn range(&self) -> Interval {
        self.range
    }

    fn restrict(&mut self, range: Interval) {
        self.range = self.range.intersect(range);
    }

    fn linear<'a>(
        constant: Interval,
        terms: impl IntoIterator<Item = (Interval, &'a Self)>,
    ) -> Self {
        let mut draft = Draft::new(constant);
        let mut range = constant;
        for (factor, form) in terms {
            draft.add(factor, form);
            range += factor * form.range;
        }
        draft.finish(range)
    }

    fn product(&self, other: &Self) -> Self {
        self.product_by(other, K::PRODUCT)
    }

    fn power(&self, exponent: i32) -> Self {
        self.integer_power(exponent)
    }

    fn unary(&self, function: Unary) -> Self {
        self.elementary(function)
    }

    fn binary(&self, function: Binary, other: &Self) -> Self {
        self.bivariate(function, other)
    }
}

impl<K: Kind> From<Interval> for Form<K> {
    fn from(value: Interval) -> Self {
        Self::constant(value)
    }
}

impl<K: Kind> From<f64> for Form<K> {
    fn from(value: f64) -> Self {
        Self::constant(Interval::point(value))
    }
}

/// Writes `2 + 1 e0 - 0.5 e1 + [-0.25, 0.25]`, for reading only: decimals are rounded to nearest.
impl<K: Kind> fmt::Display for Form<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_affine() {
            return self.range.fmt(f);
        }
        self.centre.fmt(f)?;
        for term in &self.terms {
            f.write_str(if term.coefficient < 0.0 { " - " } else { " + " })?;
            term.coefficient.abs().fmt(f)?;
            match term.symbol.variable() {
                Some(index) => write!(f, " e{index}")?,
                None => f.write_str(" e?")?,
            }
        }
        if self.error() != Interval::ZERO {
            f.write_str(" + ")?;
            self.error().fmt(f)?;
        }
        Ok(())
    }
}
