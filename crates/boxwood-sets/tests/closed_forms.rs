//! Sets in the plane whose shape is known.

use crate::*;

/// The variables other than `x` and `y` are hidden, unless they are called `p` or `q`.
#[track_caller]
fn check(variables: &str, constraints: &str, inner: f64, slack: impl Fn(f64, f64) -> f64) {
    let problem = problem(
        &format!("x in [-2, 2]; y in [-2, 2]; {variables}"),
        constraints,
    );
    let names = problem.variables().iter().map(|variable| variable.name());
    let quantifiers = plane().for_all(names.filter(|name| ["p", "q"].contains(name)));
    let paving = project(&problem, &quantifiers, 0.02);
    let share = compare(&paving, &problem.domain()[..2], |at| slack(at[0], at[1]));
    assert!(share >= inner, "only {share} is inner");
}

fn ring(x: f64, y: f64, least: f64, most: f64) -> f64 {
    (x.hypot(y) - least).min(most - x.hypot(y))
}

#[test]
fn inequalities() {
    check(
        "u in [-1, 1]; v in [-1, 1]",
        "(x - u)^2 + (y - v)^2 <= 0.25",
        0.96,
        |x, y| 0.5 - (x.abs() - 1.0).max(0.0).hypot((y.abs() - 1.0).max(0.0)),
    );
    check("t in [-3, 3]", "t^4 + x*t + y <= 0", 0.96, |x, y| {
        27.0 * x.powi(4) - 256.0 * y.powi(3)
    });
}

#[test]
fn an_inequality_among_the_hidden_variables() {
    let constraints = "u^2 + v^2 <= 1; (x - u)^2 + (y - v)^2 <= 0.25";
    check("u in [-2, 2]; v in [-2, 2]", constraints, 0.94, |x, y| {
        1.5 - x.hypot(y)
    });
}

#[test]
fn as_many_equations_as_hidden_variables() {
    let arm = "x = cos(a) + 0.6*cos(a + b); y = sin(a) + 0.6*sin(a + b)";
    let radius = |b: f64| (1.36 + 1.2 * b.cos()).sqrt();
    check("a in [-4, 4]; b in [0.3, 2.5]", arm, 0.91, |x, y| {
        ring(x, y, radius(2.5), radius(0.3))
    });
    let torus = "(sqrt(x^2 + y^2) - 1.4)^2 + z^2 = 0.25";
    check("z in [-1, 1]", torus, 0.91, |x, y| ring(x, y, 0.9, 1.9));
}

#[test]
fn more_hidden_variables_than_equations() {
    let ball = "x^2 + y^2 + u^2 + v^2 = 2.25";
    check("u in [-2, 2]; v in [-2, 2]", ball, 0.9, |x, y| {
        1.5 - x.hypot(y)
    });
    let sums = "x = u + w; y = v + w";
    check(
        "u in [-1, 1]; v in [-1, 1]; w in [-0.5, 0.5]",
        sums,
        0.95,
        |x, y| (1.5 - x.abs().max(y.abs())).min(2.0 - (x - y).abs()),
    );
}

#[test]
fn a_redundant_arm() {
    let arm = "x = cos(a) + 0.5*cos(b) + 0.25*cos(c); y = sin(a) + 0.5*sin(b) + 0.25*sin(c)";
    check(
        "a in [-4, 4]; b in [-4, 4]; c in [-4, 4]",
        arm,
        0.85,
        |x, y| ring(x, y, 0.25, 1.75),
    );
}

#[test]
fn equations_with_inequalities() {
    let cap = "x^2 + y^2 + z^2 = 3; z >= 1; z >= x";
    check("z in [-2, 2]", cap, 0.94, |x, y| {
        3.0 - x * x - y * y - x.max(1.0).powi(2)
    });
}

#[test]
fn for_all_values() {
    check(
        "p in [0, 6.3]",
        "(x - cos(p))^2 + (y - sin(p))^2 >= 0.09",
        0.96,
        |x, y| -ring(x, y, 0.7, 1.3),
    );
    check(
        "p in [1.5, 2.5]; q in [0.5, 2]",
        "p*(1 + q*x) >= q*y",
        0.96,
        |x, y| {
            let corners = [(1.5, 0.5), (1.5, 2.0), (2.5, 0.5), (2.5, 2.0)];
            corners
                .map(|(p, q)| p * (1.0 + q * x) - q * y)
                .into_iter()
                .fold(1.0, f64::min)
        },
    );
}

#[test]
fn a_hidden_variable_that_depends_on_a_universal_one() {
    check(
        "p in [-0.2, 0.2]; u in [-1, 1]",
        "x*u + y + p = 0",
        0.93,
        |x, y| x.abs() - y.abs() - 0.2,
    );
    check(
        "p in [-0.5, 0.5]; u in [-1, 1]",
        "(x + p - u)^2 + y^2 <= 0.25",
        0.88,
        |x, y| 0.5 - (x.abs() - 0.5).max(0.0).hypot(y),
    );
    check(
        "p in [0, 6.3]; u in [0, 2]",
        "u^2 = 1.5 - x*cos(p) - y*sin(p)",
        0.88,
        |x, y| 1.5 - x.hypot(y),
    );
}

#[test]
fn a_point_is_out_if_a_constraint_is_undefined_for_some_value() {
    check("p in [-1, 1]", "sqrt(x - p*y) <= 100", 0.9, |x, y| {
        x - y.abs()
    });
    check(
        "p in [0, 1]; u in [-9, 9]",
        "u^2 = ln(x + p)^2 + 1",
        0.0,
        |x, _| x - (-80f64.sqrt()).exp(),
    );
    // The pole is at one value of p, which no double need be.
    let pole = problem("x in [-2, 2]; p in [0, 1]", "1/(x - p)^2 >= 0");
    let paving = project(&pole, &Quantifiers::new().for_all(["p"]), 0.05);
    compare(&paving, &pole.domain()[..1], |at| (at[0] - 0.5).abs() - 0.5);
    assert!(solution_volume(paving.tiles()).lo() > 2.8);
}

#[test]
fn integers_take_no_values_in_between() {
    let nearest = |x: f64, y: f64| (x - x.round().clamp(-1.0, 1.0)).hypot(y);
    check(
        "n in [-1, 1]",
        "integer(n); (x - n)^2 + y^2 <= 0.16",
        0.88,
        |x, y| 0.4 - nearest(x, y),
    );
    check(
        "p in [-1, 1]",
        "integer(p); (x - p)^2 + y^2 >= 0.16",
        0.98,
        |x, y| nearest(x, y) - 0.4,
    );
}

#[test]
fn unbounded_and_fixed_variables() {
    check("t in [-oo, oo]", "t^2 + x*t + y = 0", 0.95, |x, y| {
        x * x - 4.0 * y
    });
    check("p in [0, oo]", "y <= x*exp(-p)", 0.95, |x, y| {
        x.min(0.0) - y
    });
    check(
        "u in [0.1, 0.1]; p in [0.3, 0.3]",
        "y <= u*x + p",
        0.98,
        |x, y| 0.1 * x + 0.3 - y,
    );
}

#[test]
fn a_jump_is_not_taken_for_a_zero() {
    check("u in [-1, 1]", "u + sign(u) = x", 0.95, |x, _| {
        if x == 0.0 { 0.0 } else { x.abs() - 1.0 }
    });
}

#[test]
fn a_thin_set_has_no_inner_box() {
    let circle = problem(
        "x in [-2, 2]; y in [-2, 2]; t in [0, 7]",
        "x = cos(t); y = sin(t)",
    );
    let paving = project(&circle, &plane(), 0.02);
    let area = solution_volume(paving.tiles());
    assert!(area.lo() == 0.0 && area.hi() < 0.2, "{area}");
    for t in (0..100).map(f64::from) {
        let point = [Interval::point(t).cos(), Interval::point(t).sin()];
        let meets = |sides: &[Interval]| {
            sides
                .iter()
                .zip(point)
                .all(|(side, at)| side.intersects(at))
        };
        assert!(paving.tiles().iter().any(|tile| meets(tile.bounds())));
    }
}

#[test]
fn an_interval_constant_is_one_unknown_value() {
    let text =
        "Constants k in [1, 1.5]; Variables x in [-2, 2]; u in [-1, 1]; Constraints x = k*u; end";
    let model = boxwood_lang::parse(text).unwrap();
    let paving = project(model.problem(), &Quantifiers::new().project(["x"]), 0.01);
    let length = solution_volume(paving.tiles());
    assert!(
        (1.8..=2.0).contains(&length.lo()) && (3.0..3.1).contains(&length.hi()),
        "{length}"
    );
}
