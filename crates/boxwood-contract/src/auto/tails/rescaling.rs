//! A problem far from the origin, restated in moderate numbers.
//!
//! Let `s` be the magnitude of the largest variable. Each slot is written as `sᵈ` times a rescaled
//! value, in which a large variable `x` appears as `x / s`, within ±1. In a sum, the terms of lower
//! degree then have coefficients that vanish as `s` grows. This is the substitution `x = 1/t`: one
//! small search of the rescaled constraints covers every magnitude at once, and nothing overflows.

use boxwood_dag::{Constraint, Expr, Op, Problem, Relation, Slot, Tape};
use boxwood_interval::{Binary, Interval, Unary, tight};

use super::graded::Graded;

/// Degrees are multiples of this, so that their sums are exact.
const GRAIN: f64 = 1.0 / 64.0;
const HIGHEST_DEGREE: f64 = 1e6;
/// The degree that stands for an exponential, which outgrows any.
const EXPONENTIAL: f64 = 64.0;

pub(super) struct Rescaling {
    /// The values of `s`, which are above one.
    size: Interval,
    slots: Vec<Graded>,
}

impl Rescaling {
    /// A problem that has a solution if the box has one at which `sign` times the variable `largest`
    /// lies in `size`, and no large variable exceeds that in magnitude.
    pub(super) fn of(
        tape: &Tape,
        domain: &[Interval],
        size: Interval,
        (largest, sign): (usize, f64),
    ) -> Option<Problem> {
        let mut problem = Problem::new();
        let mut rescaling = Self {
            size,
            slots: Vec::with_capacity(tape.ops().len()),
        };
        for (var, &side) in domain.iter().enumerate() {
            let (degree, range) = match side.mag() >= size.lo() {
                _ if var == largest => (1.0, Interval::point(sign)),
                true => (1.0, (side / size).intersect(Interval::new(-1.0, 1.0))),
                false => (0.0, side),
            };
            let value = problem.var(var.to_string(), range).ok()?.into();
            rescaling.slots.push(Graded {
                degree,
                value,
                range,
            });
        }
        for op in &tape.ops()[domain.len()..] {
            let graded = rescaling.grade(op);
            (graded.degree.abs() < HIGHEST_DEGREE).then_some(())?;
            rescaling.slots.push(graded);
        }
        // A positive factor changes no residual's sign.
        for row in tape.rows() {
            let relation = match row.relation() {
                Relation::Below => Relation::AtMost,
                relation => relation,
            };
            problem.require(Constraint::new(
                rescaling.get(row.root()).value.clone(),
                relation,
            ));
        }
        Some(problem)
    }

    fn get(&self, slot: Slot) -> &Graded {
        &self.slots[slot.index()]
    }

    /// Encloses `s` to a power.
    fn power(&self, exponent: Interval) -> Interval {
        if exponent == Interval::ZERO {
            return Interval::ONE;
        }
        self.size.pow(exponent)
    }

    /// The same value, with another degree.
    fn regrade(&self, graded: &Graded, degree: f64) -> Graded {
        if graded.degree == degree {
            return graded.clone();
        }
        Graded {
            degree,
            ..graded.times(self.power(Interval::point(graded.degree - degree)))
        }
    }

    fn plain(&self, slot: Slot) -> Graded {
        self.regrade(self.get(slot), 0.0)
    }

    /// Completes `value = baseᵖ`, given the base's degree. The new degree is rounded up.
    fn raised(&self, value: Graded, p: Interval) -> Graded {
        let exact = tight::mul(Interval::point(value.degree), p);
        let degree = (exact.hi() / GRAIN).ceil() * GRAIN;
        Graded {
            degree,
            ..value.times(self.power(tight::sub(exact, Interval::point(degree))))
        }
    }

    fn sum(&self, terms: &[Graded]) -> Graded {
        let degree = terms
            .iter()
            .map(|term| term.degree)
            .reduce(f64::max)
            .unwrap_or(0.0);
        let terms: Vec<Graded> = terms
            .iter()
            .map(|term| self.regrade(term, degree))
            .collect();
        Graded {
            degree,
            range: terms.iter().map(|term| term.range).sum(),
            value: Expr::sum(terms.into_iter().map(|term| term.value)),
        }
    }

    fn grade(&self, op: &Op) -> Graded {
        match *op {
            Op::Var => Graded::constant(0.0, Interval::ENTIRE),
            Op::Sum(ref sum) => {
                let terms = sum.terms().iter();
                let terms = terms.map(|term| self.get(term.slot()).times(term.coefficient()));
                let constant = Some(sum.constant()).filter(|&constant| constant != Interval::ZERO);
                let constant = constant.map(|constant| Graded::constant(0.0, constant));
                self.sum(&terms.chain(constant).collect::<Vec<_>>())
            }
            Op::Mul(a, b) => {
                let (a, b) = (self.get(a), self.get(b));
                Graded {
                    degree: a.degree + b.degree,
                    value: &a.value * &b.value,
                    range: a.range * b.range,
                }
            }
            Op::Powi(a, n) => Graded {
                degree: self.get(a).degree * f64::from(n),
                value: self.get(a).value.powi(n),
                range: self.get(a).range.powi(n),
            },
            Op::Unary(function, a) => self.unary(function, a),
            Op::Binary(function, a, b) => self.binary(function, a, b),
            Op::Chi(_, a, b) => {
                let degree = self.get(a).degree.max(self.get(b).degree);
                let [a, b] = [a, b].map(|branch| self.regrade(self.get(branch), degree).range);
                Graded::constant(degree, a.hull(b))
            }
        }
    }

    fn unary(&self, function: Unary, slot: Slot) -> Graded {
        let a = self.get(slot);
        match function {
            Unary::Abs => a.unary(function, a.degree),
            Unary::Recip => a.unary(function, -a.degree),
            Unary::Sqrt => self.raised(a.unary(function, a.degree), Interval::point(0.5)),
            // ln(sᵈ a) = ln a + d ln s, and 0 < ln s < 3 s^(1/8).
            Unary::Ln if a.degree != 0.0 => self.sum(&[
                a.unary(function, 0.0),
                Graded::constant(0.125, Interval::new(0.0, 3.0) * a.degree),
            ]),
            Unary::Exp if let Some(least) = self.exponential(a) => {
                Graded::constant(EXPONENTIAL, Interval::new(least, f64::INFINITY))
            }
            _ => self.plain(slot).unary(function, 0.0),
        }
    }

    /// A lower bound on `exp(a) / s⁶⁴`, if `a` grows fast enough.
    fn exponential(&self, a: &Graded) -> Option<f64> {
        // With `a ≥ c sᵈ`, the function `c sᵈ − 64 ln s` rises wherever `c d sᵈ ≥ 64`.
        let start = Interval::point(self.size.lo());
        let least = start.pow(Interval::point(a.degree)) * a.range.lo();
        (a.degree > 0.0 && a.range.lo() > 0.0 && (least * a.degree).lo() >= EXPONENTIAL)
            .then(|| (least - start.ln() * EXPONENTIAL).exp().lo())
    }

    fn binary(&self, function: Binary, a: Slot, b: Slot) -> Graded {
        let (first, second) = (self.get(a), self.get(b));
        match function {
            Binary::Div => first.binary(function, second, first.degree - second.degree),
            Binary::Min | Binary::Max => {
                let degree = first.degree.max(second.degree);
                self.regrade(first, degree)
                    .binary(function, &self.regrade(second, degree), degree)
            }
            Binary::Pow if second.degree == 0.0 && second.range.is_bounded() => {
                self.raised(first.binary(function, second, first.degree), second.range)
            }
            _ => self.plain(a).binary(function, &self.plain(b), 0.0),
        }
    }
}
