//! Equations and inequalities.

use boxwood_interval::Interval;

use crate::Expr;

/// How a constraint's residual compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// The residual is zero.
    Equal,
    /// The residual is at most zero.
    AtMost,
    /// The residual is below zero.
    Below,
}

impl Relation {
    /// The closure of the residuals that satisfy the relation.
    #[inline]
    pub fn target(self) -> Interval {
        if self == Self::Equal {
            Interval::ZERO
        } else {
            Interval::NON_POSITIVE
        }
    }

    /// Whether the interval has a point, and all its points satisfy the relation.
    #[inline]
    pub fn holds_throughout(self, residual: Interval) -> bool {
        !residual.is_empty()
            && residual.is_subset_of(self.target())
            && (self != Self::Below || residual.hi() < 0.0)
    }

    /// Whether no point of the interval satisfies the relation.
    #[inline]
    pub fn fails_throughout(self, residual: Interval) -> bool {
        !residual.intersects(self.target()) || (self == Self::Below && residual.lo() >= 0.0)
    }
}

/// An equation or inequality, made by [`Expr::equals`], [`Expr::at_most`] and their like.
#[derive(Clone, Debug)]
#[must_use = "a constraint does nothing until a problem requires it"]
pub struct Constraint {
    residual: Expr,
    relation: Relation,
}

impl Constraint {
    /// The constraint that `residual` stands in `relation` to zero.
    pub fn new(residual: Expr, relation: Relation) -> Self {
        Self { residual, relation }
    }

    /// The difference of the two sides.
    pub fn residual(&self) -> &Expr {
        &self.residual
    }

    /// How the residual must compare with zero.
    pub fn relation(&self) -> Relation {
        self.relation
    }
}
