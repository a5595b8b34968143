//! The constraints and the objective on one tape.

use std::sync::Arc;

use boxwood_dag::{Constraint, Domain, Expr, ModelError, Op, Problem, Relation, Row, Slot, Tape};
use boxwood_interval::{Binary, Interval, Unary};

use super::{Curve, Factoring, factorings};

/// A slot's operation, as relaxations and derivatives see it. Operands are slots.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Variable,
    /// The terms are those of the tape's operation.
    Linear,
    Product(usize, usize),
    Curve(Curve, usize),
    Binary(Binary, usize, usize),
    Choice(usize, usize, usize),
}

/// A problem to minimise. The last row of its tape is the objective, and the others are constraints.
#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) tape: Arc<Tape>,
    pub(crate) shapes: Vec<Shape>,
    /// The slot of each constraint's residual, and the closure of the values that it may take.
    pub(crate) targets: Vec<(usize, Interval)>,
    pub(crate) constraints: Vec<Constraint>,
    /// The slot of the objective.
    pub(crate) objective: usize,
    pub(crate) domains: Vec<Domain>,
    /// For each variable, an interval within its domain.
    pub(crate) inner: Vec<Interval>,
    pub(crate) integers: Vec<usize>,
    /// The operands of all slots in turn, and the coefficient of each that is a term of a sum.
    operands: Vec<usize>,
    pub(crate) coefficients: Vec<Interval>,
    pub(crate) rough_coefficients: Vec<f64>,
    first_operand: Vec<usize>,
    /// The variables that each slot depends on, in ascending order.
    supports: Vec<usize>,
    first_support: Vec<usize>,
    /// Whether each slot is an affine function of the variables.
    pub(crate) affine: Vec<bool>,
    pub(crate) factorings: Vec<Factoring>,
}

/// The problem's variables, with other constraints. The new problem takes the same expressions.
pub(crate) fn with_constraints(
    problem: &Problem,
    constraints: impl IntoIterator<Item = Constraint>,
) -> Problem {
    let mut result = problem.without_constraints();
    constraints.into_iter().for_each(|c| result.require(c));
    result
}

impl Program {
    /// Equations may miss by `tolerance`.
    pub(crate) fn new(problem: &Problem, cost: &Expr, tolerance: f64) -> Result<Self, ModelError> {
        let mut whole = problem.clone();
        whole.require(Constraint::new(cost.clone(), Relation::AtMost));
        whole.validate()?;
        let tape = Arc::clone(whole.tape());
        let (constraints, last) = tape.rows().split_at(problem.constraints().len());
        let target = |row: &Row| match row.relation() {
            Relation::Equal => Interval::new(-tolerance, tolerance),
            relation => relation.target(),
        };
        let domains: Vec<Domain> = problem.variables().iter().map(|v| *v.domain()).collect();
        let mut program = Self {
            shapes: tape.ops().iter().map(|op| shape(op, tape.ops())).collect(),
            targets: (constraints.iter())
                .map(|row| (row.root().index(), target(row)))
                .collect(),
            constraints: problem.constraints().to_vec(),
            objective: last[0].root().index(),
            inner: problem.inner_domain(),
            integers: (0..domains.len())
                .filter(|&var| domains[var].is_integer())
                .collect(),
            domains,
            operands: Vec::new(),
            coefficients: Vec::new(),
            rough_coefficients: Vec::new(),
            first_operand: vec![0],
            supports: Vec::new(),
            first_support: vec![0],
            affine: Vec::new(),
            factorings: Vec::new(),
            tape,
        };
        (0..program.slots()).for_each(|slot| program.link(slot));
        program.rough_coefficients = program.coefficients.iter().map(|c| c.mid()).collect();
        program.factorings = factorings::find(&program);
        Ok(program)
    }

    fn link(&mut self, slot: usize) {
        let op = &self.tape.ops()[slot];
        match (self.shapes[slot], op) {
            (Shape::Curve(_, a), _) => self.operands.push(a),
            _ => self.operands.extend(op.operands().map(Slot::index)),
        }
        if let Op::Sum(sum) = op {
            let coefficients = sum.terms().iter().map(|term| term.coefficient());
            self.coefficients.extend(coefficients);
        }
        self.coefficients.resize(self.operands.len(), Interval::ONE);
        self.first_operand.push(self.operands.len());

        let operands = self.operands(slot).iter();
        let mut support: Vec<usize> = operands.flat_map(|&a| self.support(a)).copied().collect();
        support.extend(matches!(op, Op::Var).then_some(slot));
        support.sort_unstable();
        support.dedup();
        self.supports.extend(support);
        self.first_support.push(self.supports.len());

        let is_linear = matches!(op, Op::Var | Op::Sum(_));
        let is_affine = is_linear && self.operands(slot).iter().all(|&a| self.affine[a]);
        self.affine.push(is_affine);
    }

    #[inline]
    pub(crate) fn variables(&self) -> usize {
        self.domains.len()
    }

    #[inline]
    pub(crate) fn slots(&self) -> usize {
        self.shapes.len()
    }

    /// The positions of a slot's operands among those of all slots.
    #[inline]
    pub(crate) fn edges(&self, slot: usize) -> std::ops::Range<usize> {
        self.first_operand[slot]..self.first_operand[slot + 1]
    }

    #[inline]
    pub(crate) fn operands(&self, slot: usize) -> &[usize] {
        &self.operands[self.edges(slot)]
    }

    /// The positions of a slot's variables among those of all slots.
    #[inline]
    pub(crate) fn entries(&self, slot: usize) -> std::ops::Range<usize> {
        self.first_support[slot]..self.first_support[slot + 1]
    }

    #[inline]
    pub(crate) fn support(&self, slot: usize) -> &[usize] {
        &self.supports[self.entries(slot)]
    }

    /// The constant term of a linear slot.
    #[inline]
    pub(crate) fn constant(&self, slot: usize) -> Interval {
        match &self.tape.ops()[slot] {
            Op::Sum(sum) => sum.constant(),
            _ => Interval::ZERO,
        }
    }

    /// The terms of a linear slot, with rounded coefficients.
    #[inline]
    pub(crate) fn terms(&self, slot: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let edges = self.edges(slot);
        let operands = self.operands[edges.clone()].iter().copied();
        operands.zip(self.rough_coefficients[edges].iter().copied())
    }

    /// Encloses a slot's values, given the ranges of the earlier slots.
    #[inline(always)]
    pub(crate) fn evaluate(&self, slot: usize, ranges: &[Interval]) -> Interval {
        match self.shapes[slot] {
            Shape::Curve(Curve::Entropy, a) => Curve::Entropy.eval(ranges[a]),
            _ => self.tape.ops()[slot].evaluate(ranges),
        }
    }

    /// A slot's value in floating point, given those of the earlier slots.
    #[inline(always)]
    pub(crate) fn approx(&self, slot: usize, values: &[f64]) -> f64 {
        match self.shapes[slot] {
            Shape::Variable => values[slot],
            Shape::Linear => (self.terms(slot))
                .fold(self.constant(slot).mid(), |sum, (a, c)| sum + c * values[a]),
            Shape::Product(a, b) => values[a] * values[b],
            Shape::Curve(curve, a) => curve.approx(values[a]),
            Shape::Binary(function, a, b) => function.approx(values[a], values[b]),
            Shape::Choice(c, a, b) => values[if values[c] <= 0.0 { a } else { b }],
        }
    }

    /// Fills in the values of all slots from those of the variables, which come first.
    pub(crate) fn approx_all(&self, values: &mut [f64]) {
        for slot in self.variables()..self.slots() {
            values[slot] = self.approx(slot, values);
        }
    }

    /// The finite value nearest to `x` that a variable may take, as far as doubles allow.
    #[inline]
    pub(crate) fn nearest(&self, var: usize, x: f64) -> f64 {
        let (domain, side) = (&self.domains[var], self.inner[var]);
        let side = if side.is_empty() {
            domain.outer()
        } else {
            side
        };
        let x = if domain.is_integer() { x.round() } else { x };
        x.max(side.lo()).min(side.hi()).clamp(f64::MIN, f64::MAX)
    }

    /// Whether some operation has a kink or a jump within its domain.
    pub(crate) fn has_kinks(&self) -> bool {
        self.shapes.iter().any(|shape| {
            matches!(
                shape,
                Shape::Choice(..)
                    | Shape::Binary(Binary::Min | Binary::Max, ..)
                    | Shape::Curve(Curve::Unary(Unary::Abs), _)
            )
        })
    }

    /// The cost of one sweep over the tape, in interval additions.
    pub(crate) fn sweep(&self) -> u64 {
        self.tape.cost() + self.slots() as u64
    }
}

fn shape(op: &Op, ops: &[Op]) -> Shape {
    let is_ln = |y: Slot, x: Slot| matches!(ops[y.index()], Op::Unary(Unary::Ln, a) if a == x);
    let constant = |slot: Slot| match &ops[slot.index()] {
        Op::Sum(sum) if sum.terms().is_empty() && sum.constant().is_bounded() => {
            Some(sum.constant())
        }
        _ => None,
    };
    match *op {
        Op::Var => Shape::Variable,
        Op::Sum(_) => Shape::Linear,
        Op::Mul(a, b) if is_ln(b, a) => Shape::Curve(Curve::Entropy, a.index()),
        Op::Mul(a, b) => Shape::Product(a.index(), b.index()),
        Op::Powi(a, n) => Shape::Curve(Curve::Powi(n), a.index()),
        Op::Unary(function, a) => Shape::Curve(Curve::Unary(function), a.index()),
        Op::Binary(function, a, b) => match (function, constant(b)) {
            (Binary::Pow, Some(p)) => Shape::Curve(Curve::Pow(p), a.index()),
            _ => Shape::Binary(function, a.index(), b.index()),
        },
        Op::Chi(c, a, b) => Shape::Choice(c.index(), a.index(), b.index()),
    }
}
