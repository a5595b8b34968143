//! Linear relaxations of nonlinear constraints, and safe bounds from them by linear programming.
//!
//! Propagation looks at one constraint at a time. A linear relaxation looks at them all together:
//!
//! ```
//! use boxwood_contract::Contractor;
//! use boxwood_dag::Problem;
//! use boxwood_relax::{CornerTaylor, PolytopeHull};
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", 2.0..=5.0)?;
//! let y = problem.var("y", 2.0..=5.0)?;
//! problem.require((x.sqr() + y.sqr()).equals(25.0));
//! problem.require((y - x).equals(1.0));
//!
//! let mut x_newton = PolytopeHull::new(CornerTaylor::new(&problem)).to_fixpoint(0.1);
//! let mut domain = problem.domain();
//! x_newton.contract(&mut domain)?;
//! assert!(domain[0].contains(3.0) && domain[0].width() < 1e-12);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Relaxation`] encloses the solutions in a box in a [`Polytope`]:
//!
//! | Relaxation | Rows |
//! | --- | --- |
//! | [`AffineRelaxation`] | The band of each constraint's affine form |
//! | [`Chebyshev`] | Expansions in Chebyshev polynomials, whose terms the constraints share |
//! | [`CornerTaylor`] | Expansions at two opposite corners, as in X-Newton |
//! | [`MidpointTaylor`] | The tangent at the middle, with a second-order remainder |
//! | [`Quad`] | Envelopes of each product, power and function |
//! | [`LinearPart`] | The linear terms, with ranges for the rest |
//!
//! Any of them feeds any of three contractors:
//!
//! | Contractor | Result | Cost |
//! | --- | --- | --- |
//! | [`PolytopeHull`] | The smallest box around the polytope | Up to 2n LPs |
//! | [`Kolev`] | A box around the polytope | One elimination |
//! | [`LpExclusion`] | Whether the polytope is empty | One LP |
//!
//! [`Cird`] interleaves the affine relaxation with propagation on the DAG, so that each gains from
//! the other's ranges. [`EnvelopeHull`] has its own relaxation and solver, and is the strongest on
//! dense polynomial systems.
//!
//! No LP solver is trusted. An [`LpSolver`], which is [`DualSimplex`], [`InteriorPoint`], [`GoodLp`]
//! or your own, only proposes multipliers for the rows. [`SafeLp`] works out what they prove, with
//! every rounding error bounded.

mod auto;
mod classic;
mod lp;
mod polytope;
mod relaxation;
mod sparse_rows;

pub use polytope::Polytope;
pub use relaxation::Relaxation;

pub use auto::chebyshev::Chebyshev;
pub use auto::envelope::EnvelopeHull;
pub use auto::hull::PolytopeHull;

pub use lp::dual_simplex::DualSimplex;
pub use lp::good_lp::GoodLp;
pub use lp::interior_point::InteriorPoint;
pub use lp::program::{LinearProgram, Row};
pub use lp::safe_lp::SafeLp;
pub use lp::solver::{Advice, Goal, LpSolver};

pub use classic::cird::{self, Cird};
pub use classic::exclusion::LpExclusion;
pub use classic::kolev::Kolev;
pub use classic::relaxations::affine::AffineRelaxation;
pub use classic::relaxations::corner_taylor::CornerTaylor;
pub use classic::relaxations::linear_part::LinearPart;
pub use classic::relaxations::midpoint_taylor::MidpointTaylor;
pub use classic::relaxations::quad::Quad;
