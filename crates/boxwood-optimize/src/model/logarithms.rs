//! Collecting the terms `u · ln v` in which `u` and `v` are affine.
//!
//! Energies and entropies are sums of such terms, written so that much cancels: `x ln(x/s)` here and
//! `-x ln x` there. Intervals and relaxations see no cancellation, so it is carried out beforehand,
//! exactly. The result has the same value and the same domain of definition.

use boxwood_dag::{Constant, Expr, ExprKind, Var};
use boxwood_interval::{Binary, Interval, Unary};

/// Products nested deeper than this are left as they are.
const MOST_DEPTH: usize = 6;
/// A shared subexpression is visited once for each use, so the visits need a limit.
const MOST_VISITS: usize = 50_000;

/// The expression with one term for each distinct logarithm, if it has a product with one.
pub(crate) fn collect_logarithms(expr: &Expr, domain: &[Interval]) -> Option<Expr> {
    let mut reader = Reader {
        domain,
        visits: 0,
        has_product: false,
    };
    let parts = reader.read(expr, 0)?;
    if !reader.has_product {
        return None;
    }
    let mut terms = vec![parts.affine.expr()];
    terms.extend(parts.rest.into_iter().map(|(c, term)| Expr::from(c) * term));
    for (argument, factor) in parts.logarithms {
        let (v, ln) = (argument.expr(), argument.expr().ln());
        let (multiple, rest) = factor.split_off(&argument);
        terms.extend(multiple.map(|c| Expr::from(c) * (v * &ln)));
        // A term that has cancelled stays if it limits where the sum is defined.
        if !rest.is_zero() || (multiple.is_none() && argument.range(domain).lo() <= 0.0) {
            terms.push(rest.expr() * ln);
        }
    }
    Some(Expr::sum(terms))
}

fn number(value: f64) -> Constant {
    value.into()
}

/// The terms are sorted by variable, and none is zero. The key `None` stands for the constant 1.
#[derive(Clone, Default, PartialEq)]
struct Affine(Vec<(Option<Var>, Constant)>);

impl Affine {
    fn constant(value: Constant) -> Self {
        let mut affine = Self::default();
        affine.add_term(None, value);
        affine
    }

    fn add_term(&mut self, key: Option<Var>, value: Constant) {
        let place = (self.0).binary_search_by_key(&key.map(Var::id), |term| term.0.map(Var::id));
        let place = place.unwrap_or_else(|place| {
            self.0.insert(place, (key, number(0.0)));
            place
        });
        self.0[place].1 = self.0[place].1 + value;
        if self.0[place].1 == number(0.0) {
            self.0.remove(place);
        }
    }

    fn add(&mut self, scale: Constant, other: &Self) {
        (other.0.iter()).for_each(|&(key, value)| self.add_term(key, scale * value));
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn as_constant(&self) -> Option<Constant> {
        match self.0[..] {
            [] => Some(number(0.0)),
            [(None, value)] => Some(value),
            _ => None,
        }
    }

    /// This as a multiple of `other` and a constant, if it is one, or else as it is.
    fn split_off(self, other: &Self) -> (Option<Constant>, Self) {
        let split = || {
            let (&(_, own), &(_, theirs)) = self.0.last().zip(other.0.last())?;
            let multiple = own * Expr::from(theirs).recip().as_constant()?;
            let mut rest = self.clone();
            rest.add(-multiple, other);
            rest.as_constant().map(|_| (Some(multiple), rest))
        };
        split().unwrap_or((None, self))
    }

    fn range(&self, domain: &[Interval]) -> Interval {
        let side = |key: Option<Var>| key.map_or(Interval::ONE, |var| domain[var.id().index()]);
        (self.0.iter()).fold(Interval::ZERO, |sum, &(key, c)| {
            sum + c.enclosure() * side(key)
        })
    }

    fn expr(&self) -> Expr {
        let term = |&(key, c): &(Option<Var>, Constant)| match key {
            Some(var) => Expr::from(c) * var,
            None => c.into(),
        };
        Expr::sum(self.0.iter().map(term))
    }
}

/// An affine part, logarithms with their factors, and multiples of anything else.
#[derive(Default)]
struct Parts {
    affine: Affine,
    logarithms: Vec<(Affine, Affine)>,
    rest: Vec<(Constant, Expr)>,
}

impl Parts {
    fn as_affine(&self) -> Option<&Affine> {
        (self.logarithms.is_empty() && self.rest.is_empty()).then_some(&self.affine)
    }

    fn add_logarithm(&mut self, argument: &Affine, scale: Constant, factor: &Affine) {
        let known = self.logarithms.iter().position(|(v, _)| v == argument);
        let place = known.unwrap_or_else(|| {
            self.logarithms.push((argument.clone(), Affine::default()));
            self.logarithms.len() - 1
        });
        self.logarithms[place].1.add(scale, factor);
    }
}

struct Reader<'a> {
    domain: &'a [Interval],
    visits: usize,
    has_product: bool,
}

impl Reader<'_> {
    /// `None` if the expression is too large.
    fn read(&mut self, expr: &Expr, depth: usize) -> Option<Parts> {
        let (mut parts, mut stack) = (Parts::default(), vec![(number(1.0), expr)]);
        while let Some((scale, expr)) = stack.pop() {
            self.visits += 1 + parts.logarithms.len() / 16;
            if self.visits > MOST_VISITS {
                return None;
            }
            let is_read = match (expr.as_constant(), expr.kind()) {
                (Some(value), _) => {
                    parts.affine.add_term(None, scale * value);
                    true
                }
                (_, &ExprKind::Var(var)) => {
                    parts.affine.add_term(Some(var), scale);
                    true
                }
                (_, ExprKind::Sum(terms)) => {
                    stack.extend(terms.iter().map(|term| (scale, term)));
                    true
                }
                (_, ExprKind::Product(_)) => match self.factors(scale, expr) {
                    (scale, factors) if factors.len() == 1 => {
                        stack.push((scale, factors[0]));
                        true
                    }
                    (scale, factors) if factors.len() == 2 && depth < MOST_DEPTH => {
                        let a = self.read(factors[0], depth + 1)?;
                        let b = self.read(factors[1], depth + 1)?;
                        self.multiply(&mut parts, scale, &a, &b)
                            || self.multiply(&mut parts, scale, &b, &a)
                    }
                    _ => false,
                },
                (_, ExprKind::Unary(Unary::Ln, argument)) if depth < MOST_DEPTH => {
                    self.logarithm(&mut parts, scale, argument, depth + 1)?
                }
                _ => false,
            };
            if !is_read {
                parts.rest.push((scale, expr.clone()));
            }
        }
        Some(parts)
    }

    /// A product's constant factor times `scale`, and its other factors, of which it lists three at most.
    fn factors<'e>(&mut self, mut scale: Constant, product: &'e Expr) -> (Constant, Vec<&'e Expr>) {
        let (mut factors, mut stack) = (Vec::new(), vec![product]);
        while let Some(expr) = stack.pop().filter(|_| factors.len() < 3) {
            self.visits += 1;
            match (expr.as_constant(), expr.kind()) {
                (Some(value), _) => scale = scale * value,
                (_, ExprKind::Product(more)) if self.visits < MOST_VISITS => stack.extend(more),
                _ => factors.push(expr),
            }
        }
        (scale, factors)
    }

    /// Adds `scale · a · b`, if `a` is affine and `b` has logarithms with constant factors.
    fn multiply(&mut self, parts: &mut Parts, scale: Constant, a: &Parts, b: &Parts) -> bool {
        let factors = b.logarithms.iter().map(|(_, u)| u.as_constant());
        let (Some(a), Some(factors)) = (a.as_affine(), factors.collect::<Option<Vec<_>>>()) else {
            return false;
        };
        if factors.is_empty() {
            return false;
        }
        for ((argument, _), factor) in b.logarithms.iter().zip(factors) {
            parts.add_logarithm(argument, scale * factor, a);
        }
        match b.affine.as_constant() {
            Some(value) => parts.affine.add(scale * value, a),
            None => parts.rest.push((scale, a.expr() * b.affine.expr())),
        }
        let rest = b.rest.iter().map(|(c, term)| (scale * *c, a.expr() * term));
        parts.rest.extend(rest);
        self.has_product = true;
        true
    }

    /// Adds `scale · ln argument`, if the argument is affine or a quotient of affine parts.
    fn logarithm(
        &mut self,
        parts: &mut Parts,
        scale: Constant,
        argument: &Expr,
        depth: usize,
    ) -> Option<bool> {
        let (operands, is_quotient) = match argument.kind() {
            ExprKind::Binary(Binary::Div, operands) => (&operands[..], true),
            _ => (std::slice::from_ref(argument), false),
        };
        let mut arguments = Vec::new();
        for operand in operands {
            // `ln(a/b)` is `ln a - ln b`, and defined at the same points, if neither is negative.
            match self.read(operand, depth)?.as_affine() {
                Some(v) if !is_quotient || v.range(self.domain).lo() >= 0.0 => {
                    arguments.push(v.clone());
                }
                _ => return Some(false),
            }
        }
        for (argument, sign) in arguments.iter().zip([1.0, -1.0]) {
            parts.add_logarithm(argument, scale, &Affine::constant(number(sign)));
        }
        Some(true)
    }
}
