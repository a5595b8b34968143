//! Warnings about what is valid, and hints about what is not.

use crate::{error, model};

fn minibex(constraint: &str) -> String {
    format!(
        "Variables x in [-1, 1]; y in [0, 9]; x1; v_x; xmin; theta; dtheta;
         function by(a, n) return diff(a^n, a); end
         function held(a) return diff(a*x, x); end
         Constraints {constraint}; end"
    )
}

/// The hints alone: the excerpt repeats what was written.
fn hints(shown: &str) -> String {
    let lines = shown
        .lines()
        .filter_map(|line| line.trim().strip_prefix("= "));
    lines.collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn check_warning(text: &str, phrase: Option<&str>) {
    let model = model(text);
    let shown: Vec<String> = model.warnings().iter().map(ToString::to_string).collect();
    match phrase {
        Some(phrase) => assert!(
            shown.len() == 1 && shown[0].contains(phrase),
            "{text}\n{shown:#?}"
        ),
        None => assert!(shown.is_empty(), "{text}\n{shown:#?}"),
    }
}

#[test]
fn a_domain_that_looks_shared_draws_a_warning() {
    for (variables, phrase) in [
        ("x, y in [0, 10]", Some("`x` is unbounded")),
        ("w in [0, 1], x, z, y in [0, 10]", Some("`x` is unbounded")),
        ("x, y", None),
        ("x in [-oo, oo], y in [0, 10]", None),
    ] {
        check_warning(
            &format!("Variables {variables}; Constraints x = y; end"),
            phrase,
        );
        check_warning(
            &format!("Variables {variables}; Constraints x == y;"),
            phrase,
        );
    }
    check_warning("Variables x; y in [0, 10]; Constraints end", None);
}

#[test]
fn what_is_unexpectedly_undefined_draws_a_warning() {
    for (constraint, phrase) in [
        ("x^(1/3) = y", Some("`cbrt(x)`")),
        ("pow(y - 1, -2/3) = y", Some("`cbrt(x)^(-2)`")),
        (
            "for i=1:3; x^(1/5) = y; end",
            Some("`sign(x)*abs(x)^(1/5)`"),
        ),
        ("y^(1/3) + (x^2)^(1/3) + x^(6/3) + x^0.5 + x^1.4 = 1", None),
        (
            "diff(sqrt(x^4), x) = y",
            Some("even if a derivative exists"),
        ),
        ("diff(y*sqrt(y), y) = 1", Some("a root is taken of 0")),
        ("by(x^4, 0.75) + by(x, 2) = 1", None),
        ("diff((x^4)^0.75, x) = y", Some("the base of a power is 0")),
        ("diff(acos(1 - x^4), x) = y", Some("`acos`")),
        (
            "diff(2*sqrt(y) + y^2, y) + diff(sqrt(1 + x^4), x) + diff(x*sqrt(y), x) = 1",
            None,
        ),
        ("diff(y^1.5, y) = 1", None),
        (
            "held(x^2) = 1",
            Some("holds the function's parameters fixed"),
        ),
        ("held(y) = 1", None),
        ("x = max(y, 1,000)", Some("read as two numbers")),
        ("x in [0,100]", None),
        ("xy = 1", Some("`x*y`")),
    ] {
        check_warning(&minibex(constraint), phrase);
    }
}

#[test]
fn a_hint_says_what_was_meant() {
    for (constraint, phrase) in [
        ("x = 1 and y = 2", "separate them by `;`"),
        ("x = 1\n AND y = 2", "separate them by `;`"),
        ("x = 1 && y = 2", "separate them by `;`"),
        ("x = 1 || y = 2", "there is no `or`"),
        ("x = xy", "write `x*y`"),
        ("x = 1/xy", "write `(x*y)`"),
        ("x = pix1", "write `pi*x1`"),
        ("x = 2xy", "write `2*xy`"),
        ("x = 1/2y", "the whole denominator"),
        ("x = arctan(y)", "`atan`"),
        ("x = 1.5d-3", "with `e`"),
        ("x = 1,000", "thousands with no separator"),
        ("x = 1,000,000.5", "thousands with no separator"),
        ("x = 0,125", "write `0.125`"),
    ] {
        let shown = error(&minibex(constraint)).to_string();
        assert!(hints(&shown).contains(phrase), "{shown}");
    }
    let shown = error("Variables x, y; Constraints x >= 0 and y >= 0 -> x == y;").to_string();
    assert!(hints(&shown).contains("`a -> b -> c`"), "{shown}");
}

#[test]
fn no_hint_offers_something_else() {
    let functions = "log3 log1p lg logb expm1 exp2 sinc sind cosd coth sech csch asec acot erfi erfcx loggamma2 besselk besseli sqrt3 fmod maxi";
    let calls = functions.split(' ').map(|name| format!("{name}(y)"));
    let others = "x2 x11 v_y xmax phi ddtheta 1,000 12,345 1,000,5 5km 1d3 0x10 1_000 y²3";
    for written in calls
        .chain(others.split(' ').map(String::from))
        .chain(["y mod 2".into(), "y 2".into()])
    {
        let shown = error(&minibex(&format!("x = {written}"))).to_string();
        assert!(
            !hints(&shown).contains("did you mean") && !hints(&shown).contains("write `"),
            "{shown}"
        );
    }
}
