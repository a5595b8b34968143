//! The distributed form of a polynomial constraint, and its pre-evaluation (Monfroy, 2.5 and 5.1).

use std::collections::BTreeMap;

use boxwood_dag::{Op, Row, Slot, Tape, VarId};
use boxwood_interval::{Interval, tight};

/// Powers of distinct variables, in ascending order of variable.
type Monomial = Vec<(VarId, i32)>;

/// A sum of multiples of distinct monomials.
#[derive(Clone, Debug, Default)]
pub(crate) struct Distributed(BTreeMap<Monomial, Interval>);

impl Distributed {
    /// Multiplies a residual out, unless it is no polynomial or would grow too long.
    pub(crate) fn new(tape: &Tape, row: &Row) -> Option<Self> {
        if !row.is_polynomial() {
            return None;
        }
        let mut budget = 20_000 + 16 * row.cost() as usize;
        let mut forms: BTreeMap<Slot, Self> = BTreeMap::new();
        for &var in row.variables() {
            forms.insert(var.into(), Self::term(vec![(var, 1)], Interval::ONE));
        }
        let constant = |value| Self::term(Vec::new(), value);
        for &slot in row.slots() {
            let mut form = Self::default();
            match tape.ops()[slot.index()] {
                Op::Sum(ref sum) => {
                    form = constant(sum.constant());
                    for term in sum.terms() {
                        let coefficient = constant(term.coefficient());
                        form =
                            form.plus_product(&coefficient, &forms[&term.slot()], &mut budget)?;
                    }
                }
                Op::Mul(a, b) => form = form.plus_product(&forms[&a], &forms[&b], &mut budget)?,
                Op::Powi(a, exponent) => {
                    form = constant(Interval::ONE);
                    for _ in 0..exponent {
                        form = Self::default().plus_product(&form, &forms[&a], &mut budget)?;
                    }
                }
                _ => return None,
            }
            form.0.retain(|_, c| *c != Interval::ZERO);
            forms.insert(slot, form);
        }
        forms.remove(&row.root())
    }

    fn term(monomial: Monomial, coefficient: Interval) -> Self {
        Self(BTreeMap::from([(monomial, coefficient)]))
    }

    /// `self + a·b`, if the budget allows. Tight arithmetic lets equal terms cancel exactly.
    fn plus_product(mut self, a: &Self, b: &Self, budget: &mut usize) -> Option<Self> {
        *budget = budget.checked_sub(1)?;
        for (left, &p) in &a.0 {
            for (right, &q) in &b.0 {
                *budget = budget.checked_sub(1 + left.len() + right.len())?;
                let mut powers: BTreeMap<VarId, i32> = left.iter().copied().collect();
                for &(var, exponent) in right {
                    let total = powers.entry(var).or_default();
                    *total = total.checked_add(exponent)?;
                }
                let coefficient = self.0.entry(powers.into_iter().collect()).or_default();
                *coefficient = tight::add(*coefficient, tight::mul(p, q));
            }
        }
        Some(self)
    }

    /// Puts their ranges in place of all variables but one, and returns the work done.
    pub(crate) fn pre_evaluate(&self, var: VarId, domain: &[Interval], into: &mut Powers) -> u64 {
        into.0.clear();
        let mut work = 0;
        for (monomial, &coefficient) in &self.0 {
            let (mut coefficient, mut degree) = (coefficient, 0);
            for &(factor, exponent) in monomial {
                if factor == var {
                    degree = exponent;
                } else {
                    coefficient *= power(domain[factor.index()], exponent);
                    work += cost(exponent);
                }
            }
            match into.0.iter_mut().find(|term| term.0 == degree) {
                Some(term) => term.1 += coefficient,
                None => into.0.push((degree, coefficient)),
            }
            work += 1;
        }
        work
    }
}

/// A polynomial in one variable: each degree with its interval coefficient.
#[derive(Clone, Debug, Default)]
pub(crate) struct Powers(Vec<(i32, Interval)>);

impl Powers {
    pub(crate) fn value(&self, x: Interval) -> Interval {
        self.0.iter().map(|&(n, c)| c * power(x, n)).sum()
    }

    pub(crate) fn derivative(&self, x: Interval) -> Interval {
        let varying = self.0.iter().filter(|&&(n, _)| n > 0);
        varying
            .map(|&(n, c)| c * power(x, n - 1) * f64::from(n))
            .sum()
    }

    /// The rough cost of either, in interval additions.
    pub(crate) fn cost(&self) -> u64 {
        self.0.iter().map(|&(n, _)| 1 + cost(n)).sum()
    }
}

fn power(x: Interval, exponent: i32) -> Interval {
    match exponent {
        0 => Interval::ONE,
        1 => x,
        2 => x.sqr(),
        _ => x.powi(exponent),
    }
}

/// The cost of multiplying by a power, on the scale of [`Op::cost`].
fn cost(exponent: i32) -> u64 {
    match exponent {
        0 | 1 => 2,
        2 => 4,
        _ => 8,
    }
}
