//! Reference values from arbitrary-precision arithmetic.

use boxwood_interval::{Binary, Interval, Unary};
use dashu_float::FBig;
use dashu_float::round::mode::{HalfEven, Zero};

use crate::series;

pub(crate) type Big = FBig<Zero, 2>;

/// Results are truncated to this many bits, which never moves them past a double.
const BITS: usize = 128;

pub(crate) fn big(x: f64) -> Big {
    with_bits(x, BITS)
}

pub(crate) fn with_bits(x: f64, bits: usize) -> Big {
    Big::try_from(x + 0.0).unwrap().with_precision(bits).value()
}

/// The tightest interval around a number.
pub(crate) fn enclose(x: &Big) -> Interval {
    let near = x.to_f64().value().clamp(f64::MIN, f64::MAX);
    let (mut lo, mut hi) = (near, near);
    while lo.is_finite() && big(lo) > *x {
        (lo, hi) = (lo.next_down(), lo);
    }
    while hi.is_finite() && big(hi) < *x {
        (lo, hi) = (hi, hi.next_up());
    }
    Interval::new(lo, hi)
}

/// The order of a Bessel function of this kind.
pub(crate) fn order(kind: fn(u32) -> Option<Unary>, function: Unary) -> Option<u32> {
    (0..=Unary::MAX_BESSEL_ORDER).find(|&n| kind(n) == Some(function))
}

/// A result of several roundings, cut to its sure bits so that an exact value comes out as such.
fn settled(x: Big) -> Big {
    x.with_rounding::<HalfEven>()
        .with_precision(100)
        .value()
        .with_rounding()
}

pub(crate) fn is_defined(function: Unary, x: f64) -> bool {
    match function {
        Unary::Sqrt => x >= 0.0,
        Unary::Ln | Unary::Log2 | Unary::Log10 => x > 0.0,
        _ if order(Unary::bessely, function).is_some() => x > 0.0,
        Unary::Recip | Unary::Cot | Unary::Csc => x != 0.0,
        Unary::Gamma | Unary::Lgamma | Unary::Digamma | Unary::Trigamma => {
            x > 0.0 || x.fract() != 0.0
        }
        Unary::Asin | Unary::Acos => x.abs() <= 1.0,
        Unary::Atanh => x.abs() < 1.0,
        Unary::Acosh => x >= 1.0,
        _ => true,
    }
}

/// Encloses a function's value, if it has one.
pub(crate) fn unary(function: Unary, x: f64) -> Option<Interval> {
    if !is_defined(function, x) {
        return None;
    }
    // Past this the exponentials are out of range anyway, and slow.
    let (v, moderate) = (big(x), big(x.clamp(-800.0, 800.0)));
    Some(enclose(&match function {
        Unary::Sqrt => v.sqrt(),
        Unary::Recip => big(1.0) / v,
        Unary::Exp => moderate.exp(),
        Unary::Ln => v.ln(),
        Unary::Sin => v.sin(),
        Unary::Cos => v.cos(),
        Unary::Tan => v.tan(),
        Unary::Asin => v.asin(),
        Unary::Acos => v.acos(),
        Unary::Atan => v.atan(),
        Unary::Sinh => moderate.sinh(),
        Unary::Cosh => moderate.cosh(),
        Unary::Tanh => big(x.clamp(-30.0, 30.0)).tanh(),
        Unary::Asinh => v.asinh(),
        Unary::Acosh => v.acosh(),
        Unary::Atanh => v.atanh(),
        Unary::Abs => big(x.abs()),
        Unary::Sign => big(f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))),
        Unary::Floor => big(x.floor()),
        Unary::Ceil => big(x.ceil()),
        Unary::Log2 => settled(v.ln() / big(2.0).ln()),
        Unary::Log10 => settled(v.ln() / big(10.0).ln()),
        Unary::Cbrt if x == 0.0 => v,
        Unary::Cbrt => settled((big(x.abs()).ln() / big(3.0)).exp() * big(x.signum())),
        Unary::Cot => big(1.0) / v.tan(),
        Unary::Sec => big(1.0) / v.cos(),
        Unary::Csc => big(1.0) / v.sin(),
        Unary::Erf => series::erf(x),
        Unary::Erfc => series::erfc(x),
        Unary::Gamma => settled(series::gamma(x)),
        Unary::Lgamma if x == 1.0 || x == 2.0 => big(0.0),
        Unary::Lgamma => series::lgamma(x),
        Unary::Digamma => series::digamma(x),
        Unary::Trigamma => series::trigamma(x),
        _ if let Some(n) = order(Unary::besselj, function) => series::besselj(n, x),
        _ if let Some(n) = order(Unary::bessely, function) => series::bessely(n, x),
        _ => panic!("no reference for {function:?}"),
    }))
}

pub(crate) fn is_defined_binary(function: Binary, a: f64, b: f64) -> bool {
    let power = a > 0.0 || (a == 0.0 && b > 0.0);
    match function {
        Binary::Div => b != 0.0,
        Binary::Pow => power,
        Binary::PowSigned => power || (b.fract() == 0.0 && (a < 0.0 || b == 0.0)),
        Binary::Atan2 => a != 0.0 || b != 0.0,
        _ => true,
    }
}

/// Encloses a function's value, if it has one.
pub(crate) fn binary(function: Binary, a: f64, b: f64) -> Option<Interval> {
    is_defined_binary(function, a, b).then(|| match function {
        Binary::Div => enclose(&(big(a) / big(b))),
        Binary::Pow | Binary::PowSigned if a < 0.0 && b % 2.0 != 0.0 => -power(-a, b),
        Binary::Pow | Binary::PowSigned => power(a.abs(), b),
        Binary::Min => Interval::point(a.min(b)),
        Binary::Max => Interval::point(a.max(b)),
        Binary::Atan2 => enclose(&big(a).atan2(&big(b))),
        _ => panic!("no reference for {function:?}"),
    })
}

fn power(a: f64, b: f64) -> Interval {
    match b * a.ln() {
        _ if b == 0.0 || a == 1.0 => Interval::ONE,
        _ if a == 0.0 => Interval::ZERO,
        800.0.. => Interval::new(f64::MAX, f64::INFINITY),
        ..-800.0 => Interval::new(0.0, 5e-324),
        _ => {
            // Truncation cannot settle an exact power such as 4^0.5, and would refine it for ever.
            let [a, b] = [a, b].map(|x| big(x).with_rounding::<HalfEven>());
            enclose(&a.powf(&b).with_rounding())
        }
    }
}

/// The tightest range of the sine, cosine or tangent, by counting quarter turns exactly.
pub(crate) fn circular(function: Unary, x: Interval) -> Interval {
    let full = if function == Unary::Tan {
        Interval::ENTIRE
    } else {
        Interval::new(-1.0, 1.0)
    };
    if x.width() > 7.0 {
        return full;
    }
    let at = |x| unary(function, x).unwrap();
    let ends = at(x.lo()).hull(at(x.hi()));
    if x.is_point() {
        return ends;
    }
    // Two doubles this close are below 2⁵⁶, so the quotients keep 70 bits after the point.
    let quarter_turn = big(1.0).asin();
    let turns = |x| i64::try_from((big(x) / &quarter_turn).floor().to_int().value()).unwrap();
    (turns(x.lo()) + 1..=turns(x.hi())).fold(ends, |range, k| match (function, k.rem_euclid(4)) {
        (Unary::Tan, 1 | 3) => full,
        (Unary::Sin, 1) | (Unary::Cos, 0) => range.hull(Interval::ONE),
        (Unary::Sin, 3) | (Unary::Cos, 2) => range.hull(-Interval::ONE),
        _ => range,
    })
}
