//! What a program means at one point, worked out from its tree in floating point.

use std::cell::Cell;
use std::collections::HashMap;

use super::dual::Dual::{self, Real, Varying};
use super::tree::{Condition, Program, Set, Statement, Target, Term};

#[derive(Clone)]
struct Entry {
    number: Dual,
    /// Whether it is made of numerals by sums and products alone.
    plain: bool,
}

#[derive(Clone)]
enum Binding<'a> {
    Entries(Vec<Entry>),
    /// Worked out at each use, so that it follows the variable of a derivative.
    Formula(&'a Term),
}

#[derive(Clone)]
struct Scope<'a> {
    program: &'a Program,
    names: HashMap<&'a str, Binding<'a>>,
    /// How many derivatives are open.
    depth: usize,
    /// Set near a kink, a jump or a pole, where rounding could decide the outcome.
    delicate: &'a Cell<bool>,
}

/// The value of each equation, and whether the condition holds. `None` at a delicate point.
pub(super) fn meaning(
    program: &Program,
    constants: &[f64],
    point: &[f64],
) -> Option<(Vec<f64>, bool)> {
    let delicate = Cell::new(false);
    let mut scope = Scope {
        program,
        names: HashMap::new(),
        depth: 0,
        delicate: &delicate,
    };
    let constants = program
        .constants
        .iter()
        .map(|(name, ..)| &name[..])
        .zip(constants.chunks(1));
    for (name, values) in
        constants.chain([("x", &point[..1]), ("y", &point[1..2]), ("v", &point[2..])])
    {
        let entries = values.iter().map(|&x| computed(Real(x)));
        scope
            .names
            .insert(name, Binding::Entries(entries.collect()));
    }
    let mut values = Vec::new();
    scope.run(&program.statements, &mut values);
    let holds = scope.holds(&program.condition) == Some(true);
    (!delicate.get()).then_some((values, holds))
}

fn computed(number: Dual) -> Entry {
    Entry {
        number,
        plain: false,
    }
}

fn numeral(x: f64) -> Vec<Entry> {
    vec![Entry {
        number: Real(x),
        plain: true,
    }]
}

impl<'a> Scope<'a> {
    fn avoid(&self, distance: f64) {
        self.delicate
            .set(self.delicate.get() || distance.abs() < 1e-3);
    }

    fn run(&mut self, statements: &'a [Statement], values: &mut Vec<f64>) {
        for statement in statements {
            match statement {
                Statement::Let(name, term) => drop(self.names.insert(name, Binding::Formula(term))),
                Statement::Zero(term) => {
                    values.extend(self.term(term).iter().map(|x| x.number.real()))
                }
                Statement::For(counter, last, body) => {
                    self.turns(counter, last)
                        .for_each(|mut scope| scope.run(body, values));
                }
            }
        }
    }

    fn turns(&self, counter: &'a str, last: &'a Term) -> impl Iterator<Item = Self> {
        (1..=self.real(last) as i32).map(move |i| {
            let mut scope = self.clone();
            scope
                .names
                .insert(counter, Binding::Entries(numeral(i.into())));
            scope
        })
    }

    fn scalar(&self, term: &'a Term) -> Dual {
        self.term(term).swap_remove(0).number
    }

    fn real(&self, term: &'a Term) -> f64 {
        self.scalar(term).real()
    }

    fn term(&self, term: &'a Term) -> Vec<Entry> {
        let numbers = |term| self.term(term).into_iter().map(|x| x.number);
        let entries = match term {
            Term::Number(x) => numeral(*x),
            Term::Name(name) => match &self.names[&name[..]] {
                Binding::Entries(entries) => entries.clone(),
                Binding::Formula(term) => self.term(term),
            },
            Term::Negative(x) => numbers(x).map(|x| computed(-x)).collect(),
            Term::Infix(symbol, x) => {
                let (a, b) = (self.term(&x[0]), self.term(&x[1]));
                (0..a.len().max(b.len()))
                    .map(|i| self.infix(*symbol, &a[i % a.len()], &b[i % b.len()]))
                    .collect()
            }
            Term::Predefined(name, x) => vec![computed(self.predefined(name, x))],
            Term::Call(function, arguments) => {
                let (function, mut scope) = (&self.program.functions[*function], self.clone());
                for ((name, _), argument) in function.parameters.iter().zip(arguments) {
                    scope
                        .names
                        .insert(name, Binding::Entries(self.term(argument)));
                }
                scope.run(&function.body, &mut Vec::new());
                scope.term(&function.result)
            }
            Term::Column(x) => x.iter().flat_map(|x| self.term(x)).collect(),
            Term::Entry(x) => vec![self.term(&x[0]).swap_remove(self.real(&x[1]) as usize - 1)],
            Term::Dot(x) => {
                let products = numbers(&x[0]).zip(numbers(&x[1])).map(|(a, b)| a * b);
                vec![computed(products.fold(Real(0.0), |a, b| a + b))]
            }
            Term::Transform(x) => {
                let weights: Vec<Dual> = numbers(&x[2]).collect();
                let rows = numbers(&x[0]).zip(numbers(&x[1]));
                rows.map(|(a, b)| computed(a * weights[0].clone() + b * weights[1].clone()))
                    .collect()
            }
            Term::Sum(counter, x) => {
                let terms = self.turns(counter, &x[0]).map(|scope| scope.scalar(&x[1]));
                vec![computed(terms.fold(Real(0.0), |a, b| a + b))]
            }
            Term::Diff(function, by) => self.derivatives(function, by),
        };
        entries
            .iter()
            .for_each(|x| self.avoid(10.0 / x.number.real()));
        entries
    }

    fn derivatives(&self, function: &'a Term, by: &'a Target) -> Vec<Entry> {
        let mut slopes = Vec::new();
        for (name, position) in &by.places {
            let (mut scope, depth) = (self.clone(), self.depth + 1);
            let Some(Binding::Entries(entries)) = scope.names.get_mut(&name[..]) else {
                unreachable!("{name} is a variable or a parameter")
            };
            let number = &mut entries[*position].number;
            *number = Varying(depth, Box::new([number.clone(), Real(1.0)]));
            scope.depth = depth;
            slopes.extend(
                scope
                    .term(function)
                    .iter()
                    .map(|x| match x.number.split(depth) {
                        (value, _) if value.real().is_nan() => computed(Real(f64::NAN)),
                        (_, slope) => computed(slope.unwrap_or(Real(0.0))),
                    }),
            );
        }
        slopes
    }

    fn infix(&self, symbol: char, a: &Entry, b: &Entry) -> Entry {
        let (x, y) = (a.number.clone(), b.number.clone());
        let number = match symbol {
            '+' => x + y,
            '-' => x - y,
            '*' => x * y,
            '/' => {
                self.avoid(y.real());
                return computed(x / y);
            }
            _ => {
                self.avoid(x.real());
                // Whether `floor(x)` or `diff(2*x, x)` counts as a constant integer is left open. So
                // is a higher derivative where one of lower order, in an exponent, is undefined.
                if x.real() < 0.0 && (!b.plain || (self.depth > 1 && y.depth() > 0)) {
                    self.avoid(y.real() - y.real().round());
                }
                return computed(x.pow(&y));
            }
        };
        Entry {
            number,
            plain: a.plain && b.plain,
        }
    }

    fn predefined(&self, name: &str, arguments: &'a [Term]) -> Dual {
        let first = self.term(&arguments[0]).swap_remove(0);
        let (a, x) = (first.number.clone(), first.number.real());
        match name {
            "pow" => self.infix('^', &first, &self.term(&arguments[1])[0]).number,
            "chi" if x.is_nan() => Real(x),
            "chi" => {
                self.avoid(x);
                self.scalar(&arguments[if x <= 0.0 { 1 } else { 2 }])
            }
            "atan2" => {
                self.avoid(x);
                a.atan2(&self.scalar(&arguments[1]))
            }
            "min" | "max" => {
                let b = self.scalar(&arguments[1]);
                let gap = x - b.real();
                self.avoid(gap);
                match (gap < 0.0) == (name == "min") {
                    _ if gap.is_nan() => Real(gap),
                    true => a,
                    false => b,
                }
            }
            _ => {
                self.avoid(match name {
                    "sqrt" | "ln" | "abs" | "sign" => x,
                    "asin" => x.abs() - 1.0,
                    "floor" => x - x.round(),
                    _ => 1.0,
                });
                a.apply(name)
            }
        }
    }

    fn ends(&self, set: &'a Set) -> [f64; 2] {
        let times = |factor: f64, set| {
            let [a, b] = self.ends(set).map(|end| factor * end);
            [a.min(b), a.max(b)]
        };
        match set {
            Set::Single(x) => [self.real(x); 2],
            Set::Interval(lo, width) => [self.real(lo), self.real(lo) + width],
            Set::Sum(sets) => [0, 1].map(|i| self.ends(&sets[0])[i] + self.ends(&sets[1])[i]),
            Set::Multiple(factor, set) => times(self.real(factor), set),
            Set::Negative(set) => times(-1.0, set),
        }
    }

    fn is_member(&self, x: &'a Term, set: &'a Set) -> Option<bool> {
        let (x, [lo, hi]) = (self.real(x), self.ends(set));
        self.avoid(x - lo);
        self.avoid(x - hi);
        (!x.is_nan()).then_some(lo <= x && x <= hi)
    }

    /// `None` where something that counts is undefined.
    fn holds(&self, condition: &'a Condition) -> Option<bool> {
        match condition {
            Condition::Compare(a, relation, b) => {
                let gap = self.real(a) - self.real(b);
                self.avoid(gap);
                (!gap.is_nan()).then_some((gap < 0.0) == relation.starts_with('<'))
            }
            Condition::Member(x, set) => self.is_member(x, set),
            Condition::Guard(parts) => Some(!self.holds(&parts[0])? || self.holds(&parts[1])?),
            Condition::Piecewise(x, pieces) => pieces.iter().try_fold(false, |any, (set, body)| {
                Some(any | (self.is_member(x, set)? && self.holds(body)?))
            }),
        }
    }
}
