use boxwood_interval::Interval;
use fastrand::Rng;

use super::field::PRIME;
use crate::{Constant, Evaluator, Expr, Problem, Relation};

fn decimal(text: &str) -> Expr {
    Constant::decimal(text).unwrap().into()
}

fn variables(count: usize) -> (Problem, Vec<Expr>) {
    let mut problem = Problem::new();
    let var = |i| problem.var(format!("x{i}"), -9.0..=9.0).unwrap().into();
    let vars = (0..count).map(var).collect();
    (problem, vars)
}

fn with(mut problem: Problem, residuals: impl IntoIterator<Item = Expr>) -> Problem {
    (residuals.into_iter()).for_each(|residual| problem.require(residual.equals(0.0)));
    problem
}

fn dropped<const N: usize>(residuals: impl Fn(&Expr, &Expr, &Expr) -> [Expr; N]) -> Vec<usize> {
    let (problem, x) = variables(3);
    let problem = with(problem, residuals(&x[0], &x[1], &x[2]));
    problem.dependent().equations.clone()
}

#[test]
fn the_longest_of_dependent_equations_goes() {
    assert_eq!(dropped(|x, y, _| [x - y, 2.0 * x - 2.0 * y]), [1]);
    assert_eq!(dropped(|x, y, z| [x - 2.0 * y + z, x - y, y - z]), [0]);
    assert_eq!(dropped(|x, y, _| [x + y - 1.0, x + y - 2.0]), []);
}

#[test]
fn spellings_of_one_equation_are_recognised() {
    let [k, v] = [(); 2].map(|()| Expr::from(Interval::new(1.0, 2.0)));
    let found = [
        dropped(|x, y, z| [&k * (x - y) * z, z * y * &k - &k * x * z]),
        dropped(|x, y, _| [(x + y).sqr() - 1.0, x * x + 2.0 * x * y + y.sqr() - 1.0]),
        dropped(|x, y, z| [x / (y + 2.0) - z, z - 3.0 * x / (6.0 + 3.0 * y)]),
        dropped(|x, y, z| [(x - y).sin() + z.cos(), (y - x).sin() - (-z).cos()]),
        dropped(|x, y, z| [x * y / (y * z) - 1.0, x * z.powi(-1) - 1.0]),
        dropped(|x, y, _| [&k * (x - y), &v * (y - x)]),
        dropped(|x, y, _| [(&k + &v) * x - y, &k * x + &v * x - y]),
        dropped(|x, y, _| [&k * &v * x - y, &v * (&k * x) - y]),
        dropped(|x, y, _| [(); 2].map(|()| Expr::from(2.0).sqrt() * x - y / Constant::pi())),
        dropped(|x, y, z| [(x - y) / &v - &k * z, y - x + &k * &v * z]),
        dropped(|x, y, _| [1e-300 * x - y, 2e-300 * x - 2.0 * y]),
    ];
    assert!(found.iter().all(|rows| rows == &[1]), "{found:?}");
}

/// With whole values and coefficients in tenths, integers tell the exact value.
#[test]
fn an_expression_vanishes_at_a_point_only_if_it_is_exactly_zero() {
    let (_, x) = variables(3);
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let values = [(); 2].map(|()| rng.i32(-9..=9));
        let (mut sum, mut tenths) = (Expr::from(0.0), 0);
        for _ in 0..4 {
            let (c, i, j, n) = (
                rng.i32(1..99),
                rng.usize(..2),
                rng.usize(..2),
                rng.i32(0..4),
            );
            sum = sum + decimal(&format!("{c}e-1")) * &x[i] * x[j].powi(n);
            tenths += c * values[i] * values[j].pow(n.unsigned_abs());
        }
        let exact = sum - Expr::from(f64::from(tenths)) * decimal("0.1");
        let [a, b] = values.map(|value| Interval::point(value.into()));
        let bounds = [a, b, Interval::new(0.0, 1.0)];
        assert!((&exact * x[2].exp()).vanishes_on(&bounds), "seed {seed}");
        let unseen = decimal(&PRIME.to_string());
        for error in [decimal("1e-30"), unseen, x[2].clone()] {
            assert!(!(&exact + error).vanishes_on(&bounds), "seed {seed}");
        }
    }
}

#[test]
fn lookalikes_are_kept() {
    let [k, v] = [(); 2].map(|()| Expr::from(Interval::new(1.0, 2.0)));
    let perhaps_zero = Expr::from(Interval::new(0.0, 1.0));
    let unit_modulo_prime = decimal(&(PRIME + 1).to_string());
    let found = [
        dropped(|x, y, _| [&k * x - y, &v * x - y]),
        dropped(|x, y, _| [&perhaps_zero * (x - y), &k * (x - y)]),
        dropped(|x, y, z| [z * (x - y), x - y]),
        dropped(|x, y, _| [(&k - &v) * (x - y), (&k + &v) * (x - y)]),
        dropped(|x, y, _| [x - y, &unit_modulo_prime * x - y]),
        dropped(|x, y, _| [0.1 * x - y, decimal("0.1") * x - y]),
        dropped(|x, y, _| [(-x).exp() - y, x.exp() - y]),
        dropped(|x, y, _| [(-x).sin() - y, x.sin() - y]),
        dropped(|x, y, _| [(2.0 * x).sin() - y, 2.0 * x.sin() - y]),
        dropped(|x, y, _| [x.atan2(y), y.atan2(x)]),
        dropped(|x, _, _| [x.sqr().sqrt() - x]),
        dropped(|x, _, _| [x.powi(i32::MIN) - x.powi(i32::MAX)]),
    ];
    assert!(found.iter().all(Vec::is_empty), "{found:?}");
}

#[test]
fn a_dropped_equation_keeps_its_domain() {
    let (problem, x) = variables(1);
    let x = &x[0];
    let nowhere = Expr::from(f64::NAN);
    assert_eq!(dropped(|_, _, _| [&nowhere - &nowhere]), []);
    for (residual, outside) in [
        (x.ln() - x.ln(), -1.0),
        (x / x - 1.0, 0.0),
        (x.sqrt().powi(0) - 1.0, -1.0),
    ] {
        let problem = with(problem.clone(), [x - x, residual]);
        assert_eq!(problem.identities(), [0, 1]);
        let reduced = problem.without_dependent_equations().unwrap();
        let [only] = reduced.constraints() else {
            panic!("{reduced:?}")
        };
        assert_eq!(only.relation(), Relation::AtMost);
        let mut evaluator = Evaluator::new(&reduced);
        evaluator.evaluate(&[Interval::point(outside)]);
        assert!(only.relation().fails_throughout(evaluator.residual(0)));
        evaluator.evaluate(&[Interval::new(1.0, 2.0)]);
        assert!(only.relation().holds_throughout(evaluator.residual(0)));
    }
}

/// One of several kinds of rate. Those of different reactions are independent functions, and each
/// call spells its rate anew.
fn rate(reaction: usize, x: &[Expr], k: &Expr, rng: &mut Rng) -> Expr {
    let (a, b, c) = (&x[reaction], &x[reaction + 1], &x[reaction + 2]);
    match (reaction % 5, rng.bool()) {
        (0, true) => k * (a - b) * c,
        (0, false) => a * c * k - c * (k * b),
        (1, true) => decimal("0.7") * a / (k + a),
        (1, false) => decimal("1.4") * (a / (2.0 * a + 2.0 * k)),
        (2, true) => a.pow(2.5) / (1.0 + a.pow(2.5)),
        (2, false) => (a.pow(2.5) + 1.0).powi(-1) * a.pow(decimal("2.5")),
        (3, true) => (a + b).sqr() * Constant::pi(),
        (3, false) => (a * a + b * (b + 2.0 * a)) * Constant::pi(),
        (_, true) => (a - b).sin(),
        (_, false) => -(b - a).sin(),
    }
}

#[test]
fn planted_combinations_are_found_and_near_misses_are_not() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (rank, planted, spoiled) = (rng.usize(1..8), rng.usize(..4), rng.usize(..3));
        let reactions = rank + spoiled + rng.usize(..4);
        let (problem, x) = variables(reactions + 2);
        let k = Expr::from(Interval::new(1.0, 2.0));
        // In echelon form, so of full rank.
        let mut weights: Vec<Vec<i32>> = Vec::new();
        for row in 0..rank {
            let mut own: Vec<i32> = (0..reactions).map(|_| rng.i32(-2..=2)).collect();
            own[..row].fill(0);
            own[row] = rng.i32(1..4);
            weights.push(own);
        }
        for _ in 0..planted + spoiled {
            let mixture: Vec<i32> = (0..rank).map(|_| rng.i32(-2..=2)).collect();
            let entry = |j: usize| (0..rank).map(|i| mixture[i] * weights[i][j]).sum();
            let row = (0..reactions).map(entry).collect();
            weights.push(row);
        }
        let mut residuals = Vec::new();
        for (row, weights) in weights.iter().enumerate() {
            let term = |j: usize| rate(j, &x, &k, rng) * f64::from(weights[j]);
            let mut residual = Expr::sum((0..reactions).map(term));
            if row >= rank + planted {
                residual = residual + rate(row - planted, &x, &k, rng) * decimal("1e-30");
            }
            residuals.push(residual / decimal(&format!("{}.3", rng.u8(..))));
        }
        rng.shuffle(&mut residuals);
        let problem = with(problem, residuals);
        let reduced = problem.without_dependent_equations();
        assert_eq!(reduced.is_some(), planted > 0, "seed {seed}");
        let reduced = reduced.unwrap_or(problem);
        assert_eq!(reduced.equations().count(), rank + spoiled, "seed {seed}");
        // As many as the rank, and independent: so they span what was dropped.
        assert!(super::Dependent::find(&reduced).equations.is_empty());
    }
}

#[test]
fn kirchhoffs_law_at_the_last_node_of_a_large_grid_follows() {
    const SIDE: usize = 40;
    let (problem, potentials) = variables(SIDE * SIDE);
    let (mut nodes, rng) = (vec![Expr::from(0.0); SIDE * SIDE], &mut Rng::with_seed(1));
    for from in 0..SIDE * SIDE {
        for to in [from + 1, from + SIDE] {
            if to < SIDE * SIDE {
                let current = (&potentials[from] - &potentials[to]).sinh();
                let current = current / decimal(&format!("{}.7", rng.u8(..)));
                nodes[from] = &nodes[from] - &current;
                nodes[to] = &nodes[to] + current;
            }
        }
    }
    assert_eq!(with(problem, nodes).dependent().equations.len(), 1);
}

#[test]
fn a_long_chain_of_constants_overflows_no_stack() {
    let k = Expr::from(Interval::new(1.0, 2.0));
    let sum = (0..100_000).fold(k.clone(), |sum, _| sum + 1.0);
    assert_eq!(dropped(|x, _, _| [x - &sum, x - &k - 1e5]), [1]);
}

#[test]
fn huge_expansions_are_not_attempted() {
    let (problem, x) = variables(20_000);
    let (mut tower, mut number) = (&x[0] + &x[1], 3.0 * &x[0]);
    for _ in 0..200 {
        tower = &tower * &tower + &x[2];
        number = &number * &number / &x[0];
    }
    let long = x.iter().fold(Expr::from(1.0), |product, x| product * x);
    let repeated = [tower.clone(), long.clone(), tower, long];
    assert_eq!(
        with(problem.clone(), repeated).dependent().equations,
        [2, 3]
    );
    // Its coefficient has 2²⁰⁰ digits.
    let unchecked = with(problem, [number.clone(), number]);
    assert!(unchecked.without_dependent_equations().is_none());
}
