//! The affine relaxation.

use boxwood_affine::kind::{self, Kind};
use boxwood_contract::testkit::assert_sound;
use boxwood_contract::{Contractor, Infeasible};
use boxwood_dag::{ConstraintSet, Problem};
use boxwood_interval::Interval;
use boxwood_relax::{AffineRelaxation, Kolev, PolytopeHull};

fn hull<K: Kind>(problem: &Problem) -> PolytopeHull<AffineRelaxation<K>> {
    PolytopeHull::new(AffineRelaxation::of_kind(problem))
}

#[test]
fn planted_solutions_survive_every_kind_of_form() {
    assert_sound(300, hull::<kind::Standard>);
    assert_sound(300, hull::<kind::Revised>);
    assert_sound(300, hull::<kind::Kolev>);
    assert_sound(300, hull::<kind::Messine>);
    assert_sound(300, |problem| Kolev::new(AffineRelaxation::new(problem)));
}

fn contracts_quadratically<K: Kind>() {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, -1.0..=1.0).unwrap());
    problem.require((x.exp() + x * y + y.sin()).equals(1.0));
    problem.require((x / (y + 2.0) - y + x.powi(3)).equals(0.0));
    for radius in [1e-2, 1e-4, 1e-6] {
        let mut domain = [Interval::new(-radius, 2.0 * radius); 2];
        hull::<K>(&problem).contract(&mut domain).unwrap();
        assert!(
            domain
                .iter()
                .all(|side| side.contains(0.0) && side.width() < 20.0 * radius * radius)
        );
    }
}

#[test]
fn the_relaxation_is_of_second_order() {
    contracts_quadratically::<kind::Standard>();
    contracts_quadratically::<kind::Revised>();
    contracts_quadratically::<kind::Kolev>();
    contracts_quadratically::<kind::Messine>();
}

#[test]
fn an_operand_keeps_its_range() {
    // The band of exp reaches far below zero here, and alone would leave y ≥ -100.
    let mut problem = Problem::new();
    let x = problem.var("x", -10.0..=10.0).unwrap();
    let y = problem.var("y", -100.0..=100.0).unwrap();
    problem.require((y - x.exp()).equals(0.0));
    let mut domain = problem.domain();
    hull::<kind::Revised>(&problem)
        .contract(&mut domain)
        .unwrap();
    assert!(domain[1].lo() > -1e-6);
}

#[test]
fn only_running_constraints_are_relaxed() {
    let mut problem = Problem::new();
    let x = problem.var("x", 0.0..=1.0).unwrap();
    problem.require((x * (x - 1.0)).at_most(-0.3));
    let mut hull = hull::<kind::Revised>(&problem);
    assert_eq!(hull.contract(&mut problem.domain()), Err(Infeasible));
    hull.restrict(&ConstraintSet::none(1));
    assert!(hull.contract(&mut problem.domain()).is_ok());
}
