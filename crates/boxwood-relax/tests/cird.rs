//! The CIRD scheme.

use boxwood_affine::kind::{Kolev, Messine, Revised, Standard};
use boxwood_affine::{RevisedForm, StandardForm};
use boxwood_contract::testkit::assert_sound;
use boxwood_contract::{Contractor, Infeasible, Progress, Stop};
use boxwood_dag::{ConstraintSet, Expr, Problem, Slot};
use boxwood_interval::Interval;
use boxwood_relax::cird::{AffinePruning, Choice, Enclosures, Nodes, Representation};
use boxwood_relax::{Cird, GoodLp, SafeLp};

const CHOICES: [Choice; 3] = [Choice::PruningFirst, Choice::Loyal, Choice::Rotational];

#[test]
fn planted_solutions_survive_every_choosing_strategy() {
    for choice in CHOICES {
        assert_sound(200, |problem| Cird::ai(problem).choice(choice));
    }
}

#[test]
fn planted_solutions_survive_other_instances() {
    assert_sound(200, Cird::new);
    assert_sound(200, |problem| {
        Cird::new(problem).with(AffinePruning::<Kolev>::new().max_thickness(1.0))
    });
    assert_sound(200, |problem| {
        Cird::new(problem)
            .with(Enclosures::<StandardForm>::new())
            .with(AffinePruning::<Messine>::new())
    });
    assert_sound(200, |problem| {
        Cird::new(problem)
            .with(Enclosures::<RevisedForm>::new())
            .with(AffinePruning::<Standard>::new())
    });
}

#[test]
fn example_7_1_is_solved_without_a_split() {
    let mut problem = Problem::new();
    let x = problem.var("x", 1.0..=3.0).unwrap();
    let y = problem.var("y", 1.0..=9.0).unwrap();
    problem.require((x.sqr() - 2.0 * x * y + y.sqrt()).equals(0.0));
    problem.require((4.0 * x + 3.0 * x * y + 2.0 * y.sqrt()).at_most(9.0));
    for choice in CHOICES {
        let mut domain = problem.domain();
        Cird::ai(&problem)
            .choice(choice)
            .contract(&mut domain)
            .unwrap();
        assert!(
            domain
                .iter()
                .all(|side| side.contains(1.0) && side.width() < 1e-12)
        );
    }
}

/// Two nearly straight curves that cross at the origin, on which propagation is stuck.
fn crossing() -> Problem {
    let mut problem = Problem::new();
    let [x, y] = ["x", "y"].map(|name| problem.var(name, -1.0..=1.0).unwrap());
    problem.require((x + y + 0.125 * x * y).equals(0.0));
    problem.require((x - y + 0.125 * x * y).equals(0.0));
    problem
}

fn final_width(problem: &Problem, mut contractor: impl Contractor) -> f64 {
    let mut domain = problem.domain();
    contractor.contract(&mut domain).unwrap();
    domain[0].width()
}

#[test]
fn affine_pruning_runs_where_it_is_predicted_to_pay() {
    let problem = crossing();
    let with = |thickness| {
        Cird::new(&problem).with(AffinePruning::<Revised>::new().max_thickness(thickness))
    };
    assert_eq!(final_width(&problem, Cird::new(&problem)), 2.0);
    assert_eq!(final_width(&problem, with(0.05)), 2.0);
    assert!(final_width(&problem, with(0.07)) < 1e-12);
}

#[test]
fn the_lp_back_end_can_be_chosen() {
    let problem = crossing();
    let pruning = AffinePruning::<Revised, _>::using(SafeLp::using(GoodLp::new()));
    assert!(final_width(&problem, Cird::new(&problem).with(pruning)) < 1e-6);
}

#[test]
fn limits_and_stops_end_the_propagation() {
    let problem = crossing();
    assert!((0.2..0.3).contains(&final_width(&problem, Cird::ai(&problem).max_rounds(1))));

    let (mut cird, stop) = (Cird::ai(&problem), Stop::new());
    cird.watch(&stop);
    stop.request();
    assert_eq!(
        cird.contract(&mut problem.domain()),
        Ok(Progress::Unchanged)
    );
}

#[test]
fn forms_narrow_the_ranges_that_intervals_use() {
    let mut problem = Problem::new();
    let x = problem.var("x", -0.125..=0.125).unwrap();
    let y = problem.var("y", 0.0..=4.0).unwrap();
    problem.require(y.equals((x.exp() - x).sqr()));
    let width = |cird: &mut dyn Contractor| {
        let mut domain = problem.domain();
        cird.contract(&mut domain).unwrap();
        domain[1].width()
    };
    assert!(width(&mut Cird::new(&problem)) > 0.9);
    assert!(width(&mut Cird::new(&problem).with(Enclosures::<RevisedForm>::new())) < 0.02);
}

#[test]
fn only_running_constraints_prune() {
    let problem = crossing();
    let (mut cird, mut first) = (Cird::ai(&problem), ConstraintSet::none(2));
    first.insert(0);
    let off_the_second = [Interval::new(0.4, 0.6), Interval::new(-0.6, -0.4)];
    assert_eq!(cird.contract(&mut off_the_second.clone()), Err(Infeasible));
    cird.restrict(&first);
    assert!(cird.contract(&mut off_the_second.clone()).is_ok());
}

#[test]
fn a_representation_of_ones_own_takes_part() {
    /// Knows that the first variable is an integer.
    struct Integer;
    impl Representation for Integer {
        fn prune(&mut self, _: Slot, nodes: &mut Nodes) -> Result<(), Infeasible> {
            let x = nodes.domain()[0];
            nodes.narrow(Slot::new(0), Interval::new(x.lo().ceil(), x.hi().floor()))
        }
    }
    let mut problem = Problem::new();
    let x = problem.var("x", 0.0..=9.0).unwrap();
    let y = problem.var("y", 3.0..=7.0).unwrap();
    problem.require(x.sqr().equals(y));
    let mut domain = problem.domain();
    Cird::new(&problem)
        .with(Integer)
        .contract(&mut domain)
        .unwrap();
    assert!(domain[1].contains(4.0) && domain[1].width() < 1e-12);
}

/// Bisects the widest side down to `eps`, and returns the numbers of splits and of boxes left.
fn bisect(problem: &Problem, eps: f64) -> (usize, usize) {
    let (mut cird, mut stack) = (Cird::ai(problem), vec![problem.domain()]);
    let (mut splits, mut boxes) = (0, 0);
    while let Some(mut domain) = stack.pop() {
        if cird.contract(&mut domain).is_err() {
            continue;
        }
        let widest = (0..domain.len())
            .max_by(|&i, &j| domain[i].width().total_cmp(&domain[j].width()))
            .unwrap();
        let side = domain[widest];
        if side.width() <= eps {
            boxes += 1;
            continue;
        }
        splits += 1;
        for half in [
            Interval::new(side.lo(), side.mid()),
            Interval::new(side.mid(), side.hi()),
        ] {
            domain[widest] = half;
            stack.push(domain.clone());
        }
    }
    (splits, boxes)
}

fn yamamura() -> Problem {
    let mut problem = Problem::new();
    let mut x = vec![Expr::from(0.0); 32];
    for (i, x) in x.iter_mut().enumerate().take(31).skip(1) {
        *x = problem.var(format!("x{i}"), -10.0..=10.0).unwrap().into();
    }
    for x in x.windows(3) {
        problem.require((961.0 * (&x[0] - 2.0 * &x[1] + &x[2]) + x[1].exp()).equals(0.0));
    }
    problem
}

#[test]
fn a_box_that_has_converged_costs_few_rounds() {
    let problem = yamamura();
    let work = |rounds| {
        let (mut cird, mut domain) = (
            Cird::ai(&problem).max_rounds(rounds),
            [Interval::new(0.0, 1.0); 30],
        );
        cird.contract(&mut domain).unwrap();
        assert!(domain.iter().all(|side| side.width() < 1e-9));
        cird.work()
    };
    assert_eq!(work(8), work(100));
}

#[test]
fn yamamuras_problem_needs_no_more_splits_than_in_the_thesis() {
    let (splits, boxes) = bisect(&yamamura(), 1e-8);
    assert!(splits <= 25 && boxes == 2, "{splits} splits, {boxes} boxes");
}
