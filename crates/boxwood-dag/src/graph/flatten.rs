//! Opening up nested sums and products.

use rustc_hash::FxHashMap;

use crate::{Constant, Expr, ExprKind, Problem};

/// An expression with the sums or products nested in it opened up.
pub(super) struct Flat<'a> {
    /// The constant term of a sum, or the constant factor of a product.
    pub(super) constant: Constant,
    pub(super) operands: Vec<(Constant, &'a Expr)>,
}

/// How often each compound expression of a problem is used, by its address.
pub(super) struct Uses(FxHashMap<usize, u32>);

impl Uses {
    pub(super) fn count(problem: &Problem) -> Self {
        let mut uses = FxHashMap::default();
        let mut stack: Vec<&Expr> = problem.constraints().iter().map(|c| c.residual()).collect();
        while let Some(expr) = stack.pop() {
            if !expr.kind().operands().is_empty() {
                let count = uses.entry(expr.address()).or_insert(0);
                *count += 1;
                if *count == 1 {
                    stack.extend(expr.kind().operands());
                }
            }
        }
        Self(uses)
    }

    /// Opens only what is used once: copying shared operands could take exponential time.
    pub(super) fn flatten<'a>(&self, root: &'a Expr) -> Flat<'a> {
        let is_sum = matches!(root.kind(), ExprKind::Sum(_));
        let is_product = matches!(root.kind(), ExprKind::Product(_));
        let constant = if is_sum {
            Constant::ZERO
        } else {
            Constant::ONE
        };
        let mut flat = Flat {
            constant,
            operands: Vec::new(),
        };
        let mut stack: Vec<_> = root
            .kind()
            .operands()
            .iter()
            .rev()
            .map(|e| (Constant::ONE, e))
            .collect();
        while let Some((scale, expr)) = stack.pop() {
            let private = || self.0[&expr.address()] == 1;
            match (expr.as_constant(), expr.kind()) {
                (Some(c), _) if is_sum => flat.constant = flat.constant + scale * c,
                (Some(c), _) if is_product => flat.constant = flat.constant * c,
                (_, ExprKind::Sum(terms)) if is_sum && private() => {
                    stack.extend(terms.iter().rev().map(|term| (scale, term)));
                }
                (_, ExprKind::Product(factors)) if is_product && private() => {
                    stack.extend(factors.iter().rev().map(|factor| (scale, factor)));
                }
                (_, ExprKind::Product(factors)) if is_sum && private() => match multiple(factors) {
                    Some((c, factor)) => stack.push((scale * c, factor)),
                    None => flat.operands.push((scale, expr)),
                },
                _ => flat.operands.push((scale, expr)),
            }
        }
        flat
    }
}

/// Reads a product as a constant times one other factor.
fn multiple(factors: &[Expr]) -> Option<(Constant, &Expr)> {
    let [a, b] = factors else { return None };
    a.as_constant()
        .map(|c| (c, b))
        .or_else(|| b.as_constant().map(|c| (c, a)))
}
