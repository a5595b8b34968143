//! Operators and named functions, alike for variables and expressions.

use std::ops::{Add, Div, Mul, Neg, Sub};

use boxwood_interval::{Algebra, Binary, Unary, with_functions};

use crate::{Constraint, Expr, Relation, Var};

macro_rules! operator {
    ($trait:ident::$method:ident, |$a:ident, $b:ident| $body:expr) => {
        operator!(@each $trait::$method, |$a, $b| $body, Expr, &Expr, Var);
    };
    (@each $trait:ident::$method:ident, |$a:ident, $b:ident| $body:expr, $($type:ty),*) => {$(
        impl<Right: Into<Expr>> $trait<Right> for $type {
            type Output = Expr;
            fn $method(self, right: Right) -> Expr {
                let ($a, $b): (Expr, Expr) = (self.into(), right.into());
                $body
            }
        }

        impl $trait<$type> for f64 {
            type Output = Expr;
            fn $method(self, right: $type) -> Expr {
                Expr::from(self).$method(right)
            }
        }
    )*};
}

operator!(Add::add, |a, b| Expr::sum([a, b]));
operator!(Sub::sub, |a, b| Expr::sum([a, -b]));
operator!(Mul::mul, |a, b| Expr::product([a, b]));
operator!(Div::div, |a, b| Expr::binary(Binary::Div, a, b));

macro_rules! negation {
    ($($type:ty),*) => {$(
        impl Neg for $type {
            type Output = Expr;
            fn neg(self) -> Expr {
                Expr::product([Expr::from(-1.0), self.into()])
            }
        }
    )*};
}

negation!(Expr, &Expr, Var);

macro_rules! functions {
    (
        methods { $($(#[$doc:meta])* $function:ident $name:ident $definition:ty,)* }
        orders $orders:tt
    ) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(&self) -> Expr {
            self.to_expr().unary(Unary::$function)
        }
    )*};
}

macro_rules! methods {
    ($($type:ty),*) => {$(
        impl $type {
            with_functions!(functions);

            /// The Bessel function of the first kind. `None` if the order's size is beyond
            /// [`Unary::MAX_BESSEL_ORDER`].
            #[must_use]
            pub fn besselj(&self, order: i32) -> Option<Expr> {
                self.to_expr().bessel(Unary::besselj, order)
            }

            /// The Bessel function of the second kind, defined above zero. `None` if the order's
            /// size is beyond [`Unary::MAX_BESSEL_ORDER`].
            #[must_use]
            pub fn bessely(&self, order: i32) -> Option<Expr> {
                self.to_expr().bessel(Unary::bessely, order)
            }

            /// The square.
            #[must_use]
            pub fn sqr(&self) -> Expr {
                self.powi(2)
            }

            /// The smaller of the two.
            #[must_use]
            pub fn min(&self, other: impl Into<Expr>) -> Expr {
                Expr::binary(Binary::Min, self.to_expr(), other)
            }

            /// The larger of the two.
            #[must_use]
            pub fn max(&self, other: impl Into<Expr>) -> Expr {
                Expr::binary(Binary::Max, self.to_expr(), other)
            }

            /// The angle of the point (`x`, `self`) in (−π, π], undefined at the origin.
            #[must_use]
            pub fn atan2(&self, x: impl Into<Expr>) -> Expr {
                Expr::binary(Binary::Atan2, self.to_expr(), x)
            }

            /// The constraint `self = other`.
            pub fn equals(&self, other: impl Into<Expr>) -> Constraint {
                Constraint::new(self.to_expr() - other, Relation::Equal)
            }

            /// The constraint `self ≤ other`.
            pub fn at_most(&self, other: impl Into<Expr>) -> Constraint {
                Constraint::new(self.to_expr() - other, Relation::AtMost)
            }

            /// The constraint `self < other`.
            pub fn less_than(&self, other: impl Into<Expr>) -> Constraint {
                Constraint::new(self.to_expr() - other, Relation::Below)
            }

            /// The constraint `self ≥ other`.
            pub fn at_least(&self, other: impl Into<Expr>) -> Constraint {
                other.into().at_most(self.to_expr())
            }

            /// The constraint `self > other`.
            pub fn greater_than(&self, other: impl Into<Expr>) -> Constraint {
                other.into().less_than(self.to_expr())
            }
        }
    )*};
}

methods!(Expr, Var);

impl Expr {
    fn to_expr(&self) -> Expr {
        self.clone()
    }

    fn bessel(&self, kind: fn(u32) -> Option<Unary>, order: i32) -> Option<Expr> {
        let value = self.unary(kind(order.unsigned_abs())?);
        // C₋ₙ = (-1)ⁿ Cₙ
        Some(if order % 2 == -1 { -value } else { value })
    }
}

impl Algebra for Expr {
    fn squared(self) -> Self {
        self.sqr()
    }

    fn apply(self, function: Unary) -> Self {
        self.unary(function)
    }
}

impl Var {
    fn to_expr(self) -> Expr {
        self.into()
    }

    /// An integer power; see [`Expr::powi`].
    #[must_use]
    pub fn powi(&self, exponent: i32) -> Expr {
        self.to_expr().powi(exponent)
    }

    /// A power; see [`Expr::pow`].
    #[must_use]
    pub fn pow(&self, exponent: impl Into<Expr>) -> Expr {
        self.to_expr().pow(exponent)
    }
}
