//! The worked examples of Vu's thesis, and the properties that set the variants apart.

use boxwood_affine::kind::Kind;
use boxwood_affine::{Form, Inclusion, KolevForm, MessineForm, Product, RevisedForm, StandardForm};
use boxwood_interval::{Interval, Unary};

#[track_caller]
fn assert_tight(found: Interval, lo: f64, hi: f64) {
    let exact = Interval::new(lo, hi);
    assert!(
        exact.is_subset_of(found) && found.is_subset_of(exact.inflate(1e-11)),
        "{found:?}"
    );
}

/// Compares the centre, the coefficients above rounding level, and the radius of the error.
#[track_caller]
fn assert_form<K: Kind>(form: &Form<K>, centre: f64, coefficients: &[f64], error: f64) {
    let near = |a: f64, b: f64| (a - b).abs() < 1e-11;
    let found: Vec<_> = form
        .terms()
        .iter()
        .map(|t| t.coefficient())
        .filter(|&c| !near(c, 0.0))
        .collect();
    assert_eq!(found.len(), coefficients.len(), "{form}");
    assert!(
        found.iter().zip(coefficients).all(|(&a, &b)| near(a, b)),
        "{form}"
    );
    assert!(
        near(form.centre(), centre) && near(form.error().mag(), error),
        "{form}"
    );
}

fn parabola<T: Inclusion>() -> T {
    let x = T::variable(0, Interval::new(0.0, 1.0));
    x.product(&T::linear(-Interval::ONE, [(Interval::ONE, &x)]))
}

#[test]
fn examples_5_42_to_5_44() {
    assert_tight(parabola::<Interval>(), -1.0, 0.0);
    assert_form(&parabola::<StandardForm>(), -0.25, &[0.25], 0.0);
    assert_tight(parabola::<StandardForm>().range(), -0.5, 0.0);
    assert_form(&parabola::<RevisedForm>(), -0.125, &[], 0.125);
    assert_tight(parabola::<RevisedForm>().range(), -0.25, 0.0);
    assert_tight(parabola::<KolevForm>().range(), -0.25, 0.0);
    assert_tight(parabola::<MessineForm>().range(), -0.25, 0.0);
}

#[test]
fn example_5_46() {
    let [a, b] = [0, 1].map(|i| StandardForm::variable(i, Interval::new(-1.0, 1.0)));
    let range: Interval = (3.0 + 2.0 * a + b).convert();
    assert_tight(range, 0.0, 6.0);
    let back: StandardForm = range.convert();
    assert_form(&back, 3.0, &[3.0], 0.0);
    assert_eq!(back.terms()[0].symbol().variable(), None);
}

/// Nodes 3 to 7 of the thesis's figure 7.1.
fn nodes<K: Kind>() -> [Form<K>; 5] {
    let x = Form::variable(0, Interval::new(1.0, 3.0));
    let y = Form::variable(1, Interval::new(1.0, 9.0));
    let (square, product, root) = (x.power(2), &x * &y, y.unary(Unary::Sqrt));
    let first = &square - 2.0 * &product + &root;
    let second = 4.0 * x + 3.0 * &product + 2.0 * &root;
    [square, product, root, first, second]
}

#[test]
fn example_7_5() {
    let standard: [StandardForm; 5] = nodes();
    assert_form(&standard[0], 4.5, &[4.0, 0.5], 0.0);
    assert_form(&standard[1], 10.0, &[5.0, 8.0, 4.0], 0.0);
    assert_form(&standard[2], 2.125, &[1.0, 0.125], 0.0);
    assert_form(&standard[3], -13.375, &[-6.0, -15.0, 0.5, -8.0, 0.125], 0.0);
    assert_form(&standard[4], 42.25, &[19.0, 26.0, 12.0, 0.25], 0.0);

    let revised: [RevisedForm; 5] = nodes();
    assert_form(&revised[0], 4.5, &[4.0], 0.5);
    assert_form(&revised[1], 10.0, &[5.0, 8.0], 4.0);
    assert_form(&revised[2], 2.125, &[1.0], 0.125);
    assert_form(&revised[3], -13.375, &[-6.0, -15.0], 8.625);
    assert_form(&revised[4], 42.25, &[19.0, 26.0], 12.25);
    assert_tight(revised[1].range(), 1.0, 27.0);

    let kolev: [KolevForm; 5] = nodes();
    assert_form(&kolev[4], 42.25, &[19.0, 6.5], 12.25);
}

#[test]
fn half_lines_survive() {
    let x = RevisedForm::variable(0, Interval::new(1.0, f64::INFINITY));
    let y = 2.0 - &x * RevisedForm::variable(1, Interval::new(1.0, 2.0));
    assert!(!y.is_affine() && y.range().lo() == f64::NEG_INFINITY);
    assert!((1.0..1.0 + 1e-12).contains(&y.range().hi()));
    assert_form(&x.unary(Unary::Recip), 0.5, &[], 0.5);
    assert!((-x).unary(Unary::Sqrt).range().is_empty());
}

#[test]
fn product_rules_are_ordered() {
    let [a, b, c] = [0, 1, 2].map(|i| RevisedForm::variable(i, Interval::new(-1.0, 1.0)));
    let (x, y) = (&a + &b + &c, &a - &b + &c);
    assert_form(&x.product_by(&y, Product::Trivial), 0.0, &[], 9.0);
    assert_form(&x.product_by(&y, Product::Kolev), 0.5, &[], 8.5);
    assert_form(&x.product_by(&y, Product::Diagonal), 0.5, &[], 7.5);
    assert_form(&x.product_by(&y, Product::Miyajima), 0.5, &[], 3.5);
}

#[test]
fn a_quantity_divided_by_itself_is_one() {
    let x = RevisedForm::variable(0, Interval::new(1.0, 5.0));
    assert_tight((&x / &x.clone()).range(), 1.0, 1.0);
}

#[test]
fn standard_errors_cancel() {
    let y = StandardForm::variable(0, Interval::new(0.0, 2.0)).unary(Unary::Exp);
    assert_tight((&y - &y.clone()).range(), 0.0, 0.0);
}

#[test]
fn messine_errors_keep_their_sign() {
    let x = MessineForm::variable(0, Interval::new(1.0, 3.0));
    for square in [x.power(2), &x * &x] {
        assert_form(&square, 4.0, &[4.0], 1.0);
        assert!(square.error().lo() > -1e-12 && (-square).error().hi() < 1e-12);
    }
}

#[test]
fn kolev_symbols_shrink() {
    let mut x = KolevForm::variable(0, Interval::new(0.0, 4.0));
    for radius in [f64::NAN, -1.0, 0.5, 3.0] {
        x.shrink(0, radius);
    }
    assert_tight(x.range(), 1.5, 2.5);
    assert_form(&(&x * &x), 4.125, &[4.0], 0.125);
}

#[test]
fn ranges_follow_narrowed_variables() {
    let domain = [Interval::new(1.0, 3.0), Interval::new(1.0, 9.0)];
    let narrowed = [Interval::point(2.0), Interval::new(5.0, 7.0)];
    let ([_, revised, ..], [_, kolev, ..]): ([RevisedForm; 5], [KolevForm; 5]) = (nodes(), nodes());
    assert_tight(revised.range_within(&domain, &narrowed), 6.0, 18.0);
    assert_tight(kolev.range_within(&domain, &narrowed), 6.0, 18.0);
}
