//! `+ - * /` on forms, by value or by reference, and with numbers and intervals on either side.

use std::ops::{Add, Div, Mul, Neg, Sub};

use boxwood_interval::{Binary, Interval};

use crate::kind::Kind;
use crate::{Form, Inclusion};

macro_rules! operator {
    ($Trait:ident, $method:ident, |$x:ident, $y:ident| $body:expr) => {
        impl<K: Kind> $Trait<&Form<K>> for &Form<K> {
            type Output = Form<K>;
            fn $method(self, $y: &Form<K>) -> Form<K> {
                let $x = self;
                $body
            }
        }
        operator!(@forward $Trait, $method, Form<K>, Form<K>, |x, y| &x, &y);
        operator!(@forward $Trait, $method, Form<K>, &Form<K>, |x, y| &x, y);
        operator!(@forward $Trait, $method, &Form<K>, Form<K>, |x, y| x, &y);
        operator!(@scalar $Trait, $method, f64);
        operator!(@scalar $Trait, $method, Interval);
    };
    (@scalar $Trait:ident, $method:ident, $Scalar:ty) => {
        operator!(@forward $Trait, $method, Form<K>, $Scalar, |x, y| &x, &Form::from(y));
        operator!(@forward $Trait, $method, &Form<K>, $Scalar, |x, y| x, &Form::from(y));
        operator!(@forward $Trait, $method, $Scalar, Form<K>, |x, y| &Form::from(x), &y);
        operator!(@forward $Trait, $method, $Scalar, &Form<K>, |x, y| &Form::from(x), y);
    };
    (@forward $Trait:ident, $method:ident, $X:ty, $Y:ty, |$x:ident, $y:ident| $left:expr, $right:expr) => {
        impl<K: Kind> $Trait<$Y> for $X {
            type Output = Form<K>;
            fn $method(self, $y: $Y) -> Form<K> {
                let $x = self;
                <&Form<K> as $Trait<&Form<K>>>::$method($left, $right)
            }
        }
    };
}

operator!(Add, add, |x, y| Form::linear(
    Interval::ZERO,
    [(Interval::ONE, x), (Interval::ONE, y)]
));
operator!(Sub, sub, |x, y| Form::linear(
    Interval::ZERO,
    [(Interval::ONE, x), (-Interval::ONE, y)]
));
operator!(Mul, mul, |x, y| x.product(y));
operator!(Div, div, |x, y| x.binary(Binary::Div, y));

impl<K: Kind> Neg for Form<K> {
    type Output = Self;
    fn neg(mut self) -> Self {
        for term in &mut self.terms {
            term.coefficient = -term.coefficient;
        }
        Self {
            centre: -self.centre,
            skew: -self.skew,
            range: -self.range,
            ..self
        }
    }
}

impl<K: Kind> Neg for &Form<K> {
    type Output = Form<K>;
    fn neg(self) -> Form<K> {
        -self.clone()
    }
}
