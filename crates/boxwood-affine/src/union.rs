//! Interval unions as an inclusion representation (Vu 2005, example 5.26).

use boxwood_interval::{Binary, Interval, IntervalUnion, Unary};

use crate::Inclusion;

impl Inclusion for IntervalUnion {
    fn constant(value: Interval) -> Self {
        value.into()
    }

    fn range(&self) -> Interval {
        self.hull()
    }

    fn restrict(&mut self, range: Interval) {
        *self = self.intersect(&range.into());
    }

    fn linear<'a>(
        constant: Interval,
        terms: impl IntoIterator<Item = (Interval, &'a Self)>,
    ) -> Self {
        terms
            .into_iter()
            .fold(constant.into(), |sum, (a, &x)| sum + x * a)
    }

    fn product(&self, other: &Self) -> Self {
        *self * *other
    }

    fn power(&self, exponent: i32) -> Self {
        self.powi(exponent)
    }

    fn unary(&self, function: Unary) -> Self {
        self.eval(function)
    }

    fn binary(&self, function: Binary, other: &Self) -> Self {
        self.eval_binary(function, other)
    }

    fn either(&self, other: &Self) -> Self {
        self.union(other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// (1/x + 1/4)² on [-1, 2], which is least at x = -1 and at x = 2.
    fn f<T: Inclusion>() -> Interval {
        let recip = T::variable(0, Interval::new(-1.0, 2.0)).unary(Unary::Recip);
        T::linear(Interval::point(0.25), [(Interval::ONE, &recip)])
            .power(2)
            .range()
    }

    #[test]
    fn a_union_keeps_the_gap_that_an_interval_fills() {
        assert_eq!(f::<Interval>(), Interval::NON_NEGATIVE);
        let range = f::<IntervalUnion>();
        assert!(range.contains(0.5625) && range.lo() > 0.5624 && !range.is_bounded());
    }

    #[test]
    fn restricting_a_choice_can_rule_out_a_branch() {
        let [a, b] = [1.0, 5.0].map(|x| IntervalUnion::constant(Interval::point(x)));
        let mut choice = a.either(&b);
        choice.restrict(Interval::new(2.0, 9.0));
        assert_eq!(choice, b);
    }
}
