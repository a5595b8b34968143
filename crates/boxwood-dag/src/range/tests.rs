use boxwood_interval::{Binary, Interval, Regularity, Unary};
use fastrand::Rng;

use super::*;
use crate::{Evaluator, Expr, Jacobian, Problem, VarId};

fn problem_of(sides: &[(f64, f64)], residual: impl FnOnce(&[Expr]) -> Expr) -> Problem {
    let mut problem = Problem::new();
    let mut vars = Vec::new();
    for (i, &(lo, hi)) in sides.iter().enumerate() {
        vars.push(problem.var(format!("x{i}"), lo..=hi).unwrap().into());
    }
    problem.require(residual(&vars).equals(0.0));
    problem
}

fn evaluated(problem: &Problem, domain: &[Interval]) -> Evaluator {
    let mut evaluator = Evaluator::new(problem);
    evaluator.evaluate(domain);
    evaluator
}

#[track_caller]
fn assert_close(actual: Interval, lo: f64, hi: f64) {
    let expected = Interval::new(lo, hi);
    assert!(
        expected.is_subset_of(actual) && actual.is_subset_of(expected.inflate(1e-12)),
        "{actual:?}"
    );
}

fn random_expr(rng: &mut Rng, vars: &[Expr], depth: u32) -> Expr {
    if depth == 0 {
        return vars[rng.usize(..vars.len())].clone();
    }
    let [a, b] = [depth - 1, rng.u32(..depth)].map(|depth| random_expr(rng, vars, depth));
    match rng.u32(..12) {
        0..=2 => a + b * f64::from(rng.i32(-3..=3)) + 0.5,
        3 | 4 => a * b,
        5 | 6 => a.powi(rng.i32(-3..=5)),
        7..=9 => a.unary(*rng.choice(Unary::ALL).unwrap()),
        10 => Expr::binary(*rng.choice(Binary::ALL).unwrap(), a, b),
        _ => Expr::chi(vars[0].clone(), a, b),
    }
}

/// Runs `check` on random constraints over random boxes, which often touch 0 and ±1.
fn for_random_problems(seed: u64, mut check: impl FnMut(&Problem, &mut Rng)) {
    let mut rng = Rng::with_seed(seed);
    for _ in 0..2500 {
        let sides = [(); 3].map(|()| {
            let lo = f64::from(rng.i32(-8..=10)) / 4.0;
            (
                lo,
                lo + rng.choice([0.0, 0.01, 0.25, 0.25, 1.0, 3.0]).unwrap(),
            )
        });
        let depth = rng.u32(1..=3);
        check(
            &problem_of(&sides, |vars| random_expr(&mut rng, vars, depth)),
            &mut rng,
        );
    }
}

fn random_point(rng: &mut Rng, domain: &[Interval]) -> Vec<Interval> {
    let mut member = |side: &Interval| {
        let share = (1.4 * rng.f64() - 0.2).clamp(0.0, 1.0);
        Interval::point((side.lo() + share * side.width()).min(side.hi()))
    };
    domain.iter().map(&mut member).collect()
}

/// The residual at a point, if it is certainly defined there.
fn value_at(problem: &Problem, point: &[Interval]) -> Option<Interval> {
    let mut evaluator = evaluated(problem, point);
    (evaluator.regularity(0) >= Regularity::Defined).then(|| evaluator.residual(0))
}

#[test]
fn every_form_holds_the_value_at_every_point() {
    for_random_problems(1, |problem, rng| {
        let (mut evaluator, domain) = (RangeEvaluator::new(problem), problem.domain());
        let ranges = RangeForm::ALL
            .iter()
            .map(|&form| (form, evaluator.range(form, 0, &domain)))
            .collect::<Vec<_>>();
        for value in (0..8).filter_map(|_| value_at(problem, &random_point(rng, &domain))) {
            for &(form, range) in &ranges {
                assert!(
                    range.intersects(value),
                    "{form:?} {range:?} {value:?} {problem:?}"
                );
            }
        }
    });
}

#[test]
fn slopes_join_the_centre_to_every_point_even_from_outside_the_box() {
    for_random_problems(2, |problem, rng| {
        let domain = problem.domain();
        let margin = rng.choice([0.0, 0.0, 1.0]).unwrap();
        let centre = random_point(
            rng,
            &domain.iter().map(|x| x.inflate(margin)).collect::<Vec<_>>(),
        );
        let Some(at_centre) = value_at(problem, &centre) else {
            return;
        };
        let mut slopes = Slopes::new(problem);
        slopes.update(&evaluated(problem, &centre), &evaluated(problem, &domain));
        for _ in 0..8 {
            let point = random_point(rng, &domain);
            let Some(value) = value_at(problem, &point) else {
                continue;
            };
            let change: Interval = (0..3)
                .map(|i| slopes.get(0, VarId::new(i)) * (point[i] - centre[i]))
                .sum();
            assert!(
                change.intersects(value - at_centre),
                "{centre:?} {point:?} {problem:?}"
            );
        }
    });
}

#[test]
fn hessians_account_for_every_change_of_the_gradient() {
    let mut smooth = 0;
    for_random_problems(3, |problem, rng| {
        let domain = problem.domain();
        let mut whole = evaluated(problem, &domain);
        if whole.regularity(0) < Regularity::Smooth || domain.iter().any(|side| side.is_point()) {
            return;
        }
        smooth += 1;
        let mut hessian = Hessian::new(problem);
        let first = hessian.update_row(0, &whole).to_vec();
        assert_eq!(
            hessian.update_row(0, &whole),
            first,
            "scratch space was left dirty"
        );
        let points = [(); 2].map(|()| random_point(rng, &domain));
        let [p, q] = points.each_ref().map(|point| {
            let mut jacobian = Jacobian::new(problem);
            jacobian.update(&evaluated(problem, point));
            jacobian
        });
        for i in (0..3).map(VarId::new) {
            let change: Interval = (0..3)
                .map(|j| hessian.get(i, VarId::new(j)) * (points[0][j] - points[1][j]))
                .sum();
            assert!(
                change.intersects(p.get(0, i) - q.get(0, i)),
                "{points:?} {problem:?}"
            );
        }
    });
    assert!(smooth > 500);
}

#[test]
fn second_partials_of_binary_functions_match_difference_quotients() {
    for &function in Binary::ALL {
        let (a, b, h) = (1.3, 0.7, 1e-4);
        let problem = problem_of(&[(a, a), (b, b)], |x| Expr::binary(function, &x[0], &x[1]));
        let mut hessian = Hessian::new(&problem);
        let entries = hessian.update_row(0, &evaluated(&problem, &problem.domain()));
        let f = |i: f64, j: f64| function.approx(a + i * h, b + j * h) / (h * h);
        let mixed = (f(1.0, 1.0) - f(1.0, -1.0) - f(-1.0, 1.0) + f(-1.0, -1.0)) / 4.0;
        let pure = |i, j| f(i, j) - 2.0 * f(0.0, 0.0) + f(-i, -j);
        for (&entry, quotient) in entries
            .iter()
            .zip([pure(1.0, 0.0), mixed, mixed, pure(0.0, 1.0)])
        {
            assert!(
                (entry - quotient).mag() < 1e-6,
                "{function:?} {entry:?} {quotient}"
            );
        }
    }
}

/// Example 2.79 of Vu's thesis, whose true range is [-0.25, 0].
#[test]
fn the_forms_of_x_times_x_minus_one() {
    let problem = problem_of(&[(0.0, 1.0)], |x| &x[0] * (&x[0] - 1.0));
    let range = |form| RangeEvaluator::new(&problem).range(form, 0, &problem.domain());
    assert_close(range(RangeForm::Natural), -1.0, 0.0);
    assert_close(range(RangeForm::Monotonic), -1.0, 0.0);
    assert_close(range(RangeForm::Centred), -0.75, 0.25);
    assert_close(range(RangeForm::MeanValue), -0.75, 0.25);
    assert_close(range(RangeForm::Mixed), -0.75, 0.25);
    assert_close(range(RangeForm::Slope), -0.5, 0.0);
    assert_close(range(RangeForm::Taylor), -0.25, 0.0);
}

#[test]
fn monotonicity_gives_the_exact_range() {
    let problem = problem_of(&[(2.0, 3.0)], |x| x[0].sqr() - &x[0]);
    let mut ranges = RangeEvaluator::new(&problem);
    assert_close(
        ranges.range(RangeForm::Centred, 0, &problem.domain()),
        1.25,
        6.25,
    );
    assert_close(
        ranges.range(RangeForm::MeanValue, 0, &problem.domain()),
        2.0,
        6.0,
    );
    assert_close(
        ranges.range(RangeForm::Monotonic, 0, &problem.domain()),
        2.0,
        6.0,
    );
    let half_line = [Interval::new(2.0, f64::INFINITY)];
    assert_close(
        ranges.range(RangeForm::Monotonic, 0, &half_line),
        2.0,
        f64::INFINITY,
    );
    assert_eq!(
        ranges.range(RangeForm::Centred, 0, &half_line),
        Interval::ENTIRE
    );
}

#[test]
fn the_mixed_form_beats_the_centred_one_on_a_product() {
    let problem = problem_of(&[(-1.0, 1.0); 2], |x| &x[0] * &x[1]);
    let range = |form| RangeEvaluator::new(&problem).range(form, 0, &problem.domain());
    assert_close(range(RangeForm::Centred), -2.0, 2.0);
    assert_close(range(RangeForm::Mixed), -1.0, 1.0);
}

#[test]
fn overestimates_shrink_quadratically() {
    let problem = problem_of(&[(0.0, 2.0); 2], |x| {
        x[0].exp() * &x[1] - (&x[0] * &x[1]).sin() - x[1].powi(3)
    });
    let mut ranges = RangeEvaluator::new(&problem);
    for form in RangeForm::ALL
        .iter()
        .copied()
        .filter(|form| !matches!(form, RangeForm::Natural | RangeForm::Monotonic))
    {
        let mut excess = |radius| {
            let domain = [Interval::from_mid_rad(1.0, radius); 2];
            ranges.range(form, 0, &domain).width()
                - ranges.range(RangeForm::Monotonic, 0, &domain).width()
        };
        assert!(excess(1e-3) < 1e-12 + excess(1e-2) / 50.0, "{form:?}");
    }
}

#[test]
fn slopes_are_about_half_as_wide_as_derivatives() {
    for function in [
        Unary::Exp,
        Unary::Ln,
        Unary::Sqrt,
        Unary::Recip,
        Unary::Sin,
        Unary::Atan,
    ] {
        let problem = problem_of(&[(0.9, 1.1)], |x| x[0].unary(function));
        let whole = evaluated(&problem, &problem.domain());
        let slope =
            Slopes::new(&problem).update_row(0, &evaluated(&problem, &[Interval::ONE]), &whole)[0];
        assert!(slope.width() < 0.55 * Jacobian::new(&problem).update_row(0, &whole)[0].width());
    }
}
