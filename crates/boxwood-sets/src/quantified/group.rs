//! Some constraints, and the parts that their variables play.

use std::ops::Range;

use boxwood_dag::{Domain, Problem, Relation, VarId};
use boxwood_interval::Interval;
use boxwood_result::{Roles, Witness};

use super::Tools;
use crate::sides::{Parts, Sides, integers};

/// Constraints of which all but `spare` must hold.
///
/// A group's boxes have a **column** for each of its variables: first the projected ones, then
/// the universal ones, then the hidden ones.
pub(crate) struct Group {
    /// The position of its problem's tools.
    pub(crate) tools: usize,
    pub(crate) is_witnessed: bool,
    pub(super) rows: Vec<Row>,
    pub(super) spare: usize,
    pub(super) columns: Vec<Column>,
    /// The axis of the paving for each projected column.
    pub(super) axes: Vec<usize>,
    first_hidden: usize,
}

pub(super) struct Row {
    /// Its position in the problem.
    pub(super) index: usize,
    pub(super) is_equation: bool,
    /// The column of each of its variables, in the tape's order.
    pub(super) columns: Vec<usize>,
}

pub(super) struct Column {
    pub(super) var: VarId,
    pub(super) domain: Domain,
    pub(super) outer: Interval,
    pub(super) inner: Interval,
    pub(super) is_continuous: bool,
}

impl Column {
    /// A side that is sure to hold a value of the domain: one number near `at`, or the enclosure
    /// of a fixed value.
    pub(super) fn value_near(&self, at: f64) -> Interval {
        if self.inner.is_empty() {
            return self.outer;
        }
        let at = if self.domain.is_integer() {
            at.round()
        } else {
            at
        };
        let at = if at.is_finite() { at } else { 0.0 };
        Interval::point(at.clamp(self.inner.lo(), self.inner.hi()))
    }

    /// Drops the ends of a side that are not values of an integer variable.
    pub(super) fn rounded(&self, side: Interval) -> Interval {
        if self.domain.is_integer() {
            integers(side)
        } else {
            side
        }
    }
}

impl Group {
    /// `axes` has an entry for each projected variable of the problem.
    pub(crate) fn new(
        problem: &Problem,
        roles: &Roles,
        axes: &[Option<usize>],
        rows: &[usize],
        spare: usize,
    ) -> Self {
        let tape = problem.tape().rows();
        let rank = |&var: &VarId| match axes[var.index()] {
            Some(_) => (0, var),
            None if roles.universal().binary_search(&var).is_ok() => (1, var),
            None => (2, var),
        };
        let variables = rows.iter().flat_map(|&row| tape[row].variables());
        let mut ranked: Vec<(u8, VarId)> = variables.map(rank).collect();
        ranked.sort_unstable();
        ranked.dedup();
        let row = |&index: &usize| Row {
            index,
            is_equation: tape[index].relation() == Relation::Equal,
            columns: (tape[index].variables().iter())
                .map(|var| ranked.partition_point(|&other| other < rank(var)))
                .collect(),
        };
        let column = |&(_, var): &(u8, VarId)| {
            let domain = *problem.variables()[var.index()].domain();
            Column {
                var,
                domain,
                outer: domain.outer(),
                inner: domain.inner(),
                is_continuous: domain.is_continuous(),
            }
        };
        Self {
            tools: 0,
            is_witnessed: false,
            rows: rows.iter().map(row).collect(),
            spare,
            columns: ranked.iter().map(column).collect(),
            axes: ranked
                .iter()
                .filter_map(|(_, var)| axes[var.index()])
                .collect(),
            first_hidden: ranked.partition_point(|&(rank, _)| rank < 2),
        }
    }

    pub(super) fn projected(&self) -> Range<usize> {
        0..self.axes.len()
    }

    pub(super) fn universal(&self) -> Range<usize> {
        self.axes.len()..self.first_hidden
    }

    pub(super) fn hidden(&self) -> Range<usize> {
        self.first_hidden..self.columns.len()
    }

    pub(crate) fn has_hidden(&self) -> bool {
        !self.hidden().is_empty()
    }

    /// Whether no variable is quantified. There is then just one constraint.
    pub(crate) fn is_plain(&self) -> bool {
        self.axes.len() == self.columns.len()
    }

    pub(super) fn domain(&self, columns: Range<usize>) -> impl Iterator<Item = Interval> {
        self.columns[columns].iter().map(|column| column.outer)
    }

    /// The projected columns of a box of the paving.
    pub(super) fn own_sides(&self, bounds: &[Interval]) -> Sides {
        self.axes.iter().map(|&axis| bounds[axis]).collect()
    }

    /// The reverse of [`own_sides`](Self::own_sides), for a part of the box.
    pub(super) fn placed(&self, own: &[Interval], bounds: &[Interval]) -> Sides {
        let mut sides = Sides::from_slice(bounds);
        (self.axes.iter().zip(own)).for_each(|(&axis, &side)| sides[axis] = side);
        sides
    }

    pub(crate) fn separate_plain(&self, bounds: &[Interval], tools: &mut Tools) -> Parts {
        let parts = tools.separate(&self.rows[0], &self.own_sides(bounds));
        Parts {
            members: parts.members.map(|own| self.placed(&own, bounds)),
            strangers: parts.strangers.map(|own| self.placed(&own, bounds)),
        }
    }

    pub(crate) fn plain_witness(&self) -> Witness {
        Witness::new(vec![self.rows[0].index], Vec::new())
    }
}
