//! The list of the functions of one argument.

/// Hands the list of functions to another macro.
///
/// Each row gives the variant of `Unary`, the name and the definition. The name goes into model
/// files and stored fingerprints, so it never changes. New rows of `methods` get a method of that
/// name on expressions.
#[doc(hidden)]
#[macro_export]
macro_rules! with_functions {
    ($callback:ident) => {
        $callback! {
            methods {
                /// The square root, defined from zero up.
                Sqrt sqrt algebraic::Sqrt,
                /// The reciprocal, undefined at zero.
                Recip recip algebraic::Recip,
                /// The exponential.
                Exp exp exponential::Exp,
                /// The natural logarithm, defined above zero.
                Ln ln exponential::Ln,
                /// The sine.
                Sin sin circular::Sin,
                /// The cosine.
                Cos cos circular::Cos,
                /// The tangent, undefined at odd multiples of π/2.
                Tan tan circular::Tan,
                /// The inverse sine, defined from −1 to 1.
                Asin asin circular::Asin,
                /// The inverse cosine, defined from −1 to 1.
                Acos acos circular::Acos,
                /// The inverse tangent.
                Atan atan circular::Atan,
                /// The hyperbolic sine.
                Sinh sinh hyperbolic::Sinh,
                /// The hyperbolic cosine.
                Cosh cosh hyperbolic::Cosh,
                /// The hyperbolic tangent.
                Tanh tanh hyperbolic::Tanh,
                /// The inverse hyperbolic sine.
                Asinh asinh hyperbolic::Asinh,
                /// The inverse hyperbolic cosine, defined from 1 up.
                Acosh acosh hyperbolic::Acosh,
                /// The inverse hyperbolic tangent, defined strictly between −1 and 1.
                Atanh atanh hyperbolic::Atanh,
                /// The absolute value.
                Abs abs piecewise::Abs,
                /// −1, 0 or 1.
                Sign sign piecewise::Sign,
                /// The nearest integer at or below.
                Floor floor piecewise::Floor,
                /// The nearest integer at or above.
                Ceil ceil piecewise::Ceil,
                /// The logarithm to base 2, defined above zero.
                Log2 log2 exponential::Log2,
                /// The logarithm to base 10, defined above zero.
                Log10 log10 exponential::Log10,
                /// The real cube root, of negative numbers too.
                Cbrt cbrt algebraic::Cbrt,
                /// The cotangent, undefined at multiples of π.
                Cot cot circular::Cot,
                /// The secant, undefined at odd multiples of π/2.
                Sec sec circular::Sec,
                /// The cosecant, undefined at multiples of π.
                Csc csc circular::Csc,
                /// The error function.
                Erf erf erf::Erf,
                /// The complementary error function, `1 − erf x`.
                Erfc erfc erf::Erfc,
                /// The gamma function Γ, undefined at 0, −1, −2, …
                Gamma gamma gamma::Gamma,
                /// `ln |Γ|`, undefined at 0, −1, −2, …
                Lgamma lgamma gamma::Lgamma,
                /// The derivative of `ln |Γ|`, undefined at 0, −1, −2, …
                Digamma digamma gamma::Digamma,
                /// The second derivative of `ln |Γ|`, undefined at 0, −1, −2, …
                Trigamma trigamma gamma::Trigamma,
            }
            // Each order is a variant, since a variant with a field would forbid casts with `as`.
            orders {
                /// The Bessel function J₀.
                BesselJ0 besselj0 bessel::J<0>,
                /// The Bessel function J₁.
                BesselJ1 besselj1 bessel::J<1>,
                /// The Bessel function J₂.
                BesselJ2 besselj2 bessel::J<2>,
                /// The Bessel function J₃.
                BesselJ3 besselj3 bessel::J<3>,
                /// The Bessel function J₄.
                BesselJ4 besselj4 bessel::J<4>,
                /// The Bessel function J₅.
                BesselJ5 besselj5 bessel::J<5>,
                /// The Bessel function Y₀, defined above zero.
                BesselY0 bessely0 bessel::Y<0>,
                /// The Bessel function Y₁, defined above zero.
                BesselY1 bessely1 bessel::Y<1>,
                /// The Bessel function Y₂, defined above zero.
                BesselY2 bessely2 bessel::Y<2>,
                /// The Bessel function Y₃, defined above zero.
                BesselY3 bessely3 bessel::Y<3>,
                /// The Bessel function Y₄, defined above zero.
                BesselY4 bessely4 bessel::Y<4>,
                /// The Bessel function Y₅, defined above zero.
                BesselY5 bessely5 bessel::Y<5>,
            }
        }
    };
}
