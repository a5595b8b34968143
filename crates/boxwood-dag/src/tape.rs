//! The flat form of a problem, on which every algorithm runs.

use crate::{Op, Relation, Slot, VarId};

/// A problem's DAG as a list of operations, each reading only earlier slots.
#[derive(Debug)]
pub struct Tape {
    pub(crate) ops: Vec<Op>,
    pub(crate) rows: Vec<Row>,
    pub(crate) rows_of: Vec<Vec<usize>>,
    pub(crate) cost: u64,
}

/// One constraint's part of the tape.
#[derive(Debug)]
pub struct Row {
    pub(crate) root: Slot,
    pub(crate) relation: Relation,
    pub(crate) slots: Vec<Slot>,
    pub(crate) variables: Vec<VarId>,
    pub(crate) linear: bool,
    pub(crate) polynomial: bool,
    pub(crate) cost: u64,
}

impl Tape {
    /// The number of variables, which take the first slots.
    #[inline]
    pub fn variable_count(&self) -> usize {
        self.rows_of.len()
    }

    /// The operation of each slot.
    #[inline]
    pub fn ops(&self) -> &[Op] {
        &self.ops
    }

    /// The constraints, in the problem's order.
    #[inline]
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The constraints in which a variable occurs, in ascending order.
    #[inline]
    pub fn rows_of(&self, var: VarId) -> &[usize] {
        &self.rows_of[var.index()]
    }

    /// The rough cost of evaluating every slot; see [`Op::cost`].
    #[inline]
    pub fn cost(&self) -> u64 {
        self.cost
    }
}

impl Row {
    /// The slot of the residual. It may be a variable's, and other rows may use it too.
    #[inline]
    pub fn root(&self) -> Slot {
        self.root
    }

    /// How the residual must compare with zero.
    #[inline]
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// The slots that the residual needs, in ascending order, without the variables.
    #[inline]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The variables that occur, in ascending order.
    #[inline]
    pub fn variables(&self) -> &[VarId] {
        &self.variables
    }

    /// Whether the residual is built from sums alone.
    #[inline]
    pub fn is_linear(&self) -> bool {
        self.linear
    }

    /// Whether the residual is a polynomial, and so smooth everywhere.
    #[inline]
    pub fn is_polynomial(&self) -> bool {
        self.polynomial
    }

    /// The rough cost of evaluating the row; see [`Op::cost`].
    #[inline]
    pub fn cost(&self) -> u64 {
        self.cost
    }
}
