//! The constraints that hold wherever they are defined and the other equations hold.
//!
//! Each residual is written as a sum of monomials in letters, with exact fractions. It equals that
//! sum wherever it is defined. So does any part that is given a letter of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use boxwood_dag::{Constant, Expr, Problem, Var};
use boxwood_dag::{ExprKind, Relation};
use boxwood_interval::{Binary, Unary};
use num_rational::BigRational as Fraction;
use num_traits::{One, Signed, Zero};

use crate::walk::operands_first_by;

/// By letter: an exponent other than zero.
type Monomial = BTreeMap<usize, i32>;
/// No coefficient is zero.
type Sum = BTreeMap<Monomial, Fraction>;

/// The positions of such constraints, as far as a fixed amount of work finds them.
///
/// `singles` gives some variables a value. What is found then holds only at those values.
pub(crate) fn implied(problem: &Problem, singles: &[Option<f64>]) -> Vec<usize> {
    let mut algebra = Algebra {
        singles: (problem.variables().iter().zip(singles))
            .filter_map(|(variable, single)| {
                Some((variable.var(), Fraction::from_float((*single)?)?))
            })
            .collect(),
        letters: HashMap::new(),
        nonzero: BTreeSet::new(),
        work: 20_000_000,
    };
    let mut rows: Vec<(usize, Sum)> = Vec::new();
    for row in problem.equations() {
        let sum = algebra.expand(problem.constraints()[row].residual());
        rows.extend(sum.map(|sum| (row, sum)));
    }
    rows.sort_by_key(|(_, sum)| sum.len());
    // By its last monomial: a sum that is zero wherever the equations so far hold.
    let mut zeros: HashMap<Monomial, Sum> = HashMap::new();
    let mut implied = Vec::new();
    for (row, sum) in rows {
        // An equation must not be found to follow from another form of itself.
        let forms = algebra.forms(sum).unwrap_or_default();
        let rests: Vec<Sum> = (forms.into_iter())
            .filter_map(|form| algebra.reduce(form, &zeros))
            .collect();
        implied.extend(rests.iter().any(Sum::is_empty).then_some(row));
        for rest in rests {
            let rest = algebra.reduce(rest, &zeros).unwrap_or_default();
            zeros.extend(rest.keys().next_back().cloned().zip(Some(rest)));
        }
    }
    for (row, constraint) in problem.constraints().iter().enumerate() {
        if constraint.relation() != Relation::Equal
            && let Some(sum) = algebra.expand(constraint.residual())
            && let Some(rest) = algebra.reduce(sum, &zeros)
            && rest.iter().all(|(m, c)| m.is_empty() && c.is_negative())
            && (constraint.relation() == Relation::AtMost || !rest.is_empty())
        {
            implied.push(row);
        }
    }
    implied
}

fn term(monomial: Monomial, coefficient: Fraction) -> Sum {
    let term = (!coefficient.is_zero()).then_some((monomial, coefficient));
    term.into_iter().collect()
}

fn number(value: Fraction) -> Sum {
    term(Monomial::new(), value)
}

fn add(sum: &mut Sum, monomial: Monomial, coefficient: Fraction) {
    let total = sum.remove(&monomial).unwrap_or_default() + coefficient;
    sum.extend(term(monomial, total));
}

/// Its methods give `None` once the work is used up, or if an exponent overflows.
struct Algebra {
    singles: HashMap<Var, Fraction>,
    /// By the name of a function, and its operands.
    letters: HashMap<(String, Vec<Sum>), usize>,
    /// The letters that are constants other than zero.
    nonzero: BTreeSet<usize>,
    work: usize,
}

impl Algebra {
    fn expand(&mut self, residual: &Expr) -> Option<Sum> {
        let order = operands_first_by([residual], Expr::unfolded);
        let mut uses: HashMap<usize, usize> = HashMap::new();
        for operand in order.iter().flat_map(|expr| expr.unfolded().operands()) {
            *uses.entry(operand.address()).or_default() += 1;
        }
        let mut sums: HashMap<usize, Sum> = HashMap::new();
        for expr in order {
            let operands = expr.unfolded().operands().iter().map(|operand| {
                let sum = match uses[&operand.address()] {
                    1 => return sums.remove(&operand.address()),
                    _ => &sums[&operand.address()],
                };
                self.work = self.work.checked_sub(sum.len())?;
                Some(sum.clone())
            });
            let operands = operands.collect::<Option<_>>()?;
            let sum = self.apply(expr.unfolded(), operands)?;
            if sum.len() == 1 && (expr.as_constant()).is_some_and(|c| !c.enclosure().contains(0.0))
            {
                self.nonzero.extend(sum.keys().flat_map(Monomial::keys));
            }
            sums.insert(expr.address(), sum);
        }
        sums.remove(&residual.address())
    }

    fn apply(&mut self, kind: &ExprKind, mut x: Vec<Sum>) -> Option<Sum> {
        let one = number(Fraction::one());
        Some(match *kind {
            ExprKind::Var(var) => match self.singles.get(&var) {
                Some(value) => number(value.clone()),
                None => self.letter(format!("{var:?}"), x),
            },
            ExprKind::Const(constant) => self.constant(constant)?,
            ExprKind::Sum(_) => {
                x.sort_by_key(Sum::len);
                let mut sum = x.pop()?;
                (x.into_iter().flatten()).for_each(|(monomial, c)| add(&mut sum, monomial, c));
                sum
            }
            ExprKind::Product(_) => x.into_iter().try_fold(one, |a, b| self.product(a, b))?,
            ExprKind::Powi(_, exponent @ -32..=32) => self.power(x.pop()?, exponent)?,
            ExprKind::Powi(_, exponent) => self.letter(format!("^{exponent}"), x),
            ExprKind::Unary(Unary::Recip, _) => self.power(x.pop()?, -1)?,
            ExprKind::Binary(Binary::Div, _) => {
                let reciprocal = self.power(x.pop()?, -1)?;
                self.product(x.pop()?, reciprocal)?
            }
            ExprKind::Unary(function, _) => {
                // f(−u) = parity · f(u)
                let odd = function.is_odd().then(|| -Fraction::one());
                let parity = odd.or(function.is_even().then(Fraction::one));
                let parity =
                    parity.filter(|_| x[0].values().next().is_some_and(|c| c.is_negative()));
                if parity.is_some() {
                    x[0].values_mut().for_each(|c| *c = -&*c);
                }
                let letter = self.letter(format!("{function:?}"), x);
                self.product(letter, parity.map_or(one, number))?
            }
            ExprKind::Binary(function, _) => self.letter(format!("{function:?}"), x),
            ExprKind::Chi(_) => self.letter("chi".into(), x),
            _ => return None,
        })
    }

    fn letter(&mut self, name: String, operands: Vec<Sum>) -> Sum {
        let next = self.letters.len();
        let letter = *self.letters.entry((name, operands)).or_insert(next);
        term([(letter, 1)].into(), Fraction::one())
    }

    fn constant(&mut self, constant: Constant) -> Option<Sum> {
        let enclosure = Some(constant.enclosure()).filter(|x| !x.is_empty())?;
        let (numerator, denominator, symbol) = constant.as_multiple();
        let factor = number(Fraction::new(numerator.into(), denominator.into()));
        match symbol {
            None => Some(factor),
            Some(_) if enclosure.is_point() => Fraction::from_float(enclosure.lo()).map(number),
            Some(symbol) => {
                let letter = self.letter(format!("k{symbol}"), Vec::new());
                self.product(factor, letter)
            }
        }
    }

    /// The same value as a single term.
    fn bracket(&mut self, sum: Sum) -> Option<Sum> {
        if sum.len() == 1 {
            return Some(sum);
        }
        let first = sum.values().next()?.clone();
        let scaled = self.product(sum, number(first.recip()))?;
        let letter = self.letter("()".into(), vec![scaled]);
        self.product(letter, number(first))
    }

    fn power(&mut self, mut base: Sum, exponent: i32) -> Option<Sum> {
        if exponent < 0 {
            let (monomial, c) = self.bracket(base)?.pop_first()?;
            let negated = monomial.iter().map(|(&x, n)| Some((x, n.checked_neg()?)));
            base = term(negated.collect::<Option<_>>()?, c.recip());
        }
        let one = number(Fraction::one());
        (0..exponent.abs()).try_fold(one, |power, _| self.product(power, base.clone()))
    }

    fn product(&mut self, mut a: Sum, mut b: Sum) -> Option<Sum> {
        if a.len().min(b.len()) > 1 && a.len().saturating_mul(b.len()) > 256 {
            (a, b) = (self.bracket(a)?, self.bracket(b)?);
        }
        let mut product = Sum::new();
        self.add_product(&mut product, &a, &b)?;
        Some(product)
    }

    fn add_product(&mut self, sum: &mut Sum, a: &Sum, b: &Sum) -> Option<()> {
        let words = |c: &Fraction| 1 + (c.numer().bits() + c.denom().bits()) as usize / 64;
        for (m, c) in a {
            for (n, d) in b {
                let work = (words(c) + words(d)).saturating_pow(2) + m.len() + n.len();
                self.work = self.work.checked_sub(work)?;
                let mut monomial = m.clone();
                for (&letter, &exponent) in n {
                    let total = monomial.entry(letter).or_default();
                    *total = total.checked_add(exponent)?;
                }
                monomial.retain(|_, exponent| *exponent != 0);
                add(sum, monomial, c * d);
            }
        }
        Some(())
    }

    /// Sums that are zero exactly where this one is: itself, and itself freed of constant
    /// denominators, and of common constant factors too.
    fn forms(&mut self, sum: Sum) -> Option<Vec<Sum>> {
        let letters: BTreeSet<&usize> = sum.keys().flat_map(Monomial::keys).collect();
        let mut common = Monomial::new();
        for letter in letters.into_iter().filter(|&x| self.nonzero.contains(x)) {
            self.work = self.work.checked_sub(sum.len())?;
            let least = sum.keys().map(|m| *m.get(letter).unwrap_or(&0)).min()?;
            common.extend((least != 0).then_some((*letter, least.checked_neg()?)));
        }
        let mut denominator = common.clone();
        denominator.retain(|_, exponent| *exponent > 0);
        let scales = BTreeSet::from([Monomial::new(), denominator, common]);
        let scaled = |scale| self.product(sum.clone(), term(scale, Fraction::one()));
        scales.into_iter().map(scaled).collect()
    }

    /// Subtracts multiples of the zeros until none has the sum's last monomial.
    fn reduce(&mut self, mut sum: Sum, zeros: &HashMap<Monomial, Sum>) -> Option<Sum> {
        while let Some((last, c)) = sum.last_key_value()
            && let Some(zero) = zeros.get(last)
        {
            let factor = number(-c / &zero[last]);
            self.add_product(&mut sum, &factor, zero)?;
        }
        Some(sum)
    }
}

#[cfg(test)]
mod tests {
    fn implied(constraints: &str) -> Vec<usize> {
        let text = format!(
            "Constants k in [1, 2]; v in [1, 2]; o in [0, 1];
            Variables x; y; z; Constraints {constraints}; end"
        );
        super::implied(boxwood_lang::parse(&text).unwrap().problem(), &[])
    }

    #[test]
    fn only_what_follows_is_implied() {
        for constraints in [
            "x = 1; x = x",
            "x + y = 0.1; 2*y <= 0.2 - 2*x",
            "x + y = 0.1; x + y < 0.2",
            "k*(x - y)*z = 0; z*y*k = k*x*z",
            "x/(y + 2) = z; 3*x/(6 + 3*y) = z",
            "sin(x - y) + cos(z) = 0; sin(y - x) = cos(-z)",
            "k*(x - y) = 0; v*y = v*x",
            "(k + v)*x = sqrt(2)*y; k*x + v*x = y*sqrt(2)",
            "(x - y)/v = k*z; x - y = k*v*z",
            "(x + y)^2 = 1; x*x + 2*x*y + y^2 = 1",
        ] {
            assert_eq!(implied(constraints), [1], "{constraints}");
        }
        for constraints in [
            "k*(x - y) = 0",
            "k*x = y; v*x = y",
            "o*(x - y) = 0; k*(x - y) = 0",
            "z*(x - y) = 0; x = y",
            "x < y; x = y",
            "x <= y; y <= x",
            "x + y = 0.1; x + y >= 0.2",
            "k*(x - y) = 1; x - y <= 0",
            "exp(-x) = y; exp(x) = y",
            "sin(-x) = y; sin(x) = y",
            "x/(y + 2) = z; x/(2*y + 4) = z",
            "atan2(x, y) = 0; atan2(y, x) = 0",
        ] {
            assert!(implied(constraints).is_empty(), "{constraints}");
        }
    }

    #[test]
    fn a_planted_combination_is_implied_and_a_near_miss_is_not() {
        let rates = [
            "k*x*(y - z)",
            "x/(k + x)",
            "y^2.5",
            "(x + z)^2",
            "sin(x - y)",
        ];
        for seed in 0..100 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let written = |weights: [i32; 5]| {
                let terms = weights.iter().zip(rates);
                let terms: Vec<_> = terms.map(|(w, rate)| format!("({w}/10)*{rate}")).collect();
                terms.join(" + ")
            };
            let mut rows = [[0; 5]; 2].map(|row| row.map(|_| rng.i32(-3..=3)));
            (rows[0][0], rows[1][0], rows[1][1]) = (1, 0, 1);
            let (p, q) = (rng.i32(-3..=3), rng.i32(-3..=3));
            let mixture = written(std::array::from_fn(|j| p * rows[0][j] + q * rows[1][j]));
            let [a, b] = rows.map(written);
            let exact = format!("{a} = 0; {mixture} = 0; {b} = 0");
            assert_eq!(implied(&exact).len(), 1, "{exact}");
            let near = format!(
                "{a} = 0; {mixture} = 1e-30*{}; {b} = 0",
                rates[rng.usize(2..5)]
            );
            assert!(implied(&near).is_empty(), "{near}");
        }
    }
}
