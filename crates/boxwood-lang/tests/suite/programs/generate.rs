//! Random programs that are well formed.

use fastrand::Rng;

use super::tree::{Condition, Function, Program, Set, Statement, Target, Term};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Scalar,
    Column,
    /// A scalar that is the constant 1 or 2.
    Index,
}

struct Generator<'a> {
    rng: &'a mut Rng,
    minibex: bool,
    names: Vec<(String, Type)>,
    /// What a derivative may be taken in. The nearest in scope come last.
    targets: Vec<Target>,
    /// The types of each function's parameters and of its result.
    signatures: Vec<(Vec<Type>, Type)>,
    count: usize,
}

const UNARY: [&str; 12] = [
    "sqrt", "exp", "ln", "sin", "cos", "atan", "tanh", "abs", "sign", "floor", "sqr", "asin",
];

pub(super) fn program(rng: &mut Rng) -> Program {
    let (minibex, uncertain) = (rng.u8(..3) > 0, rng.u8(..3) == 0);
    let mut g = Generator {
        rng,
        minibex,
        names: Vec::new(),
        targets: Vec::new(),
        signatures: Vec::new(),
        count: 0,
    };
    let constants = ["k0", "k1"].map(|name| {
        let lo = g.number();
        g.names.push((name.into(), Type::Scalar));
        (name.into(), lo, lo + if uncertain { 0.75 } else { 0.0 })
    });
    g.independent("x", Type::Scalar);
    g.independent("y", Type::Scalar);
    if minibex {
        g.independent("v", Type::Column);
    }
    Program {
        minibex,
        constants: constants.into(),
        functions: (0..g.rng.u8(..4)).map(|_| g.function()).collect(),
        statements: g.block(if minibex { 2 } else { 0 }),
        condition: g.condition(if minibex { 0 } else { 2 }),
    }
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// Prefers the later items.
    fn recent<T: Clone>(&mut self, items: &[T]) -> T {
        let start = self.rng.usize(..items.len());
        self.pick(&items[start..])
    }

    fn number(&mut self) -> f64 {
        f64::from(self.rng.i8(-9..=12)) / 4.0
    }

    fn fresh(&mut self, prefix: char) -> String {
        self.count += 1;
        format!("{prefix}{}", self.count)
    }

    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (names, targets) = (self.names.len(), self.targets.len());
        let made = make(self);
        self.names.truncate(names);
        self.targets.truncate(targets);
        made
    }

    fn any_type(&mut self) -> Type {
        let types = [Type::Scalar, Type::Scalar, Type::Index, Type::Column];
        self.pick(&types[..3 + usize::from(self.minibex)])
    }

    /// Declares a variable or a parameter.
    fn independent(&mut self, name: &str, of: Type) {
        let places = (0..=usize::from(of == Type::Column)).map(|i| (name.into(), i));
        self.targets.push(Target {
            places: places.collect(),
            spelling: name.into(),
        });
        self.names.push((name.into(), of));
    }

    fn function(&mut self) -> Function {
        let types: Vec<Type> = (0..self.rng.u8(1..4)).map(|_| self.any_type()).collect();
        let of = if self.any_type() == Type::Column {
            Type::Column
        } else {
            Type::Scalar
        };
        let function = self.scoped(|g| {
            let parameters = types.iter().enumerate().map(|(position, &of)| {
                let name = format!("p{position}");
                g.independent(&name, of);
                (name, of == Type::Column)
            });
            Function {
                parameters: parameters.collect(),
                body: (0..g.rng.u8(..3) * u8::from(g.minibex))
                    .map(|_| g.assignment())
                    .collect(),
                result: g.term(of, 3),
            }
        });
        self.signatures.push((types, of));
        function
    }

    fn assignment(&mut self) -> Statement {
        let (name, of) = (self.fresh('t'), self.any_type());
        let term = if of != Type::Index && self.rng.u8(..3) == 0 {
            let Target { places, .. } = self.target(of == Type::Column);
            let entry = |(name, i): &(String, usize)| {
                let whole = Term::Name(name.clone());
                match self.names.contains(&(name.clone(), Type::Column)) {
                    true => Term::Entry(Box::new([whole, Term::Number(*i as f64 + 1.0)])),
                    false => whole,
                }
            };
            let term = match &places[..] {
                [a, b] => Term::Column(Box::new([entry(a), entry(b)])),
                _ => entry(&places[0]),
            };
            self.targets.push(Target {
                places,
                spelling: name.clone(),
            });
            term
        } else {
            self.term(of, 2)
        };
        self.names.push((name.clone(), of));
        Statement::Let(name, term)
    }

    fn block(&mut self, loops: u8) -> Vec<Statement> {
        let statement = |g: &mut Self| match g.rng.u8(..5) {
            0 => g.assignment(),
            1 if loops > 0 => g.scoped(|g| {
                let (counter, last) = g.counter();
                Statement::For(counter, last, g.block(loops - 1))
            }),
            _ => {
                let of = if g.any_type() == Type::Column {
                    Type::Column
                } else {
                    Type::Scalar
                };
                Statement::Zero(
                    g.call(of, 2)
                        .filter(|_| g.rng.bool())
                        .unwrap_or_else(|| g.term(of, 3)),
                )
            }
        };
        (0..self.rng.u8(1..4)).map(|_| statement(self)).collect()
    }

    fn counter(&mut self) -> (String, Term) {
        let last = match self.rng.u8(..8) {
            0 => Term::Number(0.0),
            _ => self.term(Type::Index, 1),
        };
        let counter = self.fresh('i');
        self.names.push((counter.clone(), Type::Index));
        (counter, last)
    }

    fn target(&mut self, column: bool) -> Target {
        let mut target = self.recent(&self.targets.clone());
        match (target.places.len(), column) {
            (2, false) => {
                let i = self.rng.usize(..2);
                target.places = vec![target.places.swap_remove(i)];
                target.spelling += &format!("({})", i + 1);
            }
            (1, true) => {
                let second = self.target(false);
                target.places.extend(second.places);
                target.spelling = match self.rng.bool() {
                    true => format!("({}; {})", target.spelling, second.spelling),
                    false => format!("{}, {}", target.spelling, second.spelling),
                };
            }
            (1, false) if self.rng.u8(..4) == 0 => {
                target.spelling = format!("{}({})", self.pick(&["same", "also"]), target.spelling);
            }
            _ => {}
        }
        target
    }

    fn call(&mut self, of: Type, depth: u8) -> Option<Term> {
        let fitting: Vec<usize> = (0..self.signatures.len())
            .filter(|&f| self.signatures[f].1 == of)
            .collect();
        let function = (!fitting.is_empty()).then(|| self.recent(&fitting))?;
        // Plain names make it likely that two arguments are the same.
        let depth = self.rng.u8(..=depth);
        let types = self.signatures[function].0.clone();
        Some(Term::Call(
            function,
            types.iter().map(|&of| self.term(of, depth)).collect(),
        ))
    }

    fn terms<const N: usize>(&mut self, types: [Type; N], depth: u8) -> Box<[Term; N]> {
        Box::new(types.map(|of| self.term(of, depth)))
    }

    fn leaf(&mut self, of: Type) -> Term {
        let fits = |&(_, found): &(String, Type)| {
            found == of || (of, found) == (Type::Scalar, Type::Index)
        };
        let names: Vec<String> = self
            .names
            .iter()
            .filter(|name| fits(name))
            .map(|(name, _)| name.clone())
            .collect();
        match of {
            Type::Index if names.is_empty() || self.rng.u8(..4) == 0 => {
                Term::Number(self.rng.u8(1..=2).into())
            }
            Type::Scalar if self.rng.u8(..6) == 0 => Term::Number(self.number()),
            _ => Term::Name(self.recent(&names)),
        }
    }

    fn term(&mut self, of: Type, depth: u8) -> Term {
        use Type::{Column, Index, Scalar};
        if depth == 0 || self.rng.u8(..8) == 0 {
            return self.leaf(of);
        }
        let depth = depth - 1;
        match (of, self.rng.u8(..18)) {
            (Index, 0..4) => Term::Infix('-', Box::new([Term::Number(3.0), self.leaf(Index)])),
            (Index, _) => self.leaf(Index),
            (_, 0..2) => self.call(of, depth).unwrap_or_else(|| self.leaf(of)),
            (_, 2..5) => {
                let by_column = of == Column && self.rng.bool();
                let function = self.term(if by_column { Scalar } else { of }, depth);
                Term::Diff(Box::new(function), self.target(by_column))
            }
            (_, 5) => Term::Infix(self.pick(&['+', '-']), self.terms([of, of], depth)),
            (_, 6 | 7) => Term::Infix('*', self.terms([Scalar, of], depth)),
            (_, 8) => Term::Infix('/', self.terms([of, Scalar], depth)),
            (Column, 9) => Term::Negative(Box::new(self.term(of, depth))),
            (Column, 10 | 11) => Term::Transform(self.terms([Column; 3], depth)),
            (Column, _) => Term::Column(self.terms([Scalar; 2], depth)),
            (_, 9) => self.scoped(|g| {
                let (counter, last) = g.counter();
                Term::Sum(counter, Box::new([last, g.term(Scalar, depth)]))
            }),
            (_, 10) => Term::Infix('^', self.terms([Scalar, Index], depth)),
            (_, 11) => {
                let shift = Term::Number(self.pick(&[-3.0, -1.0, -0.5, 1.0]));
                let exponent = Term::Infix('+', Box::new([self.leaf(Index), shift]));
                Term::Predefined("pow", vec![self.term(Scalar, depth), exponent])
            }
            (_, 12) => Term::Predefined("chi", self.terms([Scalar; 3], depth).to_vec()),
            (_, 13) => {
                let name = self.pick(&["min", "max", "atan2", "pow"]);
                Term::Predefined(name, self.terms([Scalar; 2], depth).to_vec())
            }
            (_, 14) if self.minibex => Term::Entry(self.terms([Column, Index], depth)),
            (_, 15) if self.minibex => Term::Dot(self.terms([Column; 2], depth)),
            _ => Term::Predefined(self.pick(&UNARY), vec![self.term(Scalar, depth)]),
        }
    }

    fn constant(&mut self, depth: u8) -> Term {
        match self.rng.u8(..if depth == 0 { 2 } else { 6 }) {
            0 => Term::Number(self.number()),
            1 | 2 => Term::Name(self.pick(&["k0", "k1"]).into()),
            3 => Term::Predefined(self.pick(&["abs", "sin"]), vec![self.constant(depth - 1)]),
            _ => Term::Infix(
                self.pick(&['+', '-', '*']),
                Box::new([(); 2].map(|()| self.constant(depth - 1))),
            ),
        }
    }

    fn set(&mut self, depth: u8) -> Set {
        match self.rng.u8(..if depth == 0 { 3 } else { 7 }) {
            0 => Set::Single(self.constant(2)),
            1..=3 => Set::Interval(self.constant(1), self.pick(&[0.25, 1.0, 3.0])),
            4 => Set::Sum(Box::new([(); 2].map(|()| self.set(depth - 1)))),
            5 => Set::Multiple(self.constant(1), Box::new(self.set(depth - 1))),
            _ => Set::Negative(Box::new(self.set(depth - 1))),
        }
    }

    fn condition(&mut self, depth: u8) -> Condition {
        let (size, choice) = (
            self.rng.u8(..3),
            self.rng.u8(..if depth == 0 { 3 } else { 7 }),
        );
        let left = self.term(Type::Scalar, size);
        match choice {
            0 => Condition::Compare(
                left,
                self.pick(&["<", "<=", ">", ">="]),
                self.term(Type::Scalar, size),
            ),
            1 | 2 => Condition::Member(left, self.set(2)),
            3 | 4 => Condition::Piecewise(
                left,
                (0..self.rng.u8(1..4))
                    .map(|_| (self.set(1), self.condition(depth - 1)))
                    .collect(),
            ),
            _ => {
                // Arrows group to the right, so a guard has none outside its brackets.
                let guard = match self.condition(depth - 1) {
                    Condition::Guard(_) => self.condition(0),
                    guard => guard,
                };
                Condition::Guard(Box::new([guard, self.condition(depth - 1)]))
            }
        }
    }
}
