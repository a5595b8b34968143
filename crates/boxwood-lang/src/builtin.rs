//! The predefined functions and constants, which both languages share.

use boxwood_dag::{Constant, Expr};
use boxwood_interval::{Binary, Unary, with_functions};

use crate::fault::{Fault, Result};
use crate::formal::Formals;
use crate::limits::Budget;
use crate::scalar::{Operator, Scalar};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Unary(Unary),
    BesselJ,
    BesselY,
    Sqr,
    Pow,
    Min,
    Max,
    Atan2,
    Chi,
    Diff,
    Trace,
    Inf,
    Mid,
    Sup,
}

macro_rules! functions {
    (methods { $($(#[$doc:meta])* $function:ident $name:ident $definition:ty,)* } orders $orders:tt) => {
        &[
            $((stringify!($name), Builtin::Unary(Unary::$function)),)*
            ("log", Builtin::Unary(Unary::Ln)),
            ("sgn", Builtin::Unary(Unary::Sign)),
            ("besselj", Builtin::BesselJ),
            ("bessely", Builtin::BesselY),
            ("sqr", Builtin::Sqr),
            ("pow", Builtin::Pow),
            ("min", Builtin::Min),
            ("max", Builtin::Max),
            ("atan2", Builtin::Atan2),
            ("chi", Builtin::Chi),
            ("diff", Builtin::Diff),
            ("trace", Builtin::Trace),
            ("inf", Builtin::Inf),
            ("mid", Builtin::Mid),
            ("sup", Builtin::Sup),
        ]
    };
}

pub(crate) const FUNCTIONS: &[(&str, Builtin)] = with_functions!(functions);

/// The predefined constant of this name, in any letter case.
pub(crate) fn constant(name: &str) -> Option<Scalar> {
    let among = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    if among(&["pi", "π", "𝜋"]) {
        Some(Scalar::Expr(Constant::pi().into()))
    } else {
        among(&["oo", "inf", "∞"]).then_some(Scalar::Infinity { negative: false })
    }
}

impl Builtin {
    /// The function of this name, in any letter case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        FUNCTIONS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|&(_, function)| function)
    }

    /// The least number of arguments, and whether there may be more.
    pub(crate) fn arity(self) -> (usize, bool) {
        match self {
            Self::Min | Self::Max | Self::Diff => (2, true),
            Self::Pow | Self::Atan2 | Self::BesselJ | Self::BesselY => (2, false),
            Self::Chi => (3, false),
            _ => (1, false),
        }
    }

    pub(crate) fn apply(
        self,
        arguments: &[Value],
        formals: &mut Formals,
        budget: &mut Budget,
    ) -> Result<Value> {
        budget.operations(arguments.len())?;
        let x = |i: usize| arguments[i].scalar()?.expr();
        let extreme = |function| {
            (1..arguments.len()).try_fold(x(0)?, |a, i| Ok(Expr::binary(function, a, x(i)?)))
        };
        let result = match self {
            Self::Unary(function) => x(0)?.unary(function),
            Self::BesselJ => bessel(Expr::besselj, &x(0)?, &x(1)?)?,
            Self::BesselY => bessel(Expr::bessely, &x(0)?, &x(1)?)?,
            Self::Sqr => x(0)?.sqr(),
            Self::Pow => return formals.power(&arguments[0], &arguments[1], budget),
            Self::Min => extreme(Binary::Min)?,
            Self::Max => extreme(Binary::Max)?,
            Self::Atan2 => Expr::binary(Binary::Atan2, x(0)?, x(1)?),
            Self::Chi => budget.chi(&x(0)?, &x(1)?, &x(2)?)?,
            Self::Diff => return formals.jacobian(&arguments[0], &arguments[1..], budget),
            Self::Trace => return trace(&arguments[0], budget).map(Value::Scalar),
            Self::Inf | Self::Mid | Self::Sup => {
                let interval = formals.in_interval(&arguments[0], budget)?;
                return self.point_of(&interval).map(Value::Scalar);
            }
        };
        Ok(Value::Scalar(Scalar::derived(
            result,
            arguments.iter().flat_map(Value::entries),
        )))
    }

    fn point_of(self, interval: &Scalar) -> Result<Scalar> {
        let [lo, hi] = interval.ends()?;
        match self {
            Self::Inf => Ok(lo),
            Self::Sup => Ok(hi),
            _ => lo
                .apply(Operator::Add, &hi)?
                .apply(Operator::Divide, &Scalar::Integer(2)),
        }
    }
}

fn bessel(kind: fn(&Expr, i32) -> Option<Expr>, order: &Expr, x: &Expr) -> Result<Expr> {
    let value = || kind(x, order.as_constant()?.as_integer()?.try_into().ok()?);
    value().ok_or_else(|| {
        let most = Unary::MAX_BESSEL_ORDER;
        Fault::value(format!(
            "the order of a Bessel function must be a constant integer from -{most} to {most}"
        ))
        .hint("the order is the first argument")
    })
}

fn trace(matrix: &Value, budget: &mut Budget) -> Result<Scalar> {
    let shape = matrix.shape();
    if shape.pages != 1 || shape.rows != shape.columns {
        return Err(Fault::shape(format!(
            "expected a square matrix, found {shape}"
        )));
    }
    budget.operations(shape.rows)?;
    let mut diagonal = matrix.entries().iter().step_by(shape.rows + 1);
    diagonal.try_fold(Scalar::Integer(0), |sum, entry| {
        sum.apply(Operator::Add, entry)
    })
}
