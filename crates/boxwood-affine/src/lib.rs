//! Affine arithmetic with every rounding error accounted for.
//!
//! An affine form records how a quantity depends on each variable to first order, so dependencies
//! that interval arithmetic forgets cancel:
//!
//! ```
//! use boxwood_affine::{Inclusion, RevisedForm};
//! use boxwood_interval::Interval;
//!
//! let domain = Interval::new(0.0, 1.0);
//! assert!((domain * (domain - 1.0)).lo() <= -1.0);
//!
//! let x = RevisedForm::variable(0, domain);
//! let range = (&x * (&x - 1.0)).range();
//! assert!(range.contains(-0.25) && range.lo() > -0.250001);
//! ```
//!
//! | Form | Non-linear and rounding errors go to | Default [`Product`] |
//! | --- | --- | --- |
//! | [`StandardForm`] | a new noise symbol for each operation | `Trivial` |
//! | [`RevisedForm`] | one symmetric term | `Diagonal` |
//! | [`KolevForm`] | one symmetric term; symbols have their own radii | `Diagonal` |
//! | [`MessineForm`] | a symmetric, a positive and a negative term | `Diagonal`, keeping signs |
//!
//! All four are one type, [`Form`]. They and plain intervals implement [`Inclusion`], so a function
//! written once can be evaluated in any of them. The [`chebyshev`] module linearises elementary
//! functions and is useful without the forms.
//!
//! Equation numbers refer to X.-H. Vu, *Rigorous solution techniques for numerical constraint
//! satisfaction problems*, EPFL thesis, 2005.

#![forbid(unsafe_code)]

pub mod chebyshev;
mod draft;
mod elementary;
mod form;
mod inclusion;
pub mod kind;
mod operators;
mod product;
mod term;
mod union;

pub use form::{Form, KolevForm, MessineForm, RevisedForm, StandardForm};
pub use inclusion::Inclusion;
pub use product::Product;
pub use term::{Symbol, Term};
