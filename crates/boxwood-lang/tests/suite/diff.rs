//! `diff`, against finite differences and known derivatives.

use crate::{assert_near, entries, model, residuals};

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

#[test]
fn a_derivative_is_undefined_where_its_function_is() {
    assert!(entries("diff(ln(x - 3), x)")[0].is_empty());
    assert!(entries("diff(x + sqrt(floor(-x)), x)")[0].is_empty());
}
