//! Inequalities that bound one variable, solved without rounding where that is possible.
//!
//! Contractors stop an ulp short of such a bound, and evaluation cannot confirm it on the bound
//! itself. A surface cut by `z ≥ 0.25` would then be undecided all along its rim.

use boxwood_dag::{Op, Relation, Tape};
use boxwood_interval::{Interval, tight};

/// The inequality `ax + k ≤ 0`, or `< 0`, as two half-lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threshold {
    pub(super) variable: usize,
    /// Holds every value that satisfies the inequality.
    pub(super) outer: Interval,
    /// Holds only such values.
    pub(super) inner: Interval,
}

impl Threshold {
    /// `None` unless the inequality in this row has that form.
    pub(super) fn of(tape: &Tape, row: usize) -> Option<Self> {
        let row = &tape.rows()[row];
        let Op::Sum(sum) = &tape.ops()[row.root().index()] else {
            return None;
        };
        let [term] = sum.terms() else { return None };
        let (variable, a) = (term.slot().index(), term.coefficient());
        let at = tight::div(-sum.constant(), a);
        if variable >= tape.variable_count() || a.contains(0.0) || at.is_empty() || !at.is_bounded()
        {
            return None;
        }
        let safe = match row.relation() {
            Relation::Below => Interval::new(at.lo().next_down(), at.hi().next_up()),
            _ => at,
        };
        let (outer, inner) = if a.lo() > 0.0 {
            (
                Interval::new(f64::NEG_INFINITY, at.hi()),
                Interval::new(f64::NEG_INFINITY, safe.lo()),
            )
        } else {
            (
                Interval::new(at.lo(), f64::INFINITY),
                Interval::new(safe.hi(), f64::INFINITY),
            )
        };
        Some(Self {
            variable,
            outer,
            inner,
        })
    }
}
