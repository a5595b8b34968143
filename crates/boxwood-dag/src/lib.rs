//! Numerical constraint problems, and their compiled form.
//!
//! A [`Problem`] is written with ordinary operators. Its expressions are merged into one directed
//! acyclic graph, in which equal subexpressions are one node, and that graph is lowered to a flat
//! [`Tape`]. The tape is immutable and shared; each [`Evaluator`] owns its scratch space.
//!
//! ```
//! use boxwood_dag::{Evaluator, Jacobian, Problem};
//! use boxwood_interval::Interval;
//!
//! let mut problem = Problem::new();
//! let x = problem.var("x", 1.0..=2.0)?;
//! let y = problem.var("y", 0.0..=1.0)?;
//! problem.require((x.sqr() + x * y).equals(3.0));
//!
//! let mut evaluator = Evaluator::new(&problem);
//! evaluator.evaluate(&problem.domain());
//! assert!(Interval::new(-2.0, 3.0).is_subset_of(evaluator.residual(0)));
//!
//! let mut jacobian = Jacobian::new(&problem);
//! jacobian.update(&evaluator);
//! assert!(Interval::new(2.0, 5.0).is_subset_of(jacobian.get(0, x.id())));
//! # Ok::<(), boxwood_dag::ModelError>(())
//! ```
#![forbid(unsafe_code)]

mod conditional;
mod constant;
mod constraint;
mod constraint_set;
mod dependent;
mod evaluator;
mod exact;
mod expr;
mod graph;
mod inclusion;
mod jacobian;
mod lifting;
mod lowering;
mod notation;
mod objective;
mod op;
mod problem;
mod range;
mod tape;
mod variable;
mod walk;

pub use constant::Constant;
pub use constraint::{Constraint, Relation};
pub use constraint_set::ConstraintSet;
pub use evaluator::Evaluator;
pub use expr::{Expr, ExprKind};
pub use inclusion::InclusionEvaluator;
pub use jacobian::Jacobian;
pub use objective::{Objective, Sense};
pub use op::{Op, Slot, Sum, Term};
pub use problem::{ModelError, Problem};
pub use range::{Hessian, RangeEvaluator, RangeForm, Slopes};
pub use tape::{Row, Tape};
pub use variable::{Domain, Var, VarId, Variable};
pub use walk::operands_first;
