//! The variants of affine arithmetic, as type parameters of [`Form`](crate::Form).

use std::fmt::Debug;

use crate::Product;
use rules::{Errors, Rules};

pub(crate) mod rules {
    /// Where an operation puts what is not linear in the existing symbols.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Errors {
        NewSymbol,
        Symmetric,
        Signed,
    }

    /// All that the variants differ in.
    pub trait Rules {
        const ERRORS: Errors;
        const PRODUCT: crate::Product = crate::Product::Diagonal;
        /// Whether a variable's symbol ranges over [-1, 1], or over the centred domain.
        const UNIT_SYMBOLS: bool = true;
    }
}

/// A variant of affine arithmetic. The trait is sealed.
pub trait Kind: Rules + Copy + Debug + Send + Sync + 'static {}

/// Selects [`StandardForm`](crate::StandardForm).
#[derive(Clone, Copy, Debug)]
pub enum Standard {}

/// Selects [`RevisedForm`](crate::RevisedForm).
#[derive(Clone, Copy, Debug)]
pub enum Revised {}

/// Selects [`KolevForm`](crate::KolevForm).
#[derive(Clone, Copy, Debug)]
pub enum Kolev {}

/// Selects [`MessineForm`](crate::MessineForm).
#[derive(Clone, Copy, Debug)]
pub enum Messine {}

impl Rules for Standard {
    const ERRORS: Errors = Errors::NewSymbol;
    const PRODUCT: Product = Product::Trivial;
}

impl Rules for Revised {
    const ERRORS: Errors = Errors::Symmetric;
}

impl Rules for Kolev {
    const ERRORS: Errors = Errors::Symmetric;
    const UNIT_SYMBOLS: bool = false;
}

impl Rules for Messine {
    const ERRORS: Errors = Errors::Signed;
}

impl Kind for Standard {}
impl Kind for Revised {}
impl Kind for Kolev {}
impl Kind for Messine {}
