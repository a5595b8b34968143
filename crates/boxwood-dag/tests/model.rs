//! What lowering keeps, shares and differentiates.

use boxwood_dag::{Constant, Domain, Evaluator, Expr, Jacobian, ModelError, Op, Problem, Var};
use boxwood_interval::{Interval, Regularity, Unary};

fn decimal(text: &str) -> Expr {
    Constant::decimal(text).unwrap().into()
}

fn at(x: Interval, make: impl Fn(Var) -> Expr) -> (Interval, Regularity) {
    let mut problem = Problem::new();
    let var = problem.var("x", ..).unwrap();
    problem.require(make(var).equals(0.0));
    let mut evaluator = Evaluator::new(&problem);
    (evaluator.evaluate_row(0, &[x]), evaluator.regularity(0))
}

#[test]
fn decimals_fold_exactly() {
    let integer = |e: Expr| e.as_constant().unwrap().as_integer();
    assert_eq!(
        integer(decimal("0.1") + decimal("0.2") - decimal("0.3")),
        Some(0)
    );
    assert_eq!(integer(decimal("3").pow(-2.0) * 18.0), Some(2));
    assert_eq!(integer((decimal("0.1") * 10.0).floor()), Some(1));
    assert_eq!(integer(decimal("0.1") * 5.0), None);
}

#[test]
fn constants_with_equal_enclosures_stay_distinct() {
    let one = Interval::ONE;
    let (a, b) = (decimal("0.1"), decimal("0.10000000000000000001"));
    assert_ne!(
        at(one, |x| (&a * x).exp() - (&b * x).exp()).0,
        Interval::ZERO
    );
    assert_eq!(
        at(one, |x| (&a * x).exp() - (x / 10.0).exp()).0,
        Interval::ZERO
    );
    let unit = Interval::new(0.0, 1.0);
    assert!(
        at(one, |x| (x * unit).exp() - (x * unit).exp())
            .0
            .contains(1.7)
    );
}

#[test]
fn simplification_keeps_where_an_expression_is_defined() {
    let zero = Interval::ZERO;
    assert!(at(zero, |x| 0.0 / x).0.is_empty());
    assert!(at(zero, |x| x.ln() - x.ln() + x).0.is_empty());
    assert!(at(zero, |x| x * x.powi(-1)).0.is_empty());
    assert!(at(-Interval::ONE, |x| x.sqrt().powi(0)).0.is_empty());
    assert!(at(-Interval::ONE, |x| x.sqr().pow(0.5)).0.contains(1.0));
    assert!(
        at(-Interval::ONE, |x| x.pow(decimal("0.1") * 30.0))
            .0
            .contains(-1.0)
    );
    assert!(
        at(-Interval::ONE, |x| x.pow(decimal("3").sqrt().sqr()))
            .0
            .contains(-1.0)
    );
    assert!(at(zero, |x| x + Expr::from(1.0) / 0.0).0.is_empty());
}

#[test]
fn only_the_chosen_branch_need_be_defined() {
    let branches = |x: Var| {
        Expr::chi(
            x,
            (x + 2.0).ln(),
            Expr::chi(x - 3.0, (x - 1.0).sqrt(), 1.0 / (x - 5.0)),
        )
    };
    for (x, value) in [(-1.0, 0.0), (2.0, 1.0), (4.0, -1.0)] {
        let (range, regularity) = at(Interval::point(x).inflate(1e-9), branches);
        assert!(
            range.contains(value) && range.width() < 1e-6,
            "{x}: {range}"
        );
        assert_eq!(regularity, Regularity::Smooth, "{x}");
    }
    for x in [-3.0, 0.5, 5.0] {
        assert!(at(Interval::point(x), branches).0.is_empty(), "{x}");
    }
    assert!(at(Interval::new(2.0, 4.0), branches).1 < Regularity::Continuous);
}

#[test]
fn equal_subexpressions_are_one_slot() {
    let mut problem = Problem::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| problem.var(name, ..).unwrap());
    problem.require((2.0 * x * y + (x + y).sin()).equals(z));
    problem.require((y * (z * x) - (y + x).sin()).equals(1.0));
    let count = |is: fn(&Op) -> bool| problem.tape().ops().iter().filter(|op| is(op)).count();
    assert_eq!(count(|op| matches!(op, Op::Mul(..))), 2);
    assert_eq!(count(|op| matches!(op, Op::Unary(..))), 1);
}

#[test]
fn deep_and_heavily_shared_expressions_compile() {
    let long = at(Interval::ONE, |x| {
        (0..100_000).fold(x.sqr(), |sum, i| sum + (x + f64::from(i)).sign())
    });
    assert!(long.0.contains(100_001.0));
    let doubled = at(Interval::ONE, |x| (0..200).fold(x.sqr(), |e, _| &e + &e));
    assert!(doubled.0.contains(2f64.powi(200)));
}

#[test]
fn jacobians_enclose_difference_quotients() {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, ..).unwrap());
    problem.require(((x * y).sin() * x.powi(3) - y / (1.0 + x.sqr()) + (x - y).abs()).equals(0.0));
    let f = |x: f64, y: f64| (x * y).sin() * x.powi(3) - y / (1.0 + x * x) + (x - y).abs();
    let (mut evaluator, mut jacobian) = (Evaluator::new(&problem), Jacobian::new(&problem));
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [a, b, h, k] = [4.0, 4.0, 0.1, 0.1].map(|scale| scale * (rng.f64() - 0.5));
        let span = |from: f64, step: f64| Interval::point(from).hull(Interval::point(from + step));
        evaluator.evaluate(&[span(a, h), span(b, k)]);
        jacobian.update(&evaluator);
        let change = jacobian.get(0, x.id()) * h + jacobian.get(0, y.id()) * k;
        assert!(change.inflate(1e-12).contains(f(a + h, b + k) - f(a, b)));
    }
}

#[test]
fn decimal_bounds_have_an_inner_and_an_outer_enclosure() {
    let tenth = Constant::decimal("0.1").unwrap();
    let domain = Domain::between(Some(tenth), None);
    assert_eq!(
        (domain.outer().lo(), domain.inner().lo()),
        (0.1f64.next_down(), 0.1)
    );
}

#[test]
fn bad_declarations_are_errors() {
    let mut problem = Problem::new();
    problem.var("x", ..).unwrap();
    assert_eq!(
        problem.var("x", ..),
        Err(ModelError::DuplicateName("x".into()))
    );
    assert_eq!(
        problem.var("y", 1.0..=0.0),
        Err(ModelError::ReversedBounds("y".into()))
    );
    assert_eq!(
        problem.var("y", f64::NAN..=0.0),
        Err(ModelError::InvalidBound("y".into()))
    );
    problem.require(Problem::new().var("x", ..).unwrap().equals(1.0));
    assert_eq!(problem.validate(), Err(ModelError::ForeignVariable(0)));
}

#[test]
fn an_exponent_without_variables_may_be_an_integer() {
    let zero = Expr::from(Constant::pi()).sin();
    let base = Interval::point(-3.0);
    for two in [zero.sqrt() + 2.0, Expr::chi(&zero, 2.0, 3.0)] {
        let (value, regularity) = at(base, |x| x.pow(&two));
        assert!(value.contains(9.0) && regularity == Regularity::Unknown);
    }
    assert!(at(base, |x| x.pow(zero.sqrt() + 2.5)).0.is_empty());
    assert!(at(base, |x| x.pow(x + 5.0)).0.is_empty());
}

/// Each function is written with an argument and then with its negative, and must come out as
/// plain interval arithmetic has it.
#[test]
fn a_mirrored_argument_keeps_every_function_right() {
    let mut rng = fastrand::Rng::with_seed(3);
    type Pair = (Box<dyn Fn(Expr) -> Expr>, Box<dyn Fn(Interval) -> Interval>);
    let unary = Unary::ALL
        .iter()
        .map(|&f| -> Pair { (Box::new(move |u| u.unary(f)), Box::new(move |u| f.eval(u))) });
    let powers =
        (-3..=4).map(|n| -> Pair { (Box::new(move |u| u.powi(n)), Box::new(move |u| u.powi(n))) });
    for (written, direct) in unary.chain(powers) {
        let mut problem = Problem::new();
        let [x, y] = ["x", "y"].map(|name| problem.var(name, ..).unwrap());
        for argument in [x - y, y - x, y - x + 0.5, x - y - 0.5, -x] {
            problem.require(written(argument).equals(0.0));
        }
        let mut evaluator = Evaluator::new(&problem);
        for _ in 0..50 {
            let [x, y] = [(); 2].map(|()| (f64::from(rng.i8(..)) + rng.f64()) / 64.0);
            evaluator.evaluate(&[x, y].map(Interval::point));
            for (row, argument) in [x - y, y - x, y - x + 0.5, x - y - 0.5, -x]
                .into_iter()
                .enumerate()
            {
                let (got, wanted) = (
                    evaluator.residual(row),
                    direct(Interval::point(argument).inflate(1e-14)),
                );
                assert!(
                    got.intersects(wanted) || (got.is_empty() && wanted.is_empty()),
                    "{got} and {wanted}"
                );
            }
        }
    }
}

#[test]
fn multiples_of_a_subexpression_share_its_slot() {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, ..).unwrap());
    problem.require(((x - y).sin() + 3.0 * x / (y - 1.0)).equals(0.0));
    problem.require(((y - x).sin() + 5.0 * x / (1.0 - y)).equals(0.0));
    problem.require((0.0 * x / (y - 1.0)).equals(0.0));
    let nonlinear = |op: &&Op| !matches!(op, Op::Var | Op::Sum(_));
    assert_eq!(problem.tape().ops().iter().filter(nonlinear).count(), 2);

    let mut evaluator = Evaluator::new(&problem);
    evaluator.evaluate(&[3.0, 3.0].map(Interval::point));
    for (row, value) in [4.5, -7.5, 0.0].into_iter().enumerate() {
        assert!(evaluator.residual(row).contains(value) && evaluator.residual(row).width() < 1e-13);
    }
    evaluator.evaluate(&[3.0, 1.0].map(Interval::point));
    assert!((0..3).all(|row| evaluator.residual(row).is_empty()));
}
