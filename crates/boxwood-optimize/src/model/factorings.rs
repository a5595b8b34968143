//! Other ways to write a product as two slots that are on the tape anyway.
//!
//! Design problems are sums of monomials. With `r·h` bounded and `r²·h` fixed, only `r²·h = r·(r·h)`
//! tells that `r` cannot be small.

use std::collections::{BTreeMap, HashMap};

use boxwood_interval::{Binary, Interval, Unary};

use super::{Curve, Program, Shape};

/// All pairs of monomials are tried, so there must not be too many.
const MOST_MONOMIALS: usize = 300;

/// `product = coefficient · factors[0] · factors[1]`, wherever all three slots are defined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factoring {
    pub(crate) product: usize,
    pub(crate) coefficient: Interval,
    pub(crate) factors: [usize; 2],
}

/// A constant times powers of slots. No exponent is zero.
#[derive(Clone, Debug)]
struct Monomial {
    coefficient: Interval,
    powers: BTreeMap<usize, i32>,
}

impl Monomial {
    fn new(coefficient: Interval, slot: Option<usize>) -> Self {
        let powers = slot.map(|slot| (slot, 1)).into_iter().collect();
        Self {
            coefficient,
            powers,
        }
    }

    /// `self · other^n`, unless it is too large to be of use.
    fn times(&self, other: &Self, n: i32) -> Option<Self> {
        let mut powers = self.powers.clone();
        for (&slot, &power) in &other.powers {
            let sum = power
                .checked_mul(n)?
                .checked_add(powers.remove(&slot).unwrap_or(0))?;
            powers.extend((sum != 0).then_some((slot, sum)));
        }
        let coefficient = self.coefficient * other.coefficient.powi(n);
        let is_usable = powers.len() <= 8 && coefficient.is_bounded() && coefficient.mig() > 0.0;
        is_usable.then_some(Self {
            coefficient,
            powers,
        })
    }
}

pub(super) fn find(program: &Program) -> Vec<Factoring> {
    let (one, mut monomials) = (Monomial::new(Interval::ONE, None), Vec::<Monomial>::new());
    let mut members = Vec::new();
    for slot in 0..program.slots() {
        let monomial = match (program.shapes[slot], program.operands(slot)) {
            (Shape::Linear, operands @ ([] | [_])) => {
                let (constant, edges) = (program.constant(slot), program.edges(slot));
                match operands.first() {
                    None => Some(Monomial::new(constant, None)),
                    Some(&a) => Monomial::new(program.coefficients[edges.start], None)
                        .times(&monomials[a], 1)
                        .filter(|_| constant == Interval::ZERO),
                }
            }
            (Shape::Product(a, b), _) => monomials[a].times(&monomials[b], 1),
            (Shape::Binary(Binary::Div, a, b), _) => monomials[a].times(&monomials[b], -1),
            (Shape::Curve(Curve::Powi(n), a), _) => one.times(&monomials[a], n),
            (Shape::Curve(Curve::Unary(Unary::Recip), a), _) => one.times(&monomials[a], -1),
            _ => None,
        };
        if let Some(monomial) = monomial
            .as_ref()
            .filter(|_| !matches!(program.shapes[slot], Shape::Linear))
        {
            members.extend(monomial.powers.keys().copied().chain([slot]));
        }
        monomials.push(monomial.unwrap_or_else(|| Monomial::new(Interval::ONE, Some(slot))));
    }
    members.sort_unstable();
    members.dedup();
    // A product of two plain slots can be written in no other way.
    let is_compound = |m: &Monomial| {
        m.powers.len() > 1
            && m.powers
                .values()
                .map(|p| p.unsigned_abs().min(3) + u32::from(*p < 0))
                .sum::<u32>()
                > 2
    };
    if members.len() > MOST_MONOMIALS || !members.iter().any(|&slot| is_compound(&monomials[slot]))
    {
        return Vec::new();
    }
    let slots: HashMap<_, usize> = (members.iter().rev())
        .map(|&slot| (&monomials[slot].powers, slot))
        .collect();
    let mut factorings = Vec::new();
    for (place, &a) in members.iter().enumerate() {
        for &b in &members[..place] {
            let Some(both) = monomials[a].times(&monomials[b], 1) else {
                continue;
            };
            let Some(&product) = slots.get(&both.powers) else {
                continue;
            };
            let trio = [product, a, b];
            let is_written = |&slot: &usize| {
                let operands = program.operands(slot);
                let is_in_trio = |&operand: &usize| {
                    trio.iter()
                        .any(|&other| monomials[other].powers == monomials[operand].powers)
                };
                operands.len() == 2
                    && !matches!(program.shapes[slot], Shape::Linear)
                    && operands.iter().all(is_in_trio)
            };
            let is_mixed = trio.iter().any(|&slot| monomials[slot].powers.len() > 1);
            if is_mixed && product != a && product != b && !trio.iter().any(is_written) {
                factorings.push(Factoring {
                    product,
                    coefficient: monomials[product].coefficient / both.coefficient,
                    factors: [a, b],
                });
            }
        }
    }
    factorings.truncate(2 * members.len());
    factorings
}
