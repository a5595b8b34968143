//! What an optimiser seeks.

use crate::Expr;

/// Whether an objective should be low or high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sense {
    /// As low as possible.
    Minimize,
    /// As high as possible.
    Maximize,
}

/// An expression to minimise or maximise over the solutions of a [`Problem`](crate::Problem).
#[derive(Clone, Debug)]
pub struct Objective {
    expr: Expr,
    sense: Sense,
}

impl Objective {
    /// The objective to make `expr` as low as possible.
    pub fn minimize(expr: impl Into<Expr>) -> Self {
        Self::new(Sense::Minimize, expr)
    }

    /// The objective to make `expr` as high as possible.
    pub fn maximize(expr: impl Into<Expr>) -> Self {
        Self::new(Sense::Maximize, expr)
    }

    /// The objective to move `expr` in this sense.
    pub fn new(sense: Sense, expr: impl Into<Expr>) -> Self {
        let expr = expr.into();
        Self { expr, sense }
    }

    /// The expression, in its own sign.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    /// Whether the expression should be low or high.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The expression that should be low: the objective, or its negative.
    pub fn cost(&self) -> Expr {
        match self.sense {
            Sense::Minimize => self.expr.clone(),
            Sense::Maximize => -&self.expr,
        }
    }
}
