//! Which terms each slot's model has. That does not depend on the box, so it is worked out once.

use std::ops::Range;

use boxwood_contract::budget;
use boxwood_dag::{Op, Relation, Slot, Tape};
use boxwood_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

use super::monomial::{Monomial, Monomials, ONE};

/// A product is multiplied out if its factors have at most this many pairs of terms.
const MOST_PAIRS: usize = 64;
/// A power of a polynomial in one symbol is multiplied out up to this degree.
const HIGHEST_DEGREE: u32 = 12;

/// A multiple of an equation is kept if at most this share of its products occur nowhere else.
const MOST_NEW: f64 = 0.3;

/// The index of a step, and so of the model that it makes.
pub(crate) type ModelId = usize;

/// One model. Its coefficients start with the constant.
#[derive(Debug)]
pub(super) struct Step {
    pub(super) rule: Rule,
    pub(super) coefficients: Range<usize>,
    /// The slot whose range also bounds the model. Intermediate results have none.
    pub(super) slot: Option<Slot>,
}

#[derive(Debug)]
pub(super) enum Rule {
    Variable,
    /// A variable scaled to [-1, 1].
    Symbol,
    /// A constant plus multiples.
    Sum(Interval, Vec<(Interval, Operand)>),
    /// A product, multiplied out.
    Product(ModelId, ModelId, Vec<Contribution>),
    /// A function replaced by a linear one. The error becomes the last term, on a fresh symbol.
    Linearised(Function, Vec<Operand>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    Mul,
    Powi(i32),
    Unary(Unary),
    Binary(Binary),
    Chi(Slot),
    /// Anything, with no operands.
    Range,
}

/// A model that is added into another, and where each of its terms goes.
#[derive(Debug)]
pub(super) struct Operand {
    pub(super) model: ModelId,
    pub(super) places: Vec<u32>,
}

/// `result[place] += weight · a[left] · b[right]`, where the weight is a power of two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contribution {
    pub(super) place: u16,
    pub(super) left: u8,
    pub(super) right: u8,
    pub(super) weight: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub(super) steps: Vec<Step>,
    /// The monomial of each coefficient. That of variable `i` alone is `i + 1`.
    pub(super) monomials: Vec<Monomial>,
    pub(crate) table: Monomials,
    /// Models, and where their values lie at a solution.
    pub(crate) constraints: Vec<(ModelId, Interval)>,
    of_slot: Vec<ModelId>,
    entries: usize,
}

impl Plan {
    /// The plan for the tape's constraints.
    pub(crate) fn new(tape: &Tape) -> Self {
        Planner::new(tape).plan
    }

    /// Also multiplies linear equations by variables, as in Sherali and Adams's reformulation, where
    /// that mostly yields products which the constraints already have, and so ties those together.
    pub(crate) fn reformulated(tape: &Tape) -> Self {
        let mut planner = Planner::new(tape);
        let uses = planner
            .plan
            .uses(planner.plan.constraints.iter().map(|row| row.0));
        let variables = tape.variable_count() as Monomial;
        let rows = tape
            .rows()
            .iter()
            .filter(|row| row.is_linear() && row.relation() == Relation::Equal);
        for model in rows
            .map(|row| planner.plan.of_slot[row.root().index()])
            .collect::<Vec<_>>()
        {
            let terms = planner.plan.support(model)[1..].to_vec();
            for symbol in 1..=variables {
                let table = &mut planner.plan.table;
                let highest = terms.iter().map(|&term| table.product(term, symbol)[0]);
                let new = highest
                    .filter(|&product| uses.get(product as usize).is_none_or(|&uses| uses == 0));
                let fits = 2 * (terms.len() + 1) <= MOST_PAIRS
                    && planner.plan.constraints.len() < tape.rows().len() + 2 * variables as usize;
                if fits && new.count() as f64 <= MOST_NEW * terms.len() as f64 {
                    let symbol = planner.push(Rule::Symbol, &[ONE, symbol]);
                    let product = planner.product(model, symbol);
                    planner.plan.constraints.push((product, Interval::ZERO));
                }
            }
        }
        planner.plan
    }

    /// By monomial: how many of these models have it.
    pub(crate) fn uses(&self, models: impl Iterator<Item = ModelId>) -> Vec<usize> {
        let mut uses = vec![0; self.table.count()];
        models
            .flat_map(|model| self.support(model))
            .for_each(|&monomial| uses[monomial as usize] += 1);
        uses
    }

    /// The functions that are replaced by lines, each with its slot.
    pub(super) fn functions(&self) -> impl Iterator<Item = (ModelId, Slot)> {
        self.steps
            .iter()
            .enumerate()
            .filter_map(|(model, step)| match step.rule {
                Rule::Linearised(
                    Function::Unary(_) | Function::Powi(_) | Function::Binary(_),
                    _,
                ) => Some((model, step.slot?)),
                _ => None,
            })
    }

    /// The rough cost of computing the models, in interval additions.
    pub(crate) fn cost(&self) -> u64 {
        (self.entries + 8 * self.steps.len()) as u64
    }

    pub(crate) fn support(&self, model: ModelId) -> &[Monomial] {
        &self.monomials[self.steps[model].coefficients.clone()]
    }
}

#[derive(Default)]
struct Planner {
    plan: Plan,
    powers: FxHashMap<(ModelId, i32), ModelId>,
}

impl Planner {
    fn new(tape: &Tape) -> Self {
        let mut planner = Self::default();
        for (slot, op) in tape.ops().iter().enumerate() {
            let model = planner.operation(op);
            planner.plan.steps[model].slot = Some(Slot::new(slot));
            planner.plan.of_slot.push(model);
        }
        let rows = tape.rows().iter();
        planner.plan.constraints = rows
            .map(|row| {
                (
                    planner.plan.of_slot[row.root().index()],
                    row.relation().target(),
                )
            })
            .collect();
        planner
    }

    fn operation(&mut self, op: &Op) -> ModelId {
        let operands: Vec<ModelId> = op
            .operands()
            .map(|slot| self.plan.of_slot[slot.index()])
            .collect();
        let size: usize = operands
            .iter()
            .map(|&model| self.plan.support(model).len())
            .sum();
        match *op {
            Op::Var => {
                let symbol = self.plan.table.fresh();
                self.push(Rule::Variable, &[ONE, symbol])
            }
            _ if self.plan.entries + size > budget::MODEL_ENTRIES => {
                self.linearised(Function::Range, &[])
            }
            Op::Sum(ref sum) => {
                let (support, operands) = self.union(&operands);
                let terms = sum
                    .terms()
                    .iter()
                    .map(|term| term.coefficient())
                    .zip(operands);
                self.push(Rule::Sum(sum.constant(), terms.collect()), &support)
            }
            Op::Mul(..) => self.product(operands[0], operands[1]),
            Op::Powi(_, exponent) => self.power(operands[0], exponent),
            Op::Unary(Unary::Recip, _) => self.power(operands[0], -1),
            Op::Unary(function, _) => self.linearised(Function::Unary(function), &operands),
            Op::Binary(Binary::Div, ..) => {
                let reciprocal = self.power(operands[1], -1);
                self.product(operands[0], reciprocal)
            }
            Op::Binary(function, ..) => self.linearised(Function::Binary(function), &operands),
            Op::Chi(condition, ..) => self.linearised(Function::Chi(condition), &operands[1..]),
        }
    }

    fn push(&mut self, rule: Rule, support: &[Monomial]) -> ModelId {
        let start = self.plan.monomials.len();
        self.plan.monomials.extend_from_slice(support);
        self.plan.entries += support.len();
        self.plan.steps.push(Step {
            rule,
            coefficients: start..start + support.len(),
            slot: None,
        });
        self.plan.steps.len() - 1
    }

    fn union(&mut self, models: &[ModelId]) -> (Vec<Monomial>, Vec<Operand>) {
        let mut support = vec![ONE];
        models
            .iter()
            .for_each(|&model| support.extend_from_slice(self.plan.support(model)));
        self.plan.entries += support.len();
        support.sort_unstable();
        support.dedup();
        let operand = |&model: &ModelId| {
            let places = self
                .plan
                .support(model)
                .iter()
                .map(|m| support.partition_point(|other| other < m) as u32);
            Operand {
                model,
                places: places.collect(),
            }
        };
        let operands = models.iter().map(operand).collect();
        (support, operands)
    }

    fn linearised(&mut self, function: Function, models: &[ModelId]) -> ModelId {
        let (mut support, operands) = self.union(models);
        support.push(self.plan.table.fresh());
        self.push(Rule::Linearised(function, operands), &support)
    }

    fn product(&mut self, a: ModelId, b: ModelId) -> ModelId {
        let (left, right) = (self.plan.support(a).to_vec(), self.plan.support(b).to_vec());
        let shared = self
            .plan
            .table
            .most_factors(&left)
            .min(self.plan.table.most_factors(&right));
        let degrees =
            [&left, &right].map(|list| self.plan.table.univariate_degree(list).unwrap_or(0));
        if left.len() * right.len() > MOST_PAIRS
            || shared > 4
            || degrees[0] + degrees[1] > HIGHEST_DEGREE
        {
            return self.linearised(Function::Mul, &[a, b]);
        }
        let mut parts = Vec::new();
        for (i, &x) in left.iter().enumerate() {
            for (j, &y) in right.iter().enumerate() {
                let products = self.plan.table.product(x, y);
                let weight = 1.0 / products.len() as f32;
                parts.extend(
                    products
                        .into_iter()
                        .map(|monomial| (monomial, i as u8, j as u8, weight)),
                );
            }
        }
        let mut support: Vec<Monomial> = parts.iter().map(|part| part.0).collect();
        support.sort_unstable();
        support.dedup();
        self.plan.entries += parts.len();
        let contributions = parts
            .into_iter()
            .map(|(monomial, left, right, weight)| Contribution {
                place: support.partition_point(|&other| other < monomial) as u16,
                left,
                right,
                weight,
            });
        self.push(Rule::Product(a, b, contributions.collect()), &support)
    }

    /// A power of a sum of several symbols is tighter linearised: multiplied out, it loses its sign.
    fn power(&mut self, base: ModelId, exponent: i32) -> ModelId {
        if let Some(&known) = self.powers.get(&(base, exponent)) {
            return known;
        }
        let degree = self
            .plan
            .table
            .univariate_degree(self.plan.support(base))
            .filter(|&degree| degree > 0);
        let model = if exponent >= 2
            && degree.is_some_and(|d| d.saturating_mul(exponent as u32) <= HIGHEST_DEGREE)
        {
            let [low, high] = [exponent / 2, exponent - exponent / 2]
                .map(|e| if e == 1 { base } else { self.power(base, e) });
            self.product(low, high)
        } else {
            self.linearised(Function::Powi(exponent), &[base])
        };
        self.powers.insert((base, exponent), model);
        model
    }
}
