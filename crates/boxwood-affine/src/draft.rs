//! A form under construction: the one place where rounding errors are collected.

use boxwood_interval::Interval;
use boxwood_interval::round::{add_up, mul_up};
use smallvec::SmallVec;

use crate::kind::{Kind, rules::Errors};
use crate::term::Terms;
use crate::{Form, Inclusion, Symbol, Term};

/// A form whose centre and coefficients are intervals that hold their exact values.
pub(crate) struct Draft {
    pub(crate) centre: Interval,
    /// Symbol, coefficient and radius, in any order and with repeats.
    terms: SmallVec<[(Symbol, Interval, f64); 16]>,
    pub(crate) error: f64,
    pub(crate) skew: Interval,
}

impl Draft {
    pub(crate) fn new(centre: Interval) -> Self {
        Self {
            centre,
            terms: SmallVec::new(),
            error: 0.0,
            skew: Interval::ZERO,
        }
    }

    /// Adds `factor · form`.
    pub(crate) fn add<K: Kind>(&mut self, factor: Interval, form: &Form<K>) {
        self.centre += factor * form.centre;
        self.add_deviation(factor, form);
    }

    /// Adds `factor · (form - its centre)`.
    pub(crate) fn add_deviation<K: Kind>(&mut self, factor: Interval, form: &Form<K>) {
        if factor == Interval::ZERO {
            return;
        }
        let scale = |t: &Term| (t.symbol, factor * t.coefficient, t.radius);
        self.terms.extend(form.terms.iter().map(scale));
        self.error = add_up(self.error, mul_up(factor.mag(), form.error));
        if K::ERRORS == Errors::Signed {
            self.skew += factor * form.skew;
        }
    }

    /// The finished form of a quantity known to lie in `range`; just that range after an overflow.
    pub(crate) fn finish<K: Kind>(self, range: Interval) -> Form<K> {
        self.settle(range).unwrap_or_else(|| Form::constant(range))
    }

    /// Replaces each interval by its midpoint and moves its radius to the error, as in (5.21).
    pub(crate) fn settle<K: Kind>(mut self, range: Interval) -> Option<Form<K>> {
        let (centre, skew) = match K::ERRORS {
            Errors::Signed => (self.centre, self.skew),
            _ if self.skew == Interval::ZERO => (self.centre, self.skew),
            _ => (self.centre + self.skew, Interval::ZERO),
        };
        if range.is_empty() || !centre.is_bounded() || !skew.is_bounded() {
            return None;
        }
        let mut error = add_up(self.error, centre.rad());
        let mut terms = Terms::new();
        self.terms.sort_by_key(|term| term.0);
        for like in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let (symbol, mut sum, mut radius) = like[0];
            for other in &like[1..] {
                sum += other.1;
                // Each radius bounds the same symbol.
                radius = radius.min(other.2);
            }
            if !sum.is_bounded() {
                return None;
            }
            error = add_up(error, mul_up(sum.rad(), radius));
            if sum.mid() != 0.0 {
                terms.push(Term {
                    symbol,
                    coefficient: sum.mid(),
                    radius,
                });
            }
        }
        if !error.is_finite() {
            return None;
        }
        if K::ERRORS == Errors::NewSymbol && error > 0.0 {
            terms.push(Term {
                symbol: Symbol::fresh(),
                coefficient: error,
                radius: 1.0,
            });
            error = 0.0;
        }
        let mut form = Form {
            centre: centre.mid(),
            terms,
            error,
            skew,
            ..Form::opaque(range)
        };
        form.tighten();
        Some(form)
    }
}
