//! The special functions: orders, derivatives and domains.

use boxwood_interval::Unary;

use crate::{assert_near, entries, error, model, proves, residuals};

#[test]
fn a_negative_order_changes_at_most_the_sign() {
    assert_near(
        &entries("(besselj(-1, x); besselj(-2, x); bessely(1 - 4, x); sum(n=0:1, besselj(n, x)))"),
        &[
            -Unary::BesselJ1.approx(2.0),
            Unary::BesselJ2.approx(2.0),
            -Unary::BesselY3.approx(2.0),
            Unary::BesselJ0.approx(2.0) + Unary::BesselJ1.approx(2.0),
        ],
    );
}

#[test]
fn an_order_must_be_a_small_constant_integer() {
    for order in ["x", "0.5", "6", "-6", "1e30", "-2147483648", "[0, 1]"] {
        let message = error(&format!(
            "Variables x; Constraints besselj({order}, x) = 0; end"
        ))
        .to_string();
        assert!(message.contains("integer from -5 to 5"), "{message}");
    }
}

#[test]
fn derivatives_agree_with_finite_differences() {
    let names = "log2 log10 cbrt cot sec csc erf erfc gamma lgamma digamma recip";
    let calls = names.split(' ').map(|name| format!("{name}(x)"));
    let bessels = (-4..=4).flat_map(|n| [format!("besselj({n}, x)"), format!("bessely({n}, x)")]);
    for call in calls.chain(bessels) {
        let model = model(&format!(
            "Variables x; Constraints {call} = 0; diff({call}, x) = 0; end"
        ));
        for x in [-1.4, 0.7, 2.6] {
            let found = residuals(&model, &[x]);
            let (value, slope, h) = (found[0], found[1], 1e-6);
            let at = |x| residuals(&model, &[x])[0].mid();
            let quotient = (at(x + h) - at(x - h)) / (2.0 * h);
            assert_eq!(value.is_empty(), slope.is_empty(), "{call}");
            assert!(
                value.is_empty() || (slope - quotient).mag() < 1e-6 * (1.0 + quotient.abs()),
                "{call}"
            );
        }
    }
    assert_near(&entries("diff(besselj(1, x - 2), x)"), &[0.5]);
    let message = error("Variables x; Constraints diff(besselj(5, x), x) = 0; end").to_string();
    assert!(message.contains("derivative of besselj5"), "{message}");
}

#[test]
fn only_the_chosen_branch_must_avoid_its_poles() {
    for call in [
        "gamma(x - 2)",
        "lgamma(x - 2)",
        "cot(x - 2)",
        "bessely(0, -x)",
        "log2(2 - x)",
    ] {
        assert_near(&entries(&format!("chi(x, {call}, 7)")), &[7.0]);
        assert!(
            entries(&format!("chi(-x, {call}, 7)"))[0].is_empty(),
            "{call}"
        );
    }
    let branch = model("Variables x; Constraints chi(x, gamma(x), 7) <= 1e300; end");
    assert!(proves(&branch, &[-2.5]) && !proves(&branch, &[-2.0]));
    assert_near(&entries("chi(-x, gamma(x), 7)"), &[1.0]);
    assert_near(
        &entries("chi(-x, gamma(x - 2.5)^2, 7)"),
        &[4.0 * std::f64::consts::PI],
    );
}

#[test]
fn a_model_may_use_these_names_for_its_own() {
    let model = model("Constants gamma = 3; Variables sec; Constraints gamma*sec = 0; end");
    assert_near(&residuals(&model, &[2.0]), &[6.0]);
}
