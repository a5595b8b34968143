//! RealPaver's declarations, and its logical constraints against their definitions.

use boxwood_dag::Relation;
use boxwood_interval::{Interval, Regularity};
use boxwood_lang::Language;

use crate::{admits, assert_near, evaluated, model, names, proves, residuals};

#[test]
fn sections_repeat_in_any_order() {
    let model = model(
        "# A comment; with // anything.
         Functions dist(a, b) = sqrt(a^2 + b^2), twice(a) = 2*dist(a, 0);
         Constants a = 3, b = a + 1;
         Variables x real in [-PI, +inf] tol(0.5, 1e-3), n integer in [-2.5, 5], z binary;
         Variables end in [0, 1] tol 1.0e-2A, w in [0, 1] tol 0.25R;
         Aliases s = x + n;
         Objectives MIN s, MAX (z - 1)^2;
         Constraints dist(a, b) == s, twice(s) in [1, 2];
         Constraints w <= end;",
    );
    assert_eq!(model.language(), Language::RealPaver);
    assert_eq!(names(&model), ["x", "n", "z", "end", "w"]);
    assert_eq!(
        model.problem().domain()[..3],
        [
            Interval::new(-Interval::PI.hi(), f64::INFINITY),
            Interval::new(-2.0, 5.0),
            Interval::new(0.0, 1.0)
        ]
    );
    assert_near(
        &residuals(&model, &[1.0, 2.0, 0.0, 1.0, 0.5]),
        &[2.0, -5.0, 4.0, -0.5],
    );
    let tolerances: Vec<_> = model
        .tolerances()
        .iter()
        .map(|t| {
            (
                t.variable().index(),
                t.relative(),
                (t.absolute() * 1e3).round(),
            )
        })
        .collect();
    assert_eq!(tolerances, [(0, 0.5, 1.0), (3, 0.0, 10.0), (4, 0.25, 0.0)]);
    assert_eq!(model.warnings().len(), 2);
}

/// Compares a constraint with its meaning at the multiples of a half.
#[track_caller]
fn check(declarations: &str, constraint: &str, meaning: impl Fn(f64, f64) -> bool) {
    let model = model(&format!(
        "Variables {declarations}; Constraints {constraint};"
    ));
    let grid = || (-8..=8).map(|k| f64::from(k) / 2.0);
    for (x, y) in grid().flat_map(|x| grid().map(move |y| (x, y))) {
        assert_eq!(
            admits(&model, &[x, y]),
            meaning(x, y),
            "{declarations}; {constraint} at ({x}, {y})"
        );
    }
}

const PLANE: &str = "x in [-4, 4], y in [-4, 4]";

#[test]
fn conditionals_are_implications() {
    type Holds = fn(f64) -> bool;
    let atoms: [(&str, Holds); 7] = [
        ("V <= 0", |v| v <= 0.0),
        ("V < 0", |v| v < 0.0),
        ("V >= 0", |v| v >= 0.0),
        ("V > 0", |v| v > 0.0),
        ("V == 0", |v| v == 0.0),
        ("V in [0, 1.25]", |v| (0.0..=1.25).contains(&v)),
        ("V in [-inf, 0]", |v| v <= 0.0),
    ];
    for (guard, if_) in atoms {
        for (body, then) in atoms {
            check(
                PLANE,
                &format!("{} -> {}", guard.replace('V', "x"), body.replace('V', "y")),
                |x, y| !if_(x) || then(y),
            );
        }
    }
    check(PLANE, "x >= 0 -> y >= 0 -> x + y <= 1.25", |x, y| {
        x < 0.0 || y < 0.0 || x + y <= 1.25
    });
    check(PLANE, "x > 0 -> log(x) >= y + 0.25", |x, y| {
        x <= 0.0 || x.ln() >= y + 0.25
    });
}

#[test]
fn a_named_interval_is_one_value_in_a_guard() {
    for declaration in ["Constants", "Aliases"] {
        let model = model(&format!(
            "{declaration} k = [1, 2]; Variables {PLANE}; Constraints x in k + [0, 1] -> y <= 0;"
        ));
        // The guard holds at 2 for every value of `k`, at 1.5 for some, and at 0.5 for none.
        assert!(!admits(&model, &[2.0, 1.0]));
        assert!(admits(&model, &[1.5, 1.0]) && !proves(&model, &[1.5, 1.0]));
        assert!(proves(&model, &[0.5, 1.0]));
    }
}

#[test]
fn piecewise_is_a_disjunction_of_its_pieces() {
    check(
        PLANE,
        "piecewise(x, {[-inf, 0]: y == 1, [0, 1.25]: y == 2*x, [2.25, 3.25]: y == sqrt(x - 2)})",
        |x, y| {
            (x <= 0.0 && y == 1.0)
                || ((0.0..=1.25).contains(&x) && y == 2.0 * x)
                || (x, y) == (3.0, 1.0)
        },
    );
    check(
        PLANE,
        "piecewise(x, {[-1.25, 0]: y < 0, [0, 1.25]: y in [0.75, 2.25], [1.75, 9]: y == 3})",
        |x, y| {
            ((-1.25..=0.0).contains(&x) && y < 0.0)
                || ((0.0..=1.25).contains(&x) && (0.75..=2.25).contains(&y))
                || (x > 1.75 && y == 3.0)
        },
    );
}

#[test]
fn enumerated_domains_hold_their_members_only() {
    check(
        "x in {2.5, -1, 0.5, 2.5}, y in {3, -2, 0}",
        "x <= 9",
        |x, y| [2.5, -1.0, 0.5].contains(&x) && [3.0, -2.0, 0.0].contains(&y),
    );
    check(
        "x integer in {[-3.25, -1.25], 2}, y in {[-inf, 0], [1.25, 2.25]}",
        "x <= 9",
        |x, y| [-3.0, -2.0, 2.0].contains(&x) && (y <= 0.0 || (1.25..=2.25).contains(&y)),
    );
    check("x integer in {0.5, 1}, y in {1.5}", "x <= 9", |x, y| {
        (x, y) == (1.0, 1.5)
    });
}

#[test]
fn tables_hold_their_rows_only() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..60 {
        let integer = round % 2 == 0;
        let mut cell = |step: f64| f64::from(rng.i8(-3..=3)) * step;
        let rows: Vec<_> = (0..=round / 2)
            .map(|_| (cell(if integer { 1.0 } else { 0.5 }), cell(0.5)))
            .collect();
        let cells: Vec<_> = rows.iter().map(|(x, y)| format!("{x}, {y}")).collect();
        let declarations = if integer {
            "x integer in [-4, 4], y in [-4, 4]"
        } else {
            PLANE
        };
        check(
            declarations,
            &format!("table({{x, y}}, {{{}}})", cells.join(", ")),
            |x, y| rows.contains(&(x, y)),
        );
    }
    // Cells that can be told neither equal nor apart.
    check(
        PLANE,
        "table({x, y}, {sqrt(2)^2, 1, 2, 0.5, 3, 3})",
        |x, y| [(2.0, 1.0), (2.0, 0.5), (3.0, 3.0)].contains(&(x, y)),
    );
}

#[test]
fn rows_and_pieces_are_smooth_equations() {
    for constraint in [
        "table({x, y}, {1, 1, 1.5, 0.4, 1.5, 2})",
        "piecewise(x, {[0, 1]: y == 1, [1, 2]: y == x - 1.1})",
    ] {
        let model = model(&format!("Variables {PLANE}; Constraints {constraint};"));
        let mut evaluator = evaluated(&model, &[0.0, 0.0]);
        evaluator.evaluate(&[Interval::new(1.49, 1.51), Interval::new(0.39, 0.41)]);
        for (row, constraint) in model.problem().constraints().iter().enumerate() {
            assert_eq!(
                (constraint.relation(), evaluator.regularity(row)),
                (Relation::Equal, Regularity::Smooth)
            );
        }
    }
}
