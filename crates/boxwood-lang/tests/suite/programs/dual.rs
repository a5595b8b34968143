//! Dual numbers, nested for derivatives of derivatives. NaN means undefined.

use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone)]
pub(super) enum Dual {
    Real(f64),
    /// A value and its slope in the derivative of this depth. Both have only lesser depths.
    Varying(usize, Box<[Dual; 2]>),
}

use Dual::{Real, Varying};

impl Dual {
    pub(super) fn real(&self) -> f64 {
        match self {
            Real(x) => *x,
            Varying(_, parts) => parts[0].real(),
        }
    }

    pub(super) fn depth(&self) -> usize {
        match self {
            Real(_) => 0,
            Varying(depth, _) => *depth,
        }
    }

    /// The value at this depth, and the slope if it has one.
    pub(super) fn split(&self, depth: usize) -> (Self, Option<Self>) {
        match self {
            Varying(own, parts) if *own == depth => (parts[0].clone(), Some(parts[1].clone())),
            _ => (self.clone(), None),
        }
    }

    /// The chain rule for a function of two arguments. `slope` has each argument's position.
    fn combine(
        &self,
        other: &Self,
        real: &dyn Fn(f64, f64) -> f64,
        slope: &dyn Fn(Self, Self, usize) -> Self,
    ) -> Self {
        let depth = self.depth().max(other.depth());
        if depth == 0 {
            let (a, b) = (self.real(), other.real());
            return Real(if a.is_nan() || b.is_nan() {
                f64::NAN
            } else {
                real(a, b)
            });
        }
        let ((a, da), (b, db)) = (self.split(depth), other.split(depth));
        let terms = [da, db]
            .into_iter()
            .enumerate()
            .filter_map(|(i, d)| Some(slope(a.clone(), b.clone(), i) * d?));
        let total = terms.reduce(Add::add).unwrap();
        Varying(depth, Box::new([a.combine(&b, real, slope), total]))
    }

    fn map(&self, real: fn(f64) -> f64, slope: fn(Self) -> Self) -> Self {
        self.combine(&Real(0.0), &|x, _| real(x), &|x, _, _| slope(x))
    }

    pub(super) fn apply(&self, function: &str) -> Self {
        match function {
            "sqrt" => self.map(f64::sqrt, |x| Real(0.5) / x.apply("sqrt")),
            "exp" => self.map(f64::exp, |x| x.apply("exp")),
            "ln" => self.map(f64::ln, |x| Real(1.0) / x),
            "sin" => self.map(f64::sin, |x| x.apply("cos")),
            "cos" => self.map(f64::cos, |x| -x.apply("sin")),
            "atan" => self.map(f64::atan, |x| Real(1.0) / (Real(1.0) + x.apply("sqr"))),
            "asin" => self.map(f64::asin, |x| {
                Real(1.0) / (Real(1.0) - x.apply("sqr")).apply("sqrt")
            }),
            "tanh" => self.map(f64::tanh, |x| Real(1.0) - x.apply("tanh").apply("sqr")),
            "abs" => self.map(f64::abs, |x| x.apply("sign")),
            "sqr" => self.clone() * self.clone(),
            "sign" => Real(self.real().signum()),
            "floor" => Real(self.real().floor()),
            _ => unreachable!("{function}"),
        }
    }

    /// The base may be negative where the exponent is an integer.
    pub(super) fn pow(&self, exponent: &Self) -> Self {
        if matches!(exponent, Real(0.0)) {
            return Real(1.0 + 0.0 * self.real());
        }
        self.combine(exponent, &f64::powf, &|a, b, i| match i {
            0 => b.clone() * a.pow(&(b - Real(1.0))),
            _ => a.pow(&b) * a.apply("ln"),
        })
    }

    pub(super) fn atan2(&self, x: &Self) -> Self {
        self.combine(x, &f64::atan2, &|y, x, i| {
            let square = x.apply("sqr") + y.apply("sqr");
            if i == 0 { x / square } else { -y / square }
        })
    }
}

impl Add for Dual {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.combine(&other, &|a, b| a + b, &|_, _, _| Real(1.0))
    }
}

impl Mul for Dual {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.combine(&other, &|a, b| a * b, &|a, b, i| if i == 0 { b } else { a })
    }
}

impl Neg for Dual {
    type Output = Self;
    fn neg(self) -> Self {
        Real(-1.0) * self
    }
}

impl Sub for Dual {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Div for Dual {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        self.mul(other.map(f64::recip, |x| -(Real(1.0) / x.apply("sqr"))))
    }
}
