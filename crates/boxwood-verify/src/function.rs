//! The verifier's own rules for the functions of one argument: domain, slope and inverse.
//!
//! A function that has no rule here confirms nothing.

use std::f64::consts::PI;

use boxwood_interval::Interval;
use boxwood_interval::Unary::{self, *};

use crate::arithmetic::Real;

/// What a function asks of its argument.
pub(crate) enum Domain {
    All,
    AtLeast(f64),
    Positive,
    SizeAtMostOne,
    SizeBelowOne,
    NonZero,
    /// That this other function of it is not zero.
    NoZeroOf(Unary),
    PositiveOrFractional,
    Unknown,
}

pub(crate) fn domain(function: Unary) -> Domain {
    match function {
        Sqrt => Domain::AtLeast(0.0),
        Acosh => Domain::AtLeast(1.0),
        Ln | Log2 | Log10 => Domain::Positive,
        BesselY0 | BesselY1 | BesselY2 | BesselY3 | BesselY4 | BesselY5 => Domain::Positive,
        Asin | Acos => Domain::SizeAtMostOne,
        Atanh => Domain::SizeBelowOne,
        Recip => Domain::NonZero,
        Tan | Sec => Domain::NoZeroOf(Cos),
        Cot | Csc => Domain::NoZeroOf(Sin),
        Gamma | Lgamma | Digamma | Trigamma => Domain::PositiveOrFractional,
        _ if function.is_total() => Domain::All,
        _ => Domain::Unknown,
    }
}

/// Encloses the slopes on `x`, where the values lie in `y`.
pub(crate) fn slope(function: Unary, x: Real, y: Real) -> Real {
    let one = Real::ONE;
    match function {
        Sqrt => Real::point(0.5) / y,
        Recip if !x.has_zero() => -y.powi(2),
        Exp => y,
        Ln => one / x.meet(Real::NON_NEGATIVE),
        Sin => x.apply(Cos),
        Cos => -x.apply(Sin),
        Tan if y.0.is_bounded() => one + y.powi(2),
        Asin => one / (one - x.powi(2)).apply(Sqrt),
        Acos => -one / (one - x.powi(2)).apply(Sqrt),
        Atan => one / (one + x.powi(2)),
        Sinh => x.apply(Cosh),
        Cosh => x.apply(Sinh),
        Tanh => x.apply(Cosh).powi(-2),
        Asinh => one / (one + x.powi(2)).apply(Sqrt),
        Acosh => one / (x.powi(2) - one).apply(Sqrt),
        Atanh => one / (one - x.powi(2)).meet(Real::NON_NEGATIVE),
        Abs if x.lo() >= 0.0 => one,
        Abs if x.hi() <= 0.0 => -one,
        Abs => Real::new(-1.0, 1.0),
        Sign | Floor | Ceil if y.0.is_point() => Real::ZERO,
        Log2 => slope(Ln, x, y) / Real::point(2.0).apply(Ln),
        Log10 => slope(Ln, x, y) / Real::point(10.0).apply(Ln),
        Cbrt => y.powi(-2) / Real::point(3.0),
        Cot if y.0.is_bounded() => -x.apply(Sin).powi(-2),
        Sec if y.0.is_bounded() => x.apply(Sin) * y.powi(2),
        Csc if y.0.is_bounded() => -x.apply(Cos) * y.powi(2),
        Erf => Real::point(2.0) * (-x.powi(2)).apply(Exp) / Real(Interval::PI).apply(Sqrt),
        Erfc => -slope(Erf, x, one - y),
        Gamma if y.0.is_bounded() => y * x.apply(Digamma),
        Lgamma if y.0.is_bounded() => x.apply(Digamma),
        Digamma if y.0.is_bounded() => x.apply(Trigamma),
        Trigamma if y.0.is_bounded() => tetragamma(x),
        _ => bessel_slope(function, x, y).unwrap_or(Real::ENTIRE),
    }
}

/// Encloses `-2 Σ (x + k)⁻³` over `k ≥ 0`, between two poles.
fn tetragamma(x: Real) -> Real {
    const TERMS: u8 = 64;
    let (two, pi) = (Real::point(2.0), Real(Interval::PI));
    if x.hi() < 0.0 {
        let angle = pi * x;
        let poles = two * pi.powi(3) * angle.apply(Cos) * angle.apply(Sin).powi(-3);
        return tetragamma(Real::ONE - x) - poles;
    }
    // The rest of the sum lies between two integrals.
    let rest = (x + Real::new(f64::from(TERMS - 1), f64::from(TERMS))).powi(-2);
    (0..TERMS).fold(-rest, |sum, k| {
        sum - two * (x + Real::point(k.into())).powi(-3)
    })
}

/// `None` if this is no Bessel function.
fn bessel_slope(function: Unary, x: Real, y: Real) -> Option<Real> {
    let order_as = |kind: fn(u32) -> Option<Unary>| {
        let order = (0..=Unary::MAX_BESSEL_ORDER).find(|&n| kind(n) == Some(function))?;
        Some((kind, order))
    };
    let (kind, order) = order_as(Unary::besselj).or(order_as(Unary::bessely))?;
    let x = match domain(function) {
        Domain::All => x,
        _ => x.meet(Real::NON_NEGATIVE),
    };
    if order == 0 {
        return Some(-x.apply(kind(1)?));
    }
    let (below, n, two) = (
        x.apply(kind(order - 1)?),
        Real::point(order.into()),
        Real::point(2.0),
    );
    let above = match kind(order + 1) {
        Some(next) => x.apply(next),
        None if !x.has_zero() => two * n * y / x - below,
        // |Jₙ(x)| ≤ |x/2|ⁿ
        None if kind(0) == Some(BesselJ0) => {
            Real::new(-1.0, 1.0) * (x / two).powi(order as i32 + 1)
        }
        None => Real::ENTIRE,
    };
    Some((below - above) / two)
}

/// Encloses the points of `x` at which the function has a value in `y`.
pub(crate) fn preimage(function: Unary, x: Real, y: Real) -> Real {
    let either_sign = |size: Real| x.meet(size).hull(x.meet(-size));
    match function {
        Sqrt => x.meet(y.meet(Real::NON_NEGATIVE).powi(2)),
        Recip => {
            let [positive, negative] = y.signed_parts().map(|part| x.meet(part.apply(Recip)));
            positive.hull(negative)
        }
        Exp => x.meet(y.apply(Ln)),
        Ln => x.meet(y.apply(Exp)),
        Log2 => x.meet(Real::point(2.0).pow(y)),
        Log10 => x.meet(Real::point(10.0).pow(y)),
        Cbrt => x.meet(y.powi(3)),
        Asin => x.meet(y.apply(Sin)),
        Acos => x.meet(y.apply(Cos)),
        Atan => x.meet(y.apply(Tan)),
        Sinh => x.meet(y.apply(Asinh)),
        Cosh => either_sign(y.apply(Acosh)),
        Tanh => x.meet(y.apply(Atanh)),
        Asinh => x.meet(y.apply(Sinh)),
        Acosh => x.meet(y.apply(Cosh)),
        Atanh => x.meet(y.apply(Tanh)),
        Abs => either_sign(y.meet(Real::NON_NEGATIVE)),
        Sin | Cos | Tan if x.0.width() < 7.0 && x.0.mag() < 1e14 => {
            let angle = y.apply(match function {
                Sin => Asin,
                Cos => Acos,
                _ => Atan,
            });
            // The margin of one branch on each side covers the rounding of the quotients.
            let branches = (x.lo() / PI).floor() as i64 - 1..=(x.hi() / PI).ceil() as i64 + 1;
            let half_turns = |k: i64| Real::point(k as f64) * Real(Interval::PI);
            branches.fold(Real::EMPTY, |hull, k| {
                hull.hull(x.meet(match (function, k % 2 != 0) {
                    (Sin, true) => half_turns(k) - angle,
                    (Cos, true) => half_turns(k + 1) - angle,
                    _ => half_turns(k) + angle,
                }))
            })
        }
        _ => x,
    }
}
