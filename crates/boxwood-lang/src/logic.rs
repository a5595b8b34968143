//! Membership, implication and cases, stated exactly as equations and inequalities.
//!
//! A condition is a list of constraints that must all hold.

use boxwood_dag::{Constraint, Expr, Relation};
use boxwood_interval::Binary;

use crate::bounds::Bounds;
use crate::fault::Result;
use crate::limits::Budget;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Comparison {
    Equal,
    AtMost,
    AtLeast,
    Less,
    Greater,
}

impl Comparison {
    pub(crate) fn of(self, a: Expr, b: Expr) -> Constraint {
        match self {
            Self::Equal => a.equals(b),
            Self::AtMost => a.at_most(b),
            Self::AtLeast => a.at_least(b),
            Self::Less => a.less_than(b),
            Self::Greater => a.greater_than(b),
        }
    }
}

/// `value in bounds`. The list is never empty.
pub(crate) fn member(value: &Expr, bounds: Bounds) -> Vec<Constraint> {
    match (bounds.point(), bounds.lo, bounds.hi) {
        (Some(point), ..) => vec![value.equals(point)],
        // The value must still be defined.
        (_, None, None) => vec![(0.0 * value).at_most(1.0)],
        (_, lo, hi) => lo
            .map(|lo| value.at_least(lo))
            .into_iter()
            .chain(hi.map(|hi| value.at_most(hi)))
            .collect(),
    }
}

/// An expression that is at most zero exactly where the condition holds.
pub(crate) fn violation(condition: &[Constraint]) -> Expr {
    let violations =
        condition.iter().map(
            |constraint| match (constraint.relation(), constraint.residual()) {
                (Relation::Equal, residual) => residual.abs(),
                (Relation::AtMost, residual) => residual.clone(),
                // r < 0 is the opposite of −r ≤ 0.
                (Relation::Below, residual) => Expr::chi(-residual, 1.0, -1.0),
            },
        );
    extreme(Binary::Max, violations.collect())
}

/// The least or greatest of one or more expressions, as a balanced tree.
pub(crate) fn extreme(function: Binary, operands: Vec<Expr>) -> Expr {
    pairwise(operands, |a, b| Expr::binary(function, a, b))
}

/// Merges neighbours until one of the items, of which there must be some, is left.
pub(crate) fn pairwise<T>(mut items: Vec<T>, mut merge: impl FnMut(T, T) -> T) -> T {
    while items.len() > 1 {
        let mut rest = std::mem::take(&mut items).into_iter();
        while let Some(first) = rest.next() {
            items.push(match rest.next() {
                Some(second) => merge(first, second),
                None => first,
            });
        }
    }
    items.swap_remove(0)
}

/// `guard -> body`. The body need be defined only where the guard holds.
pub(crate) fn implication(
    guard: &[Constraint],
    body: &[Constraint],
    budget: &mut Budget,
) -> Result<Vec<Constraint>> {
    let (guard, satisfied) = (violation(guard), Expr::from(-1.0));
    let guarded = body.iter().map(|constraint| {
        // An equation would read 0 = 0 wherever the guard fails, and rule out inner boxes there.
        let (residual, relation) = match constraint.relation() {
            Relation::Equal => (constraint.residual().abs(), Relation::AtMost),
            relation => (constraint.residual().clone(), relation),
        };
        Ok(Constraint::new(
            budget.chi(&guard, &residual, &satisfied)?,
            relation,
        ))
    });
    guarded.collect()
}

/// Some piece holds `selector` and has its condition met.
pub(crate) fn piecewise(
    selector: &Expr,
    pieces: &[(Bounds, Vec<Constraint>)],
    budget: &mut Budget,
) -> Result<Constraint> {
    let equations = pieces
        .iter()
        .all(|(_, body)| matches!(&body[..], [only] if only.relation() == Relation::Equal));
    let failed = Expr::from(1.0);
    let cases = pieces.iter().map(|(bounds, body)| {
        let residual = if equations {
            body[0].residual().clone()
        } else {
            violation(body)
        };
        budget.chi(&violation(&member(selector, *bounds)), &residual, &failed)
    });
    let cases = cases.collect::<Result<Vec<_>>>()?;
    // Inside a piece the product is that piece's own equation, so its roots can be proved.
    Ok(if equations {
        Expr::product(cases).equals(0.0)
    } else {
        extreme(Binary::Min, cases).at_most(0.0)
    })
}
