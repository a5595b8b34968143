//! Decomposition into primitive or ternary constraints (Cruz 2020; Vu 2005, 2.1.3).

use std::sync::Arc;

use boxwood_dag::{Constraint, ConstraintSet, Expr, Op, Problem, Slot, Sum, Tape, Var, VarId};
use boxwood_interval::Interval;

use crate::classic::rewriting::{multiple, rewrite};

/// A problem restated in small constraints, with auxiliary variables after its own.
///
/// Each auxiliary variable has an equation that defines it, so solutions correspond one to one.
/// The definitions come first, and then one constraint for each of the original ones.
///
/// ```
/// use boxwood_contract::Decomposition;
/// use boxwood_dag::Problem;
///
/// let mut problem = Problem::new();
/// let x = problem.var("x", -0.5..=2.5)?;
/// let y = problem.var("y", 0.5..=1.5)?;
/// problem.require((x * (y - x)).equals(0.0));
///
/// // t = y − x and x·t = 0.
/// let primitive = Decomposition::primitive(&problem);
/// assert_eq!(primitive.problem().variables().len(), 3);
/// assert_eq!(primitive.problem().constraints().len(), 2);
/// # Ok::<(), boxwood_dag::ModelError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Decomposition {
    original: Arc<Tape>,
    problem: Problem,
    /// The slot of the original tape that each definition serves.
    origins: Vec<Slot>,
}

impl Decomposition {
    /// One operation to each constraint.
    pub fn primitive(problem: &Problem) -> Self {
        Builder::decompose(problem, Form::Primitive)
    }

    /// At most three variables to each constraint, or four to a conditional, with as many
    /// operations as fit.
    pub fn ternary(problem: &Problem) -> Self {
        Builder::decompose(problem, Form::Ternary)
    }

    /// The restated problem. Its auxiliary variables are unbounded.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The constraints that restate the running ones of the original problem.
    pub(crate) fn restate(&self, running: &ConstraintSet) -> ConstraintSet {
        let mut restated = ConstraintSet::none(self.problem.constraints().len());
        let mut needed = vec![false; self.original.ops().len()];
        for row in running.iter() {
            restated.insert(self.origins.len() + row);
            for slot in self.original.rows()[row].slots() {
                needed[slot.index()] = true;
            }
        }
        (0..self.origins.len())
            .filter(|&definition| needed[self.origins[definition].index()])
            .for_each(|definition| restated.insert(definition));
        restated
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Primitive,
    Ternary,
}

/// A subexpression over the new problem's variables.
#[derive(Clone)]
struct Part {
    expr: Expr,
    variables: Vec<VarId>,
    /// Whether it is a variable or a constant, and so needs no name.
    atomic: bool,
    origin: Slot,
}

struct Builder {
    form: Form,
    problem: Problem,
    origins: Vec<Slot>,
    /// The parts for the slots, and for the terms and beginnings of sums.
    parts: Vec<Part>,
}

impl Builder {
    fn decompose(original: &Problem, form: Form) -> Decomposition {
        let tape = original.tape();
        let mut builder = Self {
            form,
            problem: Problem::new(),
            origins: Vec::new(),
            parts: Vec::new(),
        };
        // Where each slot's part is. A part that is an operand may get a name, which takes one of
        // the three variables of its constraint.
        let mut places = Vec::with_capacity(tape.ops().len());
        let mut room = vec![3; tape.ops().len()];
        for operand in tape.ops().iter().flat_map(Op::operands) {
            room[operand.index()] = 2;
        }
        for (index, op) in tape.ops().iter().enumerate() {
            let (slot, room) = (Slot::new(index), room[index]);
            places.push(match op {
                Op::Var => {
                    let variable = &original.variables()[index];
                    let var = builder.problem.var(variable.name(), *variable.domain());
                    let var = var.expect("the original problem accepted it");
                    builder.add(Part::variable(var, slot))
                }
                Op::Sum(sum) => builder.sum(sum, slot, room, &places),
                _ => {
                    let operands: Vec<_> = op.operands().map(|a| places[a.index()]).collect();
                    // A conditional's branches are defined everywhere, and must be seen to be.
                    let room = if operands.len() == 3 { 0 } else { room };
                    builder.combine(&operands, slot, room, |parts| {
                        rewrite(op, |a| parts[places[a.index()]].expr.clone())
                    })
                }
            });
        }
        for row in tape.rows() {
            let residual = builder.parts[places[row.root().index()]].expr.clone();
            let constraint = Constraint::new(residual, row.relation());
            builder.problem.require(constraint);
        }
        Decomposition {
            original: Arc::clone(tape),
            problem: builder.problem,
            origins: builder.origins,
        }
    }

    fn add(&mut self, part: Part) -> usize {
        self.parts.push(part);
        self.parts.len() - 1
    }

    /// A long sum becomes a chain of additions and subtractions of two parts.
    fn sum(&mut self, sum: &Sum, slot: Slot, room: usize, places: &[usize]) -> usize {
        let mut total = None;
        if sum.constant() != Interval::ZERO || sum.terms().is_empty() {
            total = Some(self.combine(&[], slot, room, |_| sum.constant().into()));
        }
        for (position, term) in sum.terms().iter().enumerate() {
            let room = if position + 1 < sum.terms().len() {
                2
            } else {
                room
            };
            let operand = places[term.slot().index()];
            let scaled = |parts: &[Part]| multiple(term, parts[operand].expr.clone());
            let signed = term.coefficient().abs() == Interval::ONE;
            total = Some(match total {
                None if term.coefficient() == Interval::ONE => operand,
                // A leading minus sign costs no constraint: it joins the next addition.
                None if signed && sum.terms().len() > 1 => {
                    self.name_if_needed(&[operand], 2);
                    let (expr, origin) = (scaled(&self.parts), slot);
                    let part = self.parts[operand].clone();
                    self.add(Part {
                        expr,
                        origin,
                        ..part
                    })
                }
                None => self.combine(&[operand], slot, 2, scaled),
                Some(total) if signed => self.combine(&[total, operand], slot, room, |parts| {
                    &parts[total].expr + scaled(parts)
                }),
                Some(total) => {
                    let term = self.combine(&[operand], slot, 2, scaled);
                    self.combine(&[total, term], slot, room, |parts| {
                        &parts[total].expr + &parts[term].expr
                    })
                }
            });
        }
        total.expect("a sum without terms has its constant")
    }

    /// Adds the part that `build` makes of these operands, in at most `room` variables.
    fn combine(
        &mut self,
        operands: &[usize],
        origin: Slot,
        room: usize,
        build: impl FnOnce(&[Part]) -> Expr,
    ) -> usize {
        self.name_if_needed(operands, room);
        self.add(Part {
            expr: build(&self.parts),
            variables: self.variables(operands),
            atomic: operands.is_empty(),
            origin,
        })
    }

    /// Gives operands variables of their own, the widest first, until the form allows them.
    fn name_if_needed(&mut self, operands: &[usize], room: usize) {
        while self.form == Form::Primitive || self.variables(operands).len() > room {
            let compound = operands.iter().filter(|&&part| !self.parts[part].atomic);
            let Some(&widest) = compound.max_by_key(|&&part| self.parts[part].variables.len())
            else {
                return;
            };
            let var = (self.origins.len() + 1..)
                .find_map(|number| self.problem.var(format!("_{number}"), ..).ok())
                .expect("some name is free");
            let part = &mut self.parts[widest];
            self.problem.require(part.expr.equals(var));
            self.origins.push(part.origin);
            *part = Part::variable(var, part.origin);
        }
    }

    fn variables(&self, operands: &[usize]) -> Vec<VarId> {
        let of = |&part: &usize| self.parts[part].variables.iter().copied();
        let mut variables: Vec<VarId> = operands.iter().flat_map(of).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

impl Part {
    fn variable(var: Var, origin: Slot) -> Self {
        Self {
            expr: var.into(),
            variables: vec![var.id()],
            atomic: true,
            origin,
        }
    }
}
