//! Sums of monomials in numbered atoms, with exponents of either sign.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::field::Field;

/// A number from [`Monomials`]. An atom is the monomial that has itself as its only factor.
pub(super) type Monomial = usize;

pub(super) const ONE: Monomial = 0;

/// It is *collected* if its monomials ascend and no coefficient is zero.
pub(super) type Polynomial<F> = Vec<(Monomial, F)>;

/// The work that may still be done.
pub(super) struct Budget(pub(super) usize);

impl Budget {
    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}

pub(super) fn cost<F: Field>(terms: &[(Monomial, F)]) -> usize {
    terms.iter().map(|(_, c)| c.cost()).sum()
}

pub(super) fn collected<F: Field>(mut terms: Polynomial<F>) -> Polynomial<F> {
    // Being stable, this sort merges two collected polynomials in linear time.
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, first| {
        later.0 == first.0 && {
            first.1 = first.1.plus(&later.1);
            true
        }
    });
    terms.retain(|(_, c)| !c.vanishes());
    terms
}

/// Atoms in ascending order, each with an exponent other than zero.
type Factors = Rc<[(Monomial, i32)]>;

/// Gives each product of powers of atoms one number.
pub(super) struct Monomials {
    factors: Vec<Factors>,
    numbers: FxHashMap<Factors, Monomial>,
}

impl Monomials {
    pub(super) fn new() -> Self {
        Self {
            factors: vec![Rc::new([])],
            numbers: FxHashMap::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.factors.len()
    }

    pub(super) fn new_atom(&mut self) -> Monomial {
        let atom = self.len();
        self.factors.push(Rc::new([(atom, 1)]));
        atom
    }

    pub(super) fn factors(&self, monomial: Monomial) -> &[(Monomial, i32)] {
        &self.factors[monomial]
    }

    /// `a · bⁿ`, unless an exponent overflows.
    pub(super) fn times(&mut self, a: Monomial, b: Monomial, n: i32) -> Option<Monomial> {
        if b == ONE || (a == ONE && n == 1) {
            return Some(a.max(b));
        }
        let mut factors = self.factors[a].to_vec();
        for &(atom, exponent) in self.factors(b) {
            let exponent = exponent.checked_mul(n)?;
            match factors.binary_search_by_key(&atom, |factor| factor.0) {
                Ok(at) => factors[at].1 = factors[at].1.checked_add(exponent)?,
                Err(at) => factors.insert(at, (atom, exponent)),
            }
        }
        factors.retain(|factor| factor.1 != 0);
        Some(match factors[..] {
            [] => ONE,
            [(atom, 1)] => atom,
            _ => self.numbers.get(&factors[..]).copied().unwrap_or_else(|| {
                let factors: Factors = factors.into();
                self.numbers.insert(factors.clone(), self.factors.len());
                self.factors.push(factors);
                self.factors.len() - 1
            }),
        })
    }
}
