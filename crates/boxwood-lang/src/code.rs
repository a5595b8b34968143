//! The postfix code that the parsers emit and the machine runs.

use crate::builtin::Builtin;
use crate::logic::Comparison;
use crate::scalar::Operator;
use crate::value::Shape;

/// Where a name's value is kept. No function can call itself, so its names need one slot each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Integer(i32),
    Load(Slot),
    Store(Slot),
    Negate,
    Transpose,
    Apply(Operator),
    /// Joins this many values side by side.
    Row(u32),
    /// Joins this many values one above the other.
    Column(u32),
    /// `[lo, hi]`.
    Interval,
    /// `<centre, radius>`.
    Ball,
    Index {
        origin: u8,
        indices: Indices,
    },
    Builtin(Builtin, u32),
    Call(u32),
    Return,
    /// Takes the first and last values of a counter, and jumps to `exit` if there are none between.
    Loop {
        counter: Slot,
        exit: u32,
    },
    /// Goes back to just after the innermost `Loop`, unless that was its last turn.
    Repeat,
    Require(Comparison),
    RequireMember,
    RequireInteger,
}

/// The forms of up to three indices.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Indices {
    /// How many values each index takes from the stack: 0 for `:`, 1 for `i`, 2 for `i:j`.
    pub(crate) operands: [u8; 3],
    pub(crate) count: u8,
}

pub(crate) struct Function {
    pub(crate) entry: usize,
    pub(crate) parameters: Vec<Parameter>,
    /// Whether the body uses `diff`.
    pub(crate) differentiates: bool,
}

pub(crate) struct Parameter {
    pub(crate) slot: Slot,
    pub(crate) shape: Shape,
}
