//! The operators of a .nl file, by their numbers in Gay's "Writing .nl Files".

use boxwood_interval::{Binary, Unary};

use crate::fault::{Fault, Result};

#[derive(Clone, Copy)]
pub(super) enum Operator {
    Sum,
    Subtract,
    Multiply,
    Negate,
    Power,
    /// The quotient, rounded towards zero.
    Quotient,
    Remainder,
    /// `max(a - b, 0)`.
    Less,
    Unary(Unary),
    /// Applied from left to right, if there are more than two operands.
    Binary(Binary),
    /// Slopes and breakpoints by turns, and then the argument.
    PiecewiseLinear,
    AtMost,
    AtLeast,
    Below,
    Above,
    Equal,
    Unequal,
    Not,
    All,
    Any,
    Iff,
    If,
}

impl Operator {
    /// The operator, and its number of operands unless the file gives that.
    pub(super) fn numbered(code: usize) -> Result<(Self, Option<usize>)> {
        use Operator as O;
        let unary = |function| (O::Unary(function), Some(1));
        let refuse = |name: &str| {
            let message = format!("the operator `{name}` (o{code}) is not supported");
            Err(Fault::value(message))
        };
        Ok(match code {
            0 => (O::Sum, Some(2)),
            1 => (O::Subtract, Some(2)),
            2 => (O::Multiply, Some(2)),
            3 => (O::Binary(Binary::Div), Some(2)),
            4 => (O::Remainder, Some(2)),
            5 => (O::Power, Some(2)),
            6 => (O::Less, Some(2)),
            11 => (O::Binary(Binary::Min), None),
            12 => (O::Binary(Binary::Max), None),
            13 => unary(Unary::Floor),
            14 => unary(Unary::Ceil),
            15 => unary(Unary::Abs),
            16 => (O::Negate, Some(1)),
            20 => (O::Any, Some(2)),
            21 => (O::All, Some(2)),
            22 => (O::Below, Some(2)),
            23 => (O::AtMost, Some(2)),
            24 => (O::Equal, Some(2)),
            28 => (O::AtLeast, Some(2)),
            29 => (O::Above, Some(2)),
            30 => (O::Unequal, Some(2)),
            34 => (O::Not, Some(1)),
            // `implies` is `if` with logical branches.
            35 | 72 => (O::If, Some(3)),
            37 => unary(Unary::Tanh),
            38 => unary(Unary::Tan),
            39 => unary(Unary::Sqrt),
            40 => unary(Unary::Sinh),
            41 => unary(Unary::Sin),
            42 => unary(Unary::Log10),
            43 => unary(Unary::Ln),
            44 => unary(Unary::Exp),
            45 => unary(Unary::Cosh),
            46 => unary(Unary::Cos),
            47 => unary(Unary::Atanh),
            48 => (O::Binary(Binary::Atan2), Some(2)),
            49 => unary(Unary::Atan),
            50 => unary(Unary::Asinh),
            51 => unary(Unary::Asin),
            52 => unary(Unary::Acosh),
            53 => unary(Unary::Acos),
            // `count` is a sum of logical values.
            54 | 59 => (O::Sum, None),
            55 => (O::Quotient, Some(2)),
            64 => (O::PiecewiseLinear, None),
            70 => (O::All, None),
            71 => (O::Any, None),
            73 => (O::Iff, Some(2)),
            56 => return refuse("precision"),
            57 => return refuse("round"),
            58 => return refuse("trunc"),
            60 | 61 => return refuse("numberof"),
            62 | 67 => return refuse("atleast"),
            63 | 68 => return refuse("atmost"),
            65 => return refuse("if, on strings"),
            66 | 69 => return refuse("exactly"),
            74 | 75 => return refuse("alldiff"),
            _ => return Err(Fault::syntax(format!("there is no operator o{code}"))),
        })
    }
}
