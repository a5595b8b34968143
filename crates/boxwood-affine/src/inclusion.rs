//! Inclusion representations (Vu 2005, section 5.5).

use boxwood_interval::{Binary, Interval, Unary};

/// A way to enclose a real quantity, with an inclusion function for each elementary operation.
///
/// Every operation must enclose its real counterpart at all points where that is defined. By
/// induction, so does any expression built from them.
///
/// ```
/// use boxwood_affine::{Inclusion, KolevForm};
/// use boxwood_interval::{Interval, Unary};
///
/// /// exp(x) - x
/// fn f<T: Inclusion>(domain: Interval) -> Interval {
///     let x = T::variable(0, domain);
///     let terms = [(Interval::ONE, &x.unary(Unary::Exp)), (-Interval::ONE, &x)];
///     T::linear(Interval::ZERO, terms).range()
/// }
///
/// let domain = Interval::new(-0.1, 0.1);
/// assert!(f::<KolevForm>(domain).width() < f::<Interval>(domain).width() / 50.0);
/// ```
pub trait Inclusion: Clone {
    /// A quantity of which nothing is known but that it lies in `value`.
    fn constant(value: Interval) -> Self;

    /// The variable numbered `index`. Quantities that meet in an operation must have been built
    /// from the same `domain` for the same `index`.
    fn variable(index: usize, domain: Interval) -> Self {
        let _ = index;
        Self::constant(domain)
    }

    /// An interval that holds every value of the quantity; empty if it has none.
    fn range(&self) -> Interval;

    /// Takes note that only values within `range` are of interest.
    fn restrict(&mut self, range: Interval);

    /// `constant + Σ coefficient · quantity`.
    fn linear<'a>(
        constant: Interval,
        terms: impl IntoIterator<Item = (Interval, &'a Self)>,
    ) -> Self
    where
        Self: 'a;

    /// `self · other`.
    fn product(&self, other: &Self) -> Self;

    /// `self` to an integer power.
    fn power(&self, exponent: i32) -> Self;

    /// `function(self)`.
    fn unary(&self, function: Unary) -> Self;

    /// `function(self, other)`.
    fn binary(&self, function: Binary, other: &Self) -> Self;

    /// A quantity that at each point equals `self` or `other`.
    fn either(&self, other: &Self) -> Self {
        Self::constant(self.range().hull(other.range()))
    }

    /// The same values in another representation, which forgets their dependencies.
    fn convert<T: Inclusion>(&self) -> T {
        T::constant(self.range())
    }
}

impl Inclusion for Interval {
    fn constant(value: Interval) -> Self {
        value
    }

    fn range(&self) -> Interval {
        *self
    }

    fn restrict(&mut self, range: Interval) {
        *self = self.intersect(range);
    }

    fn linear<'a>(
        constant: Interval,
        terms: impl IntoIterator<Item = (Interval, &'a Self)>,
    ) -> Self {
        terms.into_iter().fold(constant, |sum, (a, &x)| sum + a * x)
    }

    fn product(&self, other: &Self) -> Self {
        *self * *other
    }

    fn power(&self, exponent: i32) -> Self {
        self.powi(exponent)
    }

    fn unary(&self, function: Unary) -> Self {
        function.eval(*self)
    }

    fn binary(&self, function: Binary, other: &Self) -> Self {
        function.eval(*self, *other)
    }
}
