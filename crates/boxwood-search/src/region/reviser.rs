//! Domain reduction and complementary boxing for one constraint (Vu 2005, 4.4.1 and 4.4.2).
//!
//! The two differ only in the residuals that they keep, so they share one forward pass.

use std::sync::Arc;

use boxwood_contract::{Infeasible, Progress, Projector, budget, narrow};
use boxwood_dag::{Op, Problem, Relation, Slot, Tape};
use boxwood_interval::{Binary, DefinedOn, Interval, Regularity};

use super::linear_form::{Lineariser, Term, repeats_a_slot};

/// What is proved of a constraint on a box that it does not rule out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Truth {
    /// It is defined and holds at every point.
    Holds,
    /// Nothing.
    Open,
}

/// Works on the constraint and the box last [evaluated](Self::evaluate). Its results have one side
/// for each variable of that constraint.
#[derive(Debug)]
pub struct Reviser {
    tape: Arc<Tape>,
    row: usize,
    /// The range of each slot over the box, and whether all the row's are defined throughout it.
    forward: Vec<Interval>,
    defined: bool,
    lineariser: Lineariser,
    /// The rows that get a linear form, and that of the current row if it has one.
    linearised: Vec<bool>,
    form: Vec<Term>,
    /// Whether the form is so accurate that a backward pass would add little.
    form_suffices: bool,
    projector: Projector,
    /// The ranges of a backward pass, and whether each has narrowed.
    ranges: Vec<Interval>,
    narrowed: Vec<bool>,
}

impl Reviser {
    /// With `affine`, a linear form sharpens each constraint that repeats a variable.
    pub fn new(problem: &Problem, affine: bool) -> Self {
        let tape = Arc::clone(problem.tape());
        Self {
            row: 0,
            forward: vec![Interval::ENTIRE; tape.ops().len()],
            defined: false,
            lineariser: Lineariser::new(&tape),
            linearised: tape
                .rows()
                .iter()
                .map(|row| affine && repeats_a_slot(&tape, row))
                .collect(),
            form: Vec::new(),
            form_suffices: false,
            projector: Projector::new(&tape),
            ranges: vec![Interval::ENTIRE; tape.ops().len()],
            narrowed: vec![false; tape.ops().len()],
            tape,
        }
    }

    /// The inclusion test: the natural extension first, as it is cheap and often enough.
    pub fn evaluate(&mut self, index: usize, domain: &[Interval]) -> Result<Truth, Infeasible> {
        (self.row, self.form_suffices) = (index, false);
        self.form.clear();
        let row = &self.tape.rows()[index];
        for var in row.variables() {
            self.forward[var.index()] = domain[var.index()];
        }
        for slot in row.slots() {
            self.forward[slot.index()] = self.tape.ops()[slot.index()].evaluate(&self.forward);
        }
        let truth = self.test()?;
        if truth == Truth::Holds || !self.linearised[index] {
            return Ok(truth);
        }
        self.lineariser.linearise(
            &self.tape,
            &self.tape.rows()[index],
            &mut self.forward,
            &mut self.form,
        );
        let truth = self.test()?;
        let spread = self.forward[self.tape.rows()[index].root().index()].width();
        self.form_suffices = self
            .form()
            .is_some_and(|form| form[0].offset.width() < 0.15 * spread);
        Ok(truth)
    }

    #[inline]
    fn test(&mut self) -> Result<Truth, Infeasible> {
        let row = &self.tape.rows()[self.row];
        let residual = self.forward[row.root().index()];
        if row.relation().fails_throughout(residual) {
            return Err(Infeasible);
        }
        let is_defined = |slot: &Slot| {
            self.tape.ops()[slot.index()].regularity(&self.forward) >= Regularity::Defined
        };
        self.defined = row.is_polynomial() || row.slots().iter().all(is_defined);
        Ok(
            if self.defined && row.relation().holds_throughout(residual) {
                Truth::Holds
            } else {
                Truth::Open
            },
        )
    }

    /// Takes the place of [`evaluate`](Self::evaluate), given the [`form`](Self::form) of a larger box.
    #[inline]
    pub(super) fn inherit(&mut self, row: usize, domain: &[Interval], form: &[Term]) {
        (self.row, self.form_suffices, self.defined) = (row, true, true);
        self.form.clear();
        self.form.extend_from_slice(form);
        for var in self.tape.rows()[row].variables() {
            self.forward[var.index()] = domain[var.index()];
        }
    }

    /// The linear form, if there is one and the residual is defined throughout the box.
    #[inline]
    pub(super) fn form(&self) -> Option<&[Term]> {
        (self.defined && !self.form.is_empty()).then_some(&self.form)
    }

    /// Encloses the points that satisfy the constraint.
    pub fn reduce(&mut self, sides: &mut [Interval]) -> Result<(), Infeasible> {
        self.enclose(self.tape.rows()[self.row].relation().target(), sides)
    }

    /// Encloses the points that violate the constraint, or finds that there are none.
    ///
    /// Negating the relation is not enough, as the thesis has it: √x ≤ 2 also fails where x < 0.
    pub fn complement(&mut self, sides: &mut [Interval]) -> Truth {
        let row = &self.tape.rows()[self.row];
        // The violators of an equation are all but a surface, so there is nothing to gain.
        if row.relation() == Relation::Equal {
            self.whole_box(sides);
            return Truth::Open;
        }
        let mut truth = Truth::Open;
        if self.enclose(Interval::NON_NEGATIVE, sides).is_err() {
            sides.fill(Interval::EMPTY);
            truth = Truth::Holds;
        }
        if !self.defined && self.add_undefined(sides) {
            truth = Truth::Open;
        }
        truth
    }

    /// Widens `sides` to hold the points at which the residual is undefined; false if there are none.
    ///
    /// At such a point some first operation fails on operands that are defined. Propagating back from
    /// the operand at fault therefore keeps the point.
    #[cold]
    fn add_undefined(&mut self, sides: &mut [Interval]) -> bool {
        let tape = Arc::clone(&self.tape);
        let row = &tape.rows()[self.row];
        let (mut found, mut doubts) = (false, 0);
        for op in row.slots().iter().map(|slot| &tape.ops()[slot.index()]) {
            if op.regularity(&self.forward) >= Regularity::Defined {
                continue;
            }
            doubts += 1;
            let Some((operand, values)) =
                failing_operand(op).filter(|_| doubts <= budget::PARTIAL_OPERATIONS)
            else {
                self.whole_box(sides);
                return true;
            };
            if self.backward(operand, values).is_ok() {
                found = true;
                for (side, var) in sides.iter_mut().zip(row.variables()) {
                    *side = side.hull(self.ranges[var.index()]);
                }
            }
        }
        found
    }

    fn whole_box(&self, sides: &mut [Interval]) {
        for (side, var) in sides.iter_mut().zip(self.tape.rows()[self.row].variables()) {
            *side = self.forward[var.index()];
        }
    }

    /// Encloses the points at which the residual is defined and lies in `target`.
    fn enclose(&mut self, target: Interval, sides: &mut [Interval]) -> Result<(), Infeasible> {
        if self.form_suffices {
            self.whole_box(sides);
        } else {
            self.backward(self.tape.rows()[self.row].root(), target)?;
            for (side, var) in sides.iter_mut().zip(self.tape.rows()[self.row].variables()) {
                *side = self.ranges[var.index()];
            }
        }
        self.lineariser.contract(&self.form, target, sides)
    }

    /// The backward pass of HC4revise, from any slot of the row. It visits only slots that `from`
    /// depends on, and so does not assume that the others are defined.
    fn backward(&mut self, from: Slot, target: Interval) -> Result<(), Infeasible> {
        let (row, ops) = (&self.tape.rows()[self.row], self.tape.ops());
        let forward = &self.forward;
        for var in row.variables() {
            self.ranges[var.index()] = forward[var.index()];
        }
        // From the root every slot must be defined, which may narrow its operands by itself.
        let visit_all = !self.defined && from == row.root();
        for slot in row.slots() {
            self.ranges[slot.index()] = forward[slot.index()];
            self.narrowed[slot.index()] = visit_all;
        }
        self.narrowed[from.index()] |=
            narrow(&mut self.ranges[from.index()], target)? == Progress::Contracted;
        for slot in row.slots().iter().rev().map(|slot| slot.index()) {
            if self.narrowed[slot] {
                let mark = |operand: Slot, _, _| self.narrowed[operand.index()] = true;
                self.projector
                    .project(&ops[slot], self.ranges[slot], &mut self.ranges, mark)?;
            }
        }
        Ok(())
    }
}

/// An operand and an interval such that the operation fails only when the one lies in the other.
fn failing_operand(op: &Op) -> Option<(Slot, Interval)> {
    match *op {
        Op::Unary(function, a) => match function.defined_on() {
            DefinedOn::AtLeast(bound) | DefinedOn::Above(bound) => {
                Some((a, Interval::new(f64::NEG_INFINITY, bound)))
            }
            DefinedOn::NonZero => Some((a, Interval::ZERO)),
            _ => None,
        },
        Op::Binary(Binary::Pow, a, _) => Some((a, Interval::NON_POSITIVE)),
        Op::Powi(a, _) | Op::Binary(Binary::Div, _, a) => Some((a, Interval::ZERO)),
        _ => None,
    }
}
