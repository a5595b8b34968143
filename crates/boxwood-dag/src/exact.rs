//! Deciding a constraint in fractions, at a point that lies right on its boundary.

use boxwood_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

use crate::walk::operands_first;
use crate::{Constant, Constraint, Expr, ExprKind};

impl Constraint {
    /// Whether the constraint is defined and holds throughout a box, or fails throughout it.
    ///
    /// It computes with [`Constant`]s, so it is exact where the sides are short doubles and the
    /// operations are rational. It is far slower than a tape. `None` means that neither is proved.
    ///
    /// ```
    /// use boxwood_dag::{Constant, Problem};
    /// use boxwood_interval::Interval;
    ///
    /// let x = Problem::new().var("x", ..)?;
    /// let [tenth, limit] = ["0.1", "0.3"].map(|text| Constant::decimal(text).unwrap());
    /// let three = [Interval::point(3.0)];
    /// assert_eq!((x * tenth).at_most(limit).truth_on(&three), Some(true));
    /// assert_eq!((x * tenth).less_than(limit).truth_on(&three), Some(false));
    /// # Ok::<(), boxwood_dag::ModelError>(())
    /// ```
    pub fn truth_on(&self, bounds: &[Interval]) -> Option<bool> {
        let residual = value_on(self.residual(), bounds)?.enclosure();
        let holds = self.relation().holds_throughout(residual);
        (holds || self.relation().fails_throughout(residual)).then_some(holds)
    }
}

/// The value at an unknown point of the box, if it is proved to be defined there.
fn value_on(root: &Expr, bounds: &[Interval]) -> Option<Constant> {
    let mut values: FxHashMap<usize, Constant> = FxHashMap::default();
    for expr in operands_first([root]) {
        let of = |operand: &Expr| values[&operand.address()];
        let value = match expr.kind() {
            ExprKind::Var(var) => Constant::unknown(*bounds.get(var.id().index())?),
            ExprKind::Const(constant) => *constant,
            ExprKind::Sum(terms) => terms.iter().map(of).fold(Constant::ZERO, |a, b| a + b),
            ExprKind::Product(all) => all.iter().map(of).fold(Constant::ONE, |a, b| a * b),
            ExprKind::Powi(base, exponent) => of(base).powi(*exponent)?,
            ExprKind::Unary(function, x) => of(x).unary(*function)?,
            ExprKind::Binary(Binary::Div, [a, b]) => of(a) * of(b).unary(Unary::Recip)?,
            ExprKind::Binary(function, [a, b]) => of(a).binary(*function, of(b))?,
            ExprKind::Chi([condition, then, otherwise]) => match of(condition).enclosure() {
                sign if sign.hi() <= 0.0 => of(then),
                sign if sign.lo() > 0.0 => of(otherwise),
                _ => return None,
            },
        };
        (!value.enclosure().is_empty()).then_some(())?;
        values.insert(expr.address(), value);
    }
    Some(values[&root.address()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Problem, Relation};

    fn decimal(digits: i64, power: i32) -> Constant {
        Constant::decimal(&format!("{digits}e{power}")).unwrap()
    }

    #[test]
    fn the_truth_is_that_of_integer_arithmetic() {
        let (mut rng, mut problem) = (fastrand::Rng::with_seed(1), Problem::new());
        let [x, y] = ["x", "y"].map(|name| Expr::from(problem.var(name, ..).unwrap()));
        for _ in 0..500 {
            let [a, b, c, u] = [(); 4].map(|()| rng.i64(-40..40));
            let (v, miss) = (rng.i64(1..9), rng.i64(-1..=1));
            let tenths = a * u * u + b * (u * v).max(3) + c * u.abs();
            let residual = x.powi(2) * decimal(a, -1)
                + Expr::binary(Binary::Max, &x * &y, 3.0) * decimal(b, -1)
                + Expr::chi(&x, -&x, &x) * decimal(c * v, -1) / &y
                - (decimal(tenths, -1) - decimal(miss, -25));
            let point = [u, v].map(|value| Interval::point(value as f64));
            for (relation, truth) in [
                (Relation::Equal, miss == 0),
                (Relation::AtMost, miss <= 0),
                (Relation::Below, miss < 0),
            ] {
                let constraint = Constraint::new(residual.clone(), relation);
                assert_eq!(constraint.truth_on(&point), Some(truth));
            }
        }
    }

    #[test]
    fn what_is_undefined_or_varies_in_truth_is_left_open() {
        let x = Expr::from(Problem::new().var("x", ..).unwrap());
        let (three, gap) = ([Interval::point(3.0)], &x * decimal(1, -1) - decimal(3, -1));
        assert_eq!((gap.ln() * 0.0).equals(0.0).truth_on(&three), None);
        assert_eq!((&gap / &gap).at_most(9.0).truth_on(&three), None);
        assert_eq!(gap.sqrt().equals(0.0).truth_on(&three), Some(true));
        assert_eq!(gap.at_most(0.0).truth_on(&[Interval::new(2.0, 4.0)]), None);
        assert_eq!(x.at_most(Interval::new(2.0, 4.0)).truth_on(&three), None);
    }
}
