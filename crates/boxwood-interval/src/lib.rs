//! Outward-rounded interval arithmetic, with the reverse operations that constraint solvers need.
//!
//! ```
//! use boxwood_interval::{Interval, Unary};
//!
//! // One tenth is no double, so it gets the two doubles around it.
//! let tenth = Interval::from_decimal("0.1")?;
//! let x = Interval::new(1.0, 2.0);
//! assert_eq!(format!("{:.4}", x.exp() - tenth * x), "[2.518, 7.29]");
//!
//! // Where in [0, 3] can the sine be at least 0.9?
//! let angles = Unary::Sin.reverse(Interval::new(0.9, 1.0), Interval::new(0.0, 3.0));
//! assert_eq!(format!("{angles:.4}"), "[1.119, 2.022]");
//! # Ok::<(), boxwood_interval::ParseError>(())
//! ```
//!
//! As in the set-based flavour of IEEE 1788, an operation encloses its values at the points where
//! it is defined: the square root of [-1, 4] holds [0, 2], and that of [-2, -1] is empty. Ask
//! [`Unary::regularity`] or [`Binary::regularity`] whether a function is defined, continuous or
//! smooth on the whole of a box.
//!
//! | For | See |
//! | --- | --- |
//! | Arithmetic, functions, measures, decimal input and output | [`Interval`] |
//! | Functions as data, with reverses and derivatives | [`Unary`], [`Binary`], [`reverse`] |
//! | Correctly rounded arithmetic | [`tight`] |
//! | Bounds on operations between doubles | [`round`] |
//! | Repeated products with one coefficient | [`Scale`] |
//! | Sets with gaps | [`IntervalUnion`] |
//!
//! # Accuracy
//!
//! Bounds are rounded to nearest and then moved outward, so the processor's rounding mode never
//! changes and no build flag is needed. Even `1 + 1` is therefore not a point. Exact zeros stay
//! exact, no bound crosses zero by rounding, and special values such as `exp 0` are exact.
//!
//! Each bound is at most this many doubles (ulps) outside the tightest possible:
//!
//! | Operation | Ulps |
//! | --- | --- |
//! | [`tight`], negation, `abs`, `sign`, `floor`, `ceil`, `min`, `max`, set operations | 0 |
//! | `+`, `-`, `*`, the divisions, `recip`, `sqr`, `sqrt`; reverses of `*` and `sqr` | 1 |
//! | `exp`, logarithms, `cbrt`, `sin`, `cos`, `tan`, `cot`, inverse circular functions, `atan2` | 2 |
//! | Hyperbolic functions and their inverses | 2 |
//! | `sec`, `csc` | 6 |
//! | `erf`, `erfc`, `gamma` | 20 |
//! | `powi(n)` | 6 \|n\| |
//! | `pow`, with result `y` | 2 + 8 \|ln y\| |
//! | Reverses of `powi`, `sin`, `cos` and `tan` | 10 |
//!
//! The table counts subnormal numbers as zero: an outer bound that underflows becomes the least
//! normal double, because arithmetic on subnormals is slow. A reverse may also keep a branch that
//! misses its domain by less than the tolerance, and the circular reverses leave alone any bound
//! beyond 2⁴⁸.
//!
//! The other functions are measured by the width of their enclosure at a point. It is below 10⁻¹³
//! times the sum of the value's size and a floor. The floor is 0 for `trigamma`, 1 for `lgamma` and
//! `digamma`, and `1/√|x|` for the Bessel functions from ½ on. Reverses of these functions, of
//! `erf`, `erfc` and `gamma` take a bounded number of Newton steps, so a second call may gain more.
//!
//! Functions at a point come from the `pxfm` crate; the platform's maths library promises nothing.
//! **Its error bounds are the greatest errors found, not proved ones.** It states half an ulp for
//! most functions, and nothing for the Bessel functions. We allow two ulps for the elementary
//! functions, and at least eight for the special ones. Near the zeros of `lgamma`, `digamma` and
//! the Bessel functions we add an absolute margin. The version of `pxfm` is pinned, since another
//! could err elsewhere. It gives no figure for its power function, so `pow` is computed as
//! `exp(y·ln x)`. The tests check these bounds against arbitrary-precision arithmetic, and against
//! the ITF1788 vectors and inari for the functions that those have.
//!
//! # Features
//!
//! - `inari`: lossless `From` conversions with `inari::Interval`, and a re-export of that crate. It
//!   builds GMP and MPFR (LGPL; needs m4 and a C compiler), and on x86-64 it needs
//!   `RUSTFLAGS=-Ctarget-cpu=haswell`. Those demands, and its slower operations, are why inari is
//!   the reference here and not the kernel.
//! - `portable`: use the scalar kernel on x86-64 too, in place of SSE2. The results are the same.

mod arithmetic;
mod binary;
#[cfg(feature = "inari")]
mod conversion;
mod decimal;
mod dyadic;
mod exponential;
mod interval;
mod lanes;
mod power;
mod regularity;
pub mod reverse;
pub mod round;
mod scale;
mod step;
pub mod tight;
mod trigonometric;
mod unary;
mod union;
mod volume;

pub use binary::Binary;
pub use decimal::ParseError;
#[cfg(feature = "inari")]
pub use inari;
pub use interval::Interval;
pub use regularity::Regularity;
pub use scale::Scale;
pub use unary::{Algebra, DefinedOn, Unary};
pub use union::IntervalUnion;
pub use volume::volume;
