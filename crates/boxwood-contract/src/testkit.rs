//! Random problems with a planted solution, for testing any contractor.
//!
//! ```
//! use boxwood_contract::{Hc4, testkit};
//!
//! testkit::assert_sound(100, Hc4::new);
//! ```

use boxwood_dag::{Evaluator, Expr, Problem, Var};
use boxwood_interval::{Binary, Interval, Regularity, Unary};
use fastrand::Rng;

use crate::Contractor;

/// A random problem, and one of its solutions.
///
/// The seed decides the kind of problem: polynomial or using any function, with poles, jumps and
/// domain edges; square or not; with inequalities or without.
#[derive(Debug)]
pub struct Planted {
    problem: Problem,
    solution: Vec<f64>,
    rng: Rng,
}

impl Planted {
    /// The problem for this seed.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..=4);
        let solution: Vec<f64> = (0..count).map(|_| number(&mut rng)).collect();
        let point: Vec<Interval> = solution.iter().map(|&x| Interval::point(x)).collect();
        let mut problem = Problem::new();
        let declare = |i: usize| problem.var(format!("x{i}"), ..).expect("the names differ");
        let variables: Vec<Var> = (0..count).map(declare).collect();
        let unconstrained = problem.clone();

        let polynomial = rng.bool();
        let mut maker = Maker {
            rng,
            variables,
            polynomial,
            made: Vec::new(),
        };
        let equations = if maker.rng.u8(..4) > 0 {
            count
        } else {
            maker.rng.usize(..count + 2)
        };
        let inequalities = if equations > 0 && maker.rng.bool() {
            0
        } else {
            maker.rng.usize(1..3)
        };
        while problem.constraints().len() < equations + inequalities {
            let expr = Expr::sum((0..maker.rng.usize(1..4)).map(|_| maker.expr(2)));
            let mut probe = unconstrained.clone();
            probe.require(expr.equals(0.0));
            let mut evaluator = Evaluator::new(&probe);
            let value = evaluator.evaluate_row(0, &point);
            if evaluator.regularity(0) < Regularity::Defined
                || value.mag() > 1e6
                || value.width() > 1e-8
            {
                continue;
            }
            // The true value is one of those that the interval constant stands for.
            problem.require(match maker.rng.u8(..3) {
                _ if problem.constraints().len() < equations => expr.equals(value),
                0 => expr.at_most(value.hi()),
                1 => expr.at_least(value.lo() - maker.rng.f64()),
                _ => expr.less_than(value.hi() + 1e-3),
            });
        }
        Self {
            problem,
            solution,
            rng: maker.rng,
        }
    }

    /// The problem. Its variables are unbounded.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The planted solution.
    pub fn solution(&self) -> &[f64] {
        &self.solution
    }

    /// A random box that holds the solution: tiny to unbounded, at times with the solution on a face.
    pub fn surrounding_box(&mut self) -> Vec<Interval> {
        let rng = &mut self.rng;
        let scale = [1e-12, 1e-6, 1e-2, 0.1, 0.5, 1.0, 5.0, 1e3, 1e200][rng.usize(..9)];
        let mut reach = || match rng.u8(..40) {
            0 => f64::INFINITY,
            1..6 => 0.0,
            _ => scale * rng.f64(),
        };
        self.solution
            .iter()
            .map(|&x| Interval::new(x - reach(), x + reach()))
            .collect()
    }

    /// Whether the box holds the solution.
    pub fn is_in(&self, domain: &[Interval]) -> bool {
        domain
            .iter()
            .zip(&self.solution)
            .all(|(side, &x)| side.contains(x))
    }
}

/// Checks a contractor on `problems` planted problems, with several boxes each.
///
/// # Panics
/// If it loses a solution, enlarges a box, or never contracts anything.
pub fn assert_sound<C: Contractor>(problems: u64, mut make: impl FnMut(&Problem) -> C) {
    let mut contracted = false;
    for seed in 0..problems {
        let mut planted = Planted::new(seed);
        let mut contractor = make(planted.problem());
        for round in 0..8 {
            let before = planted.surrounding_box();
            let mut after = before.clone();
            let outcome = if round % 4 == 3 {
                contractor.contract_part(&mut after)
            } else {
                contractor.contract(&mut after)
            };
            assert!(
                outcome.is_ok() && planted.is_in(&after),
                "seed {seed}: lost {:?} from {before:?}, leaving {outcome:?} {after:?}\n{:?}",
                planted.solution(),
                planted.problem().tape(),
            );
            let within = after
                .iter()
                .zip(&before)
                .all(|(new, &old)| new.is_subset_of(old));
            assert!(within, "seed {seed}: {before:?} grew to {after:?}");
            contracted |= after != before;
        }
    }
    assert!(contracted, "the contractor never contracted anything");
}

/// Often a small integer, where kinks, jumps and edges are.
fn number(rng: &mut Rng) -> f64 {
    if rng.u8(..3) == 0 {
        f64::from(rng.i8(-2..=2))
    } else {
        6.0 * rng.f64() - 3.0
    }
}

struct Maker {
    rng: Rng,
    variables: Vec<Var>,
    polynomial: bool,
    /// Earlier subexpressions, to be shared.
    made: Vec<Expr>,
}

impl Maker {
    fn expr(&mut self, depth: u32) -> Expr {
        if depth == 0 {
            return self.variables[self.rng.usize(..self.variables.len())].into();
        }
        if !self.made.is_empty() && self.rng.u8(..6) == 0 {
            return self.made[self.rng.usize(..self.made.len())].clone();
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.u32(..depth);
            self.expr(depth)
        });
        let rng = &mut self.rng;
        let binaries = [
            Binary::Div,
            Binary::Pow,
            Binary::Min,
            Binary::Max,
            Binary::Atan2,
        ];
        let expr = match rng.u8(..if self.polynomial { 6 } else { 14 }) {
            0 => a + number(rng) * b + number(rng),
            1 => number(rng) * a,
            2 | 3 => a * b,
            4 => a.sqr(),
            5 => a.powi(rng.i32(0..6)),
            6 => a.powi(rng.i32(-3..0)),
            7 => Expr::chi(&a - number(rng), b, a.sqrt()),
            8 | 9 => Expr::binary(binaries[rng.usize(..binaries.len())], a, b),
            _ => a.unary(Unary::ALL[rng.usize(..Unary::ALL.len())]),
        };
        self.made.push(expr.clone());
        expr
    }
}
