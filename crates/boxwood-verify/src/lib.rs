//! Proves the boxes of a result again, independently of the search.
//!
//! A [`Verifier`] takes a problem and boxes from any source. It confirms what each box claims, or
//! says why it cannot. It does not look outside the boxes, so it cannot tell whether one is missing.
//! It can also confirm a stated [volume](Verifier::verify_volume), and an optimiser's
//! [point](Verifier::verify_point).
//!
//! ```
//! use boxwood_dag::Problem;
//! use boxwood_interval::Interval;
//! use boxwood_result::{Kind, Paving, Stats, Status, Tile};
//! use boxwood_verify::{Doubt, Verifier};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", 0.0..=2.0)?;
//! problem.require(x.sqr().equals(2.0));
//!
//! let claim = |lo, hi| {
//!     let root = Tile::new(Kind::Solution, vec![Interval::new(lo, hi)]);
//!     Paving::new(Status::Complete, vec![root], Stats::default())
//! };
//! let verifier = Verifier::new(&problem);
//! assert!(verifier.verify(&claim(1.41, 1.42)).is_verified());
//!
//! let report = verifier.verify(&claim(1.42, 1.43));
//! assert!(matches!(report.doubts(), [(0, Doubt::Refuted(_))]));
//! # Ok::<(), boxwood_dag::ModelError>(())
//! ```
//!
//! This crate depends on none that prunes or searches, and does not use the tape. It starts from
//! the problem's expressions, and has its own evaluation, slopes, contraction and Krawczyk test.
//! With the `inari` feature, the interval operations are not Boxwood's either.
#![forbid(unsafe_code)]

mod arithmetic;
mod bisection;
mod cases;
mod checker;
mod duplicates;
mod exact;
mod formula;
mod function;
mod implied;
#[cfg(feature = "inari")]
mod inari;
mod inner;
mod krawczyk;
mod optimum;
mod overlap;
mod placement;
mod projection;
mod report;
mod step;
mod system;
mod translation;
mod verifier;
mod volume;
mod walk;
mod witness;
mod zeros;

pub use report::{Doubt, Report};
pub use verifier::Verifier;
