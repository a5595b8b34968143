//! What both languages share: numbers, precedence and functions.

use boxwood_interval::{Interval, Unary};

use crate::{admits, assert_near, entries, model, residuals};

#[test]
fn precedence_is_that_of_ordinary_mathematics() {
    for (text, value, ibex_differs) in [
        ("-x^2", -4.0, false),
        ("x^3^2", 512.0, true),
        ("(x^3)^2", 64.0, false),
        ("3^-x*18", 2.0, true),
        ("3^-x/2", 1.0 / 18.0, true),
        ("3^+x*2", 18.0, true),
        ("3^(-x)*18", 2.0, false),
        ("3^-x+1", 10.0 / 9.0, false),
        ("8/-x*2", -8.0, true),
        ("8/-x^2/2", -1.0, true),
        ("8*-x/2", -8.0, false),
        ("-x/4*2", -1.0, false),
        ("x^-1^2", 0.5, false),
        ("8/x/2 - 1 - 1", 0.0, false),
        ("x**3 - -x", 10.0, false),
        ("3*x² + x⁻¹", 12.5, false),
        ("|1 - |x - 7||*2", 8.0, false),
    ] {
        let minibex = model(&format!("Variables x; Constraints {text} = 0; end"));
        let realpaver = model(&format!("Variables x in [0, 9]; Constraints {text} == 0;"));
        assert_near(&residuals(&minibex, &[2.0]), &[value]);
        assert_near(&residuals(&realpaver, &[2.0]), &[value]);
        assert_eq!(
            minibex.warnings().len(),
            usize::from(ibex_differs),
            "{text}"
        );
        assert_eq!(realpaver.warnings().len(), 0, "{text}");
    }
}

/// A random expression with no more parentheses than it needs, its value, and its precedence.
fn random(rng: &mut fastrand::Rng, depth: u32) -> (String, f64, u8) {
    let choice = rng.u8(..if depth == 0 { 2 } else { 9 });
    let mut operand = |least| match random(rng, depth - 1) {
        (text, value, precedence) if precedence < least => (format!("({text})"), value),
        (text, value, _) => (text, value),
    };
    let mut infix = |symbol, precedence, apply: fn(f64, f64) -> f64| {
        let ((a, x), (b, y)) = (operand(precedence), operand(precedence + 1));
        (format!("{a} {symbol} {b}"), apply(x, y), precedence)
    };
    match choice {
        0 => ("x".into(), 2.0, 5),
        1 => [("3", 3.0), ("0.7", 0.7), (".5", 0.5), ("11e-1", 1.1)].map(|(t, v)| (t.into(), v, 5))
            [rng.usize(..4)]
        .clone(),
        2 => infix('+', 1, |a, b| a + b),
        3 => infix('-', 1, |a, b| a - b),
        4 => infix('*', 2, |a, b| a * b),
        5 => infix('/', 2, |a, b| a / b),
        6 => {
            let (a, x) = operand(3);
            (format!("-{a}"), -x, 3)
        }
        7 => {
            let (a, x) = operand(5);
            (format!("{a}^-2"), x.powi(-2), 4)
        }
        _ => {
            let (a, x) = operand(0);
            (format!("atan({a})"), x.atan(), 5)
        }
    }
}

#[test]
fn random_expressions_have_their_floating_point_values() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut checked = 0;
    for _ in 0..2000 {
        let (text, value, _) = random(&mut rng, 4);
        let found = entries(&text)[0];
        if !found.is_empty() && found.width() < 1e-9 {
            assert!(
                (found - value).mag() < 1e-7,
                "{text}: {found} is not {value}"
            );
            checked += 1;
        }
    }
    assert!(checked > 1700, "{checked}");
}

#[test]
fn decimals_are_exact() {
    assert_eq!(entries("0.1 + 0.2 - 0.3"), [Interval::ZERO]);
    assert_eq!(entries("0.1"), [Interval::from_decimal("0.1").unwrap()]);
    assert_eq!(entries("#3fb999999999999a"), [Interval::point(0.1)]);
    assert_near(
        &entries("(1.; .5; 1.e-1; 1E+2; 007; 3000000000; 2147483647 + 1)"),
        &[1.0, 0.5, 0.1, 100.0, 7.0, 3e9, 2147483648.0],
    );
    let domain = *model("Variables x in [0.1, 0.3]; Constraints end")
        .problem()
        .variables()[0]
        .domain();
    assert!(domain.inner().is_interior_to(domain.outer()));
}

#[test]
fn short_and_long_numerals_have_the_tightest_enclosure() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..3000 {
        let mut numeral: String = (0..rng.usize(1..19)).map(|_| rng.digit(10)).collect();
        numeral.insert(rng.usize(..=numeral.len()), '.');
        let model = model(&format!("Variables x in {numeral}; Constraints end"));
        assert_eq!(
            model.problem().domain(),
            [Interval::from_decimal(&numeral).unwrap()],
            "{numeral}"
        );
    }
}

#[test]
fn integer_exponents_accept_negative_bases() {
    assert_near(
        &entries("((-x)^(-2); (-x)^3.0; (-x)^0; (-x)^(6/2); pow(-x, 0.1*30))"),
        &[0.25, -8.0, 1.0, -8.0, -8.0],
    );
    assert!(entries("(-x)^(1/3)")[0].is_empty());
}

#[test]
fn nothing_changes_where_an_expression_is_defined() {
    for text in [
        "0/(x - 2)",
        "0*ln(-x)",
        "sqrt(-x)^0",
        "sum(i=1:2, 0*sqrt(-x))",
        "(0, 1)*(ln(-x); 1)",
    ] {
        assert!(entries(text)[0].is_empty(), "{text}");
    }
}

#[test]
fn each_function_has_its_name() {
    for function in Unary::ALL {
        let x = if *function == Unary::Acosh {
            1.25
        } else {
            0.25
        };
        let call = match function.name().split_at_checked(7) {
            Some((kind @ ("besselj" | "bessely"), order)) => format!("{kind}({order}, "),
            _ => format!("{}(", function.name()),
        };
        assert_near(&entries(&format!("{call}x*{x}/2)")), &[function.approx(x)]);
    }
    let found = entries(
        "(LOG(x); sqr(x); Min(3, x, 5); max(1, x, 7, 0); atan2(x, -x); sign(0); sgn(-x); Pi)",
    );
    assert_near(
        &found,
        &[
            2f64.ln(),
            4.0,
            2.0,
            7.0,
            2f64.atan2(-2.0),
            0.0,
            -1.0,
            std::f64::consts::PI,
        ],
    );
}

#[test]
fn chi_needs_only_the_chosen_branch() {
    let model = model("Variables x, y; Constraints y = chi(x, -1, ln(x)); end");
    assert!(
        admits(&model, &[-3.0, -1.0])
            && admits(&model, &[0.0, -1.0])
            && admits(&model, &[1.0, 0.0])
    );
    assert!(!admits(&model, &[1.0, -1.0]));
}
