//! One operation: its value, its slopes and its inverse.

use boxwood_interval::Unary::{self, *};

use crate::arithmetic::Real;
use crate::function::{preimage, slope};

/// An operation on the values of earlier steps, which it names by position.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Var(usize),
    Const(Real),
    Add(usize, usize),
    Mul(usize, usize),
    Div(usize, usize),
    Powi(usize, i32),
    Pow(usize, usize),
    /// A power whose exponent may be an integer. Nothing is claimed unless the base is positive.
    PowSigned(usize, usize),
    Min(usize, usize),
    Max(usize, usize),
    Atan2(usize, usize),
    Apply(Unary, usize),
    Chi(usize, usize, usize),
    Same(usize),
    /// `atan(y / x)` plus a constant: one side of `atan2`, continued across its cut.
    Angle(usize, usize, Real),
}

impl Step {
    pub(crate) fn operands(self) -> impl Iterator<Item = usize> {
        let (operands, count) = match self {
            Self::Var(_) | Self::Const(_) => ([0; 3], 0),
            Self::Powi(a, _) | Self::Apply(_, a) | Self::Same(a) => ([a; 3], 1),
            Self::Add(a, b)
            | Self::Mul(a, b)
            | Self::Div(a, b)
            | Self::Pow(a, b)
            | Self::PowSigned(a, b)
            | Self::Min(a, b)
            | Self::Max(a, b)
            | Self::Atan2(a, b)
            | Self::Angle(a, b, _) => ([a, b, b], 2),
            Self::Chi(test, a, b) => ([test, a, b], 3),
        };
        operands.into_iter().take(count)
    }

    /// The branch of a `chi` that these values choose, if they choose one.
    pub(crate) fn chosen(self, v: &[Real]) -> Option<usize> {
        match self {
            Self::Chi(test, a, _) if v[test].hi() <= 0.0 => Some(a),
            Self::Chi(test, _, b) if v[test].lo() > 0.0 => Some(b),
            _ => None,
        }
    }

    /// Whether the value `y` may jump where it is defined.
    pub(crate) fn jumps(self, v: &[Real], y: Real) -> bool {
        match self {
            Self::Chi(..) => self.chosen(v).is_none(),
            Self::Atan2(a, b) => v[a].lo() < 0.0 && v[a].has_zero() && v[b].lo() < 0.0,
            Self::Apply(Sign | Floor | Ceil, _) => !y.0.is_point(),
            _ => false,
        }
    }

    /// Encloses the values at the points where the operation is defined.
    pub(crate) fn value(self, v: &[Real], sides: &[Real]) -> Real {
        match self {
            Self::Var(var) => sides[var],
            Self::Const(constant) => constant,
            Self::Add(a, b) => v[a] + v[b],
            Self::Mul(a, b) => v[a] * v[b],
            Self::Div(a, b) => v[a] / v[b],
            Self::Powi(a, n) => v[a].powi(n),
            Self::PowSigned(a, _) if v[a].lo() <= 0.0 => Real::ENTIRE,
            Self::Pow(a, b) | Self::PowSigned(a, b) => v[a].pow(v[b]),
            Self::Min(a, b) => min(v[a], v[b]),
            Self::Max(a, b) => -min(-v[a], -v[b]),
            Self::Atan2(a, b) => v[a].atan2(v[b]),
            Self::Apply(function, a) => v[a].apply(function),
            Self::Chi(_, a, b) => self.chosen(v).map_or_else(|| v[a].hull(v[b]), |at| v[at]),
            Self::Same(a) => v[a],
            Self::Angle(a, b, turn) => (v[a] / v[b]).apply(Atan) + turn,
        }
    }

    /// Reports a slope for each operand: between any two points, the value `y` changes by the sum
    /// of slope times change of operand. Across a jump or a pole the slope is any real number.
    pub(crate) fn slopes(self, v: &[Real], y: Real, mut report: impl FnMut(usize, Real)) {
        let mut one = |a, slope: Real| {
            report(
                a,
                if slope.is_empty() {
                    Real::ENTIRE
                } else {
                    slope
                },
            )
        };
        let mut two = |a, b, [da, db]: [Real; 2]| {
            one(a, da);
            one(b, db);
        };
        let unknown = [Real::ENTIRE; 2];
        match self {
            Self::Var(_) | Self::Const(_) => {}
            Self::Add(a, b) => two(a, b, [Real::ONE; 2]),
            Self::Mul(a, b) => two(a, b, [v[b], v[a]]),
            Self::Div(a, b) if v[b].has_zero() => two(a, b, unknown),
            Self::Div(a, b) => two(a, b, [Real::ONE / v[b], -y / v[b]]),
            Self::Powi(_, 0) => {}
            Self::Powi(a, n) if n == i32::MIN || (n < 0 && v[a].has_zero()) => one(a, Real::ENTIRE),
            Self::Powi(a, n) => one(a, Real::point(n.into()) * v[a].powi(n - 1)),
            Self::Pow(a, b) if v[a].lo() <= 0.0 && v[b].lo() <= 0.0 => two(a, b, unknown),
            Self::PowSigned(a, b) if v[a].lo() <= 0.0 => two(a, b, unknown),
            Self::Pow(a, b) | Self::PowSigned(a, b) => {
                two(
                    a,
                    b,
                    [v[b] * v[a].pow(v[b] - Real::ONE), y * v[a].apply(Ln)],
                );
            }
            Self::Min(a, b) => two(
                a,
                b,
                weights(v[a].hi() <= v[b].lo(), v[b].hi() <= v[a].lo()),
            ),
            Self::Max(a, b) => two(
                a,
                b,
                weights(v[a].lo() >= v[b].hi(), v[b].lo() >= v[a].hi()),
            ),
            // The cut along the negative axis belongs to the upper half-plane.
            Self::Atan2(a, b)
                if v[a].has_zero() && v[b].lo() <= 0.0 && (v[a].lo() < 0.0 || v[b].has_zero()) =>
            {
                two(a, b, unknown);
            }
            Self::Angle(a, b, _) if v[b].has_zero() => two(a, b, unknown),
            Self::Atan2(a, b) | Self::Angle(a, b, _) => {
                let norm = v[a].powi(2) + v[b].powi(2);
                two(a, b, [v[b] / norm, -v[a] / norm]);
            }
            Self::Same(a) => one(a, Real::ONE),
            Self::Apply(function, a) => one(a, slope(function, v[a], y)),
            Self::Chi(test, a, b) => {
                let (first, second) = (v[test].hi() <= 0.0, v[test].lo() > 0.0);
                two(a, b, weights(first, second));
                one(
                    test,
                    if first || second {
                        Real::ZERO
                    } else {
                        Real::ENTIRE
                    },
                );
            }
        }
    }

    /// Narrows the operands to those that can give a value in `y`.
    pub(crate) fn narrow(self, v: &mut [Real], y: Real) {
        let factor = |y: Real, other: Real| {
            if y.has_zero() && other.has_zero() {
                Real::ENTIRE
            } else {
                y / other
            }
        };
        match self {
            Self::Add(a, b) => {
                v[a] = v[a].meet(y - v[b]);
                v[b] = v[b].meet(y - v[a]);
            }
            Self::Mul(a, b) => {
                for (a, b) in [(a, b), (b, a)] {
                    // Each sign apart, or the quotient would fill the gap around zero.
                    let parts = v[b].signed_parts().map(|part| v[a].meet(factor(y, part)));
                    v[a] = parts[0].hull(parts[1]);
                }
            }
            Self::Div(a, b) => {
                v[a] = v[a].meet(y * v[b]);
                v[b] = v[b].meet(factor(v[a], y));
            }
            Self::Powi(a, n) if n != 0 => {
                let root = |y: Real| match n {
                    2 => y.apply(Sqrt),
                    _ => y.pow(Real::ONE / Real::point(n.into())),
                };
                let negative = -root(if n % 2 == 0 { y } else { -y });
                v[a] = v[a].meet(root(y)).hull(v[a].meet(negative));
            }
            Self::Pow(a, b) if !v[b].has_zero() => v[a] = v[a].meet(y.pow(Real::ONE / v[b])),
            Self::Pow(..) | Self::Powi(..) | Self::PowSigned(..) => {}
            // a·cos y = b·sin y
            Self::Atan2(a, b) => {
                let (sin, cos) = (y.apply(Sin), y.apply(Cos));
                v[a] = v[a].meet(factor(v[b] * sin, cos));
                v[b] = v[b].meet(factor(v[a] * cos, sin));
            }
            Self::Min(a, b) | Self::Max(a, b) => {
                let side = if matches!(self, Self::Min(..)) {
                    y + Real::NON_NEGATIVE
                } else {
                    y - Real::NON_NEGATIVE
                };
                for (a, b) in [(a, b), (b, a)] {
                    v[a] = v[a].meet(if v[b].meet(y).is_empty() { y } else { side });
                }
            }
            Self::Apply(function, a) => v[a] = preimage(function, v[a], y),
            Self::Chi(test, a, _) if v[test].hi() <= 0.0 => v[a] = v[a].meet(y),
            Self::Chi(test, _, b) if v[test].lo() > 0.0 => v[b] = v[b].meet(y),
            Self::Chi(test, a, b) => {
                for (branch, sign) in [(a, Real::NON_NEGATIVE), (b, -Real::NON_NEGATIVE)] {
                    if v[branch].meet(y).is_empty() {
                        v[test] = v[test].meet(sign);
                    }
                }
            }
            Self::Same(a) => v[a] = v[a].meet(y),
            Self::Var(_) | Self::Const(_) | Self::Angle(..) => {}
        }
    }
}

fn min(a: Real, b: Real) -> Real {
    if a.is_empty() || b.is_empty() {
        Real::EMPTY
    } else {
        Real::new(a.lo().min(b.lo()), a.hi().min(b.hi()))
    }
}

/// The slopes of a choice between two operands.
fn weights(always_first: bool, always_second: bool) -> [Real; 2] {
    match (always_first, always_second) {
        (true, _) => [Real::ONE, Real::ZERO],
        (_, true) => [Real::ZERO, Real::ONE],
        _ => [Real::new(0.0, 1.0); 2],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps() -> Vec<Step> {
        let pairs = [
            Step::Add,
            Step::Mul,
            Step::Div,
            Step::Pow,
            Step::PowSigned,
            Step::Min,
            Step::Max,
            Step::Atan2,
        ];
        let mut steps: Vec<Step> = pairs.iter().map(|step| step(0, 1)).collect();
        steps.extend(Unary::ALL.iter().map(|&function| Step::Apply(function, 0)));
        steps.extend((-3..=4).map(|n| Step::Powi(0, n)).chain([
            Step::Chi(0, 1, 2),
            Step::Same(0),
            Step::Angle(0, 1, Real::ONE),
        ]));
        steps
    }

    #[test]
    fn every_function_has_a_sharp_slope() {
        for &function in Unary::ALL {
            for x in [-2.3, -0.4, 0.6, 1.7, 8.5].map(Real::point) {
                let y = x.apply(function);
                if !y.is_empty() {
                    let (ours, theirs) = (slope(function, x, y).0, function.derivative(x.0, y.0));
                    assert!(
                        ours.intersects(theirs) && ours.width() <= 1e-3 * ours.mag(),
                        "{function:?} at {x:?}: {ours:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn values_slopes_and_inverses_hold_at_planted_points() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut number = |scale: f64| match rng.u8(..4) {
            0 => f64::from(rng.i8(-2..=2)),
            _ => scale * (2.0 * rng.f64() - 1.0),
        };
        for step in steps() {
            let mut defined = 0;
            for round in 0..600 {
                let p =
                    [(); 3].map(|()| Real::point(number(if round % 2 == 0 { 1.0 } else { 9.0 })));
                let q = p.map(|x| Real::point(x.lo() + number(0.5)));
                let sides = [0, 1, 2].map(|i| p[i].hull(q[i]));
                let [at_p, at_q, y] = [p, q, sides].map(|operands| step.value(&operands, &[]));
                if at_p.is_empty() || at_q.is_empty() {
                    continue;
                }
                defined += 1;
                let mut predicted = at_p;
                step.slopes(&sides, y, |i, slope| {
                    predicted = predicted + slope * (q[i] - p[i])
                });
                assert!(
                    !predicted.meet(at_q).meet(y).is_empty(),
                    "{step:?} from {p:?} to {q:?}"
                );

                let mut narrowed = sides;
                step.narrow(&mut narrowed, at_p);
                assert!(
                    (0..3).all(|i| p[i].is_within(narrowed[i])),
                    "{step:?} at {p:?} in {sides:?}"
                );
            }
            assert!(defined > 30, "{step:?}");
        }
    }
}
