//! Bare constraints.

use boxwood_interval::Interval;
use boxwood_lang::parse_inline;

use crate::{assert_near, names, residuals};

#[test]
fn names_are_variables_in_order_of_appearance() {
    let model =
        parse_inline("y = exp(x) - 1; gamma = sum(i=1:2, z^i) + z*pi; x in [-2, 2];").unwrap();
    assert_eq!(names(&model), ["y", "x", "gamma", "z"]);
    assert_eq!(
        model.problem().domain()[..2],
        [Interval::ENTIRE, Interval::new(-2.0, 2.0)]
    );
    assert_near(
        &residuals(&model, &[3.0, 0.0, 1.0, 2.0]),
        &[3.0, -5.0 - std::f64::consts::TAU],
    );
    assert_eq!(model.warnings(), []);
}

#[test]
fn only_the_first_set_of_a_bare_variable_is_its_domain() {
    let model = parse_inline("n in [0.5, 9]; n in [-oo, 4]; 2*x in [0, oo]; integer(n)").unwrap();
    assert_eq!(
        model.problem().domain(),
        [Interval::new(1.0, 9.0), Interval::ENTIRE]
    );
    assert_near(&residuals(&model, &[1.0, 3.0]), &[-3.0, -6.0]);
}

#[test]
fn a_line_break_ends_a_constraint_that_is_complete() {
    let model = parse_inline("x = y\n-y = 1 +\n 2 // note\r\n\nx = z\n(x\n - z) = 0\n").unwrap();
    assert_near(
        &residuals(&model, &[1.0, 10.0, 100.0]),
        &[-9.0, -13.0, -99.0, -99.0],
    );
}

#[test]
fn a_name_that_is_seldom_meant_as_a_variable_draws_a_warning() {
    for (text, phrase) in [("xy = 1; x = y", "`x*y`"), ("e^x = 2", "`exp(x)`")] {
        assert!(
            parse_inline(text).unwrap().warnings()[0]
                .to_string()
                .contains(phrase)
        );
    }
}

#[test]
fn mistakes_have_a_cause() {
    for (text, phrase) in [
        ("", "empty"),
        ("1 = 1", "no variables"),
        ("x^2 +", "the end of the text"),
        ("x = 1, y = 2", "expected `;`"),
        ("x = 1 and y = 2", "separate them by `;`"),
        ("2x = 1", "write `2*x`"),
        ("x(x + 1) = 1", "write `*`"),
        ("sin x = 1", "is a function"),
        ("sinc(x) = 1", "`sinc` is not declared"),
        ("x in [2, 1]", "reversed"),
        ("x in [0, y]", "must be a constant"),
        ("Variables x; Constraints x = 1; end", "valid Minibex model"),
    ] {
        let shown = parse_inline(text).unwrap_err().to_string();
        assert!(shown.contains(phrase), "{shown}");
    }
}
