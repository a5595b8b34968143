//! A stack machine that writes out loops, sums and calls, and so builds the problem.
//!
//! Its stacks are on the heap, so no model can overflow the program's own.

use boxwood_dag::{Constraint, Domain, Expr, ExprKind, Problem, Var, VarId};
use boxwood_interval::Unary;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ErrorKind;
use crate::advice::Adviser;
use crate::bounds::Bounds;
use crate::builtin::Builtin;
use crate::code::{Function, Indices, Op, Slot};
use crate::doubt::{Doubt, Doubts};
use crate::fault::{At, Fault, Result, Span};
use crate::formal::Formals;
use crate::limits::{self, Budget};
use crate::logic;
use crate::scalar::{Operator, Scalar};
use crate::value::{Pick, Value};

struct Call {
    caller: usize,
    /// For a function that uses `diff`: how many intervals had been made before the call.
    formal: Option<usize>,
}

struct Loop {
    counter: Slot,
    current: i32,
    last: i32,
    body: usize,
}

/// What the constraints say about variables that were declared before them.
#[derive(Default)]
pub(crate) struct Revisions {
    /// The variables that `integer` has been applied to.
    pub(crate) integers: FxHashSet<VarId>,
    pub(crate) domains: FxHashMap<VarId, Bounds>,
}

pub(crate) struct Machine {
    pub(crate) code: Vec<(Op, Span)>,
    pub(crate) functions: Vec<Function>,
    pub(crate) problem: Problem,
    pub(crate) revisions: Revisions,
    pub(crate) budget: Budget,
    pub(crate) doubts: Doubts,
    advice_budget: Budget,
    formals: Formals,
    /// How many times `[a, b]` has been evaluated.
    intervals: usize,
    slots: Vec<Value>,
    stack: Vec<Value>,
    calls: Vec<Call>,
    loops: Vec<Loop>,
}

impl Machine {
    pub(crate) fn new(revisions: Revisions) -> Self {
        Self {
            code: Vec::new(),
            functions: Vec::new(),
            problem: Problem::new(),
            revisions,
            advice_budget: Budget::new(),
            budget: Budget::new(),
            doubts: Doubts::default(),
            formals: Formals::default(),
            intervals: 0,
            slots: Vec::new(),
            stack: Vec::new(),
            calls: Vec::new(),
            loops: Vec::new(),
        }
    }

    pub(crate) fn slot(&mut self, value: Value) -> Slot {
        self.slots.push(value);
        Slot(self.slots.len() as u32 - 1)
    }

    /// A slot that will be stored to before it is read.
    pub(crate) fn vacant_slot(&mut self) -> Slot {
        self.slot(Value::Scalar(Scalar::Integer(0)))
    }

    pub(crate) fn store(&mut self, slot: Slot, value: Value) {
        self.slots[slot.0 as usize] = value;
    }

    /// Pays for new variables.
    pub(crate) fn reserve_variables(&mut self, count: usize) -> Result<()> {
        if count > limits::VARIABLES - self.problem.variables().len() {
            let message = format!(
                "the model has more than the limit of {} variables",
                limits::VARIABLES
            );
            return Err(Fault::new(ErrorKind::Limit, message));
        }
        self.budget.operations(count)
    }

    pub(crate) fn variable(&mut self, name: String, domain: Domain) -> Result<Var> {
        // The name is repeated for each entry of a vector.
        self.budget.steps(name.len() / 4)?;
        let id = VarId::new(self.problem.variables().len());
        let integer = self.revisions.integers.contains(&id);
        let domain = self
            .revisions
            .domains
            .get(&id)
            .map_or(domain, |bounds| bounds.domain());
        let declared = self
            .problem
            .var(name, if integer { domain.integer() } else { domain });
        declared.map_err(|error| Fault::value(error.to_string()))
    }

    pub(crate) fn require(
        &mut self,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Result<()> {
        for constraint in constraints {
            self.budget.operations(2)?;
            self.problem.require(constraint);
        }
        Ok(())
    }

    /// What stands after `in`.
    pub(crate) fn set(&mut self, set: &Scalar, span: Span) -> Result<Bounds> {
        if set.is_unknown_value() && self.doubts.wants(Doubt::SingleMember, span) {
            let warning = Fault::value("this set has one member: a name for an interval stands for one unknown value in it")
                .hint("for the whole interval named `k`, write `[inf(k), sup(k)]`");
            self.doubts.warn(Doubt::SingleMember, span, warning);
        }
        set.bounds().at(span)
    }

    /// Runs the code from `start` on, then forgets it.
    pub(crate) fn run(&mut self, start: usize) -> Result<()> {
        let mut next = start;
        while let Some(&(op, span)) = self.code.get(next) {
            next += 1;
            self.step(op, span, &mut next)
                .map_err(|fault| fault.at(span))?;
        }
        self.code.truncate(start);
        Ok(())
    }

    /// After a fault inside a function: the call, outside all functions, that led to it.
    pub(crate) fn outermost_call(&self) -> Option<Span> {
        self.calls.first().map(|call| self.code[call.caller - 1].1)
    }

    pub(crate) fn pop(&mut self) -> Value {
        self.stack
            .pop()
            .expect("the parser emits an operation after its operands")
    }

    fn pop_pair(&mut self) -> (Value, Value) {
        let second = self.pop();
        (self.pop(), second)
    }

    /// Takes the top `count` values off the stack, and makes one of them.
    fn combine(
        &mut self,
        count: u32,
        combine: impl FnOnce(&[Value], &mut Formals, &mut Budget) -> Result<Value>,
    ) -> Result<Value> {
        let start = self.stack.len() - count as usize;
        let result = combine(&self.stack[start..], &mut self.formals, &mut self.budget);
        self.stack.truncate(start);
        result
    }

    /// Lets `check` look at the top `count` values. If they are faulty, their operation will say so.
    fn advise(
        &mut self,
        doubt: Doubt,
        span: Span,
        count: u32,
        check: impl FnOnce(&mut Adviser, &[Value]) -> Result<Option<Fault>>,
    ) {
        let mut adviser = Adviser {
            problem: &self.problem,
            formals: &self.formals,
            budget: &mut self.advice_budget,
        };
        if self.doubts.wants(doubt, span)
            && let Ok(Some(warning)) = check(
                &mut adviser,
                &self.stack[self.stack.len() - count as usize..],
            )
        {
            self.doubts.warn(doubt, span, warning);
        }
    }

    fn step(&mut self, op: Op, span: Span, next: &mut usize) -> Result<()> {
        self.budget.steps(1)?;
        match op {
            Op::Apply(Operator::Power) | Op::Builtin(Builtin::Pow, _) => {
                self.advise(Doubt::OddRoot, span, 2, |adviser, x| {
                    adviser.odd_root(&x[0], &x[1])
                });
            }
            Op::Builtin(Builtin::Diff, count) => {
                self.advise(Doubt::SteepPart, span, count, |adviser, x| {
                    adviser.steep_part(&x[0], &x[1..])
                });
                self.advise(Doubt::HeldParameter, span, count, |adviser, x| {
                    adviser.held_parameter(&x[0], &x[1..])
                });
            }
            Op::Builtin(Builtin::BesselJ | Builtin::BesselY, _) => {
                // The order chooses the function, so it cannot wait for the end of a call.
                let position = self.stack.len() - 2;
                let order = &mut self.stack[position];
                *order = Value::Scalar(self.formals.in_interval(order, &mut self.budget)?);
            }
            _ => {}
        }
        let result = match op {
            Op::Integer(n) => Value::Scalar(Scalar::Integer(n)),
            Op::Load(slot) => self.slots[slot.0 as usize].clone(),
            Op::Store(slot) => {
                self.slots[slot.0 as usize] = self.pop().named(&mut self.budget)?;
                return Ok(());
            }
            Op::Negate => self.combine(1, |x, _, budget| {
                Value::build(x[0].shape(), budget, |k| Ok(x[0].spread(k).neg()))
            })?,
            Op::Transpose => self.combine(1, |x, _, budget| x[0].transpose(budget))?,
            Op::Apply(Operator::Power) => {
                self.combine(2, |x, formals, budget| formals.power(&x[0], &x[1], budget))?
            }
            Op::Apply(operator) => {
                self.combine(2, |x, _, budget| x[0].apply(operator, &x[1], budget))?
            }
            Op::Row(count) => self.combine(count, |x, _, budget| Value::adjoin(x, budget))?,
            Op::Column(count) => self.combine(count, |x, _, budget| Value::stack(x, budget))?,
            Op::Interval => self.interval(Scalar::between)?,
            Op::Ball => self.interval(|centre, radius| {
                Scalar::between(
                    &centre.apply(Operator::Subtract, radius)?,
                    &centre.apply(Operator::Add, radius)?,
                )
            })?,
            Op::Index { origin, indices } => self.index(origin.into(), indices)?,
            Op::Builtin(function, count) => self.combine(count, |x, formals, budget| {
                function.apply(x, formals, budget)
            })?,
            Op::Call(function) => return self.call(function as usize, next),
            Op::Return => self.finish_call(next)?,
            Op::Loop { counter, exit } => return self.start_loop(counter, exit as usize, next),
            Op::Repeat => {
                self.repeat(next);
                return Ok(());
            }
            Op::Require(comparison) => {
                let (a, b) = self.pop_pair();
                return (0..a.common_shape(&b)?.len()).try_for_each(|k| {
                    self.require([comparison.of(a.spread(k).expr()?, b.spread(k).expr()?)])
                });
            }
            Op::RequireMember => {
                let (value, set) = self.pop_pair();
                set.check_fills(value.shape())?;
                return (0..value.shape().len()).try_for_each(|k| {
                    let bounds = self.set(set.spread(k), span)?;
                    self.require(logic::member(&value.spread(k).expr()?, bounds))
                });
            }
            Op::RequireInteger => {
                return self
                    .pop()
                    .entries()
                    .iter()
                    .try_for_each(|x| self.require_integer(&x.expr()?));
            }
        };
        self.stack.push(result);
        Ok(())
    }

    fn interval(&mut self, make: fn(&Scalar, &Scalar) -> Result<Scalar>) -> Result<Value> {
        self.intervals += 1;
        self.combine(2, |x, formals, budget| {
            budget.operations(2)?;
            let a = formals.in_interval(&x[0], budget)?;
            make(&a, &formals.in_interval(&x[1], budget)?).map(Value::Scalar)
        })
    }

    fn require_integer(&mut self, expr: &Expr) -> Result<()> {
        self.budget.operations(1)?;
        if let ExprKind::Var(var) = expr.kind() {
            self.revisions.integers.insert(var.id());
            return Ok(());
        }
        // The jumps are halfway between the solutions, so that these can be proved.
        self.require([expr.equals((expr + 0.5).unary(Unary::Floor))])
    }

    fn index(&mut self, origin: i64, indices: Indices) -> Result<Value> {
        let forms = &indices.operands[..indices.count.into()];
        self.combine(
            1 + u32::from(forms.iter().sum::<u8>()),
            |x, formals, budget| {
                let mut picks: [Pick; 3] = [None; 3];
                let mut operands = x[1..]
                    .iter()
                    .map(|index| formals.actual(index, budget)?.scalar()?.integer("an index"));
                let part = forms.iter().zip(&mut picks).try_for_each(|(&form, pick)| {
                    for position in operands.by_ref().take(form.into()) {
                        let position = position?;
                        *pick = Some((pick.map_or(position, |(first, _)| first), position));
                    }
                    Ok(())
                });
                let part = part.and_then(|()| x[0].index(&picks[..forms.len()], origin, budget));
                part.map_err(|fault| match (&x[0], origin) {
                    (Value::Scalar(_), 1) => Fault::shape("a scalar cannot be indexed or called")
                        .hint("to multiply, write `*` before the parenthesis"),
                    _ => fault,
                })
            },
        )
    }

    fn call(&mut self, function: usize, next: &mut usize) -> Result<()> {
        let Function {
            entry,
            parameters,
            differentiates,
        } = &self.functions[function];
        let start = self.stack.len() - parameters.len();
        for (position, (parameter, value)) in
            parameters.iter().zip(&mut self.stack[start..]).enumerate()
        {
            let shape = parameter.shape;
            if value.shape() != shape {
                if value.shape().stacked() != shape.stacked() {
                    return Err(Fault::shape(format!(
                        "argument {} must be {shape}, but is {}",
                        position + 1,
                        value.shape()
                    )));
                }
                *value = Value::build(shape, &mut self.budget, |k| Ok(value.spread(k).clone()))?;
            }
            *value = value.clone().named(&mut self.budget)?;
        }
        if *differentiates {
            self.formals
                .enter(&mut self.stack[start..], &mut self.budget)?;
        }
        for (parameter, value) in parameters.iter().zip(self.stack.drain(start..)) {
            self.slots[parameter.slot.0 as usize] = value;
        }
        self.calls.push(Call {
            caller: *next,
            formal: differentiates.then_some(self.intervals),
        });
        *next = *entry;
        Ok(())
    }

    fn finish_call(&mut self, next: &mut usize) -> Result<Value> {
        let Call { caller, formal } = self.calls.pop().expect("a body is only entered by a call");
        *next = caller;
        let written = self.pop();
        let Some(intervals) = formal else {
            return Ok(written);
        };
        let result = self.formals.leave(written.clone(), &mut self.budget)?;
        if intervals == self.intervals {
            return Ok(result);
        }
        // An interval that was combined with a stand-in has become one of its members.
        Value::build(result.shape(), &mut self.budget, |k| {
            Ok(match written.spread(k) {
                Scalar::Expr(_) => result.spread(k).untold(),
                _ => result.spread(k).clone(),
            })
        })
    }

    fn start_loop(&mut self, counter: Slot, exit: usize, next: &mut usize) -> Result<()> {
        let (first, last) = self.pop_pair();
        let mut end = |value| {
            let value = self.formals.actual(value, &mut self.budget)?;
            value.scalar()?.integer("the end of a range")
        };
        let (first, last) = (end(&first)?, end(&last)?);
        if first > last {
            *next = exit;
            return Ok(());
        }
        // Paying for the turns now refuses a huge loop before it has built anything.
        self.budget.steps(
            usize::try_from(last.abs_diff(first))
                .unwrap_or(usize::MAX)
                .saturating_mul(4),
        )?;
        let (Ok(current), Ok(last)) = (i32::try_from(first), i32::try_from(last)) else {
            return Err(Fault::value("the ends of a range must fit in 32 bits"));
        };
        self.store(counter, Value::Scalar(Scalar::Integer(current)));
        self.loops.push(Loop {
            counter,
            current,
            last,
            body: *next,
        });
        Ok(())
    }

    fn repeat(&mut self, next: &mut usize) {
        if let Some(turn) = self.loops.pop().filter(|turn| turn.current < turn.last) {
            let current = turn.current + 1;
            self.store(turn.counter, Value::Scalar(Scalar::Integer(current)));
            *next = turn.body;
            self.loops.push(Loop { current, ..turn });
        }
    }
}
