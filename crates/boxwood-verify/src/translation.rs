//! From a constraint's expression to a list of steps.
//!
//! Like terms and like factors are collected, as the search does: otherwise `x + 0.1 <= 1.1` could
//! not be shown to hold at 1. Where an operation is not defined everywhere, its domain becomes a
//! condition of its own, so dropping a vanished term loses nothing.

use std::collections::{BTreeMap, HashMap};

use boxwood_dag::{Constant, Expr};
use boxwood_dag::{Constraint, ExprKind, Relation, Var, Variable};
use boxwood_interval::{Binary, Unary};

use crate::arithmetic::Real;
use crate::formula::{Condition, Formula};
use crate::function::{Domain, domain};
use crate::step::Step;
use crate::walk::operands_first_by;

/// A constant plus multiples of steps.
#[derive(Clone)]
struct Linear {
    constant: Constant,
    terms: BTreeMap<usize, Constant>,
}

impl Linear {
    fn constant(constant: impl Into<Constant>) -> Self {
        Self {
            constant: constant.into(),
            terms: BTreeMap::new(),
        }
    }

    fn of(step: usize) -> Self {
        Self {
            constant: 0.0.into(),
            terms: [(step, 1.0.into())].into(),
        }
    }

    fn plus(self, other: Self) -> Self {
        // Moving the shorter into the longer keeps a long sum from taking quadratic time.
        let (mut long, short) = if self.terms.len() < other.terms.len() {
            (other, self)
        } else {
            (self, other)
        };
        long.constant = long.constant + short.constant;
        for (step, coefficient) in short.terms {
            long.terms
                .entry(step)
                .and_modify(|sum| *sum = *sum + coefficient)
                .or_insert(coefficient);
        }
        long
    }

    fn times(mut self, factor: Constant) -> Self {
        self.constant = self.constant * factor;
        self.terms
            .values_mut()
            .for_each(|coefficient| *coefficient = *coefficient * factor);
        self
    }
}

/// Longer sums are opened up only where that costs no copying.
const SHORT: usize = 64;

#[derive(Default)]
struct Translator {
    steps: Vec<Step>,
    conditions: Vec<Condition>,
    /// Each step's position, by its printed form. Constants go by identity instead.
    positions: HashMap<String, usize>,
    constants: HashMap<Constant, usize>,
    /// The base and exponent of each factor, for those steps that are products.
    monomials: HashMap<usize, BTreeMap<usize, i32>>,
}

/// What the sides of a box stand for: the variables, and then any constants that were lifted.
pub(crate) struct Sides<'a> {
    variables: &'a [Variable],
    /// The interval constants that were met, each with its position among them.
    constants: HashMap<Constant, usize>,
    is_lifting: bool,
}

impl<'a> Sides<'a> {
    pub(crate) fn new(variables: &'a [Variable]) -> Self {
        Self {
            variables,
            constants: HashMap::new(),
            is_lifting: false,
        }
    }

    /// Gives each interval constant a side from now on. False if none has been met.
    pub(crate) fn start_lifting(&mut self) -> bool {
        self.is_lifting = !std::mem::take(&mut self.constants).is_empty();
        self.is_lifting
    }

    pub(crate) fn constants(&self) -> Vec<Real> {
        let mut sides = vec![Real::EMPTY; self.constants.len()];
        for (constant, &position) in &self.constants {
            sides[position] = Real(constant.enclosure());
        }
        sides
    }

    /// `None` for a variable of another problem.
    fn of_variable(&self, var: Var) -> Option<usize> {
        let side = var.id().index();
        (self.variables.get(side)?.var() == var).then_some(side)
    }

    fn of_constant(&mut self, constant: Constant) -> Option<usize> {
        is_wide(constant).then_some(())?;
        let next = self.constants.len();
        let position = *self.constants.entry(constant).or_insert(next);
        self.is_lifting.then_some(self.variables.len() + position)
    }
}

/// Whether it is wider than rounding would have made it.
fn is_wide(constant: Constant) -> bool {
    let enclosure = constant.enclosure();
    enclosure.is_bounded() && enclosure.width() > 1e-11 * enclosure.mag()
}

/// Shows `k + 1` as a sum, so that it moves with the interval constant `k`.
fn opened(expr: &Expr) -> &ExprKind {
    match *expr.kind() {
        ExprKind::Const(constant) if is_wide(constant) => expr.unfolded(),
        _ => expr.kind(),
    }
}

/// `name` is what messages call the constraint.
pub(crate) fn translate(constraint: &Constraint, name: String, sides: &mut Sides) -> Formula {
    let kind = if sides.is_lifting { opened } else { Expr::kind };
    let order = operands_first_by([constraint.residual()], kind);
    let mut uses: HashMap<usize, usize> = HashMap::new();
    for operand in order.iter().flat_map(|expr| kind(expr).operands()) {
        *uses.entry(operand.address()).or_default() += 1;
    }
    let mut translator = Translator::default();
    let mut done: HashMap<usize, Linear> = HashMap::new();
    for expr in order {
        let mut take = |operand: &Expr| match uses[&operand.address()] {
            1 => done
                .remove(&operand.address())
                .expect("operands come first"),
            _ => done[&operand.address()].clone(),
        };
        let operands = kind(expr).operands().iter().map(&mut take).collect();
        let side = match *kind(expr) {
            ExprKind::Var(var) => sides.of_variable(var),
            ExprKind::Const(constant) => sides.of_constant(constant),
            _ => None,
        };
        let mut linear = match side {
            Some(side) => Linear::of(translator.push(Step::Var(side))),
            None => translator.operation(kind(expr), operands),
        };
        if uses.get(&expr.address()).is_some_and(|&count| count > 1) && !linear.terms.is_empty() {
            linear = translator.closed(linear);
        }
        done.insert(expr.address(), linear);
    }
    let residual = done
        .remove(&constraint.residual().address())
        .expect("the walk ends at the root");
    translator.require(residual, constraint.relation());
    let fraction = |(constant, &at): (&Constant, &usize)| match constant.as_multiple() {
        (numerator, denominator, None) => Some((at, (numerator, denominator))),
        _ => None,
    };
    let fractions = translator.constants.iter().filter_map(fraction).collect();
    Formula::new(name, translator.steps, fractions, translator.conditions)
}

impl Translator {
    fn operation(&mut self, kind: &ExprKind, operands: Vec<Linear>) -> Linear {
        match *kind {
            ExprKind::Const(constant) if !constant.enclosure().is_empty() => {
                Linear::constant(constant)
            }
            ExprKind::Sum(_) => operands
                .into_iter()
                .fold(Linear::constant(0.0), Linear::plus),
            ExprKind::Product(_) => self.product(operands),
            _ => {
                let x: Vec<usize> = operands
                    .into_iter()
                    .map(|operand| self.emit(operand))
                    .collect();
                let step = match *kind {
                    ExprKind::Powi(_, exponent) => Step::Powi(x[0], exponent),
                    ExprKind::Unary(function, _) => Step::Apply(function, x[0]),
                    ExprKind::Binary(Binary::Div, _) => Step::Div(x[0], x[1]),
                    ExprKind::Binary(Binary::Pow, _) => Step::Pow(x[0], x[1]),
                    ExprKind::Binary(Binary::PowSigned, _) => Step::PowSigned(x[0], x[1]),
                    ExprKind::Binary(Binary::Min, _) => Step::Min(x[0], x[1]),
                    ExprKind::Binary(Binary::Max, _) => Step::Max(x[0], x[1]),
                    ExprKind::Binary(Binary::Atan2, _) => Step::Atan2(x[0], x[1]),
                    ExprKind::Chi(_) => Step::Chi(x[0], x[1], x[2]),
                    _ => return self.unknown(),
                };
                self.require_domain(step);
                Linear::of(self.push(step))
            }
        }
    }

    /// A value that can neither be shown to exist nor be ruled out.
    fn unknown(&mut self) -> Linear {
        let anything = Linear::constant(Constant::unknown(Real::ENTIRE.0));
        self.require(anything.clone(), Relation::AtMost);
        anything
    }

    fn product(&mut self, factors: Vec<Linear>) -> Linear {
        let (constants, mut factors): (Vec<_>, Vec<_>) =
            factors.into_iter().partition(|f| f.terms.is_empty());
        let mut scale = constants
            .iter()
            .fold(Constant::from(1.0), |product, factor| {
                product * factor.constant
            });
        if factors.len() == 1 && factors[0].terms.len() <= SHORT {
            return factors.remove(0).times(scale);
        }
        let mut powers: BTreeMap<usize, i32> = BTreeMap::new();
        for factor in factors {
            for (step, coefficient) in self.closed(factor).terms {
                scale = scale * coefficient;
                let small = |powers: &BTreeMap<usize, i32>| {
                    powers.len() <= SHORT && powers.values().all(|&n| n < 256)
                };
                let parts = match (self.monomials.get(&step), self.steps[step]) {
                    (Some(parts), _) if small(parts) => parts.clone(),
                    (_, Step::Powi(base, exponent @ 1..256)) => [(base, exponent)].into(),
                    _ => [(step, 1)].into(),
                };
                parts
                    .into_iter()
                    .for_each(|(base, exponent)| *powers.entry(base).or_default() += exponent);
            }
        }
        let mut product = None;
        for (&base, &exponent) in &powers {
            let power = if exponent == 1 {
                base
            } else {
                self.push(Step::Powi(base, exponent))
            };
            product = Some(product.map_or(power, |left| self.push(Step::Mul(left, power))));
        }
        let Some(product) = product else {
            return Linear::constant(scale);
        };
        self.monomials.insert(product, powers);
        Linear::of(product).times(scale)
    }

    /// The same value as a multiple of one step.
    fn closed(&mut self, linear: Linear) -> Linear {
        if linear.terms.len() == 1 && linear.constant == 0.0.into() {
            linear
        } else {
            Linear::of(self.emit(linear))
        }
    }

    fn emit(&mut self, Linear { constant, terms }: Linear) -> usize {
        let mut sum = (constant != 0.0.into()).then(|| self.number(constant));
        for (mut term, coefficient) in terms {
            if coefficient != 1.0.into() {
                let coefficient = self.number(coefficient);
                term = self.push(Step::Mul(coefficient, term));
            }
            sum = Some(sum.map_or(term, |left| self.push(Step::Add(left, term))));
        }
        sum.unwrap_or_else(|| self.number(constant))
    }

    fn number(&mut self, constant: Constant) -> usize {
        *self.constants.entry(constant).or_insert_with(|| {
            self.steps.push(Step::Const(Real(constant.enclosure())));
            self.steps.len() - 1
        })
    }

    fn push(&mut self, step: Step) -> usize {
        *self
            .positions
            .entry(format!("{step:?}"))
            .or_insert_with(|| {
                self.steps.push(step);
                self.steps.len() - 1
            })
    }

    fn require(&mut self, residual: Linear, relation: Relation) {
        let step = self.emit(residual);
        self.conditions.push(Condition { step, relation });
    }

    /// Adds the conditions under which the step is defined.
    fn require_domain(&mut self, step: Step) {
        use Relation::{AtMost, Below};
        let below = |bound: f64, x: usize| Linear::constant(-bound).plus(Linear::of(x));
        let above = |bound: f64, x: usize| below(bound, x).times((-1.0).into());
        let mut abs = |x: usize| self.push(Step::Apply(Unary::Abs, x));
        let (residual, relation) = match step {
            Step::Div(_, x) | Step::Powi(x, ..0) => (above(0.0, abs(x)), Below),
            Step::Apply(function, x) => match domain(function) {
                Domain::All => return,
                Domain::AtLeast(bound) => (above(bound, x), AtMost),
                Domain::Positive => (above(0.0, x), Below),
                Domain::SizeAtMostOne => (below(1.0, abs(x)), AtMost),
                Domain::SizeBelowOne => (below(1.0, abs(x)), Below),
                Domain::NonZero => (above(0.0, abs(x)), Below),
                Domain::NoZeroOf(other) => {
                    let divisor = self.push(Step::Apply(other, x));
                    return self.require_domain(Step::Apply(Unary::Recip, divisor));
                }
                Domain::PositiveOrFractional => {
                    let floor = self.push(Step::Apply(Unary::Floor, x));
                    let fraction = self.emit(Linear::of(x).plus(above(0.0, floor)));
                    (above(0.0, self.push(Step::Max(x, fraction))), Below)
                }
                Domain::Unknown => (self.unknown(), AtMost),
            },
            Step::Atan2(a, b) => (above(0.0, abs(a)).plus(above(0.0, abs(b))), Below),
            Step::Pow(a, b) => {
                self.require(above(0.0, a), AtMost);
                (above(0.0, self.push(Step::Max(a, b))), Below)
            }
            Step::PowSigned(a, _) => {
                let perhaps = self.number(Constant::unknown(Real::new(0.0, 1.0).0));
                let yes = self.number(0.0.into());
                (Linear::of(self.push(Step::Chi(a, perhaps, yes))), AtMost)
            }
            _ => return,
        };
        self.require(residual, relation);
    }
}
