//! Minibex's declarations, arrays, loops and functions.

use boxwood_interval::Interval;

use crate::{admits, assert_near, entries, error, model, names, proves, residuals};

#[test]
fn entries_are_named_as_the_model_names_them() {
    let model = model("Variables s, v[2], one[1], m[2][2]; t[2][1][2]; Constraints end");
    let expected =
        "s v(1) v(2) one(1) m(1,1) m(1,2) m(2,1) m(2,2) t(1,1,1) t(1,1,2) t(2,1,1) t(2,1,2)";
    assert_eq!(names(&model).join(" "), expected);
}

#[test]
fn domains_take_every_form() {
    let model = model(
        "Constants n = 2; box = [1, 2];
         Variables a; b in [inf(box), sup(box)]; c in -[1, 2]; d[n] in ([-oo, 0]; [0, +oo]);
         e[1][2] in [3, 4]; f in 2*[1, 2]; g in 5; h in <1, 0.5>;
         Constraints end",
    );
    let inf = f64::INFINITY;
    let expected = [
        (-inf, inf),
        (1.0, 2.0),
        (-2.0, -1.0),
        (-inf, 0.0),
        (0.0, inf),
        (3.0, 4.0),
        (3.0, 4.0),
        (2.0, 4.0),
        (5.0, 5.0),
        (0.5, 1.5),
    ];
    let expected = expected.map(|(lo, hi)| Interval::new(lo, hi));
    assert_eq!(model.problem().domain(), expected);
    assert_eq!(model.problem().inner_domain(), expected);
}

#[test]
fn matrices_have_their_algebra() {
    let m = "((1, 2, 3); (4, 5, 6))";
    for (text, expected) in [
        ("M'", &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0][..]),
        ("M*(x; 0; 1)", &[5.0, 14.0]),
        ("(1, -1)*M", &[-3.0, -3.0, -3.0]),
        ("M*M'", &[14.0, 32.0, 32.0, 77.0]),
        ("(1; x)*(3, 4)", &[3.0, 4.0, 6.0, 8.0]),
        ("x*M - M/x + -M", &[0.5, 1.0, 1.5, 2.0, 2.5, 3.0]),
        ("M(2)", &[4.0, 5.0, 6.0]),
        ("M(2, 3)", &[6.0]),
        ("M(:, 2)", &[2.0, 5.0]),
        ("M(1:2, 2:3)(2, :)(1)", &[5.0]),
        ("M[1][0]", &[4.0]),
        ("(M, (7; 8))", &[1.0, 2.0, 3.0, 7.0, 4.0, 5.0, 6.0, 8.0]),
        ("((1; 2); 3)", &[1.0, 2.0, 3.0]),
        ("trace(M'*M)", &[91.0]),
        ("sum(i=1:2, M(i))", &[5.0, 7.0, 9.0]),
        ("sum(i=1:3, sum(j=i:3, i*j))", &[25.0]),
        ("sum(i=1:0, x)", &[0.0]),
        ("(inf([1, 4]); mid([1, 4]); sup([1, 4]))", &[1.0, 2.5, 4.0]),
    ] {
        assert_near(&entries(&text.replace('M', m)), expected);
    }
}

#[test]
fn arrays_of_matrices_are_indexed_page_first() {
    let model = model(
        "Constants c[2][2][3] = (((0,1,2); (3,4,5)); ((6,7,8); (9,10,11)));
         Variables x; Constraints c(2,1,3) = x; c(2)(2,1) = x; c(1,2) = 0; end",
    );
    assert_near(&residuals(&model, &[0.0]), &[8.0, 9.0, 3.0, 4.0, 5.0]);
}

#[test]
fn loops_nest_and_scope_their_temporaries() {
    let model = model(
        "Variables x[3];
         Constraints
           for i=1:3;
             for j=i+1:3; t = x(i)*j; t <= x(j); end
           end;
           t = x(3); t = 1;
         end",
    );
    assert_near(
        &residuals(&model, &[1.0, 10.0, 100.0]),
        &[-8.0, -97.0, -70.0, 99.0],
    );
    assert!(model.warnings().is_empty());
}

#[test]
fn functions_stand_anywhere_and_hide_outer_names() {
    let model = model(
        "Constants *k = 3;
         function twice(x) return 2*x end
         Variables x, v[2];
         function turn(v[2], x) c = cos(x); s = sin(x); return ((c, -s); (s, c))*v; end
         function power(x, n) return k*sum(i=1:n, x^i); end
         Constraints twice(twice(x)) = 0; turn(v, pi/2) = 0; power(power(x, 1), 2) = 0; end",
    );
    assert_near(
        &residuals(&model, &[-1.0, 5.0, 7.0]),
        &[-4.0, -7.0, 5.0, 18.0],
    );
}

#[test]
fn declared_names_are_case_sensitive_and_come_first() {
    let model = model(
        "CONSTANTS p = 1; P = 10; PI = 3; chi = 100; In = 1000;
         variables sum IN [0, 1]; Constraints p + P + PI + chi + In + sum + 0*pi = 0 END",
    );
    assert_near(&residuals(&model, &[0.5]), &[1114.5]);
}

#[test]
fn interval_constants_are_unknown_fixed_values() {
    let model = model(
        "Constants a in [0, 1]; b in [0, 1]; c[2] in [0, 1]; tenth in [0.1, 0.1]; root = sqrt(sin(pi));
         Variables x; Constraints a - a = 0; a - b = 0; c(1) - c(2) = 0; 10*tenth = 1; root = 0; end",
    );
    let found = residuals(&model, &[0.0]);
    let spread = Interval::new(-1.0, 1.0);
    assert_eq!(found[..4], [Interval::ZERO, spread, spread, Interval::ZERO]);
    assert!(found[4].contains(0.0));
}

#[test]
fn relations_keep_their_direction_and_strictness() {
    for (constraint, expected) in [
        ("x < 0", [true, false, false]),
        ("x <= 0", [true, true, false]),
        ("((x = 0))", [false, true, false]),
        ("(x) >= 0", [false, true, true]),
        ("x > 0", [false, false, true]),
        ("x in [0, oo]", [false, true, true]),
        ("(x; -x) in ([-1, 1]; [0, 2])", [true, true, false]),
        ("sqrt(x) in [-oo, oo]", [false, true, true]),
    ] {
        let model = model(&format!("Variables x; Constraints {constraint}; end"));
        assert_eq!(
            [-1.0, 0.0, 1.0].map(|x| admits(&model, &[x])),
            expected,
            "{constraint}"
        );
    }
}

#[test]
fn integer_marks_a_variable_and_constrains_an_expression() {
    let model = model("Variables x, n[2] in [0.5, 3.5]; Constraints integer(n); integer(4*x); end");
    let integers: Vec<_> = model
        .problem()
        .variables()
        .iter()
        .map(|v| v.domain().is_integer())
        .collect();
    assert_eq!(integers, [false, true, true]);
    assert_eq!(model.problem().domain()[1], Interval::new(1.0, 3.0));
    assert!(admits(&model, &[-0.75, 1.0, 2.0]) && !admits(&model, &[0.3, 1.0, 2.0]));
}

#[test]
fn an_objective_draws_a_warning() {
    for text in [
        "Variables x; Minimize x^2;",
        "Variables x; Minimize x^2; Constraints x >= 1; end",
    ] {
        let model = model(text);
        assert!(
            model.warnings()[0]
                .message()
                .contains("only the constraints are solved")
        );
        assert_eq!(model.warnings()[0].location().unwrap().column(), 14);
    }
}

#[test]
fn the_middle_of_an_interval_draws_a_warning() {
    let model = model("Variables x; Constraints x = mid([1, 4]); end");
    assert!(
        model.warnings()[0]
            .message()
            .contains("Ibex cuts its value")
    );
}

#[test]
fn a_misspelt_left_side_draws_a_warning() {
    let model = model("Variables speed; Constraints sped = 3; end");
    assert!(
        model.warnings()[0]
            .to_string()
            .contains("did you mean `speed`?")
    );
}

#[test]
fn linear_arithmetic_on_a_set_keeps_its_ends_exact() {
    let sides = |set: &str| {
        let model = model(&format!("Variables x in {set}; Constraints end"));
        let domain = *model.problem().variables()[0].domain();
        (domain.outer(), domain.inner())
    };
    for (computed, written) in [
        ("2*[0.1, 0.3]", "[0.2, 0.6]"),
        ("[0.1, 0.3]*(-5)", "[-1.5, -0.5]"),
        ("[1, oo]/10", "[0.1, oo]"),
        ("[-oo, 1]/(-10)", "[-0.1, oo]"),
        ("0.3 + [-0.1, 0.2]", "[0.2, 0.5]"),
        ("1 - [0.1, 0.3]", "[0.7, 0.9]"),
        ("[0.1, 0.2] - [0.1, oo]", "[-oo, 0.1]"),
        ("[-1, 1]*pi", "[-pi, pi]"),
        ("0*[1, oo]", "[0, 0]"),
    ] {
        assert_eq!(sides(computed), sides(written), "{computed}");
    }
    assert!(!sides("5*[0, 0.09999999999999999999]").1.contains(0.5));
}

#[test]
fn a_named_interval_is_one_value_in_a_domain() {
    let model = model(
        "Constants k in [1, 2]; Variables x in [k, k], y in k, z in k + [-1, 1]; Constraints end",
    );
    let [x, y, z] = [0, 1, 2].map(|i| *model.problem().variables()[i].domain());
    assert!(x.is_fixed() && x.inner().is_empty());
    assert!(y.is_fixed() && y.outer() == Interval::new(1.0, 2.0));
    assert_eq!(
        (z.outer(), z.inner()),
        (Interval::new(0.0, 3.0), Interval::new(1.0, 2.0))
    );
    assert_eq!(model.warnings().len(), 1);
    assert!(model.warnings()[0].to_string().contains("[inf(k), sup(k)]"));
}

#[test]
fn a_named_interval_is_one_value_in_a_set() {
    // The points that suit some value of the constants, and those that suit every value.
    let none = (1.0, 0.0);
    for (constraint, some, every) in [
        ("x in k", (1.0, 2.0), none),
        ("x in 2*k - k", (0.0, 3.0), none),
        ("x in k + [-0.25, 0.25]", (0.75, 2.25), none),
        ("x in <k, 1>", (0.0, 3.0), (1.0, 2.0)),
        ("x in -(k*[1, 3])", (-6.0, -1.0), (-3.0, -2.0)),
        ("x in (k - 1)*[-1, 1]", (-1.0, 1.0), (0.0, 0.0)),
        ("x in abs(k) + [0, 1]", (1.0, 3.0), (2.0, 2.0)),
        ("x in c(2) + [0, 1]", (1.0, 3.0), (2.0, 2.0)),
        ("t = [1, 2]; x in t + [0, 1]", (1.0, 3.0), (2.0, 2.0)),
        ("x in around([1, 2])", (0.0, 3.0), (1.0, 2.0)),
        ("x in around(1)", (0.0, 2.0), (0.0, 2.0)),
    ] {
        let model = model(&format!(
            "Constants k in [1, 2]; c[2] in [1, 2]; function around(a) return a + [-1, 1]; end
             Variables x; Constraints {constraint}; end"
        ));
        for x in (-28..=28).map(|k| f64::from(k) / 4.0) {
            let within = |(lo, hi): (f64, f64)| (lo..=hi).contains(&x);
            assert_eq!(proves(&model, &[x]), within(every), "{constraint} at {x}");
            assert!(within(some) || !admits(&model, &[x]), "{constraint} at {x}");
            assert!(!within((1.0, 2.0)) || !within(some) || admits(&model, &[x]));
        }
    }
}

#[test]
fn a_set_whose_ends_have_no_formula_is_refused() {
    for set in ["sqrt(k + [0, 1])", "[1, 2]^k", "[1, 2]*[k, 3]", "f(1)"] {
        let text = format!(
            "Constants k in [1, 2]; function f(a) return diff(a^2, a) + [0, 1]; end
             Variables x; Constraints x in {set}; end"
        );
        assert!(error(&text).message().contains("ends of this set"), "{set}");
    }
}
