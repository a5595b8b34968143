use boxwood_contract::{
    Cid, Contractor, Fbpd, Hc4, Infeasible, Integrality, Shave, Smear, testkit,
};
use boxwood_dag::{ConstraintSet, Domain, Problem};
use boxwood_interval::Interval;

#[test]
fn planted_solutions_survive() {
    testkit::assert_sound(3000, Hc4::new);
    testkit::assert_sound(3000, Fbpd::new);
    testkit::assert_sound(3000, Cid::new);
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

#[test]
fn slices_refute_what_propagation_cannot() {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, -1.0..=1.0).unwrap());
    problem.require(x.equals(y));
    problem.require((x * y).equals(-0.001 * x.exp()));
    problem.require((x * y + y * x.sqr()).at_most(1.0));
    let (mut fbpd, mut domain) = (Fbpd::new(&problem), problem.domain());
    fbpd.contract(&mut domain).unwrap();
    assert_eq!(
        Cid::new(&problem).contract_after(&fbpd, &mut domain),
        Err(Infeasible)
    );
}

#[test]
fn slices_do_not_trust_the_ranges_of_another_box() {
    let mut problem = Problem::new();
    let x = problem.var("x", -2.0..=2.0).unwrap();
    problem.require(x.sqr().equals(1.0));
    let mut fbpd = Fbpd::new(&problem);
    fbpd.contract(&mut [Interval::new(0.0, 2.0)]).unwrap();
    let mut domain = problem.domain();
    Cid::new(&problem)
        .contract_after(&fbpd, &mut domain)
        .unwrap();
    assert!(domain[0].contains(-1.0) && domain[0].contains(1.0));
}

#[test]
fn the_smear_turns_to_a_block_once_those_it_depends_on_are_narrow() {
    let mut problem = Problem::new();
    let [u, v, x, y] = ["u", "v", "x", "y"].map(|name| problem.var(name, 1.0..=100.0).unwrap());
    problem.require((u * v).equals(x));
    problem.require((u.sqr() - v).equals(y));
    problem.require((x * y).equals(6.0));
    problem.require((x.sqr() - y).equals(1.0));
    let (mut smear, mut domain) = (Smear::new(&problem), problem.domain());
    for (width, first) in [(0.5, 2..4), (1e-6, 0..2)] {
        domain[2..].copy_from_slice(&[2.0, 3.0].map(|x| Interval::from_mid_rad(x, width)));
        let scores = smear.scores(&domain);
        assert!(
            first.contains(
                &(0..4)
                    .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
                    .unwrap()
            )
        );
    }
}
