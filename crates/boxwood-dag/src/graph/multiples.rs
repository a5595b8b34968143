//! Sharing between subexpressions that are multiples of each other, such as `sin(x - y)` and
//! `sin(y - x)`. What one constraint learns of such a node then serves the others, and a linear
//! relaxation can cancel it.

use boxwood_interval::{Binary, Unary};

use super::{Builder, Node, Scaled};
use crate::Constant;

impl Builder<'_> {
    /// A sum of sorted, distinct terms, in terms of an earlier sum of them or of their negatives.
    pub(super) fn shared_sum(&mut self, constant: Constant, terms: Vec<Scaled>) -> Scaled {
        let one = Constant::ONE;
        for sign in [one, -one] {
            let signed = terms.iter().map(|&(c, node)| (times(sign, c), node));
            let mut key = (Node::Sum(times(sign, constant)), signed.collect());
            if let Some(&same) = self.interned.get(&key) {
                return (sign, same);
            }
            // A sum with another constant would not do: taking that off again could lose digits.
            key.0 = Node::Sum(Constant::ZERO);
            if terms.len() > 1
                && let Some(&bare) = self.interned.get(&key)
            {
                return self.shared_sum(constant, vec![(sign, bare)]);
            }
        }
        (one, self.intern(Node::Sum(constant), terms))
    }

    /// A function of one operand. An odd or even one is taken of `u` rather than of `-u`.
    pub(super) fn function(&mut self, function: Node, operand: Scaled) -> Scaled {
        match parity(function) {
            Some(sign) if operand.0 == -Constant::ONE => {
                (sign, self.apply(function, &[(Constant::ONE, operand.1)]))
            }
            _ => (Constant::ONE, self.apply(function, &[operand])),
        }
    }

    /// A quotient, as a multiple of the first one of the same two nodes.
    ///
    /// That one keeps its coefficients, so that `3x / y` is still exactly 1 at (1, 3).
    pub(super) fn quotient(&mut self, numerator: Scaled, denominator: Scaled) -> Scaled {
        let division = Node::Binary(Binary::Div);
        let key = [numerator.1, denominator.1];
        let factor = exact_reciprocal(denominator.0).map(|recip| numerator.0 * recip);
        if let (Some(factor), Some(&(scale, node))) = (factor, self.quotients.get(&key)) {
            return (factor * scale, node);
        }
        let node = self.apply(division, &[numerator, denominator]);
        if let Some(scale) = factor.and_then(exact_reciprocal) {
            self.quotients.insert(key, (scale, node));
        }
        (Constant::ONE, node)
    }
}

fn times(sign: Constant, c: Constant) -> Constant {
    if sign == Constant::ONE { c } else { -c }
}

/// The reciprocal of a known fraction other than zero.
fn exact_reciprocal(c: Constant) -> Option<Constant> {
    c.unary(Unary::Recip)
        .filter(|&recip| c * recip == Constant::ONE)
}

/// The `s` for which `f(-u) = s · f(u)`, both being defined for the same `u`.
fn parity(function: Node) -> Option<Constant> {
    let (even, odd) = (Constant::ONE, -Constant::ONE);
    match function {
        Node::Powi(exponent) => Some(if exponent % 2 == 0 { even } else { odd }),
        Node::Unary(function) if function.is_even() => Some(even),
        Node::Unary(function) if function.is_odd() => Some(odd),
        _ => None,
    }
}
