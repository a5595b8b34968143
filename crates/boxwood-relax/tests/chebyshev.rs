use boxwood_contract::{Contractor, Fbpd, Infeasible, testkit};
use boxwood_dag::Problem;
use boxwood_relax::{Chebyshev, InteriorPoint, Kolev, Polytope, PolytopeHull, SafeLp};

#[test]
fn planted_solutions_survive() {
    testkit::assert_sound(3000, |problem| {
        PolytopeHull::new(Chebyshev::new(problem)).to_fixpoint(0.1)
    });
    testkit::assert_sound(300, |problem| {
        PolytopeHull::using(Chebyshev::new(problem), SafeLp::using(InteriorPoint::new()))
    });
    testkit::assert_sound(500, |problem| Kolev::new(Chebyshev::new(problem)));
}

#[test]
fn planted_solutions_survive_with_propagated_ranges() {
    for seed in 0..3000 {
        let mut planted = testkit::Planted::new(seed);
        let (mut fbpd, mut relaxation) = (
            Fbpd::new(planted.problem()),
            Chebyshev::new(planted.problem()),
        );
        for _ in 0..8 {
            let mut domain = planted.surrounding_box();
            fbpd.contract(&mut domain).unwrap();
            let mut polytope = Polytope::new(&domain);
            relaxation
                .relax_within(fbpd.ranges(), &mut polytope)
                .unwrap();
            SafeLp::new().hull(&polytope, &mut domain).unwrap();
            assert!(planted.is_in(&domain), "seed {seed}");
        }
    }
}

#[test]
fn curvature_cancels_between_constraints() {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, -2.0..=2.0).unwrap());
    problem.require((x * (x + 1.0) * (x - 1.0)).equals(y));
    problem.require((x.powi(3) - x).equals(y + 1e-6));
    let outcome = PolytopeHull::new(Chebyshev::new(&problem)).contract(&mut problem.domain());
    assert_eq!(outcome, Err(Infeasible));
}
