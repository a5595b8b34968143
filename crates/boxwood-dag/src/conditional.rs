//! The conditional `chi`, of which only the chosen branch need be defined.
//!
//! Every algorithm on the tape assumes that each node is defined at each solution: that is what
//! lets `sqrt(x)` contract `x`. To keep that true, a branch is split into a value that is defined
//! everywhere and an indicator of where the branch as written is not.

use boxwood_interval::{Binary, DefinedOn, Interval};
use rustc_hash::FxHashMap;

use crate::{Expr, ExprKind};

#[derive(Clone)]
struct Branch {
    /// Defined everywhere, and equal to the branch wherever that is defined.
    value: Expr,
    /// Zero where the branch is defined, and positive elsewhere.
    undefined: Expr,
}

impl Expr {
    /// `then` where `condition` is at most zero, else `otherwise`.
    ///
    /// Only the chosen branch need be defined.
    pub fn chi(
        condition: impl Into<Self>,
        then: impl Into<Self>,
        otherwise: impl Into<Self>,
    ) -> Self {
        let (condition, then, otherwise) = (condition.into(), then.into(), otherwise.into());
        match condition.as_constant().map(|c| c.enclosure()) {
            Some(c) if c.hi() <= 0.0 => return then,
            Some(c) if c.lo() > 0.0 => return otherwise,
            _ if then.is_total() && otherwise.is_total() => {
                return select(&condition, then, otherwise);
            }
            _ => {}
        }
        let (then, otherwise) = (split(&then), split(&otherwise));
        let undefined = select(&condition, then.undefined, otherwise.undefined);
        // The last term is zero where the chosen branch is defined, and undefined elsewhere.
        select(&condition, then.value, otherwise.value) + (-undefined).sqrt()
    }
}

fn select(condition: &Expr, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
    Expr::new(ExprKind::Chi([
        condition.clone(),
        then.into(),
        otherwise.into(),
    ]))
}

fn split(root: &Expr) -> Branch {
    let mut done: FxHashMap<usize, Branch> = FxHashMap::default();
    let mut stack = vec![root];
    while let Some(&expr) = stack.last() {
        let operands = expr.kind().operands();
        let depth = stack.len();
        if !expr.is_total() {
            stack.extend(operands.iter().filter(|e| !done.contains_key(&e.address())));
        }
        if stack.len() == depth {
            let branch = if expr.is_total() {
                Branch {
                    value: expr.clone(),
                    undefined: 0.0.into(),
                }
            } else {
                rebuild(
                    expr.kind(),
                    operands
                        .iter()
                        .map(|e| done[&e.address()].clone())
                        .collect(),
                )
            };
            done.entry(expr.address()).or_insert(branch);
            stack.pop();
        }
    }
    done[&root.address()].clone()
}

fn rebuild(kind: &ExprKind, operands: Vec<Branch>) -> Branch {
    let (mut values, mut undefined): (Vec<Expr>, Vec<Expr>) = operands
        .into_iter()
        .map(|branch| (branch.value, branch.undefined))
        .unzip();
    if values.is_empty() {
        return Branch {
            value: 0.0.into(),
            undefined: 1.0.into(),
        };
    }
    if !kind.is_total() {
        let outside = outside_domain(kind, &values);
        let harmless = match kind {
            ExprKind::Unary(function, _) if function.eval(Interval::ONE).is_empty() => 0.0,
            _ => 1.0,
        };
        let confined = usize::from(matches!(kind, ExprKind::Binary(Binary::Div, _)));
        values[confined] = select(&outside, &values[confined], harmless);
        undefined.push(outside);
    }
    let operand = |i: usize| values[i].clone();
    let value = Expr::confined(match kind {
        ExprKind::Sum(_) => ExprKind::Sum(values),
        ExprKind::Product(_) => ExprKind::Product(values),
        ExprKind::Powi(_, exponent) => ExprKind::Powi(operand(0), *exponent),
        ExprKind::Unary(function, _) => ExprKind::Unary(*function, operand(0)),
        ExprKind::Binary(function, _) => ExprKind::Binary(*function, [0, 1].map(operand)),
        _ => ExprKind::Chi([0, 1, 2].map(operand)),
    });
    Branch {
        value,
        undefined: Expr::sum(undefined),
    }
}

/// Zero where a partial operation accepts its operands, and positive where it does not.
fn outside_domain(kind: &ExprKind, operands: &[Expr]) -> Expr {
    let unless_positive = |x: Expr| select(&x, 1.0, 0.0);
    let if_positive = |x: Expr| select(&x, 0.0, 1.0);
    // An unknown indicator discards nothing and proves nothing.
    let unknown = || Expr::from(Interval::new(0.0, 1.0));
    let (x, y) = (&operands[0], &operands[operands.len() - 1]);
    match kind {
        ExprKind::Powi(..) => unless_positive(x.abs()),
        ExprKind::Unary(function, _) => match function.defined_on() {
            DefinedOn::AtLeast(bound) => if_positive(bound - x),
            DefinedOn::Above(bound) => unless_positive(x - bound),
            DefinedOn::SizeAtMost(bound) => if_positive(x.abs() - bound),
            DefinedOn::SizeBelow(bound) => unless_positive(bound - x.abs()),
            DefinedOn::NonZero => unless_positive(x.abs()),
            DefinedOn::AllButZerosOf(other) => unless_positive(x.unary(other).abs()),
            DefinedOn::AllButNonPositiveIntegers => unless_positive(x.max(x - x.floor())),
            _ => unknown(),
        },
        ExprKind::Binary(Binary::Div, _) => unless_positive(y.abs()),
        ExprKind::Binary(Binary::Atan2, _) => unless_positive(x.abs() + y.abs()),
        ExprKind::Binary(Binary::Pow, _) => {
            select(x, select(&-x, unless_positive(y.clone()), 1.0), 0.0)
        }
        ExprKind::Binary(Binary::PowSigned, _) => select(x, unknown(), 0.0),
        _ => unknown(),
    }
}
