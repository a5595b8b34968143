//! The arithmetic of the inari crate, whose elementary functions are MPFR's.

use boxwood_interval::Interval;
use boxwood_interval::Unary;

use crate::arithmetic::Arithmetic;

pub(crate) struct Inari;

fn to(x: Interval) -> inari::Interval {
    inari::Interval::try_from((x.lo(), x.hi())).unwrap_or(inari::Interval::EMPTY)
}

fn from(x: inari::Interval) -> Interval {
    Interval::new(x.inf(), x.sup())
}

impl Arithmetic for Inari {
    const NAME: &str = "inari's";

    fn add(a: Interval, b: Interval) -> Interval {
        from(to(a) + to(b))
    }

    fn mul(a: Interval, b: Interval) -> Interval {
        from(to(a) * to(b))
    }

    fn div(a: Interval, b: Interval) -> Interval {
        from(to(a) / to(b))
    }

    fn powi(a: Interval, n: i32) -> Interval {
        from(if n == 2 { to(a).sqr() } else { to(a).powi(n) })
    }

    fn pow(a: Interval, b: Interval) -> Interval {
        from(to(a).pow(to(b)))
    }

    fn atan2(a: Interval, b: Interval) -> Interval {
        from(to(a).atan2(to(b)))
    }

    fn unary(function: Unary, a: Interval) -> Interval {
        let (ours, a) = (a, to(a));
        from(match function {
            Unary::Sqrt => a.sqrt(),
            Unary::Recip => a.recip(),
            Unary::Exp => a.exp(),
            Unary::Ln => a.ln(),
            Unary::Sin => a.sin(),
            Unary::Cos => a.cos(),
            Unary::Tan => a.tan(),
            Unary::Asin => a.asin(),
            Unary::Acos => a.acos(),
            Unary::Atan => a.atan(),
            Unary::Sinh => a.sinh(),
            Unary::Cosh => a.cosh(),
            Unary::Tanh => a.tanh(),
            Unary::Asinh => a.asinh(),
            Unary::Acosh => a.acosh(),
            Unary::Atanh => a.atanh(),
            Unary::Abs => a.abs(),
            Unary::Sign => a.sign(),
            Unary::Floor => a.floor(),
            Unary::Ceil => a.ceil(),
            Unary::Log2 => a.log2(),
            Unary::Log10 => a.log10(),
            Unary::Cot => a.cos() / a.sin(),
            Unary::Sec => a.cos().recip(),
            Unary::Csc => a.sin().recip(),
            // inari has no cube root and no special functions.
            _ => return function.eval(ours),
        })
    }
}
