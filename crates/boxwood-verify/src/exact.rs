//! Evaluation with exact fractions, for values that rounding would hide.
//!
//! Only the elementary functions are rounded. So the result is as tight as any evaluation in
//! doubles could be, whatever its order of operations, and `0.1 * 30 - 3` is exactly zero.

use boxwood_interval::Unary;
use num_rational::BigRational as Fraction;
use num_traits::{Signed, ToPrimitive};

use crate::arithmetic::Real;
use crate::formula::Formula;
use crate::step::Step;

/// A longer fraction is rounded, so that the cost of a step is bounded.
const MOST_BITS: u64 = 4096;

/// A bounded interval with exact ends.
#[derive(Clone)]
struct Span {
    lo: Fraction,
    hi: Fraction,
}

/// Encloses the values of one step on the box.
pub(crate) fn evaluate(formula: &Formula, of: usize, sides: &[Real]) -> Real {
    let (mut spans, mut rounded) = (Vec::new(), Vec::new());
    for (at, step) in formula.steps[..=of].iter().enumerate() {
        let span = match formula.fractions.get(&at) {
            Some(&(top, bottom)) => Span::hull([Fraction::new(top.into(), bottom.into())]),
            None => Span::of(*step, &spans, &rounded),
        };
        let value = (span.as_ref()).map_or_else(|| step.value(&rounded, sides), Span::rounded);
        spans.push(span.filter(Span::is_short).or_else(|| Span::new(value)));
        rounded.push(value);
    }
    rounded[of]
}

impl Span {
    fn new(x: Real) -> Option<Self> {
        let (lo, hi) = (Fraction::from_float(x.lo())?, Fraction::from_float(x.hi())?);
        (!x.is_empty()).then_some(Self { lo, hi })
    }

    fn hull<const N: usize>(values: [Fraction; N]) -> Option<Self> {
        let (lo, hi) = (values.iter().min()?.clone(), values.into_iter().max()?);
        Some(Self { lo, hi })
    }

    /// `None` unless the operation is rational, and defined on its operands.
    fn of(step: Step, spans: &[Option<Self>], rounded: &[Real]) -> Option<Self> {
        let v = |at: usize| spans[at].as_ref();
        let ends = |a, b, f: fn(Fraction, Fraction) -> Fraction| {
            let (a, b) = (v(a)?.clone(), v(b)?.clone());
            Self::hull([f(a.lo, b.lo), f(a.hi, b.hi)])
        };
        match step {
            Step::Add(a, b) => ends(a, b, |a, b| a + b),
            Step::Min(a, b) => ends(a, b, Fraction::min),
            Step::Max(a, b) => ends(a, b, Fraction::max),
            Step::Mul(a, b) => v(a)?.times(v(b)?),
            Step::Div(a, b) => v(a)?.times(&v(b)?.power(-1)?),
            Step::Powi(a, n @ -32..=32) => v(a)?.power(n),
            Step::Apply(Unary::Recip, a) => v(a)?.power(-1),
            Step::Apply(Unary::Abs, a) => v(a)?.size(),
            Step::Apply(Unary::Floor, a) => Self::hull([v(a)?.lo.floor(), v(a)?.hi.floor()]),
            Step::Apply(Unary::Ceil, a) => Self::hull([v(a)?.lo.ceil(), v(a)?.hi.ceil()]),
            Step::Same(a) => v(a).cloned(),
            _ => v(step.chosen(rounded)?).cloned(),
        }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let (a, b) = (self, other);
        if a.lo == a.hi && b.lo == b.hi {
            return Self::hull([&a.lo * &b.lo]);
        }
        Self::hull([&a.lo * &b.lo, &a.lo * &b.hi, &a.hi * &b.lo, &a.hi * &b.hi])
    }

    fn power(&self, n: i32) -> Option<Self> {
        let base = if n % 2 == 0 { &self.size()? } else { self };
        (n >= 0 || !base.has_zero()).then_some(())?;
        Self::hull([base.lo.pow(n), base.hi.pow(n)])
    }

    fn size(&self) -> Option<Self> {
        let mut size = Self::hull([self.lo.abs(), self.hi.abs()])?;
        if self.has_zero() {
            size.lo = Fraction::default();
        }
        Some(size)
    }

    fn has_zero(&self) -> bool {
        !self.lo.is_positive() && !self.hi.is_negative()
    }

    fn is_short(&self) -> bool {
        let bits = |x: &Fraction| x.numer().bits() + x.denom().bits();
        bits(&self.lo).max(bits(&self.hi)) <= MOST_BITS
    }

    fn rounded(&self) -> Real {
        Real::new(round_down(&self.lo), -round_down(&-&self.hi))
    }
}

fn round_down(x: &Fraction) -> f64 {
    let mut double = x
        .to_f64()
        .map_or(f64::NEG_INFINITY, |near| near.min(f64::MAX));
    while Fraction::from_float(double).is_some_and(|exact| exact > *x) {
        double = double.next_down();
    }
    double
}
