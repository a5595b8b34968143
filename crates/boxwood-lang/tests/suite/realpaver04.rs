//! The language of RealPaver 0.4.

use std::f64::consts::{E, PI};

use boxwood_interval::Interval;
use boxwood_lang::{Language, load};

use crate::{admits, assert_near, error, model, names, residuals};

const MODEL: &str = "/* Every form; the end == near # */
    Output digits = 12, mode = union, style = midpoint;
    Bisection choice = largest_first, parts = 3, number = +oo, mode = paving, precision = 0.25;
    Consistency local = hc4_newton, strong = 3B, width = 1.0e-3;  % a comment
    Constant n = 2, k = [1..1];
    Domains real a in ]-oo, +oo[, int $m[0..1] in [-n, +3], b in [pred 1, succ 2], m[7, 7] in [0.5..n];
    Constraints a**n = k*m[0] + m[7], $ _second: b*@pi_2 <= @e;";

#[test]
fn every_form_is_read_under_any_name() {
    for name in ["model", "model.rp", "model.txt", "model.bch"] {
        let model = load(MODEL.as_bytes(), name).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(model.language(), Language::RealPaver04);
        assert_eq!(names(&model), ["a", "m[0]", "m[1]", "b", "m[7]"]);
        let (m, b) = (
            Interval::new(-2.0, 3.0),
            Interval::new(1f64.next_down(), 2f64.next_up()),
        );
        assert_eq!(
            model.problem().domain(),
            [Interval::ENTIRE, m, m, b, Interval::new(0.5, 2.0)]
        );
        assert!(model.problem().variables()[2].domain().is_integer());
        assert_near(
            &residuals(&model, &[3.0, 1.0, 0.0, 2.0, 0.5]),
            &[7.5, PI - E],
        );
        assert_eq!(
            model
                .tolerances()
                .iter()
                .map(|t| t.absolute())
                .collect::<Vec<_>>(),
            [0.25; 5]
        );
        assert_eq!(model.warnings(), []);
    }
}

#[test]
fn an_open_end_is_left_out() {
    let model = model("Constants n = 1; Variables x in ]0, n[; Constraints x <= 5;");
    assert_eq!(
        [0.0, 0.5, 1.0].map(|x| admits(&model, &[x])),
        [false, true, false]
    );
}

#[test]
fn what_realpaver_would_do_otherwise_draws_a_warning() {
    for (start, constraint, phrase) in [
        ("Branch number = 1;", "x = 1", "limit is ignored"),
        ("Branch none;", "x = 1", "limit is ignored"),
        ("Time = 1000;", "x = 1", "limit is ignored"),
        ("", "8/-x*2 = 1", "RealPaver 0.4 reads it as"),
    ] {
        let model = model(&format!(
            "{start} Variables real x in [0, 9]; Constraints {constraint};"
        ));
        assert!(model.warnings()[0].message().contains(phrase), "{start}");
    }
}

#[test]
fn minibex_that_may_be_cut_short_is_not_taken_in_silence() {
    let text = b"Variables x in [0, 9]; Constraints x^2 = 2;\n";
    assert!(
        load(text, "m.mbx")
            .unwrap_err()
            .message()
            .contains("expected `end`")
    );
    assert!(
        load(text, "m").unwrap().warnings()[0]
            .message()
            .contains("cut short")
    );
}

#[test]
fn mistakes_are_told_in_its_own_terms() {
    for (from, to, phrase) in [
        ("m[7],", "m[2],", "`m[2]` is not declared"),
        ("@e", "@f", "`@f` is not declared"),
        ("parts", "pieces", "expected one of `precision`"),
        ("[0..1]", "[1..0]", "is empty"),
        ("[0..1]", "[0..4294967295]", "variables"),
        ("[7, 7]", "[1, 7]", "declared twice"),
        ("0.25;", "0.25", "expected `,` or `;`"),
    ] {
        let error = error(&MODEL.replace(from, to));
        assert!(error.message().contains(phrase), "{error}");
    }
}
