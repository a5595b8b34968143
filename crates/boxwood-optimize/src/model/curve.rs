//! Functions of one slot, with what the optimiser needs to know of each.

use boxwood_affine::chebyshev::{self, Linearisation};
use boxwood_interval::{Interval, Regularity, Unary};

/// A function of one argument.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Curve {
    Powi(i32),
    /// A power of a base that is not negative, with a constant exponent.
    Pow(Interval),
    Unary(Unary),
    /// `x ln x`. As a product it would lose its convexity.
    Entropy,
}

/// How a curve bends on the whole of an interval, where it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bend {
    Convex,
    Concave,
    Unknown,
}

impl Curve {
    /// Encloses the values at the points of `x` where the curve is defined.
    pub(crate) fn eval(self, x: Interval) -> Interval {
        match self {
            Self::Powi(2) => x.sqr(),
            Self::Powi(n) => x.powi(n),
            Self::Pow(p) => x.pow(p),
            Self::Unary(function) => function.eval(x),
            Self::Entropy => entropy(x),
        }
    }

    /// Encloses the slopes on `x`, where the curve is continuous and has the range `y`.
    #[inline]
    pub(crate) fn slope(self, x: Interval, y: Interval) -> Interval {
        or_entire(match self {
            Self::Powi(0) => Interval::ZERO,
            Self::Powi(2) => x + x,
            Self::Powi(3) => x.sqr() * 3.0,
            Self::Powi(i32::MIN) => Interval::ENTIRE,
            Self::Powi(n) => x.powi(n - 1) * f64::from(n),
            Self::Pow(p) if (p - 1.0).contains(0.0) && x.lo() <= 0.0 => Interval::ENTIRE,
            Self::Pow(p) => p * x.pow(p - 1.0),
            Self::Unary(function) => function.derivative(x, y),
            Self::Entropy => x.ln() + 1.0,
        })
    }

    /// Encloses the second derivative on `x`, where the curve is smooth and has the range `y`.
    #[inline]
    pub(crate) fn curvature(self, x: Interval, y: Interval) -> Interval {
        or_entire(match self {
            Self::Powi(0 | 1) => Interval::ZERO,
            Self::Powi(2) => Interval::point(2.0),
            Self::Powi(n) if n < i32::MIN + 2 => Interval::ENTIRE,
            Self::Powi(n) => x.powi(n - 2) * (Interval::point(n.into()) * f64::from(n - 1)),
            Self::Pow(p) => p * (p - 1.0) * x.pow(p - 2.0),
            Self::Unary(function) => function.second_derivative(x, y),
            Self::Entropy => x.recip(),
        })
    }

    pub(crate) fn bend(self, x: Interval, y: Interval) -> Bend {
        let curvature = match self {
            Self::Entropy | Self::Unary(Unary::Exp | Unary::Abs) => Interval::ONE,
            Self::Powi(n) if n > 0 && n % 2 == 0 => Interval::ONE,
            Self::Unary(Unary::Sqrt | Unary::Ln | Unary::Log2 | Unary::Log10) => -Interval::ONE,
            Self::Pow(p) => p * (p - 1.0),
            Self::Powi(..0) if x.lo() < 0.0 && x.hi() > 0.0 => Interval::ENTIRE,
            Self::Unary(function) if function.regularity(x) < Regularity::Smooth => {
                Interval::ENTIRE
            }
            _ => self.curvature(x, y),
        };
        if curvature.lo() >= 0.0 {
            Bend::Convex
        } else if curvature.hi() <= 0.0 {
            Bend::Concave
        } else {
            Bend::Unknown
        }
    }

    /// A band around the chord that holds the curve on `x`, if there is a formula for one.
    pub(crate) fn band(self, x: Interval) -> Option<Linearisation> {
        match self {
            Self::Powi(n) => Some(chebyshev::powi(x, n)),
            Self::Pow(p) => Some(chebyshev::pow(x, p)),
            Self::Unary(function) => Some(chebyshev::unary(function, x)),
            Self::Entropy => None,
        }
    }

    /// The value, with no guarantee.
    #[inline]
    pub(crate) fn approx(self, x: f64) -> f64 {
        match self {
            Self::Powi(2) => x * x,
            Self::Powi(n) => x.powi(n),
            Self::Pow(_) if x < 0.0 => f64::NAN,
            Self::Pow(p) => x.powf(p.lo()),
            Self::Unary(function) => function.approx(x),
            Self::Entropy => x * x.ln(),
        }
    }

    /// The first two derivatives at `x`, where the value is `y`, with no guarantee.
    #[inline]
    pub(crate) fn jet(self, x: f64, y: f64) -> [f64; 2] {
        match self {
            Self::Powi(0) => [0.0, 0.0],
            Self::Powi(2) => [x + x, 2.0],
            Self::Powi(n) => {
                let (lower, n) = (x.powi(n.saturating_sub(2)), f64::from(n));
                [n * lower * x, n * (n - 1.0) * lower]
            }
            Self::Pow(p) => {
                let (p, x) = (p.lo(), x.max(1e-30));
                let slope = p * x.powf(p - 1.0);
                [slope, (p - 1.0) * slope / x]
            }
            Self::Entropy => [x.ln() + 1.0, 1.0 / x],
            Self::Unary(Unary::Exp) => [y, y],
            Self::Unary(Unary::Ln) => [1.0 / x, -1.0 / (x * x)],
            Self::Unary(Unary::Recip) => [-y * y, 2.0 * y * y * y],
            Self::Unary(Unary::Sin) => [x.cos(), -y],
            Self::Unary(Unary::Cos) => [-x.sin(), -y],
            Self::Unary(Unary::Abs) => [x.signum(), 0.0],
            Self::Unary(Unary::Sqrt) if y > 0.0 => [0.5 / y, -0.25 / (x * y)],
            Self::Unary(_) => {
                let (x, y) = (Interval::point(x), Interval::point(y));
                [self.slope(x, y), self.curvature(x, y)]
                    .map(|value| if value.is_bounded() { value.mid() } else { 0.0 })
            }
        }
    }
}

/// An empty derivative would pass for infeasibility further on.
#[inline]
fn or_entire(x: Interval) -> Interval {
    if x.is_empty() { Interval::ENTIRE } else { x }
}

/// `x ln x` falls from its limit 0 to `-1/e` at `1/e`, and then rises.
fn entropy(x: Interval) -> Interval {
    const TURN: Interval = Interval::new(0.367_879_441_171_442_2, 0.367_879_441_171_442_4);
    if x.is_empty() || x.hi() <= 0.0 {
        return Interval::EMPTY;
    }
    let at = |t: f64| match t {
        ..=0.0 => Interval::ZERO,
        f64::INFINITY => Interval::NON_NEGATIVE,
        _ => Interval::point(t).ln() * t,
    };
    if x.is_point() {
        return at(x.lo());
    }
    let ends = at(x.lo()).hull(at(x.hi()));
    if x.intersects(TURN) {
        ends.hull(-TURN)
    } else {
        ends
    }
}
