//! Taylor expansions of a constraint and of a function that dominates it (Georg 2003).
//!
//! `g` dominates `f` if each coefficient of its power series is at least the absolute value of
//! that of `f`. Sums, products and entire functions of dominated functions are dominated by the
//! same expression with absolute coefficients, `sinh` for `sin` and `cosh` for `cos`.

use std::collections::BTreeMap;

use boxwood_contract::budget;
use boxwood_dag::{Op, Row, Slot, Tape, VarId};
use boxwood_interval::{Interval, Unary, round};

/// A bound on `|f(x) − f(c)|` for `|x − c| ≤ r`: the terms of `f` of degree below `order`, plus the
/// remainder of `g`. `None` unless `f` is built from polynomials and entire functions.
pub(super) fn variation(
    tape: &Tape,
    row: &Row,
    c: &[Interval],
    r: &[f64],
    order: usize,
) -> Option<f64> {
    let (terms, remainder) = expand(tape, row, c, r, order)?;
    Some(round::add_up(terms.size_from_degree(1), remainder))
}

/// The expansion of `f` in `t = (x − c)/r` below `order`, and a bound on what it leaves out.
///
/// That bound is `g(|c| + r)` less the expansion of `g` about `|c|`. Vu (2005) prints `g(|c + r|)`
/// for the first and, at order 1, `g(|r|)` for the second; both would discard zeros.
fn expand(
    tape: &Tape,
    row: &Row,
    c: &[Interval],
    r: &[f64],
    order: usize,
) -> Option<(Series, f64)> {
    let line = |at: Interval, r: f64, t: VarId| {
        let terms = [(vec![], at), (vec![t], Interval::point(r))];
        Series(terms.into_iter().take(order).collect())
    };
    let (c, r) = (|j: VarId| c[j.index()], |j: VarId| r[j.index()]);
    let f = Expander {
        order,
        dominate: false,
    }
    .run(tape, row, |j| line(c(j), r(j), j))?;
    // Only the sums over each degree of g matter, so one t serves all variables.
    let t = VarId::new(0);
    let g = Expander {
        order,
        dominate: true,
    }
    .run(tape, row, |j| line(c(j).abs(), r(j), t))?;
    let far = Expander {
        order: 1,
        dominate: true,
    }
    .run(tape, row, |j| Series::of(c(j).abs() + r(j)))?;
    let remainder = far.constant() - g.0.values().copied().sum::<Interval>();
    (!remainder.is_empty()).then_some((f, remainder.hi()))
}

/// Coefficients by monomial, which lists its variables in ascending order, with repeats.
#[derive(Clone, Debug, Default)]
struct Series(BTreeMap<Vec<VarId>, Interval>);

impl Series {
    fn of(constant: Interval) -> Self {
        Self(BTreeMap::from([(vec![], constant)]))
    }

    fn constant(&self) -> Interval {
        self.0.get(&[][..]).copied().unwrap_or(Interval::ZERO)
    }

    fn add(&mut self, monomial: Vec<VarId>, coefficient: Interval) {
        *self.0.entry(monomial).or_default() += coefficient;
    }

    /// A bound on the terms of at least this degree, for `|t| ≤ 1`.
    fn size_from_degree(&self, degree: usize) -> f64 {
        let terms = self
            .0
            .iter()
            .filter(|(monomial, _)| monomial.len() >= degree);
        terms.fold(0.0, |sum, (_, coefficient)| {
            round::add_up(sum, coefficient.mag())
        })
    }
}

/// Runs a row of the tape on truncated series.
struct Expander {
    /// The lowest degree that is dropped.
    order: usize,
    /// Whether to expand the dominating function in place of the row's own.
    dominate: bool,
}

impl Expander {
    fn run(&self, tape: &Tape, row: &Row, variable: impl Fn(VarId) -> Series) -> Option<Series> {
        let mut slots: BTreeMap<Slot, Series> = row
            .variables()
            .iter()
            .map(|&j| (j.into(), variable(j)))
            .collect();
        for &slot in row.slots() {
            let series = match tape.ops()[slot.index()] {
                Op::Sum(ref sum) => {
                    let mut total = Series::of(self.coefficient(sum.constant()));
                    for term in sum.terms() {
                        let factor = self.coefficient(term.coefficient());
                        for (monomial, &value) in &slots[&term.slot()].0 {
                            total.add(monomial.clone(), factor * value);
                        }
                    }
                    total
                }
                Op::Mul(a, b) => self.product(&slots[&a], &slots[&b])?,
                Op::Powi(a, n @ 0..) => self.power(&slots[&a], n)?,
                Op::Unary(function, a) => self.entire(function, &slots[&a])?,
                _ => return None,
            };
            if !series
                .0
                .values()
                .all(|value| value.is_bounded() && !value.is_empty())
            {
                return None;
            }
            slots.insert(slot, series);
        }
        slots.remove(&row.root())
    }

    fn coefficient(&self, value: Interval) -> Interval {
        if self.dominate {
            Interval::point(value.mag())
        } else {
            value
        }
    }

    fn product(&self, a: &Series, b: &Series) -> Option<Series> {
        if a.0.len() * b.0.len() > budget::SERIES_PAIRS {
            return None;
        }
        let mut product = Series::default();
        for (p, &x) in &a.0 {
            for (q, &y) in b.0.iter().filter(|(q, _)| p.len() + q.len() < self.order) {
                let mut monomial = [&p[..], q].concat();
                monomial.sort_unstable();
                product.add(monomial, x * y);
            }
        }
        Some(product)
    }

    fn power(&self, a: &Series, n: i32) -> Option<Series> {
        let mut falling = Interval::ONE;
        let derivatives = (0..=n).map(|d| {
            let derivative = falling * a.constant().powi(n - d);
            falling *= f64::from(n - d);
            derivative
        });
        self.compose(derivatives, a)
    }

    fn entire(&self, function: Unary, a: &Series) -> Option<Series> {
        let x = a.constant();
        let cycle = match (function, self.dominate) {
            (Unary::Exp, _) => vec![x.exp()],
            (Unary::Sinh, _) | (Unary::Sin, true) => vec![x.sinh(), x.cosh()],
            (Unary::Cosh, _) | (Unary::Cos, true) => vec![x.cosh(), x.sinh()],
            (Unary::Sin, false) => vec![x.sin(), x.cos(), -x.sin(), -x.cos()],
            (Unary::Cos, false) => vec![x.cos(), -x.sin(), -x.cos(), x.sin()],
            _ => return None,
        };
        self.compose(cycle.into_iter().cycle(), a)
    }

    /// `φ(a)`, given the derivatives of `φ` at the constant term of `a`, from the 0th on.
    fn compose(&self, derivatives: impl Iterator<Item = Interval>, a: &Series) -> Option<Series> {
        let mut step = a.clone();
        step.0.remove(&[][..]);
        let (mut total, mut power, mut factorial) =
            (Series::default(), Series::of(Interval::ONE), Interval::ONE);
        for (d, derivative) in derivatives.take(self.order).enumerate() {
            if d > 0 {
                power = self.product(&power, &step)?;
                factorial *= d as f64;
            }
            for (monomial, &value) in &power.0 {
                total.add(monomial.clone(), derivative / factorial * value);
            }
        }
        Some(total)
    }
}

#[cfg(test)]
mod tests {
    use boxwood_dag::Problem;

    use super::*;

    /// This is the `d` of Georg's LP test. Vu (2005) prints its sum over the degrees from 1, not
    /// from 2, which can make it too small.
    #[test]
    fn the_terms_beyond_the_linear_ones_bound_the_linearisation_error() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let [p, q, s, c] = [(); 4].map(|()| f64::from(rng.i8(-8..=8)) / 2.0);
            let r = f64::from(rng.u8(1..=8)) / 4.0;
            let mut problem = Problem::new();
            let x = problem.var("x", ..).unwrap();
            problem.require((p * x.powi(3) + q * x.sqr() + s * x).equals(1.0));
            let tape = problem.tape();
            let error = |h: f64| ((3.0 * p * c + q) * h * h + p * h * h * h).abs();
            let worst = error(r).max(error(-r));
            for order in 2..=4 {
                let (terms, remainder) =
                    expand(tape, &tape.rows()[0], &[c.into()], &[r], order).unwrap();
                let d = round::add_up(terms.size_from_degree(2), remainder);
                assert!(
                    worst <= d && (order == 2 || d < worst + 1e-9),
                    "{d} for {worst}"
                );
            }
        }
    }
}
