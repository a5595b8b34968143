//! Multiplying expressions out.
//!
//! Wherever an expression is defined, it equals its polynomial, and no atom that has a negative
//! exponent there is zero. What cannot be multiplied out, or only at great cost, becomes an atom.

use boxwood_interval::{Binary, Interval, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

use super::field::Field;
use super::polynomial::{Budget, Monomial, Monomials, ONE, Polynomial, collected, cost};
use crate::{Constant, Expr, ExprKind, Var};

/// Two sums are multiplied out if that gives at most this many terms.
const MOST_TERMS: usize = 256;
/// A higher power is an atom, and so is a monomial of more factors once it is multiplied again.
const HIGHEST_DEGREE: usize = 32;
/// The work allowed in any case, and for each operand in the expressions.
const WORK: (usize, usize) = (20_000, 16);

/// An atom is a function of some polynomials.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
    Var(Var),
    Symbol(u64),
    Powi(i32),
    Unary(Unary),
    Binary(Binary),
    Chi,
}

pub(super) struct Expansion<F> {
    /// A collected polynomial for each expression.
    pub(super) rows: Vec<Polynomial<F>>,
    pub(super) monomials: Monomials,
    /// The atoms that are constants other than zero.
    pub(super) units: FxHashSet<Monomial>,
}

/// A variable whose side of `bounds` is a point takes that value. `None` if it would take too long.
pub(super) fn expand<F: Field>(roots: &[&Expr], bounds: &[Interval]) -> Option<Expansion<F>> {
    let (mut seen, mut shared, mut size) = (FxHashSet::default(), FxHashMap::default(), 0);
    let mut stack = roots.to_vec();
    while let Some(expr) = stack.pop() {
        let operands = expr.unfolded().operands();
        size += 1;
        if operands.is_empty() {
        } else if seen.insert(expr.address()) {
            stack.extend(operands);
        } else {
            shared.insert(expr.address(), None);
        }
    }
    let work = WORK.0 + WORK.1 * size;
    let mut expander = Expander {
        bounds,
        monomials: Monomials::new(),
        atoms: FxHashMap::default(),
        units: FxHashSet::default(),
        shared,
        products: Budget(work / 4),
        budget: Budget(work.saturating_mul(16)),
    };
    let rows = roots.iter().map(|root| expander.expand(root));
    Some(Expansion {
        rows: rows.collect::<Option<_>>()?,
        monomials: expander.monomials,
        units: expander.units,
    })
}

struct Expander<'a, F> {
    bounds: &'a [Interval],
    monomials: Monomials,
    atoms: FxHashMap<(Head, Vec<Polynomial<F>>), Monomial>,
    units: FxHashSet<Monomial>,
    /// By address: the expressions that are used more than once.
    shared: FxHashMap<usize, Option<Polynomial<F>>>,
    /// For products of sums. Once it is spent, they are left as they are.
    products: Budget,
    budget: Budget,
}

impl<F: Field> Expander<'_, F> {
    fn expand(&mut self, root: &Expr) -> Option<Polynomial<F>> {
        let (mut stack, mut values) = (vec![(root, false)], Vec::new());
        while let Some((expr, is_ready)) = stack.pop() {
            let kind = expr.unfolded();
            let operands = kind.operands();
            if is_ready || operands.is_empty() {
                let operands = values.drain(values.len() - operands.len()..);
                let mut value = self.apply(kind, operands)?;
                self.note_units(expr, &value);
                if let Some(kept) = self.shared.get_mut(&expr.address()) {
                    value = collected(value);
                    *kept = Some(value.clone());
                }
                values.push(value);
            } else if let Some(Some(value)) = self.shared.get(&expr.address()) {
                self.budget.spend(cost(value))?;
                values.push(value.clone());
            } else {
                stack.push((expr, true));
                stack.extend(operands.iter().rev().map(|operand| (operand, false)));
            }
        }
        values.pop().map(collected)
    }

    /// No factor of a constant other than zero is zero.
    fn note_units(&mut self, expr: &Expr, value: &Polynomial<F>) {
        if let [(monomial, _)] = value[..]
            && (expr.as_constant()).is_some_and(|c| !c.enclosure().contains(0.0))
        {
            let factors = self.monomials.factors(monomial);
            self.units.extend(factors.iter().map(|factor| factor.0));
        }
    }

    fn apply(
        &mut self,
        kind: &ExprKind,
        mut operands: impl Iterator<Item = Polynomial<F>>,
    ) -> Option<Polynomial<F>> {
        let head = match *kind {
            ExprKind::Const(constant) => return Some(self.constant(constant)),
            ExprKind::Sum(_) => return Some(operands.fold(Vec::new(), sum)),
            ExprKind::Product(_) => {
                let first = operands.next().unwrap_or_else(|| vec![(ONE, F::unit())]);
                return operands.try_fold(first, |a, b| self.product(a, b));
            }
            ExprKind::Powi(_, exponent) => return self.power(operands.next()?, exponent),
            ExprKind::Unary(Unary::Recip, _) => return self.power(operands.next()?, -1),
            ExprKind::Binary(Binary::Div, _) => {
                let numerator = operands.next()?;
                let reciprocal = self.power(operands.next()?, -1)?;
                return self.product(numerator, reciprocal);
            }
            ExprKind::Unary(function, _) => return Some(self.function(function, operands.next()?)),
            ExprKind::Var(var) => match self.bounds.get(var.id().index()) {
                Some(side) if side.is_point() => return Some(vec![(ONE, F::double(side.lo()))]),
                _ => Head::Var(var),
            },
            ExprKind::Binary(function, _) => Head::Binary(function),
            ExprKind::Chi(_) => Head::Chi,
        };
        let atom = self.atom(head, operands.map(collected).collect());
        Some(vec![(atom, F::unit())])
    }

    fn atom(&mut self, head: Head, operands: Vec<Polynomial<F>>) -> Monomial {
        let known = self.atoms.entry((head, operands));
        *known.or_insert_with(|| self.monomials.new_atom())
    }

    fn constant(&mut self, constant: Constant) -> Polynomial<F> {
        let enclosure = constant.enclosure();
        vec![match constant.as_multiple() {
            _ if enclosure.is_empty() => (self.monomials.new_atom(), F::unit()),
            (numerator, denominator, None) => (ONE, F::fraction(numerator, denominator)),
            _ if enclosure.is_point() => (ONE, F::double(enclosure.lo())),
            (numerator, denominator, Some(symbol)) => (
                self.atom(Head::Symbol(symbol), Vec::new()),
                F::fraction(numerator, denominator),
            ),
        }]
    }

    /// An odd or even function is taken of whichever of `u` and `−u` starts with a positive term.
    fn function(&mut self, function: Unary, operand: Polynomial<F>) -> Polynomial<F> {
        let (mut operand, mut sign) = (collected(operand), F::unit());
        let is_odd = function.is_odd();
        if (is_odd || function.is_even()) && operand.first().is_some_and(|(_, c)| c.is_below_zero())
        {
            operand.iter_mut().for_each(|(_, c)| *c = c.negated());
            sign = if is_odd { sign.negated() } else { sign };
        }
        vec![(self.atom(Head::Unary(function), vec![operand]), sign)]
    }

    /// A collected polynomial as one short term. Multiples of a sum share their atom.
    fn closed(&mut self, mut terms: Polynomial<F>) -> Option<(Monomial, F)> {
        let scale = match &terms[..] {
            [(monomial, _)] if self.monomials.factors(*monomial).len() <= HIGHEST_DEGREE => {
                return terms.pop();
            }
            [(_, first), ..] => first.clone(),
            [] => F::unit(),
        };
        self.budget
            .spend(cost(&terms) + terms.len() * scale.cost())?;
        let inverse = scale.inverse();
        terms.iter_mut().for_each(|(_, c)| *c = c.times(&inverse));
        Some((self.atom(Head::Powi(1), vec![terms]), scale))
    }

    fn product(&mut self, a: Polynomial<F>, b: Polynomial<F>) -> Option<Polynomial<F>> {
        let (mut a, mut b) = (collected(a), collected(b));
        let count = a.len().saturating_mul(b.len());
        let is_costly = a.len().min(b.len()) > 1
            && (count > MOST_TERMS || self.products.spend(count).is_none());
        for factor in [&mut a, &mut b] {
            if is_costly || factor.len() == 1 {
                let term = self.closed(std::mem::take(factor))?;
                factor.push(term);
            }
        }
        let mut terms = Vec::with_capacity(a.len() * b.len());
        for (m, c) in &a {
            for (n, d) in &b {
                let length = self.monomials.factors(*m).len() + self.monomials.factors(*n).len();
                self.budget.spend(c.cost() + d.cost() + length)?;
                terms.push((self.monomials.times(*m, *n, 1)?, c.times(d)));
            }
        }
        Some(terms)
    }

    fn power(&mut self, base: Polynomial<F>, exponent: i32) -> Option<Polynomial<F>> {
        let (base, degree) = (collected(base), exponent.unsigned_abs() as usize);
        if degree > HIGHEST_DEGREE {
            return Some(vec![(
                self.atom(Head::Powi(exponent), vec![base]),
                F::unit(),
            )]);
        }
        if exponent >= 0 && base.len() != 1 {
            let one = vec![(ONE, F::unit())];
            return (0..degree).try_fold(one, |power, _| self.product(power, base.clone()));
        }
        let (monomial, c) = self.closed(base)?;
        let c = if exponent < 0 { c.inverse() } else { c };
        self.budget
            .spend(c.cost().saturating_mul(degree * degree))?;
        let monomial = self.monomials.times(ONE, monomial, exponent)?;
        Some(vec![(monomial, c.power(degree as u64))])
    }
}

/// Moving the shorter into the longer keeps a long sum from taking quadratic time.
fn sum<F>(a: Polynomial<F>, b: Polynomial<F>) -> Polynomial<F> {
    let (mut long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    long.extend(short);
    long
}
