use boxwood_contract::{Contractor, Fbpd, Hc4, Infeasible, Integrality, Shave, testkit};
use boxwood_dag::{ConstraintSet, Domain, Problem};
use boxwood_interval::Interval;

#[test]
fn planted_solutions_survive() {
    testkit::assert_sound(3000, Hc4::new);
    testkit::assert_sound(3000, Fbpd::new);
    testkit::assert_sound(500, Shave::new);
    testkit::assert_sound(500, Shave::adaptive);
    testkit::assert_sound(500, |p| Shave::using(Hc4::new(p)).slices(3));
    testkit::assert_sound(500, |p| Hc4::new(p).then(Fbpd::new(p)).to_fixpoint(0.01));
}

#[test]
fn fbpd_shares_subexpressions_and_hc4_does_not() {
    let mut problem = Problem::new();
    let x = problem.var("x", -10.0..=10.0).unwrap();
    let y = problem.var("y", -10.0..=10.0).unwrap();
    problem.require((x * y).at_least(1.0));
    problem.require((y * x).at_most(-1.0));
    assert!(Hc4::new(&problem).contract(&mut problem.domain()).is_ok());
    assert_eq!(
        Fbpd::new(&problem).contract(&mut problem.domain()),
        Err(Infeasible)
    );
}

#[test]
fn a_partial_dag_ignores_dropped_constraints() {
    let mut problem = Problem::new();
    let x = problem.var("x", -10.0..=10.0).unwrap();
    problem.require(x.sqrt().at_most(1.0));
    problem.require(x.sqr().at_most(4.0));
    let mut running = ConstraintSet::all(2);
    running.remove(0);
    for mut contractor in [Hc4::new(&problem).boxed(), Fbpd::new(&problem).boxed()] {
        contractor.restrict(&running);
        let mut domain = problem.domain();
        contractor.contract(&mut domain).unwrap();
        assert!(Interval::new(-2.0, 2.0).is_subset_of(domain[0]) && domain[0].mag() < 2.001);
    }
}

#[test]
fn a_strict_inequality_rejects_its_boundary() {
    let mut problem = Problem::new();
    let x = problem.var("x", 0.0..=1.0).unwrap();
    problem.require(x.less_than(0.0));
    assert_eq!(
        Hc4::new(&problem).contract(&mut problem.domain()),
        Err(Infeasible)
    );
    assert_eq!(
        Fbpd::new(&problem).contract(&mut problem.domain()),
        Err(Infeasible)
    );
}

#[test]
fn integer_bounds_round_inward() {
    let mut problem = Problem::new();
    problem
        .var("n", Domain::from(-9.0..=9.0).integer())
        .unwrap();
    let mut integrality = Integrality::new(&problem);
    let mut domain = [Interval::new(-1.5, 2.5)];
    integrality.contract(&mut domain).unwrap();
    assert_eq!(domain, [Interval::new(-1.0, 2.0)]);
    assert_eq!(
        integrality.contract(&mut [Interval::new(0.2, 0.8)]),
        Err(Infeasible)
    );
}
