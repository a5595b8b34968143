//! The coefficients of the models on one box.

use boxwood_affine::chebyshev::{self, Linearisation};
use boxwood_contract::Infeasible;
use boxwood_interval::{Binary, Interval, Regularity};

use super::plan::{Function, ModelId, Operand, Plan, Rule};
use crate::polytope::UNIT;

/// In place of a column, marks a monomial that only widens the one row that has it.
pub(crate) const PRIVATE: usize = usize::MAX;

/// Covers underflow in any step.
const TINY: f64 = 1e-290;

/// What is known of a model besides its coefficients.
#[derive(Clone, Copy, Debug, Default)]
struct Summary {
    start: usize,
    /// An upper bound on the sum of the magnitudes of the coefficients.
    norm: f64,
    /// At a solution, the modelled value is within this of the polynomial. NaN if nothing is known.
    error: f64,
    /// Holds the modelled value at every solution.
    range: Interval,
}

#[derive(Clone, Debug)]
pub(crate) struct Models {
    coefficients: Vec<f64>,
    summaries: Vec<Summary>,
}

impl Models {
    pub(crate) fn new(plan: &Plan) -> Self {
        let summaries = plan.steps.iter().map(|step| Summary {
            start: step.coefficients.start,
            ..Summary::default()
        });
        Self {
            coefficients: vec![0.0; plan.monomials.len()],
            summaries: summaries.collect(),
        }
    }

    /// A model as `(column, coefficient)` pairs and an interval that holds the rest of it, given
    /// each monomial's column. If nothing is known, the interval is all reals.
    pub(crate) fn row(
        &self,
        plan: &Plan,
        model: ModelId,
        columns: &[usize],
    ) -> (impl Iterator<Item = (usize, f64)> + Clone, Interval) {
        let coefficients = &self.coefficients[plan.steps[model].coefficients.clone()];
        let terms = plan.support(model).iter().zip(coefficients).skip(1);
        let terms =
            terms.map(|(&monomial, &coefficient)| (columns[monomial as usize], coefficient));
        let private: f64 = terms
            .clone()
            .filter(|term| term.0 == PRIVATE)
            .map(|term| term.1.abs())
            .sum();
        let slack = (private + self.summaries[model].error)
            * (1.0 + (coefficients.len() + 4) as f64 * f64::EPSILON);
        let rest = if slack.is_finite() {
            Interval::from_mid_rad(coefficients[0], slack)
        } else {
            Interval::ENTIRE
        };
        (terms.filter(|term| term.0 != PRIVATE), rest)
    }

    /// The width of a model's polynomial over all values of its monomials.
    pub(super) fn width(&self, model: ModelId) -> f64 {
        let summary = &self.summaries[model];
        2.0 * (summary.norm - self.coefficients[summary.start].abs())
    }

    /// Computes every model. `ranges` holds each slot's values at the solutions in the box.
    pub(crate) fn update(&mut self, plan: &Plan, ranges: &[Interval]) -> Result<(), Infeasible> {
        self.coefficients.fill(0.0);
        for (model, step) in plan.steps.iter().enumerate() {
            let known = step
                .slot
                .map_or(Interval::ENTIRE, |slot| ranges[slot.index()]);
            let (earlier, rest) = self.coefficients.split_at_mut(step.coefficients.start);
            let mut draft = Draft {
                earlier,
                summaries: &self.summaries,
                own: &mut rest[..step.coefficients.len()],
                error: 0.0,
                size: 0.0,
            };
            let operations = match &step.rule {
                Rule::Variable => draft.absorb(known)?,
                Rule::Symbol => draft.absorb(UNIT)?,
                Rule::Sum(constant, terms) => {
                    draft.add_constant(*constant)?;
                    terms.iter().for_each(|(coefficient, operand)| {
                        draft.add_multiple(*coefficient, operand)
                    });
                    terms.len()
                }
                Rule::Product(a, b, contributions) => {
                    let (a, b) = (&self.summaries[*a], &self.summaries[*b]);
                    let (left, right) = (&draft.earlier[a.start..], &draft.earlier[b.start..]);
                    for c in contributions {
                        draft.own[usize::from(c.place)] += left[usize::from(c.left)]
                            * right[usize::from(c.right)]
                            * f64::from(c.weight);
                    }
                    draft.error = a.error * (b.norm + b.error) + b.error * a.norm;
                    draft.size = a.norm * b.norm;
                    // Every coefficient has at least one contribution, so none has more than this.
                    contributions.len() + 1 - step.coefficients.len()
                }
                Rule::Linearised(function, operands) => {
                    let range = |i: usize| self.summaries[operands[i].model].range;
                    let (slopes, offset) = linearise(*function, range, known, ranges);
                    for (&slope, operand) in slopes
                        .iter()
                        .zip(operands)
                        .filter(|(slope, _)| **slope != 0.0)
                    {
                        draft.add_scaled(slope, operand);
                    }
                    draft.absorb(offset)? + 2
                }
            };
            let (norm, error, range) = draft.finish(operations);
            let range = range.intersect(known);
            if range.is_empty() {
                return Err(Infeasible);
            }
            self.summaries[model] = Summary {
                start: step.coefficients.start,
                norm,
                error,
                range,
            };
        }
        Ok(())
    }
}

/// A model under construction, in floating point.
struct Draft<'a> {
    earlier: &'a [f64],
    summaries: &'a [Summary],
    own: &'a mut [f64],
    /// The error inherited from the operands.
    error: f64,
    /// The sum of the magnitudes of everything added to the coefficients.
    size: f64,
}

impl Draft<'_> {
    #[inline]
    fn add_scaled(&mut self, factor: f64, operand: &Operand) {
        let summary = &self.summaries[operand.model];
        for (&place, coefficient) in operand.places.iter().zip(&self.earlier[summary.start..]) {
            self.own[place as usize] += factor * coefficient;
        }
        self.error += factor.abs() * summary.error;
        self.size += factor.abs() * summary.norm;
    }

    #[inline]
    fn add_multiple(&mut self, factor: Interval, operand: &Operand) {
        if factor.is_point() {
            return self.add_scaled(factor.lo(), operand);
        }
        self.add_scaled(factor.mid(), operand);
        self.error += factor.rad() * self.summaries[operand.model].range.mag();
    }

    #[inline]
    fn add_constant(&mut self, constant: Interval) -> Result<(), Infeasible> {
        if constant.is_empty() {
            return Err(Infeasible);
        }
        self.own[0] += constant.mid();
        self.size += constant.mid().abs();
        self.error += constant.rad();
        Ok(())
    }

    /// Adds an interval as its midpoint plus its radius on the last term.
    #[inline]
    fn absorb(&mut self, interval: Interval) -> Result<usize, Infeasible> {
        if interval.is_empty() {
            return Err(Infeasible);
        }
        let (mid, rad) = (interval.mid(), interval.rad());
        self.own[0] += mid;
        self.own[self.own.len() - 1] = rad;
        self.size += mid.abs();
        Ok(1)
    }

    /// The norm, error and range, given that no coefficient is a sum of more than `operations` terms
    /// besides the first.
    #[inline]
    fn finish(self, operations: usize) -> (f64, f64, Interval) {
        // Twice the unit roundoff per operation leaves room for the roundings in these very bounds.
        let gamma = (operations + 4) as f64 * f64::EPSILON;
        let error = (self.error + gamma * self.size) * (1.0 + 4.0 * gamma) + TINY;
        let up = 1.0 + (self.own.len() + 4) as f64 * f64::EPSILON;
        let spread: f64 = self.own[1..].iter().map(|c| c.abs()).sum();
        let norm = (spread + self.own[0].abs()) * up;
        if (norm + error).is_finite() {
            (
                norm,
                error,
                Interval::from_mid_rad(self.own[0], (spread + error) * up),
            )
        } else {
            (f64::NAN, f64::NAN, Interval::ENTIRE)
        }
    }
}

/// Slopes and an offset with `f(a, b) ∈ slopes · (a, b) + offset` wherever `f` is defined within the
/// operands' ranges and its value lies in `known`.
fn linearise(
    function: Function,
    operand: impl Fn(usize) -> Interval,
    known: Interval,
    ranges: &[Interval],
) -> ([f64; 2], Interval) {
    let line = |Linearisation { slope, offset }| ([slope, 0.0], offset);
    let flat = ([0.0; 2], known);
    let (slopes, offset) = match function {
        Function::Range => flat,
        Function::Powi(exponent) => line(chebyshev::powi(operand(0), exponent)),
        Function::Unary(function) => line(chebyshev::unary(function, operand(0))),
        Function::Mul => {
            let (a, b) = (operand(0), operand(1));
            (
                [b.mid(), a.mid()],
                (a - a.mid()) * (b - b.mid()) - Interval::point(a.mid()) * b.mid(),
            )
        }
        Function::Binary(Binary::Pow) if operand(1).width() < 1e-9 => {
            line(chebyshev::pow(operand(0), operand(1)))
        }
        Function::Binary(function) => mean_value(function, operand(0), operand(1)).unwrap_or(flat),
        Function::Chi(condition) if ranges[condition.index()].hi() <= 0.0 => {
            ([1.0, 0.0], Interval::ZERO)
        }
        Function::Chi(condition) if ranges[condition.index()].lo() > 0.0 => {
            ([0.0, 1.0], Interval::ZERO)
        }
        Function::Chi(_) => flat,
    };
    if offset.is_empty() || offset.width() < known.width() {
        (slopes, offset)
    } else {
        flat
    }
}

fn mean_value(function: Binary, a: Interval, b: Interval) -> Option<([f64; 2], Interval)> {
    if function.regularity(a, b) < Regularity::Continuous {
        return None;
    }
    let (by_a, by_b) = function.partials(a, b, function.eval(a, b));
    let (a0, b0) = (Interval::point(a.mid()), Interval::point(b.mid()));
    let (p, q) = (by_a.mid(), by_b.mid());
    let offset =
        function.eval(a0, b0) - a0 * p - b0 * q + (by_a - p) * (a - a0) + (by_b - q) * (b - b0);
    (!offset.is_empty()).then_some(([p, q], offset))
}
