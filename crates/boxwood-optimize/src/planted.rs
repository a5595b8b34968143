//! Random problems whose global minimum is known, for the tests.
//!
//! The objective is a constant plus terms that are zero at one point, and at least zero at every
//! feasible point. Most are written so that their ranges do not show it.

use boxwood_interval::Interval;
use boxwood_lang::{Model, parse_inline};
use fastrand::Rng;

/// The shapes of problem that some bound is made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    General,
    Quadratic,
    Monomials,
    LeastSquares,
    Chain,
}

/// The hard place at which a variable's optimal value lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Interior,
    Bound,
    ConcaveBound,
    Kink,
    DomainEdge,
    /// A constraint holds the variable back, and its gradient is zero there.
    NoMultiplier,
    Integer,
}

#[derive(Debug)]
pub(crate) struct Planted {
    pub(crate) text: String,
    pub(crate) model: Model,
    /// A feasible point.
    pub(crate) point: Vec<f64>,
    /// The minimum, which that point attains unless the objective is arbitrary.
    pub(crate) minimum: f64,
}

impl Planted {
    /// A problem of each family at each place, in turn.
    pub(crate) fn new(seed: u64) -> Self {
        Writer::new(seed).write(false)
    }

    /// The same constraints with an arbitrary objective.
    pub(crate) fn arbitrary(seed: u64) -> Self {
        Writer::new(seed).write(true)
    }

    pub(crate) fn is_in(&self, sides: &[Interval]) -> bool {
        self.point
            .iter()
            .zip(sides)
            .all(|(&x, side)| side.contains(x))
    }

    /// A part of the domain, of any size, that holds the point and may have it on a face.
    pub(crate) fn neighbourhood(&self, rng: &mut Rng) -> Vec<Interval> {
        let size = 10f64.powf(1.0 - 5.0 * rng.f64() * rng.f64());
        let mut reach = || {
            if rng.u8(..6) == 0 {
                0.0
            } else {
                size * rng.f64()
            }
        };
        let sides = self.model.problem().domain().into_iter().zip(&self.point);
        sides
            .map(|(side, &x)| side.intersect(Interval::new(x - reach(), x + reach())))
            .collect()
    }
}

struct Writer {
    rng: Rng,
    family: Family,
    place: Place,
    point: Vec<f64>,
    lines: Vec<String>,
    terms: Vec<String>,
}

impl Writer {
    fn new(seed: u64) -> Self {
        use {Family::*, Place::*};
        let mut rng = Rng::with_seed(seed);
        let family = [General, Quadratic, Monomials, LeastSquares, Chain][seed as usize % 5];
        let places = [
            Interior,
            Bound,
            ConcaveBound,
            Kink,
            DomainEdge,
            NoMultiplier,
            Integer,
        ];
        let count = if family == Chain {
            rng.usize(3..=5)
        } else {
            rng.usize(1..=3)
        };
        Self {
            family,
            place: places[seed as usize % 7],
            point: (0..count)
                .map(|_| f64::from(rng.i8(-8..=8)) / 4.0)
                .collect(),
            rng,
            lines: Vec::new(),
            terms: Vec::new(),
        }
    }

    fn write(mut self, is_arbitrary: bool) -> Planted {
        let all: Vec<usize> = (0..self.point.len()).collect();
        for &var in &all {
            let place = if var == 0 || self.rng.bool() {
                self.place
            } else {
                Place::Interior
            };
            self.declare(var, place);
        }
        let mut minimum = f64::from(self.rng.i8(-3..=3));
        self.terms.push(format!("({minimum})"));
        for var in 0..=all.len() {
            let among = if self.family == Family::Chain {
                &all[var.max(2) - 2..var.max(1)]
            } else {
                &all
            };
            let (g, c) = self.function(among);
            self.terms.push(match self.family {
                _ if is_arbitrary && self.family != Family::LeastSquares => g,
                _ if is_arbitrary => format!("({g} - 1)^2"),
                Family::LeastSquares => {
                    minimum += 0.5;
                    format!("({g} - {c} - 0.5)^2 + ({g} - {c} + 0.5)^2")
                }
                _ => format!("{g}^2 - 2*{c}*{g} + {c}^2"),
            });
        }
        for _ in 0..if self.family == Family::Chain {
            0
        } else {
            self.rng.u8(..3)
        } {
            let (g, c) = self.function(&all);
            let (relation, weight) =
                [("<=", -1.5), (">=", 0.5), ("=", -2.0), ("<= 1 +", 0.0)][self.rng.usize(..4)];
            self.lines.push(format!("{g} {relation} {c}"));
            self.terms.push(format!("({weight})*({g} - {c})"));
        }
        let text = format!(
            "minimize {}; {}",
            self.terms.join(" + "),
            self.lines.join("; ")
        );
        let model = parse_inline(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let number = |name: &str| name[1..].parse::<usize>().unwrap();
        let point = model
            .problem()
            .variables()
            .iter()
            .map(|var| self.point[number(var.name())])
            .collect();
        Planted {
            text,
            model,
            point,
            minimum,
        }
    }

    fn declare(&mut self, var: usize, place: Place) {
        let mut room = || f64::from(self.rng.u8(1..=8)) / 4.0;
        let (mut below, mut above, sign) =
            (room(), room(), if self.rng.bool() { 1.0 } else { -1.0 });
        let x = &mut self.point[var];
        if self.family == Family::Monomials {
            *x = x.abs() + 1.0;
            below = below.min(0.75);
        }
        if place == Place::Integer {
            *x = x.ceil();
        }
        let (x, width) = (*x, if sign > 0.0 { above } else { below });
        let step = format!("(({sign})*(x{var} - ({x})))");
        if matches!(place, Place::Bound | Place::ConcaveBound) {
            *(if sign > 0.0 { &mut below } else { &mut above }) = 0.0;
        }
        self.lines
            .push(format!("x{var} in [{}, {}]", x - below, x + above));
        self.terms.push(match place {
            Place::Interior | Place::Integer => format!("{step}^2/8"),
            Place::Bound | Place::NoMultiplier => step.clone(),
            Place::ConcaveBound => format!("20*({width}*{step} - {step}^2)"),
            Place::Kink => format!("max(3*{step}, -{step}) + abs({step}) - {step}"),
            Place::DomainEdge => format!(
                "{step} + {step}^{}",
                ["0.5", "1.5", "2.5"][self.rng.usize(..3)]
            ),
        });
        match place {
            Place::NoMultiplier => self.lines.push(format!("{step}^3 >= 0")),
            Place::Integer => self.lines.push(format!("integer(x{var})")),
            _ => {}
        }
    }

    /// A function that is defined on the whole domain, and its value at the point.
    fn function(&mut self, among: &[usize]) -> (String, String) {
        let g = format!(
            "({} + {}*{})",
            self.formula(among, 2),
            self.rng.u8(1..4),
            self.formula(among, 1)
        );
        let values = self.point.iter().enumerate();
        let c = values.fold(g.clone(), |c, (var, x)| {
            c.replace(&format!("x{var}"), &format!("({x})"))
        });
        (g, c)
    }

    fn formula(&mut self, among: &[usize], depth: u8) -> String {
        if depth == 0 {
            return format!("x{}", among[self.rng.usize(..among.len())]);
        }
        let forms: &[&str] = match self.family {
            Family::Quadratic => &["A - B", "A + B/2", "A"],
            Family::Monomials if depth == 1 => &["A*B", "A/B", "A^2*B", "1/A", "A^1.5", "A*B^3"],
            Family::Monomials => &["A*B", "A/B", "A*ln(A)", "B*ln(A/(A + B))", "sqrt(A)", "A"],
            _ => &[
                "A*B",
                "A - B",
                "A^2",
                "A^3/4",
                "sin(2*A)",
                "cos(A + B)",
                "exp(A/4)",
                "atan(A)",
                "ln(1 + A^2)",
                "A/(1 + B^2)",
                "sqrt(1 + A^2)",
                "tanh(A)",
                "abs(A)",
                "min(A, B)",
            ],
        };
        let form = forms[self.rng.usize(..forms.len())];
        let [a, b] = [0; 2].map(|_| self.formula(among, depth - 1));
        format!("({})", form.replace('A', &a).replace('B', &b))
    }
}
