//! The short way to an optimiser.

use boxwood_dag::{Expr, Objective, Problem};
use boxwood_optimize::Optimizer;

/// Seeks the least value of an expression over the solutions of a problem.
///
/// ```
/// use boxwood::{Problem, minimize};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -2.0..=2.0)?;
/// let y = problem.var("y", -2.0..=2.0)?;
/// problem.require((x.sqr() + y.sqr()).equals(2.0));
///
/// let optimum = minimize(&problem, x + y).run()?;
/// assert!(optimum.is_closed());
/// assert!(optimum.lower() <= -2.0 && -2.0 <= optimum.upper());
/// println!("{:?}", optimum.point());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It is short for [`Optimizer::new`] with an [`Objective`]. Make that yourself to save, verify or
/// resume the result. A model's own is [`Model::objective`](boxwood_lang::Model::objective).
pub fn minimize(problem: &Problem, expr: impl Into<Expr>) -> Optimizer<'_> {
    Optimizer::new(problem, &Objective::minimize(expr))
}

/// Seeks the greatest value of an expression over the solutions of a problem. See [`minimize`].
///
/// ```
/// use boxwood::{Accuracy, Kind, Problem, maximize};
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", 0.0..=10.0)?;
///
/// let every_peak = Accuracy::new().with_minimizers(true);
/// let optimum = maximize(&problem, x.sin()).accuracy(every_peak).run()?;
/// assert!(optimum.lower() > 0.99999 && optimum.upper() >= 1.0);
/// assert_eq!(optimum.of_kind(Kind::Minimizer).count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn maximize(problem: &Problem, expr: impl Into<Expr>) -> Optimizer<'_> {
    Optimizer::new(problem, &Objective::maximize(expr))
}
