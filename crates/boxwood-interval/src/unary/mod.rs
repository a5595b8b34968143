//! The functions of one argument, as data.
//!
//! `table` lists them, and each has one [`Definition`] in the file of its family.

mod algebra;
mod algebraic;
mod bessel;
mod circular;
mod defined_on;
mod definition;
mod erf;
mod exponential;
mod gamma;
mod hyperbolic;
mod piecewise;
mod shave;
mod table;

pub use algebra::Algebra;
pub use defined_on::DefinedOn;
use definition::{Definition, Parity};

use crate::{Interval, Regularity};

macro_rules! unary {
    ($($section:ident { $($(#[$doc:meta])* $variant:ident $name:ident $definition:ty,)* })*) => {
        /// A function of one argument, with everything that a solver needs to know about it.
        ///
        /// ```
        /// use boxwood_interval::{Interval, Regularity, Unary};
        ///
        /// let x = Interval::new(-1.0, 4.0);
        /// assert!(Unary::Sqrt.eval(x).contains(2.0));
        /// assert_eq!(Unary::Sqrt.regularity(x), Regularity::Unknown);
        /// assert_eq!(Unary::Sqrt.reverse(Interval::ENTIRE, x), Interval::new(0.0, 4.0));
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Unary {
            $($($(#[$doc])* $variant,)*)*
        }

        impl Unary {
            /// Every function.
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            /// The name of the method of [`Interval`] that evaluates it. A Bessel function has no
            /// such method, and its name ends in its order.
            pub const fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => stringify!($name),)*)*
                }
            }

            /// Where the function is defined.
            #[inline]
            pub const fn defined_on(self) -> DefinedOn {
                match self {
                    $($(Self::$variant => <$definition>::DEFINED_ON,)*)*
                }
            }

            /// The rough cost of [`eval`](Self::eval), in interval additions.
            pub const fn cost(self) -> u64 {
                match self {
                    $($(Self::$variant => <$definition>::COST,)*)*
                }
            }

            const fn parity(self) -> Parity {
                match self {
                    $($(Self::$variant => <$definition>::PARITY,)*)*
                }
            }

            /// Encloses the values at the points of `x` where the function is defined.
            #[inline]
            pub fn eval(self, x: Interval) -> Interval {
                match self {
                    $($(Self::$variant => <$definition>::eval(x),)*)*
                }
            }

            /// A floating-point value with no guarantee: NaN or infinite where undefined.
            #[inline]
            pub fn approx(self, x: f64) -> f64 {
                match self {
                    $($(Self::$variant => <$definition>::approx(x),)*)*
                }
            }

            /// Encloses the points of `x` where the function is defined and has a value in `y`.
            #[inline]
            pub fn reverse(self, y: Interval, x: Interval) -> Interval {
                match self {
                    $($(Self::$variant => <$definition>::reverse(y, x),)*)*
                }
            }

            /// Encloses the slope between any two points of `x` where the function is defined, and
            /// so its derivative. All reals across a jump or a pole. `y` must enclose
            /// [`eval(x)`](Self::eval).
            #[inline]
            pub fn derivative(self, x: Interval, y: Interval) -> Interval {
                let slopes = match self {
                    $($(Self::$variant => <$definition>::derivative(x, y),)*)*
                };
                or_entire(slopes, x.is_empty())
            }

            /// Encloses the slopes of the derivative on `x`. All reals across a kink, a jump or a
            /// pole. `y` must enclose [`eval(x)`](Self::eval).
            pub fn second_derivative(self, x: Interval, y: Interval) -> Interval {
                let first = || self.derivative(x, y);
                let curvature = match self {
                    $($(Self::$variant => <$definition>::second_derivative(x, y, first),)*)*
                };
                or_entire(curvature, x.is_empty())
            }

            /// The derivative as a formula in the argument `x` and the value `y`, which holds
            /// wherever the function is smooth. `None` if these functions cannot express it.
            pub fn derivative_formula<T: Algebra>(self, x: T, y: T) -> Option<T> {
                match self {
                    $($(Self::$variant => <$definition>::formula(x, y),)*)*
                }
            }

            /// What holds on the whole of `x`. Nothing is claimed for an empty `x`.
            #[inline]
            pub fn regularity(self, x: Interval) -> Regularity {
                match self {
                    _ if x.is_empty() => Regularity::Unknown,
                    $($(Self::$variant => <$definition>::regularity(x),)*)*
                }
            }
        }
    };
}

crate::with_functions!(unary);

impl Unary {
    /// Whether the function is defined at every real number.
    #[inline]
    pub const fn is_total(self) -> bool {
        matches!(self.defined_on(), DefinedOn::All)
    }

    /// Whether `f(-x) = f(x)`, both sides being defined for the same `x`.
    pub const fn is_even(self) -> bool {
        matches!(self.parity(), Parity::Even)
    }

    /// Whether `f(-x) = -f(x)`, both sides being defined for the same `x`.
    pub const fn is_odd(self) -> bool {
        matches!(self.parity(), Parity::Odd)
    }
}

/// A derivative's formula is empty at a vertical tangent, which must not read as "no such point".
#[inline]
pub(crate) fn or_entire(slopes: Interval, no_points: bool) -> Interval {
    if no_points {
        Interval::EMPTY
    } else if slopes.is_empty() {
        Interval::ENTIRE
    } else {
        slopes
    }
}
