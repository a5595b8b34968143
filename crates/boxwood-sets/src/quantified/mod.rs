//! Separates `{x : ∀p ∃h, the constraints hold}`, for constraints that share their `h`.
//!
//! The domain of `p` is cut into [cases](Cases). To show that points are in the set, each case
//! needs a witness: a floating-point search [guesses](guess) one, and a [proof](proof) tells for
//! which `x` it serves. To show that points are not, one value of `p` is picked, and a
//! [cover](cover) of every `h` that may suit it is refined. All are refined together with `x`.

mod cases;
mod cover;
mod group;
mod guess;
mod proof;
mod splitting;
mod tableau;
mod tools;

pub(crate) use cases::Cases;
pub(crate) use group::Group;
pub(crate) use tools::Tools;
