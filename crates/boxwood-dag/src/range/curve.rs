//! The tape's functions of one operand, and their slopes.

use boxwood_interval::{Interval, Regularity, Unary};

/// An integer power or a named function.
#[derive(Clone, Copy)]
pub(super) enum Curve {
    Powi(i32),
    Unary(Unary),
}

/// The range of an operand, and of a function of it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) x: Interval,
    pub(super) y: Interval,
}

impl Curve {
    fn over(self, x: Interval) -> Stretch {
        let y = match self {
            Self::Powi(n) => x.powi(n),
            Self::Unary(function) => function.eval(x),
        };
        Stretch { x, y }
    }

    fn derivative(self, Stretch { x, y }: Stretch) -> Interval {
        match self {
            Self::Powi(n) => power_derivative(x, n, 1),
            Self::Unary(function) => function.derivative(x, y),
        }
    }

    pub(super) fn second_derivative(self, Stretch { x, y }: Stretch) -> Interval {
        match self {
            Self::Powi(n) => power_derivative(x, n, 2),
            Self::Unary(function) => function.second_derivative(x, y),
        }
    }

    /// Encloses `(f(x) − f(z)) / (x − z)` for `z` in the centre and `x` in the domain.
    pub(super) fn slope(self, centre: Stretch, domain: Stretch) -> Interval {
        match self {
            _ if domain.x.is_subset_of(centre.x) => return self.derivative(centre),
            Self::Powi(2) => return domain.x + centre.x,
            Self::Unary(Unary::Recip) => return -(domain.y * centre.y),
            Self::Unary(Unary::Sqrt) => return Interval::ONE.div_total(domain.y + centre.y),
            _ => {}
        }
        let both = if centre.x.is_subset_of(domain.x) {
            domain
        } else {
            self.over(domain.x.hull(centre.x))
        };
        let derivative = self.derivative(both);
        if !both.x.is_bounded()
            || matches!(self, Self::Unary(f) if f.regularity(both.x) < Regularity::Continuous)
        {
            return derivative;
        }
        let curvature = self.second_derivative(both);
        let keeps_bending = curvature.lo() >= 0.0 || curvature.hi() <= 0.0;
        derivative.intersect(
            if keeps_bending || matches!(self, Self::Unary(Unary::Abs)) {
                // The chords of a convex or concave function steepen steadily, so the ends decide.
                self.chord(centre, domain.x.lo())
                    .hull(self.chord(centre, domain.x.hi()))
            } else {
                self.derivative(centre) + 0.5 * curvature * (domain.x - centre.x)
            },
        )
    }

    /// Encloses the slopes from the centre to one point.
    fn chord(self, centre: Stretch, to: f64) -> Interval {
        let end = self.over(Interval::point(to));
        if centre.x.contains(to) {
            self.derivative(centre)
        } else {
            (end.y - centre.y).div_total(end.x - centre.x)
        }
    }
}

/// Encloses the first or second derivative of `xⁿ`: all reals across a pole.
fn power_derivative(x: Interval, n: i32, order: i32) -> Interval {
    match n.checked_sub(order) {
        _ if (0..order).contains(&n) => Interval::ZERO,
        Some(lower) if n > 0 || !x.contains(0.0) => {
            (0..order).fold(x.powi(lower), |power, k| power * f64::from(n - k))
        }
        _ => Interval::ENTIRE,
    }
}
