//! `diff`, against finite differences and known derivatives.

use crate::{assert_near, entries, error, model, residuals};

#[test]
fn every_rule_agrees_with_finite_differences() {
    let unary =
        "sqrt exp ln sin cos tan asin acos atan sinh cosh tanh asinh atanh abs sign floor ceil sqr";
    let others = "acosh(1+U) 1/U U/V U*V*U U^3 U^-2 U^0 U^1.5 U^V 2^U min(U,V) max(U,V) atan2(U,V) chi(U-V,ln(V-U),sqrt(U-V))";
    let forms = unary
        .split(' ')
        .map(|name| format!("{name}(U)"))
        .chain(others.split(' ').map(String::from));
    let mut rng = fastrand::Rng::with_seed(2);
    for form in forms {
        let f = form.replace('U', "(x*y)").replace('V', "(x^2 + y/9)");
        let model = model(&format!(
            "Variables x, y; Constraints {f} = 0; diff({f}, x, y) = 0; end"
        ));
        for _ in 0..20 {
            let (x, y, h) = (0.3 + 0.6 * rng.f64(), 0.3 + 0.6 * rng.f64(), 1e-7);
            let f = |x, y| residuals(&model, &[x, y])[0].mid();
            let slopes =
                [f(x + h, y) - f(x - h, y), f(x, y + h) - f(x, y - h)].map(|d| d / (2.0 * h));
            for (found, slope) in residuals(&model, &[x, y])[1..].iter().zip(slopes) {
                assert!(
                    !found.is_empty() && (*found - slope).mag() < 1e-5 * (1.0 + slope.abs()),
                    "{form}: {found}, {slope}"
                );
            }
        }
    }
}

#[test]
fn a_jacobian_has_a_row_for_each_function() {
    let model = model("Variables v[2], z; Constraints diff((v(1)*v(2); v(1)*z^2), v, z) = 0; end");
    assert_near(
        &residuals(&model, &[2.0, 3.0, 5.0]),
        &[3.0, 2.0, 0.0, 25.0, 0.0, 20.0],
    );
    assert_near(&entries("diff(diff(x^4, x), x)"), &[48.0]);
}

#[test]
fn a_parameter_is_told_apart_from_its_argument() {
    let model = model(
        "Variables x;
         function f(a, b) return diff(a^b*b, a); end
         function g(a) return diff(f(a^2, 2), a); end
         Constraints f(x, x) = 0; f(-3, 3) = 0; f(2*x, 2) = 0; g(x + 1) = 0; end",
    );
    assert_near(&residuals(&model, &[3.0]), &[81.0, 81.0, 24.0, 32.0]);
}

/// A call of `f`, with `x` at −3.
fn call(function: &str, arguments: &str) -> Vec<boxwood_interval::Interval> {
    let text = format!(
        "Variables x;
         function same(a) return a; end
         function slope(a, n) return diff(a^n, a); end
         function f{function}; end
         Constraints f({arguments}) = 0; end"
    );
    residuals(&model(&text), &[-3.0])
}

#[test]
fn a_parameter_is_told_apart_under_any_name() {
    for (function, arguments, expected) in [
        ("(a, b) t = a; return diff(a*b, t)", "x, x", &[-3.0][..]),
        ("(a, b) return diff(a*b, same(a))", "x, x", &[-3.0]),
        (
            "(a, b) v = (a; b); return diff(a*b^2, v)",
            "x, x",
            &[9.0, 18.0],
        ),
        (
            "(v[2], i) w = v; return diff(v(1)*v(2)^2, w(i))",
            "(x; x), 2",
            &[18.0],
        ),
        ("(a) return diff(a*x, x)", "x", &[-3.0]),
        ("(a, n) return diff(sum(i=1:n, a^i), a)", "x, 2", &[-5.0]),
        ("(a, n) return diff(besselj(n, a), a)", "x + 3, 1", &[0.5]),
        ("(a, k) return diff(sup(k)*a, a)", "x, [1, 4]", &[4.0]),
    ] {
        assert_near(&call(function, arguments), expected);
    }
    let text = "Variables x; function f(a) return diff(mid([a, 9]), a); end Minimize f(1);";
    assert!(
        error(text)
            .message()
            .contains("an interval or a Bessel order")
    );
}

#[test]
fn a_derivative_changes_the_meaning_of_no_power() {
    for (function, arguments, expected) in [
        (
            "(a, n) g = diff(a^n, n); return chi(a, a^n, g)",
            "x, 2",
            9.0,
        ),
        (
            "(a, n) g = diff(n, n); return chi(a, pow(a, n + 1), g)",
            "x, 2",
            -27.0,
        ),
        (
            "(a, n) return diff(chi(a, a^n, ln(a)), a, n)(1)",
            "x, 2",
            -6.0,
        ),
        ("(a, n) return diff(slope(a, n), a)", "x, 3", -18.0),
        ("(a, n) return diff(slope(a, n), n)", "-x, 0", 1.0 / 3.0),
        ("(a, n) return slope(a, n)", "x + 3, 0", 0.0),
    ] {
        assert_near(&call(function, arguments), &[expected]);
    }
    assert!(call("(a, n) return diff(a^n, n)", "x, 2")[0].is_empty());
}

#[test]
fn a_derivative_is_undefined_where_its_function_is() {
    assert!(call("(a) return diff(a, a)", "ln(x)")[0].is_empty());
    assert!(entries("diff(ln(x - 3), x)")[0].is_empty());
    assert!(entries("diff(x + sqrt(floor(-x)), x)")[0].is_empty());
}
