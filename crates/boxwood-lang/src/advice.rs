//! Warnings about powers and derivatives that are undefined where their author may not expect it.

use boxwood_dag::{Expr, ExprKind, Problem, Var};
use boxwood_interval::{Binary, Interval};

use crate::fault::{Fault, Result};
use crate::formal::Formals;
use crate::limits::Budget;
use crate::value::Value;
use crate::walk::{enclose, enclose_step, fold};

/// Looks at operands before the machine uses them.
pub(crate) struct Adviser<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) formals: &'a Formals,
    /// Not the model's own, so that looking for a warning never puts a model past its limit.
    pub(crate) budget: &'a mut Budget,
}

/// Whether an expression has an operation whose slope may be infinite, as that of `sqrt` is at 0.
#[derive(Clone, Copy, PartialEq)]
enum Steepness {
    None,
    /// Nothing can make up for it, as in `2*sqrt(x - 1) + x`. There is no derivative to miss.
    Plain(&'static str),
    /// The rest of the expression may make up for it, as in `sqrt(x^4)` or `x*sqrt(x)`.
    Masked(&'static str),
}

#[derive(Clone, Copy)]
struct Survey {
    range: Interval,
    varies: bool,
    affine: bool,
    steepness: Steepness,
}

impl Adviser<'_> {
    /// Encloses an expression over the domains.
    fn range(&mut self, expr: &Expr) -> Result<Interval> {
        let expr = self.formals.actual_expr(expr, self.budget)?;
        let domain = |var: Var| Some(self.problem.variables()[var.id().index()].domain().outer());
        Ok(enclose(&expr, domain, self.budget)?.unwrap_or(Interval::ENTIRE))
    }

    /// `x^(1/3)` leaves out the negative `x`, which have a real cube root.
    pub(crate) fn odd_root(&mut self, base: &Value, exponent: &Value) -> Result<Option<Fault>> {
        let exponent = self.formals.actual(exponent, self.budget)?;
        let exponent = exponent.scalar()?;
        if exponent.integer("").is_ok() {
            return Ok(None);
        }
        let exponent = exponent.expr()?;
        let integer = |expr: Expr| expr.as_constant()?.as_integer();
        let root = match (integer(3.0 * &exponent), integer(1.0 / &exponent)) {
            (Some(1), _) => "cbrt(x)".to_owned(),
            (Some(thirds), _) => format!("cbrt(x)^{}", bracketed(thirds)),
            (_, Some(n)) if n > 0 && n % 2 == 1 => format!("sign(x)*abs(x)^(1/{n})"),
            _ => return Ok(None),
        };
        Ok((self.range(&base.scalar()?.expr()?)?.lo() < 0.0).then(|| {
            Fault::value("the base of this power may be negative, and the power is undefined there")
                .hint(format!(
                    "for the real root of a negative `x` too, write `{root}`"
                ))
        }))
    }

    /// The chain rule fails at an infinite slope, even where the whole has a derivative.
    pub(crate) fn steep_part(&mut self, function: &Value, by: &[Value]) -> Result<Option<Fault>> {
        let variables = self.formals.variables(by)?;
        for entry in function.entries() {
            let function = self.formals.unfolded(&entry.expr()?, self.budget)?;
            let (problem, formals) = (self.problem, self.formals);
            let survey = fold(&function, self.budget, |expr, x: &[Survey], budget| {
                let ExprKind::Var(var) = expr.kind() else {
                    return Ok(survey(expr, x));
                };
                budget.steps(variables.len() / 16)?;
                Ok(Survey {
                    range: Adviser {
                        problem,
                        formals,
                        budget,
                    }
                    .range(expr)?,
                    varies: variables.contains(var),
                    affine: true,
                    steepness: Steepness::None,
                })
            })?;
            if let Steepness::Masked(place) = survey.steepness {
                let message = format!(
                    "this `diff` is undefined where {place}, even if a derivative exists there"
                );
                let hint = "no such point is a solution; to include it, write the derivative out";
                return Ok(Some(Fault::value(message).hint(hint)));
            }
        }
        Ok(None)
    }

    /// `diff(a*x, x)` in a function holds `a` fixed, even in a call whose argument depends on `x`.
    pub(crate) fn held_parameter(
        &mut self,
        function: &Value,
        by: &[Value],
    ) -> Result<Option<Fault>> {
        let variables = self.formals.variables(by)?;
        let mut found = false;
        for entry in function.entries() {
            for argument in self.formals.held_arguments(&entry.expr()?, self.budget)? {
                fold(&argument, self.budget, |expr, _: &[()], budget| {
                    found |= matches!(expr.kind(), ExprKind::Var(var) if variables.contains(var));
                    budget.steps(variables.len() / 16)
                })?;
            }
        }
        Ok(found.then(|| {
            Fault::value("this `diff` holds the function's parameters fixed, although an argument depends on its variable")
                .hint("to differentiate the argument too, put `diff` around the call")
        }))
    }
}

fn bracketed(n: i64) -> String {
    if n < 0 {
        format!("({n})")
    } else {
        n.to_string()
    }
}

fn survey(expr: &Expr, x: &[Survey]) -> Survey {
    let varying = x.iter().filter(|x| x.varies).count();
    let linear = match expr.kind() {
        ExprKind::Sum(_) => true,
        ExprKind::Product(_) => {
            x.iter()
                .filter(|x| !x.range.is_point() && (x.varies || x.range.contains(0.0)))
                .count()
                <= 1
        }
        _ => false,
    };
    let mut steep = x
        .iter()
        .map(|x| x.steepness)
        .filter(|&s| s != Steepness::None);
    let steepness = match (steep.next(), steep_place(expr, x)) {
        (Some(only), _) if linear && steep.next().is_none() => only,
        (Some(Steepness::Plain(place) | Steepness::Masked(place)), _) => Steepness::Masked(place),
        (_, Some(place)) if x[0].affine && varying == 1 && x[0].varies => Steepness::Plain(place),
        (_, Some(place)) => Steepness::Masked(place),
        _ => Steepness::None,
    };
    Survey {
        range: enclose_step(expr, &x.iter().map(|x| x.range).collect::<Vec<_>>()),
        varies: varying > 0,
        affine: varying == 0 || (linear && x.iter().all(|x| x.affine)),
        steepness,
    }
}

/// Where the outermost operation has a value but no finite slope, if its operands may get there.
fn steep_place(expr: &Expr, x: &[Survey]) -> Option<&'static str> {
    let reaches = |point| x[0].varies && x[0].range.contains(point);
    match expr.kind() {
        ExprKind::Unary(function, _) => match function.name() {
            "sqrt" | "cbrt" => reaches(0.0).then_some("a root is taken of 0"),
            "asin" | "acos" => (reaches(-1.0) || reaches(1.0))
                .then_some("the argument of `asin` or `acos` is 1 or -1"),
            "acosh" => reaches(1.0).then_some("the argument of `acosh` is 1"),
            _ => None,
        },
        ExprKind::Binary(Binary::Pow | Binary::PowSigned, _) => {
            let exponent = x[1].range;
            let steep =
                (reaches(0.0) && exponent.lo() <= 1.0) || (x[1].varies && x[0].range.contains(0.0));
            (steep && exponent.hi() > 0.0).then_some("the base of a power is 0")
        }
        _ => None,
    }
}
