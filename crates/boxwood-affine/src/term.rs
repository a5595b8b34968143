//! Noise symbols and their coefficients.

use std::sync::atomic::{AtomicU64, Ordering};

use boxwood_interval::{Interval, round::mul_up};
use smallvec::SmallVec;

/// An unknown real number that has the same value in every form that mentions it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u64);

/// Symbols below this stand for variables, the others for errors.
const FIRST_ERROR: u64 = 1 << 63;

impl Symbol {
    /// `None` for an index so large that it would be taken for an error's symbol.
    pub(crate) fn of_variable(index: usize) -> Option<Self> {
        u64::try_from(index)
            .ok()
            .filter(|&i| i < FIRST_ERROR)
            .map(Self)
    }

    /// A symbol that sorts after all earlier ones. Only that order affects results, so they repeat
    /// whatever other threads draw from the counter.
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(FIRST_ERROR);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// The index of the variable that this stands for; `None` if it stands for the error of an
    /// operation on standard forms.
    pub fn variable(self) -> Option<usize> {
        (self.0 < FIRST_ERROR).then_some(self.0 as usize)
    }
}

/// A coefficient times a noise symbol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub(crate) symbol: Symbol,
    pub(crate) coefficient: f64,
    pub(crate) radius: f64,
}

/// Non-zero terms in ascending order of symbols. Most subexpressions have few variables.
pub(crate) type Terms = SmallVec<[Term; 4]>;

impl Term {
    /// The noise symbol.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }

    /// The factor of the symbol.
    pub fn coefficient(&self) -> f64 {
        self.coefficient
    }

    /// The symbol lies within this distance of zero. It is 1 except in Kolev's forms.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// An upper bound on the term's absolute value.
    pub(crate) fn magnitude(&self) -> f64 {
        mul_up(self.coefficient.abs(), self.radius)
    }

    /// The coefficient that the term would have with a symbol in [-1, 1].
    pub(crate) fn scaled(&self) -> Interval {
        Interval::point(self.coefficient) * self.radius
    }
}
