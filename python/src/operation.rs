//! The operations that a recipe can name.

use boxwood::dag::{Constraint, Evaluator, Relation};
use boxwood::interval::{Binary, Unary};
use boxwood::{Constant, Expr, Interval, Problem};
use pyo3::prelude::*;

use crate::errors::{guarded, invalid};

/// The constant that a step names, or `None` if it is not one.
pub(crate) fn constant(name: &str, data: &Bound<PyAny>) -> PyResult<Option<Constant>> {
    Ok(Some(match name {
        "number" => data.extract::<f64>()?.into(),
        "decimal" => Constant::decimal(data.extract()?).map_err(invalid)?,
        "pi" => Constant::pi(),
        "interval" => {
            let (lo, hi) = data.extract()?;
            Constant::unknown(Interval::new(lo, hi))
        }
        _ => return Ok(None),
    }))
}

pub(crate) fn apply(name: &str, operands: &[Expr]) -> PyResult<Expr> {
    let unknown = || invalid(format!("no operation `{name}` takes these operands"));
    Ok(match (name, operands) {
        ("add", [a, b]) => a + b,
        ("sub", [a, b]) => a - b,
        ("mul", [a, b]) => a * b,
        ("div", [a, b]) => a / b,
        ("pow", [a, b]) => a.pow(b),
        ("min", [a, b]) => a.min(b),
        ("max", [a, b]) => a.max(b),
        ("atan2", [a, b]) => a.atan2(b),
        ("neg", [a]) => -a,
        ("chi", [condition, a, b]) => Expr::chi(condition, a, b),
        // These are at most zero where both operands are, or either is. The second need be defined
        // only where the first leaves that open.
        ("and", [a, b]) if b.is_total() => Expr::binary(Binary::Max, a, b),
        ("and", [a, b]) => Expr::chi(a, b, a),
        ("or", [a, b]) if b.is_total() => Expr::binary(Binary::Min, a, b),
        ("or", [a, b]) => Expr::chi(a, a, b),
        ("besselj", [order, x]) => bessel(Expr::besselj, order, x)?,
        ("bessely", [order, x]) => bessel(Expr::bessely, order, x)?,
        (_, [a]) => {
            let function = Unary::ALL.iter().find(|function| function.name() == name);
            a.unary(*function.ok_or_else(unknown)?)
        }
        _ => return Err(unknown()),
    })
}

fn bessel(kind: fn(&Expr, i32) -> Option<Expr>, order: &Expr, x: &Expr) -> PyResult<Expr> {
    let value = || kind(x, order.as_constant()?.as_integer()?.try_into().ok()?);
    let most = Unary::MAX_BESSEL_ORDER;
    value().ok_or_else(|| {
        invalid(format!(
            "the order of a Bessel function must be a constant integer from -{most} to {most}"
        ))
    })
}

/// Encloses the values of an expression within the bounds of a problem's variables.
pub(crate) fn range(expr: &Expr, problem: &Problem) -> Interval {
    if let Some(constant) = expr.as_constant() {
        return constant.enclosure();
    }
    let mut alone = problem.without_constraints();
    alone.require(Constraint::new(expr.clone(), Relation::AtMost));
    Evaluator::new(&alone).evaluate_row(0, &alone.domain())
}

/// The bounds, midpoint and width of a constant, or of an operation on intervals.
#[pyfunction]
pub(crate) fn enclose(name: &str, data: &Bound<PyAny>) -> PyResult<(f64, f64, f64, f64)> {
    guarded(|| {
        let x = match constant(name, data)? {
            Some(constant) => constant.enclosure(),
            None => {
                let bounds: Vec<(f64, f64)> = data.extract()?;
                let operands = bounds.iter().map(|&(lo, hi)| Interval::new(lo, hi).into());
                let value = apply(name, &operands.collect::<Vec<Expr>>())?;
                range(&value, &Problem::new())
            }
        };
        Ok((x.lo() + 0.0, x.hi() + 0.0, x.mid() + 0.0, x.width()))
    })
}

/// `[lo, hi]`, rounded outward to this many significant digits.
#[pyfunction]
pub(crate) fn format_interval(lo: f64, hi: f64, digits: u8) -> String {
    format!("{:.*}", digits.into(), Interval::new(lo, hi))
}
